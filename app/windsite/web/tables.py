"""Gives every table on a page a download, and labels by which a wide one is stacked on a phone.

It works on the finished page, so a download holds just what its user is shown. Users' text is escaped
there, and cannot be taken for a tag.
"""

import csv
import io
import re
from collections.abc import Callable
from functools import lru_cache
from html import escape, unescape
from itertools import count, zip_longest

from windsite.domain.errors import NotFoundError
from windsite.reports.exports.spreadsheets import inert

_TABLE = re.compile(r"<table([^>]*)>(.*?)</table>(\s*</div>)?", re.DOTALL)
_ROW = re.compile(r"<tr[^>]*>.*?</tr>", re.DOTALL)
_CELL = re.compile(r"<(t[hd])\b([^>]*)>(.*?)</\1>", re.DOTALL)
_NOT_DATA = re.compile(
    r'<form.*?</form>|<span class="unseen">.*?</span>|<small class="aside">.*?</small>|<wbr>', re.DOTALL
)
_NUMBER = re.compile(r"[-+−]?\d{1,3}(,?\d{3})*(\.\d+)?%?")
_SPAN = re.compile(r'colspan="(\d+)"')
_LETTERS_ON_A_PHONE = 42
# Reading a ranking's rows takes longer than rendering them, and the same ones come again and again.
_KEPT = 8192

Row = tuple[str, ...]


@lru_cache(maxsize=_KEPT)
def _text(html: str) -> str:
    bare = re.sub(
        r"<[^>]*>", "", _NOT_DATA.sub("", html).replace("<small", " <small").replace("<div", " <div")
    )
    return " ".join(unescape(bare).split())


def _span(attributes: str) -> int:
    found = _SPAN.search(attributes)
    return int(found[1]) if found else 1


def _rows(html: str, *, repeat: bool) -> list[Row]:
    return [_cells(row, repeat) for row in _ROW.findall(html)]


@lru_cache(maxsize=_KEPT)
def _cells(row: str, repeat: bool) -> Row:
    """A heading that spans columns is repeated over them, and any other cell is followed by blanks."""
    return tuple(
        _text(content) if repeat or not place else ""
        for _, attributes, content in _CELL.findall(row)
        for place in range(_span(attributes))
    )


def _read(inner: str) -> tuple[Row, list[Row]]:
    head, _, body = inner.rpartition("</thead>")
    columns = zip_longest(*_rows(head, repeat=True), fillvalue="")
    return tuple(" ".join(filter(None, column)) for column in columns), _rows(body, repeat=False)


@lru_cache(maxsize=_KEPT)
def _letters(text: str) -> int:
    return max(*map(len, f"{text} .".split()), min(len(text) // 2, 16))


def _is_wide(heads: Row, rows: list[Row]) -> bool:
    """Whether its columns would not fit even with every line broken, or would leave prose no room."""
    widths = [max(map(_letters, column)) for column in zip_longest(*rows, fillvalue="")]
    titles = [max(map(len, f"{head} .".split())) for head in heads]
    return sum(max(pair) + 2 for pair in zip_longest(widths, titles, fillvalue=0)) > _LETTERS_ON_A_PHONE


@lru_cache(maxsize=_KEPT)
def _labelled(row: str, heads: Row) -> str:
    labels = iter(heads)

    def cell(found: re.Match[str]) -> str:
        tag, attributes, content = found.groups()
        label, *_ = (next(labels, "") for _ in range(_span(attributes)))
        long = " data-long" if len(_text(content)) > 24 else ""
        return f'<{tag}{attributes} data-label="{escape(label)}"{long}>{content}</{tag}>'

    return _CELL.sub(cell, row)


def equipped(html: str, address_of: Callable[[int], str] | None) -> str:
    """A table that shows only part of something names the whole in `data-csv`. A form has no download."""
    numbers = count(1)

    def table(found: re.Match[str]) -> str:
        attributes, inner, after, number = found[1], found[2], found[3] or "", next(numbers)
        heads, rows = _read(inner)
        if heads and (_is_wide(heads, rows) or "<select" in inner):
            head, end, body = inner.rpartition("</thead>")
            attributes += " data-stacks"
            inner = head + end + _ROW.sub(lambda row: _labelled(row[0], heads), body)
        if address_of and rows and "<select" not in inner:
            own = re.search(r'data-csv="([^"]*)"', attributes)
            address = own[1] if own else escape(address_of(number))
            about = f'<span class="unseen"> of table {number}</span>'
            after += f'<a class="save" href="{address}" download>CSV{about}</a>'
        return f"<table{attributes}>{inner}</table>{after}"

    return _TABLE.sub(table, html)


def as_csv(html: str, number: str) -> bytes:
    """Figures are rounded as on the page, and written so that a spreadsheet takes them for numbers."""
    tables = {str(place): found[2] for place, found in enumerate(_TABLE.finditer(html), 1)}
    if number not in tables:
        raise NotFoundError("This page no longer has that table.")
    heads, rows = _read(tables[number])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_value, row) for row in (heads, *rows) if row)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _value(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return text.replace(",", "").replace("−", "-").removeprefix("+")
    return "" if text == "–" else str(inert(text))
