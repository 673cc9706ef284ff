"""Finding a format's header and columns by patterns, whatever their case, accents or padding."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

from windsite.readers.files.source import Source
from windsite.readers.hints import Column, TimePart
from windsite.readers.tables.table import Table
from windsite.readers.words.units import fold

_MAX_PREAMBLE_ROWS = 200


@lru_cache(maxsize=4096)
def simplified(heading: str) -> str:
    """In lower case and ASCII, with single spaces and no comment sign."""
    return " ".join(fold(heading[:200]).encode("ascii", "ignore").decode().lstrip('#" ').split())


def heading_like(headings: Iterable[str], *patterns: str) -> str | None:
    """The first heading that fits the first pattern, or else the second, and so on."""
    fitting = (h for pattern in patterns for h in headings if re.fullmatch(pattern, simplified(h)))
    return next(fitting, None)


def header_row(source: Source, *patterns: str) -> int | None:
    """The first row that has a heading for each pattern."""

    def is_header(row: list[str]) -> bool:
        return not row[0][:1].isdigit() and all(heading_like(row, pattern) for pattern in patterns)

    return source.find_row(is_header, within=_MAX_PREAMBLE_ROWS)


def columns_like(table: Table, meanings: Mapping[str, Column]) -> dict[str, Column]:
    """The meanings by heading, in the order of their patterns.

    A pattern's groups `height` and `unit` fill in those facts. Of several columns for the same
    quantity at the same height, the first is taken.
    """
    found: dict[tuple[object, ...], tuple[str, Column]] = {}
    for pattern, meaning in meanings.items():
        for heading in table.columns:
            if match := re.fullmatch(pattern, simplified(heading)):
                column = _completed(meaning, match.groupdict())
                quantity = (column.kind, column.statistic, column.height_m, column.component)
                found.setdefault(quantity, (heading, column))
    return dict(found.values())


def times_like(table: Table, **patterns: str) -> dict[TimePart, str]:
    """The headings of those parts of the time that the table has."""
    parts: tuple[TimePart, ...] = (
        "stamp",
        "date",
        "year",
        "month",
        "day",
        "day_of_year",
        "time",
        "hour",
        "minute",
    )
    found = {part: heading_like(table.columns, patterns[part]) for part in parts if part in patterns}
    return {part: heading for part, heading in found.items() if heading}


def _completed(meaning: Column, stated: Mapping[str, str | None]) -> Column:
    height_m = float(stated.get("height") or 0) or meaning.height_m
    return replace(meaning, height_m=height_m, unit=meaning.unit or stated.get("unit"))
