"""Numbers as people write them: decimal commas, grouped thousands, typeset signs, trailing units."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windsite.science.arrays import Floats, floats

Cells = Any
"""A column as a pyarrow array: text as read, or numbers or stamps that a format supplies."""

_LARGEST = 1e60  # Beyond any measurement, and safe to cube.
_PLAIN = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_SUFFIX = r"(\d)[\s\xa0]*(%|[°º]?[CF]|[°º]|m/s|km/h|mph|kts?|kn|knots|hPa|mb|deg|m|[kM]?W|<br ?/?>)$"


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most cells use where it cannot be grouping thousands."""
    pattern = re.compile(r"[-+−]?(?:[\d., ]*\d([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)")
    marks = [match[1] or match[2] for cell in cells if len(cell) < 30 and (match := pattern.fullmatch(cell))]
    return max(".,", key=marks.count) if marks else None


def to_floats(cells: Cells, decimal: str | None = None) -> Floats:
    """A column's numbers, with NaN for whatever is not a finite number."""
    if not pa.types.is_string(cells.type):
        return _finite(cells)
    if decimal != ",":
        try:
            return _finite(cells)
        except pa.ArrowInvalid:
            pass
    texts, positions = distinct(cells)
    return floats(_finite(_as_plain(texts, decimal))[positions])


def to_number(text: str, decimal: str | None = None) -> float | None:
    value = float(to_floats(pa.array([text], pa.string()), decimal)[0])
    return None if np.isnan(value) else value


def distinct(cells: Cells) -> tuple[Cells, Any]:
    """A column's distinct texts, trimmed, and the position of each row among them."""
    whole = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    encoded = whole.cast(pa.string()).fill_null("").dictionary_encode()
    return pc.utf8_trim(_composed(encoded.dictionary, "NFC"), " \t\u00a0\"'"), encoded.indices.to_numpy()


def _composed(texts: Cells, form: Literal["NFC", "NFKC"]) -> Cells:
    if pc.all(pc.string_is_ascii(texts)).as_py() is not False:
        return texts
    return pa.array([unicodedata.normalize(form, text) for text in texts.to_pylist()], pa.string())


def _finite(cells: Cells) -> Floats:
    values: Floats = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return np.where(abs(values) < _LARGEST, values, np.nan)


def _as_plain(texts: Cells, decimal: str | None) -> Cells:
    texts = _composed(pc.replace_substring_regex(texts, _SUFFIX, r"\1"), "NFKC")
    texts = pc.replace_substring_regex(texts, "[ '’\u00a0\u202f](\\d{3})", r"\1")
    texts = pc.replace_substring(pc.utf8_ltrim(texts, "+"), "−", "-")
    for mark in ",.":
        if _groups_thousands(texts, mark, decimal):
            texts = pc.replace_substring(texts, mark, "")
    texts = pc.replace_substring(texts, ",", ".")
    return pc.if_else(pc.match_substring_regex(texts, _PLAIN), texts, None)


def _groups_thousands(texts: Cells, mark: str, decimal: str | None) -> bool:
    other = "." if mark == "," else ","
    marked = _count(texts, rf"^-?[\d.,]*\d\{mark}[\d.,]*$")
    if not marked or marked != _count(texts, rf"^-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?$"):
        return False
    if decimal == other or _count(texts, rf"\d\{mark}\d{{3}}[.,]"):
        return True
    return decimal is None and mark == "," and _count(texts, r"^[1-8]\d\d$") >= 2 > _count(texts, r"\d{3},")


def _count(texts: Cells, pattern: str) -> int:
    return int(pc.sum(pc.match_substring_regex(texts, pattern)).as_py() or 0)
