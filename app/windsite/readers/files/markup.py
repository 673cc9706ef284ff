"""The tables of a web page, which some services save as .xls, and the records of an XML document."""

import re
from collections import Counter
from html.parser import HTMLParser
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files import documents
from windsite.readers.files.cells import is_value
from windsite.readers.files.source import Source

_MAX_SPAN = 200
_MAX_DEPTH = 12
_PROSE = ("body", "caption", "h1", "h2", "h3", "h4", "p", "div", "li", "br")
_FEWEST_CELLS_ALLOWED = 100_000


def as_rows(source: Source) -> list[list[str]]:
    """Nothing, unless the file is markup that holds values."""
    if not re.match(r"\s*<[?!a-zA-Z]", source.head) or b"</" not in source.utf8[-2000:]:
        return []
    limits.check_count(len(source.utf8), limits.MAX_DOCUMENT_BYTES, "bytes of HTML or XML")
    text = source.utf8.decode(errors="replace")
    if re.search(r"(?i)<(?:html|tr)\b|office:spreadsheet", text):
        tables = _Tables(max(len(text), _FEWEST_CELLS_ALLOWED))
        tables.feed(text)
        rows = [
            [" ".join(row.get(i, "").split()) for i in range(max(row, default=0) + 1)] for row in tables.rows
        ]
    else:
        rows = documents.as_rows(_document(text))
    return rows if sum(any(map(is_value, row)) for row in rows[:500]) > 1 else []


class _Tables(HTMLParser):
    """Rows of cells by position. It also reads Excel 2003's XML, whose cells may state theirs."""

    def __init__(self, max_cells: int) -> None:
        """Spans can make a small file stand for a vast table."""
        super().__init__()
        self._max_cells, self._cells = max_cells, 0
        self.rows: list[dict[int, str]] = []
        self._open: int | None = None
        self._rows_to_span: dict[int, int] = {}
        self._next, self._in_cell = 0, False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        sizes = {name: int(value) for name, value in attrs if value and re.fullmatch("[0-9]{1,6}", value)}
        if tag in ("tr", "row") or (tag in _PROSE and not self._in_cell):
            self._cells += max(self.rows[-1], default=0) if self.rows else 0
            limits.check_count(self._cells, self._max_cells, "cells")
            self._rows_to_span = {i: n - 1 for i, n in self._rows_to_span.items() if n > 1 and tag == "tr"}
            self.rows.append({i: self.rows[-1][i] for i in self._rows_to_span})
            self._open, self._next, self._in_cell = 0 if tag in _PROSE else None, 0, False
        elif tag in ("td", "th", "cell") and self.rows:
            first = sizes.get("ss:index", self._next + 1) - 1
            while first in self.rows[-1]:
                first += 1
            self._next = first + min(sizes.get("colspan", sizes.get("ss:mergeacross", 0) + 1), _MAX_SPAN)
            limits.check_shape(len(self.rows), self._next)
            spanned = range(first, self._next)
            self._rows_to_span |= dict.fromkeys(spanned, min(sizes.get("rowspan", 1), _MAX_SPAN))
            self._open, self._in_cell = first, True
            self.rows[-1] |= dict.fromkeys(spanned, "")
        elif tag in _PROSE:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "table"):
            self._open, self._in_cell = None, False

    def handle_data(self, data: str) -> None:
        if self._open is not None and not self.cdata_elem:
            text = self.rows[-1].get(self._open, "")
            # A footnote's mark, or a hidden copy in another unit, must not lengthen a number.
            are_two = text.rstrip()[-1:].isdigit() and data.lstrip()[:1].isdigit() and text[-1:] != " "
            self.rows[-1][self._open] = text + "^" * are_two + data


def xml_root(text: str, remedy: str) -> Element:
    """The text is decoded already, so the encoding that it declares is dropped."""
    try:
        root: Element = fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except (ParseError, ValueError) as error:
        raise InputError(f"its XML cannot be read ({error}). {remedy}") from error
    return root


def _document(text: str) -> Any:
    """As JSON would hold it. An element that repeats anywhere is a list everywhere."""
    root = xml_root(text, "Download or export it again.")
    counts = (Counter(child.tag for child in element) for element in root.iter())
    return _content(root, {tag for count in counts for tag in count if count[tag] > 1}, 0)


def _content(element: Element, repeating: set[str], depth: int) -> dict[str, Any]:
    content: dict[str, Any] = {name.rpartition("}")[2]: text for name, text in element.attrib.items()}
    if text := (element.text or "").strip():
        content["value" if element.tag in repeating else ""] = text
    for child in element if depth < _MAX_DEPTH else ():
        name, inner = child.tag.rpartition("}")[2], _content(child, repeating, depth + 1)
        if child.tag in repeating:
            content.setdefault(f"{name} list", []).append(inner)
        else:
            content[name] = inner
    return content
