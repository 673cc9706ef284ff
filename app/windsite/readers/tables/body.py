"""The bulk of a delimited file, as columns of text."""

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import pyarrow as pa
from pyarrow import csv as arrow_csv

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files.cells import SPACES, split_line
from windsite.readers.tables.numbers import Cells

_MAX_MISFIT_SHARE = 0.2
_BLOCK_BYTES = 4 * limits.MAX_LINE_BYTES
_PACKED_BLOCK_BYTES = 16 * limits.MAX_LINE_BYTES


@dataclass(frozen=True, eq=False)
class PackedColumns(Mapping[str, Cells]):
    """Columns that are unpacked one at a time. A large file's are held as codes for their distinct texts."""

    packed: dict[str, Cells]

    def __getitem__(self, heading: str) -> Cells:
        return unpacked(self.packed[heading])

    def __contains__(self, heading: object) -> bool:
        return heading in self.packed

    def __iter__(self) -> Iterator[str]:
        return iter(self.packed)

    def __len__(self) -> int:
        return len(self.packed)


def unpacked(cells: Cells) -> Cells:
    return cells.cast(pa.string()) if pa.types.is_dictionary(cells.type) else cells


def read_body(text: bytes, first_row: int, separator: str, width: int) -> tuple[list[Cells], list[str]]:
    """`width` columns with one row for each line from `first_row` on, and notes on what was left out."""
    start = _offset_of_line(text, first_row)
    line_count = text.count(b"\n", start) + (start < len(text) and not text.endswith(b"\n"))
    limits.check_shape(line_count, width)
    if not line_count:
        return [pa.array([], pa.string())] * width, []
    if separator != SPACES:
        first_line = text[start : start + limits.MAX_LINE_BYTES].partition(b"\n")[0]
        padded = first_line.count(separator.encode()) == width and first_line.endswith(separator.encode())
        table = _parse(pa.py_buffer(text)[start:], separator, width + padded)
        is_whole = table is not None and table.num_rows == line_count
        if is_whole and (not padded or table.column(width).null_count == line_count):
            return table.columns[:width], []
    evened, notes = _even_out(text, start, first_row, separator, width)
    table = _parse(pa.py_buffer(evened), "\t" if separator == SPACES else separator, width)
    if table is None:
        raise InputError(
            f"the rows from line {first_row + 1} on cannot be split into cells. Export it again."
        )
    return table.columns, notes


def _offset_of_line(text: bytes, line: int) -> int:
    offset = 0
    for _ in range(line):
        offset = text.find(b"\n", offset) + 1 or len(text)
    return offset


def _parse(buffer: pa.Buffer, separator: str, width: int) -> pa.Table:
    names = [str(i) for i in range(width)]
    is_large = buffer.size > limits.LARGE_BYTES
    arguments = (
        pa.BufferReader(buffer),
        arrow_csv.ReadOptions(
            column_names=names, block_size=_PACKED_BLOCK_BYTES if is_large else _BLOCK_BYTES
        ),
        arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        arrow_csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()), null_values=[""], strings_can_be_null=True
        ),
    )
    try:
        if not is_large:
            return arrow_csv.read_csv(*arguments)
        batches = [[_packed(cells) for cells in batch.columns] for batch in arrow_csv.open_csv(*arguments)]
    except pa.ArrowInvalid:
        return None
    return pa.table([pa.chunked_array([*chain(*parts)]) for parts in zip(*batches, strict=True)], names)


def _packed(cells: Cells) -> list[Cells]:
    """In parts that are short enough for two-byte codes."""
    parts = (cells.slice(start, 1 << 15).dictionary_encode() for start in range(0, len(cells), 1 << 15))
    return [part.cast(pa.dictionary(pa.int16(), pa.string())) for part in parts]


def _even_out(text: bytes, start: int, first_row: int, separator: str, width: int) -> tuple[bytes, list[str]]:
    """Give every line `width` cells. A line whose cells cannot be matched to the columns is blanked."""
    mark = b"\t" if separator == SPACES else separator.encode()
    lines, evened = io.BytesIO(text), io.BytesIO()
    lines.seek(start)
    misfits: list[int] = []
    filled = short_rows = 0
    for number, line in enumerate(lines, first_row + 1):
        limits.check_count(len(line), limits.MAX_LINE_BYTES, f"bytes in line {number}")
        row, count = _tidy(line.rstrip(b"\n"), separator, mark)
        filled += count > 0
        is_unfinished = not line.endswith(b"\n") and line.count(mark) < width - 1
        is_cut_short = count < width if separator == SPACES else is_unfinished and not short_rows
        short_rows += 0 < line.count(mark) < width - 1
        if count > width or is_cut_short:
            misfits += [number] if row.lstrip(b'"')[:1].isdigit() or count > width > 2 else []
            row, count = b"", 0
        evened.write(row + mark * (width - max(count, 1)) + b"\n")
    if len(misfits) > max(2, _MAX_MISFIT_SHARE * filled):
        raise InputError(
            f"line {misfits[0]} and {len(misfits) - 1:,} others do not have the {width} cells of the header. "
            "Check for decimal commas between comma separators, or for blanks between space separators."
        )
    return evened.getvalue(), ["Lines that are cut short or have too many cells were left out."] * bool(
        misfits
    )


def _tidy(line: bytes, separator: str, mark: bytes) -> tuple[bytes, int]:
    """A line without stray quotes or empty cells at its end, and the number of its cells."""
    if b'"' in line:
        cells = split_line(line.decode(errors="replace"), separator)
        row = io.StringIO()
        csv.writer(row, delimiter=mark.decode(), lineterminator="").writerow(cells)
        return row.getvalue().encode(), len(cells)
    row_bytes = mark.join(line.split()) if separator == SPACES else line.rstrip(mark + b" ")
    return row_bytes, row_bytes.count(mark) + 1 if row_bytes else 0
