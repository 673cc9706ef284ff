"""Columns that are lined up with spaces, where blank cells or names of several words shift the words."""

import io
import re
from itertools import chain, islice, pairwise

from windsite.domain.errors import InputError
from windsite.readers.files.cells import SPACES
from windsite.readers.files.source import Source
from windsite.readers.tables.header import find_header, header_at, words_under

_MAX_WIDTH = 2000


def with_cells_cut(source: Source) -> Source:
    """The file with tabs between its cells, if their number varies and each stands under its heading."""
    if source.separator != SPACES:
        return source
    header = find_header(source)
    names = source.rows[header.heading_row]
    counts = {len(row) for row in source.rows[header.first_row :] if row and row[0][:1].isdigit()}
    if header.top_row == header.first_row or counts <= {len(header.headings)}:
        return source
    rows = [line for line in source.lines[header.first_row : -1] if line.strip()[:1].isdigit()]
    cuts = _cuts(source.lines[header.heading_row], rows)
    if not rows or len(cuts) != len(names):
        return source
    top, main, first = header.top_row, header.heading_row, header.first_row
    head = [words_under(line, source.lines[main]) for line in source.lines[top : main + 1]]
    joined = [" ".join(filter(None, words)) for words in zip(*head, strict=True)]
    body = islice(io.StringIO(source.utf8.decode(errors="replace")), first, None)
    return source.with_rows(
        chain(
            ([line.strip()] for line in source.lines[:top]),
            [joined, *header_at(source, main, first).details],
            (_cells(line, cuts) if line.strip()[:1].isdigit() else [line.strip()] for line in body),
        )
    )


def _cuts(headings: str, rows: list[str]) -> list[int]:
    """Where each heading's column begins, or nothing if a heading has no values of its own beneath it."""
    if "\t" in headings or max(map(len, [headings, *rows])) > _MAX_WIDTH:
        return []
    filled = {i for line in rows for i, letter in enumerate(line) if letter != " "}
    both = filled | {i for i, letter in enumerate(headings) if letter != " "}
    outline = "".join("x" if i in both else " " for i in range(max(both) + 1))
    spans = [span.span() for span in re.finditer("x+", outline)]
    named = [i for i, (start, end) in enumerate(spans) if headings[start:end].strip()]
    # Only words may run on past their heading, and only in the last column.
    is_aligned = named == list(range(len(named))) and all(filled & set(range(*spans[i])) for i in named)
    overrun = spans[len(named)][0] if spans[len(named) :] else _MAX_WIDTH
    if not is_aligned or any(re.match(r" *[-.\d]", line[overrun:]) for line in rows[:1]):
        return []
    return [0, *(spans[i][1] for i in named[:-1])]


def _cells(line: str, cuts: list[int]) -> list[str]:
    is_torn = any(line[cut - 1 : cut].isdigit() and line[cut : cut + 1].strip() for cut in cuts[1:])
    if is_torn:
        raise InputError(f"the line {line.strip()[:40]!r} is not lined up with the others. Correct it.")
    return [line[start:end].strip() for start, end in pairwise([*cuts, None])]
