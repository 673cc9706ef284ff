"""Which columns of a table give the time, and the stamps that they add up to."""

import re
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windsite.domain.errors import InputError
from windsite.readers.files.cells import cell_type
from windsite.readers.hints import TimePart
from windsite.readers.series.calendar import Clock, Stamps, days_since_1970
from windsite.readers.series.clock import TYPICAL_YEAR
from windsite.readers.series.numeric_stamps import (
    days_of_years,
    from_yymmdd,
    on_days,
    since_origin,
    states_origin,
)
from windsite.readers.series.partial_dates import (
    carried_down,
    check_carried,
    is_yearless,
    with_stamps_parted,
    with_stated_period,
)
from windsite.readers.series.stamps import parse_clock, parse_stamps, with_marks
from windsite.readers.series.time_parts import (
    NOT_THE_RECORD,
    WITHIN_YEAR,
    TimeColumns,
    months_of,
    named_parts,
    parts_by_values,
    told_parts,
    unnamed_clock,
)
from windsite.readers.tables.header import CHANGED_COLUMNS
from windsite.readers.tables.numbers import Cells, distinct
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table
from windsite.readers.words.layouts import known_layout
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import ZONE_NAMES, bare_words, time_part

_MAX_UNDATED_SHARE = 0.1


def with_time_columns(
    table: Table, stem: str, told: str | None, notes: list[str]
) -> tuple[Table, TimeColumns]:
    """Where the headings do not give the whole time, the values, the title or the file's name may."""
    times = find_time_columns(table, told)
    called = (h for h in table.columns if not times and time_part(h) in ("stamp", "date", "time"))
    if (date := times.get("stamp") or times.get("date") or next(called, None)) and is_yearless(table, date):
        table = with_stamps_parted(table, date)
        times = find_time_columns(table)
    has_year = bool(times.keys() & {"stamp", "date", "year"})
    if not times and (times := parts_by_values(table) or {}):
        parts = ", ".join(f"{heading!r} the {part.replace('_', ' ')}" for part, heading in times.items())
        notes.append(f"Going by their values, the columns are {parts} (see --time-column).")
    elif not has_year and not (times and _fills_a_year(table, times["month"])):
        table, times = with_stated_period(table, stem, notes) or (table, times)
    if not times:
        raise InputError(
            f"no column of dates was found among {table.listed()}. Name it with --time-column, "
            'or name its parts, as in --time-column "A=year,B=month,C=day,D=hour". '
            "For statistics, frequency tables and power curves, use the headings in docs/formats.md."
        )
    if (
        not told
        and not times.keys() & {"stamp", "time", "hour", "minute"}
        and (clock := unnamed_clock(table, times))
    ):
        notes.append(f"The column {clock!r} is taken as the time of day (see --time-column).")
        return table, {**times, "time": clock}
    return table, times


def find_time_columns(table: Table, told: str | None = None) -> TimeColumns:
    """By their headings and the look of their cells. Empty if there are none."""
    types = {heading: table.content_type(heading) for heading in table.columns}
    named = named_parts(table)
    if told is not None and told not in table.columns:
        return told_parts(table, told)
    dated = [h for h, kind in types.items() if kind == "date" and not re.search(NOT_THE_RECORD, fold(h))]
    date = told or min(dated, key=lambda heading: _preference(table, heading), default=None)
    is_typical = named.keys() >= {"month", "day"} and not named.keys() & {"year", "date", "stamp"}
    if date is None and (("year" in named and named.keys() & WITHIN_YEAR) or is_typical):
        if "hour" not in named and "time" not in named and "time" in types.values():
            named["time"] = next(heading for heading, kind in types.items() if kind == "time")
        if not named.keys() & {"hour", "time"} and types.get(named.get("stamp", "")) == "number":
            named |= {"time": named["stamp"]} if bare_words(named["stamp"]) in ZONE_NAMES else {}
        return {part: heading for part, heading in named.items() if part not in ("stamp", "date")}
    called = (
        heading for part in ("date", "stamp") if (heading := named.get(part)) and types[heading] != "time"
    )
    date = date or _numeric_dates(table) or next(called, None)
    if date is None:
        return {}
    if _has_time_of_day(table, date) or states_origin(table.header(date)):
        return {"stamp": date}
    position = list(types).index(date)
    beside = list(types)[max(position - 1, 0) : position + 2]
    clocks = [h for h in types if types[h] == "time" and (h in beside or time_part(h))]
    clocks = [heading for heading in clocks if not re.search(NOT_THE_RECORD, fold(heading))]
    times = [heading for heading in (named.get("time"), *clocks) if heading and heading != date]
    if times and (times[0] in clocks or "minute" not in named):
        return {"date": date, "time": times[0]}
    if times:
        named["hour"] = times[0]
    parts: tuple[TimePart, ...] = ("hour", "minute", "second") if "hour" in named else ()
    return {"date": date, **{part: named[part] for part in parts if part in named}}


def _read_stamps(table: Table, columns: TimeColumns, day_first: bool | None) -> Stamps:
    clock = _read_clock(table, columns)
    if heading := columns.get("stamp") or columns.get("date"):
        return _read_dates(table, heading, day_first, clock)
    ones = np.ones(len(table))
    year = table.numbers(columns["year"]) if "year" in columns else _any_year(table, columns["month"]) * ones
    year = np.where(year % 1 > 0, np.round(year * 1000, 6), year)  # 2,021 was taken for a decimal.
    if "month" in columns:
        day = table.numbers(columns["day"]) if "day" in columns else ones
        days = days_since_1970(year, months_of(table, columns["month"]), day)
    else:
        days = days_of_years(year, table.numbers(columns.get("day_of_year") or columns["day"]))
    return on_days(days, year, clock)


def _read_dates(table: Table, heading: str, day_first: bool | None, clock: Clock | None) -> Stamps:
    """The header or a legend may spell out the order of the digits, or what they count."""
    header, cells = _all_about(table, heading), table.columns[heading]
    if table.content_type(heading) == "number" and states_origin(header):
        return since_origin(table.numbers(heading), header)
    order = re.search(r"(dd?)\W?mm?\W?yy|mm?\W?dd?\W?yy|(jj)/mm|(tt)\.mm", fold(header))
    if order and day_first is None:
        day_first = any(order.groups())
    short = re.search(r"(?<![a-z])(?:yymmdd|aammdd|yyddd|ddmmyy|mmddyy)(?![a-z])", fold(header))
    if short and all(text.isdigit() and len(text) <= 6 for text in table.sample(heading)[:5]):
        digits = table.numbers(heading)
        if short[0] == "yyddd":
            return on_days(days_of_years(digits // 1000, digits % 1000), digits // 1000, clock)
        if short[0].endswith("mmdd"):
            return from_yymmdd(digits, clock)
        cells = with_marks(cells, 6)
    return parse_stamps(cells, day_first, clock)


def _all_about(table: Table, heading: str) -> str:
    legend = Preamble(table.preamble).legend(heading) or known_layout(table.columns).legend.get(fold(heading))
    return f"{table.header(heading)} {legend or ''}"


def _fills_a_year(table: Table, month: str) -> bool:
    return set(months_of(table, month)) >= set(range(1, 13))


def _any_year(table: Table, month: str) -> float:
    if not _fills_a_year(table, month):
        raise InputError(
            "its dates have no year, and do not fill one as a typical year's do. Add a column of years."
        )
    return TYPICAL_YEAR


def dated_rows(table: Table, times: TimeColumns, day_first: bool | None, notes: list[str]) -> Stamps:
    """Footers and repeated headers are passed over, but many unreadable stamps are a fault."""
    if absent := [heading for heading in times.values() if heading not in table.columns]:
        raise InputError(f"the column {absent[0]!r} is missing. Export the file again with its time columns.")
    table, is_carried = carried_down(table, times)
    stamps, heading = _read_stamps(table, times, day_first), next(iter(times.values()))
    check_carried(stamps.seconds, is_carried, table.first_line, notes)
    undated = np.flatnonzero(np.isnan(stamps.seconds))
    texts, positions = distinct(table.columns[heading].take(undated))
    spelled = texts.to_pylist()
    _check_repeated_headers(table, undated[np.array([text == heading for text in spelled], bool)[positions]])
    failed = undated[
        np.array([bool(re.match(r"\d|\S+ \d+,? \d", text)) for text in spelled], bool)[positions]
    ]
    if "date" in times and "time" in times:  # A time of day whose date is blank.
        clocks_s = parse_clock(table.columns[times["time"]].take(undated)).seconds
        failed = np.union1d(failed, undated[np.isfinite(clocks_s)])
    if len(failed) > max(2, _MAX_UNDATED_SHARE * len(table)) or (len(failed) and len(undated) == len(table)):
        example = " ".join(str(table.columns[h][int(failed[0])].as_py() or "") for h in times.values())
        raise InputError(
            f"line {table.first_line + failed[0]}: {example[:60]!r} in {heading!r} is not a date and time. "
            "Write stamps like 2024-01-31 13:10, or name another column with --time-column."
        )
    if len(undated) == len(table):
        raise InputError(f"it has no rows with a date in {heading!r}. If it is only a header, leave it out.")
    if len(failed):
        notes.append("Rows whose date cannot be read were left out.")
    return stamps


def _check_repeated_headers(table: Table, rows: Any) -> None:
    """Files that were joined end to end must have kept their columns in place."""
    for heading, cells in table.columns.items() if len(rows) else ():
        texts, positions = distinct(cells.take(rows))
        for i, text in enumerate(texts.to_pylist() if pa.types.is_string(cells.type) else ()):
            if not heading.startswith(" ".join(text.split())):
                raise InputError(CHANGED_COLUMNS.format(line=table.first_line + rows[positions == i][0]))


def time_headings(table: Table, columns: TimeColumns) -> str:
    """All that the header, or a column beside them, says of the time columns, such as their zone."""
    beside = (after for before, after in pairwise(table.columns) if before in columns.values())
    zones = [texts[0] for h in beside if (texts := table.sample(h)) in (["UTC"], ["GMT"])]
    return " ".join([*(table.header(heading) for heading in columns.values()), *zones])


def _numeric_dates(table: Table) -> str | None:
    """A column of digits or serial numbers that is called a time. Long digits need only come first."""
    for position, heading in enumerate(table.columns):
        is_called_so = time_part(heading) in ("date", "stamp", "time", "day")
        sample = table.sample(heading) if is_called_so or position < 4 else []
        is_long = len(sample) > 1 and sample[0].isdigit() and len(sample[0]) >= 8
        is_numeric = bool(sample) and all(cell_type(text) == "number" for text in sample[:2])
        cells = table.head(heading, 40)
        if is_numeric and states_origin(table.header(heading)):
            return heading
        if is_numeric and (is_called_so or is_long) and np.isfinite(parse_stamps(cells, True).seconds).any():
            return heading
    return None


def _has_time_of_day(table: Table, heading: str) -> bool:
    """A date column that a spreadsheet padded with midnight has none."""
    texts = table.sample(heading)
    if all(cell_type(text) == "number" for text in texts):
        return any(len(text) > 8 or not text.isdigit() for text in texts)
    clocks = {match[0] if (match := re.search(r"\d[:h]\d\d.*", text)) else "" for text in texts}
    return any(re.search("[1-9]", clock[:7]) for clock in clocks) or any(
        re.search(r"[ T][12]0:", t) for t in texts
    )


def _preference(table: Table, heading: str) -> tuple[bool, bool, bool]:
    """Stamps before bare dates, starts before ends, and UTC before local time."""
    words = bare_words(heading).split()
    return (
        not _has_time_of_day(table, heading),
        bool({"end", "stop", "to"} & set(words)),
        not re.search("utc|gmt", fold(heading)),
    )


def _read_clock(table: Table, columns: TimeColumns) -> Clock | None:
    heading = columns.get("time") or columns.get("hour")
    if heading is None:
        minutes = table.numbers(columns["minute"]) if "minute" in columns else np.zeros(1)
        is_of_day = 60 < np.nanmax(minutes) <= 1440
        return Clock(minutes * 60, np.full(len(minutes), np.nan)) if is_of_day else None
    clock = parse_clock(_with_half_of_day(table, heading))
    seconds = clock.seconds
    sizes: dict[TimePart, int] = {"minute": 60, "second": 1}
    for part, size_s in sizes.items():
        if part in columns:
            count = table.numbers(columns[part])
            seconds = seconds + np.where((count >= 0) & (count <= 60), count, np.nan) * size_s
    return Clock(np.round(seconds), clock.offsets_h)


def _with_half_of_day(table: Table, heading: str) -> Cells:
    """Times of day, joined to a column of AM and PM if there is one."""
    for other in table.columns:
        if (sample := table.sample(other)) and {text.upper() for text in sample} <= {"AM", "PM"}:
            return pc.binary_join_element_wise(table.columns[heading], table.columns[other], " ")
    return table.columns[heading]
