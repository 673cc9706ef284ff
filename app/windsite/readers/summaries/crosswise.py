"""Tables whose headings are values: speed classes, months, years, hours or stations.

Each is rewritten with one row for each cell, and handed to the reader of that plainer layout.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, dropwhile

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.readers import limits
from windsite.readers.files.cells import is_value
from windsite.readers.files.source import Format, Source
from windsite.readers.series.grouping import STATION_NAME, find_heading
from windsite.readers.series.reader import read_series
from windsite.readers.summaries import frequencies, statistics
from windsite.readers.summaries.records import MAX_RECORDS, TOTAL, is_timed, period_named
from windsite.readers.summaries.speed_classes import parse_span
from windsite.readers.tables.table import Table, read_table
from windsite.readers.words.headings import describe_heading, own_name
from windsite.readers.words.lexicon import pattern as spellings
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import announces_speeds, bare_words, month_number, time_part

_HEADER_WITHIN = 80
_SPEED = "mean wind speed"
_DAY = rf"(?:{spellings('day')}|{spellings('value')})?[ _]?[0-3]?\d"
_Rows = Iterable[Sequence[str]]


def _is_of_classes(row: list[str]) -> bool:
    """Classes begin below 1, which tells them from months numbered 1 to 12."""
    if not re.fullmatch(f"{STATION_NAME}|{frequencies.SECTOR}|{statistics.PERIOD}", bare_words(row[0])):
        return False
    spans = list(filter(None, map(parse_span, row[1:200])))
    return len(spans) >= 4 and spans == sorted(spans) and spans[0][0] < 1 and spans[1][0] <= 10


def _classes_row(source: Source) -> int | None:
    row = source.find_row(_is_of_classes, _HEADER_WITHIN)
    return None if row is None or is_timed(source, row) else row


def _read_classes(source: Source) -> list[Evidence]:
    row = _classes_row(source) or 0
    table = read_table(source, row)
    rows = _melted(table, [heading for heading in table.columns if parse_span(heading)], "speed", "frequency")
    return _read_as(frequencies.read_frequencies, source, [*source.rows[:row], *rows])


def _spread(row: list[str]) -> tuple[str, list[str]] | None:
    """What the headings of a table of speeds stand for, and which they are."""
    words = [fold(cell).strip(".") for cell in row[:30] if cell[:1].isalpha()]
    if len(words) >= 12 and len(set(map(month_number, words)) - {None}) == 12:
        # Before the months, Year heads the years, and after them the annual mean.
        from_january = dropwhile(lambda cell: period_named(cell) in (None, "annual"), row)
        return "month", [cell for cell in from_january if cell and period_named(cell)]
    if row[1:13] == [*map(str, range(1, 13))] and not row[14:] and time_part(row[0] or "year") == "year":
        return "month", row[1:13]
    hours = [cell for cell in row[:60] if re.fullmatch(r"(?i)h?[012]?\d(?:h|:00(?::00)?)?", cell)]
    labels = set(map(time_part, row[:6]))
    if len(hours) == 24 and labels & {"date", "stamp", "day", "day_of_year", "time"}:
        return "hour", hours
    days = [cell for cell in row[:70] if re.fullmatch(_DAY, fold(cell))]
    if [int(re.sub(r"\D", "", day)) for day in days] == [*range(1, 32)] and labels >= {"year", "month"}:
        return "day", days
    if not re.fullmatch(statistics.PERIOD, bare_words(row[0])) or len(row) < 2:
        return None
    if years := [cell for cell in row if re.fullmatch(r"(?:19|20)\d\d", cell)]:
        return "year", years
    are_names = len(row) > 2 and all(own_name(cell) == cell != "" for cell in row[1:])
    return ("station", row[1:]) if are_names and not any(map(statistics.figure_named, row)) else None


def _speeds_row(source: Source) -> int | None:
    """The values are speeds if a title says so, or if the rows are named as statistics."""
    row = source.find_row(_spread, _HEADER_WITHIN)
    if row is None:
        return None
    labels = [cell for cells in source.rows[row + 1 : row + 10] for cell in cells[:3]]
    title = " ".join((source.stem, *source.lines[: row + 1], *source.remarks))
    is_named = any(map(statistics.figure_named, labels)) or _names_quantities(source, row)
    return row if is_named or announces_speeds(title) else None


def _names_quantities(source: Source, row: int) -> bool:
    """Whether the rows of a table of hours or days are each of one quantity, the wind speed among them."""
    key, _ = _spread(source.rows[row]) or ("", [])
    labels = {cell for cells in source.rows[row + 1 :] for cell in cells[:8] if not is_value(cell)}
    return key in ("hour", "day") and any(
        g.kind == "speed" and not g.weak for g in map(describe_heading, labels)
    )


def _read_speeds(source: Source) -> list[Evidence]:
    row = _speeds_row(source) or 0
    table = read_table(source, row)
    key, spread = _spread(["" if heading == "column 1" else heading for heading in table.columns]) or ("", [])
    is_long = _names_quantities(source, row)
    header, *rows = _melted(table, spread, key, "value" if is_long else _SPEED)
    if key == "month" and header[2:3] == ["column 1"] and all(re.fullmatch(r"\d{4}", r[2]) for r in rows):
        header[2] = "year"
    if key in ("hour", "day"):
        rows = [[re.sub(r"^\D*|\D.*", "", label), *rest] for label, *rest in rows]
    is_dated = key in ("hour", "day") or "year" in map(time_part, header)
    if is_dated and "month" in (parts := list(map(time_part, header))):
        rows = [cells for cells in rows if period_named(cells[parts.index("month")]) not in ("annual", None)]
    plain = [*source.rows[:row], *([header, *rows] if is_long else _with_figures_as_columns(header, rows))]
    return _read_as(read_series if is_dated else statistics.read_statistics, source, plain)


def _with_figures_as_columns(header: list[str], rows: list[list[str]]) -> _Rows:
    """Rows named k, c or mean speed become columns. Others, such as a maximum, are left out."""
    naming = (
        i
        for i in range(2, len(header))
        if not re.fullmatch(f"{STATION_NAME}|{statistics.PERIOD}", bare_words(header[i]))
        and time_part(header[i]) is None
        and any(statistics.figure_named(cells[i]) for cells in rows)
    )
    if (column := next(naming, None)) is None:
        return [header, *rows]
    figures = list(dict.fromkeys(filter(statistics.figure_named, (cells[column] for cells in rows))))
    kept = [i for i in range(len(header)) if i not in (1, column)]
    merged: dict[tuple[str, ...], dict[str, str]] = {}
    for cells in rows:
        own = merged.setdefault(tuple(cells[i] for i in kept), {})
        if own.setdefault(cells[column], cells[1]) != cells[1] and cells[column] in figures:
            raise InputError(f"{cells[column]!r} is given twice for {cells[0]!r}. Add a column of stations.")
    body = ([*key, *(own.get(figure, "") for figure in figures)] for key, own in merged.items())
    return [[*(header[i] for i in kept), *figures], *body]


def _melted(table: Table, spread: list[str], key: str, value: str) -> list[list[str]]:
    """A header, then a row for each filled cell: its heading, its value and its row's labels.

    A name that is written once stands for the rows below it, and a total is no station.
    """
    limits.check_count(len(table) * len(spread), 5 * MAX_RECORDS, "cells")
    if station := find_heading(table, STATION_NAME):
        names = list(accumulate(table.texts(station), _or_above))
        table = table.with_columns({station: names}).where([not TOTAL.fullmatch(name) for name in names])
    labels = {heading: table.texts(heading) for heading in table.columns if heading not in spread}
    rows = [
        [heading, cell, *own]
        for heading in spread
        for cell, *own in zip(table.texts(heading), *labels.values(), strict=True)
        if cell or key == "speed"
    ]
    return [[key, value, *labels], *rows]


def _or_above(above: str, name: str) -> str:
    return name or above


def _read_as(read: Callable[[Source], list[Evidence]], source: Source, rows: _Rows) -> list[Evidence]:
    try:
        return read(source.with_rows(rows))
    except InputError as error:  # The rewritten table's lines are not the file's.
        raise InputError(re.sub(r"^line \d+: |(?<=Correct that) line", "", str(error))) from error


CLASSES_FORMAT = Format("frequency table", lambda source: _classes_row(source) is not None, _read_classes)
SPEEDS_FORMAT = Format("cross table of speeds", lambda source: _speeds_row(source) is not None, _read_speeds)
