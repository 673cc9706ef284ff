"""Bytes in, typed records out. Importing this package loads nothing heavy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from windsite.domain.errors import InputError

if TYPE_CHECKING:
    from windsite.domain.reading import FileContents, ReadOptions

__all__ = ["read_file"]


def read_file(data: bytes, name: str, options: ReadOptions | None = None) -> FileContents:
    """Everything that a file holds, whatever its format, packing or encoding.

    A file that cannot be read raises `InputError`, and a wrong option raises `UsageError`.
    """
    from windsite.readers.registry import read_contents, source_of

    source = source_of(data, name, options)
    del data  # The source may then let go of a large file.
    contents = read_contents(source)
    setups = [setup for station in contents.stations for setup in station.setups]
    for series in filter(None, (station.series for station in contents.stations)):
        if question := series.unstated.open_question(setups):
            raise InputError(f"{name}: {question}")
    return contents


def read_for_store(data: bytes, name: str, options: ReadOptions) -> FileContents:
    """As `read_file`, but questions on units are left open, since a station's description may answer them."""
    from windsite.readers.registry import read_contents, source_of

    source = source_of(data, name, options)
    del data
    return read_contents(source)
