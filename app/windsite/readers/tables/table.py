"""A table of named columns, and how one is cut out of a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import pyarrow as pa

from windsite.readers import limits
from windsite.readers.files.cells import SPACES, cell_type, is_value, split_line
from windsite.readers.files.source import Source
from windsite.readers.tables.body import PackedColumns, read_body, unpacked
from windsite.readers.tables.header import Header, find_header, header_at
from windsite.readers.tables.numbers import Cells, decimal_mark, distinct, to_floats
from windsite.science.arrays import Floats

_FOOTNOTE_BYTES = 2000


@dataclass(frozen=True)
class Table:
    """Columns by heading. `details` holds what further header rows say of each, such as its unit."""

    columns: Mapping[str, Cells]
    details: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    preamble: tuple[str, ...] = ()
    first_line: int = 1
    decimal: str | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, columns: Mapping[str, Any]) -> Table:
        """A table of lists or arrays, which may hold texts, numbers or naive `datetime64` stamps."""
        limits.check_shape(max(map(len, columns.values()), default=0), len(columns))
        arrays = {name: pa.array(values, from_pandas=True) for name, values in columns.items()}
        pa.table(arrays).validate()
        return cls(arrays)

    def __len__(self) -> int:
        return max(map(len, self._held.values()), default=0)

    @property
    def _held(self) -> Mapping[str, Cells]:
        return self.columns.packed if isinstance(self.columns, PackedColumns) else self.columns

    def head(self, heading: str, rows: int) -> Cells:
        """A column's first cells, without unpacking the rest."""
        return unpacked(self._held[heading].slice(0, rows))

    def sample(self, heading: str) -> list[str]:
        """The distinct texts among a column's first filled cells."""
        if heading not in self._samples:
            texts, _ = distinct(self.head(heading, 2000).drop_null().slice(0, 40))
            self._samples[heading] = [text for text in texts.to_pylist() if text]
        return self._samples[heading]

    @cached_property
    def _samples(self) -> dict[str, list[str]]:
        return {}

    def content_type(self, heading: str) -> str:
        """The `cell_type` of most of the sample."""
        types = [cell_type(text) for text in self.sample(heading)]
        return max(sorted(set(types)), key=types.count, default="")

    def header(self, heading: str) -> str:
        """All that the header's rows say of a column."""
        return " ".join((heading, *self.details.get(heading, ())))

    def listed(self) -> str:
        """The first headings, for a message."""
        headings = [repr(heading[:40]) for heading in self.columns]
        return ", ".join(headings[:12]) + (f" and {len(headings) - 12} more" if headings[12:] else "")

    def release(self, heading: str) -> None:
        """Empty a large file's column once it is read, to make room for the next one's numbers."""
        if isinstance(self.columns, PackedColumns) and pa.types.is_dictionary(self._held[heading].type):
            self.columns.packed[heading] = pa.array([], pa.string())
            pa.default_memory_pool().release_unused()

    def numbers(self, heading: str) -> Floats:
        return to_floats(self.columns[heading], self.decimal)

    def texts(self, heading: str) -> list[str]:
        texts, positions = distinct(self.columns[heading])
        return list(np.array(texts.to_pylist(), dtype=object)[positions])

    def with_columns(self, columns: Mapping[str, Any]) -> Table:
        """This table with columns added or replaced."""
        return replace(self, columns=PackedColumns({**self._held, **Table.of(columns).columns}))

    def without(self, heading: str) -> Table:
        return replace(self, columns=PackedColumns({h: c for h, c in self._held.items() if h != heading}))

    def where(self, keep: Any) -> Table:
        """The rows for which `keep` is true."""
        mask = pa.array(keep, pa.bool_())
        return replace(
            self, columns=PackedColumns({h: cells.filter(mask) for h, cells in self._held.items()})
        )


def read_table(
    source: Source,
    header_row: int | None = None,
    *,
    first_row: int | None = None,
    headings: Sequence[str] | None = None,
) -> Table:
    """The file's table. Rows are counted from 0, as in `source.rows`.

    With no arguments the header is looked for. Rows between `header_row` and `first_row` become
    `details`. A file with no header is given its `headings`, and further columns are numbered.
    """
    if headings is not None:
        start = first_row or 0
        width = max([len(headings), *map(len, source.rows[start : start + 50])])
        header = Header([*headings, *[""] * (width - len(headings))], [], start, start)
    elif header_row is not None:
        header = header_at(source, header_row, header_row + 1 if first_row is None else first_row)
    else:
        header = find_header(source)
    footnotes = _footnotes(source) if headings is None and header_row is None else []
    columns, notes = read_body(source.utf8, header.first_row, source.separator, len(header.headings))
    details = [tuple(row[i] for row in header.details if row[i:] and row[i]) for i in range(len(columns))]
    names = _unique_names(header.headings, details)
    sample = source.rows[header.first_row : header.first_row + 60]
    return Table(
        columns=PackedColumns(dict(zip(names, columns, strict=True))),
        details=dict(zip(names, details, strict=True)),
        preamble=(*_preamble(source, header.top_row), *footnotes, *source.remarks),
        first_line=header.first_row + 1,
        decimal=decimal_mark(cell for row in sample for cell in row),
        notes=tuple(notes),
    )


def _preamble(source: Source, end: int) -> list[str]:
    """The lines above the header, with tabs between their cells."""
    pairs = zip(source.lines[:end], source.rows[:end], strict=True)
    lines = [line if source.separator == SPACES else "\t".join(row) for line, row in pairs if row]
    return [line.strip("#\t ")[:1000] for line in lines]


def _footnotes(source: Source) -> list[str]:
    """The lines of prose that end a file."""
    lines = source.utf8[-_FOOTNOTE_BYTES:].decode(errors="replace").split("\n")[:0:-1]
    rows = (split_line(line, source.separator) for line in lines)
    notes = takewhile(
        lambda row: not any(map(is_value, row[:1] if source.separator == SPACES else row)), rows
    )
    return [" ".join(row).strip("#\t ") for row in notes if row][::-1]


def _unique_names(headings: Sequence[str], details: Sequence[tuple[str, ...]]) -> list[str]:
    names: dict[str, None] = {}
    uses = Counter(headings)
    for number, (heading, detail) in enumerate(zip(headings, details, strict=True), 1):
        is_shared = not heading or uses[heading] > 1
        name = " ".join(" ".join((heading, *detail) if is_shared else (heading,)).split())[:200]
        name = name or f"column {number}"
        while name in names:
            name = f"{name} #{number}"
        names[name] = None
    return list(names)
