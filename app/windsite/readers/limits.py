"""The limits on input. Twenty years of 10-minute data in 100 columns lie well inside them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from windsite.domain.errors import InputError

MAX_FILE_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_PACKING_RATIO = 500
MAX_PACKING_DEPTH = 3
MAX_MEMBERS = 10_000
MAX_DOCUMENT_BYTES = 200_000_000
MAX_DOCUMENT_CELLS = 25_000_000
MAX_LINE_BYTES = 1_000_000
MAX_COLUMNS = 2_000
MAX_ROWS = 20_000_000
MAX_CELLS = 250_000_000
MAX_STATIONS = 5_000
MAX_SPAN_YEARS = 150
LARGE_BYTES = 1 << 26
"""From this size on, a file is handled so as to spare memory, which takes a little longer."""

unpacked_bytes = ContextVar("unpacked_bytes", default=MAX_UNPACKED_BYTES)


@contextmanager
def unpacking_at_most(size_bytes: int) -> Iterator[None]:
    """Lower the limit for the files read inside, so that packing is no way round a limit on uploads."""
    token = unpacked_bytes.set(min(size_bytes, MAX_UNPACKED_BYTES))
    try:
        yield
    finally:
        unpacked_bytes.reset(token)


def check_file_size(size_bytes: int, name: str) -> None:
    """Refuse a file by its size, before it is loaded."""
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(
            f"{name}: the file has {size_bytes / 1e6:,.0f} MB and the limit is "
            f"{MAX_FILE_BYTES / 1e6:,.0f} MB. Split it, by year for example."
        )


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has {count:,} {what} and the limit is {limit:,}. Split it into smaller files.")


def check_shape(rows: int, columns: int) -> None:
    check_count(columns, MAX_COLUMNS, "columns")
    check_count(rows, MAX_ROWS, "rows")
    check_count(rows * columns, MAX_CELLS, "cells")
