"""Which columns of a table give the time, and the stamps that they add up to."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, get_args

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windsite.domain.errors import InputError
from windsite.readers.files.cells import cell_type
from windsite.readers.hints import TimePart
from windsite.readers.series.clock import TYPICAL_YEAR
from windsite.readers.series.stamps import (
    DAY_S,
    Clock,
    Stamps,
    century_note,
    days_since_1970,
    parse_clock,
    parse_stamps,
    stamps_on,
    with_marks,
)
from windsite.readers.tables.header import CHANGED_COLUMNS
from windsite.readers.tables.numbers import Cells, distinct
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table
from windsite.readers.words.headings import describe_heading
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import ZONE_NAMES, bare_words, month_number, time_part
from windsite.science.arrays import Floats

TimeColumns = Mapping[TimePart, str]
_MAX_UNDATED_SHARE = 0.1
_WITHIN_YEAR = {"month", "day", "day_of_year"}
_SMALLER: dict[TimePart, TimePart] = {
    "date": "hour", "month": "day", "day": "hour", "day_of_year": "hour", "hour": "minute", "time": "minute",
    "minute": "second",
}  # fmt: skip
_NOT_THE_RECORD = (
    r"creat|updat|modif|export|insert|receiv|gust|racha|peak|max|min\b|sunrise|sunset|install|issue"
)


def find_time_columns(table: Table, told: str | None = None) -> TimeColumns:
    types = {heading: _content_type(table, heading) for heading in table.columns}
    named = _named_parts(table, types)
    if told is not None and told not in table.columns:
        return _told_parts(table, told, types)
    dated = [h for h, kind in types.items() if kind == "date" and not re.search(_NOT_THE_RECORD, fold(h))]
    date = told or min(dated, key=lambda heading: _preference(table, heading), default=None)
    is_yearless = named.keys() >= {"month", "day"} and not named.keys() & {"year", "date", "stamp"}
    if date is None and (("year" in named and named.keys() & _WITHIN_YEAR) or is_yearless):
        if "hour" not in named and "time" not in named and "time" in types.values():
            named["time"] = next(heading for heading, kind in types.items() if kind == "time")
        if not named.keys() & {"hour", "time"} and types.get(named.get("stamp", "")) == "number":
            named |= {"time": named["stamp"]} if bare_words(named["stamp"]) in ZONE_NAMES else {}
        return {part: heading for part, heading in named.items() if part not in ("stamp", "date")}
    date = date or _numeric_dates(table) or named.get("date") or named.get("stamp")
    if date is None:
        raise InputError(
            f"no column of dates was found among {list_headings(table)}. Name it with --time-column, "
            'or name its parts, as in --time-column "A=year,B=month,C=day,D=hour". '
            "For statistics, frequency tables and power curves, use the headings in docs/formats.md."
        )
    if _has_time_of_day(table, date):
        return {"stamp": date}
    position = list(types).index(date)
    beside = list(types)[max(position - 1, 0) : position + 2]
    clocks = [h for h in types if types[h] == "time" and (h in beside or time_part(h))]
    clocks = [heading for heading in clocks if not re.search(_NOT_THE_RECORD, fold(heading))]
    times = [heading for heading in (named.get("time"), *clocks) if heading and heading != date]
    if times and (times[0] in clocks or "minute" not in named):
        return {"date": date, "time": times[0]}
    if times:
        named["hour"] = times[0]
    parts: tuple[TimePart, ...] = ("hour", "minute", "second") if "hour" in named else ()
    return {"date": date, **{part: named[part] for part in parts if part in named}}


def _told_parts(table: Table, told: str, types: Mapping[str, str]) -> TimeColumns:
    """Headings with commas between. Each is the part that it says, as in A=year, or the next smaller."""
    parts: dict[TimePart, str] = {}
    for item in told.split(","):
        heading, _, said = (text.strip() for text in item.partition("="))
        if heading not in table.columns:
            raise InputError(f"--time-column names {heading!r}, but its columns are {list_headings(table)}.")
        part = next((p for p in get_args(TimePart) if p == said), None) if said else time_part(heading)
        if not said and (part in (None, "stamp") or part in parts):
            part = _next_part(table, heading, types[heading], next(reversed(parts), None))
        if part is None or part in parts:
            raise InputError(
                f'--time-column does not say which part of the time {heading!r} is. Write "{heading}=day", '
                f"for example; the parts are {', '.join(get_args(TimePart))}."
            )
        parts[part] = heading
    if not parts.keys() & {"stamp", "date"} and not ("year" in parts and parts.keys() & _WITHIN_YEAR):
        raise InputError("--time-column must name a date, or a year with a month or a day_of_year.")
    return parts


def _next_part(table: Table, heading: str, content: str, before: TimePart | None) -> TimePart | None:
    numbers = table.numbers(heading)
    known = numbers[np.isfinite(numbers)]
    top = np.quantile(known, 0.99, method="lower") if len(known) else np.inf
    if before is None:
        return "date" if content == "date" or top > 2200 else "year" if top > 31 else None
    if before == "year":
        return "day_of_year" if 12 < top < np.inf else "month"
    return _SMALLER.get(before)


def _read_stamps(table: Table, columns: TimeColumns, day_first: bool | None) -> Stamps:
    clock = _read_clock(table, columns)
    if heading := columns.get("stamp") or columns.get("date"):
        order = re.search(
            r"(dd?)\W?mm?\W?yy|mm?\W?dd?\W?yy|(jj)/mm|(tt)\.mm", fold(_full_heading(table, heading))
        )
        if order and day_first is None:
            day_first = any(order.groups())
        cells = table.columns[heading]
        if bare_words(heading) in ("yymmdd", "ddmmyy", "mmddyy") and set(
            map(len, _sample(table, heading))
        ) <= {5, 6}:
            if bare_words(heading) == "yymmdd":
                return _from_digits(table.numbers(heading), clock)
            cells = with_marks(cells, 6)
        return parse_stamps(cells, day_first, clock)
    ones = np.ones(len(table))
    year = table.numbers(columns["year"]) if "year" in columns else _any_year(table, columns["month"]) * ones
    year = np.where(year % 1 > 0, np.round(year * 1000, 6), year)  # 2,021 was taken for a decimal.
    if "month" in columns:
        day = table.numbers(columns["day"]) if "day" in columns else ones
        days = days_since_1970(year, _months(table, columns["month"]), day)
    else:
        day = table.numbers(columns.get("day_of_year") or columns["day"])
        days = days_since_1970(year, ones, ones) + np.where((day >= 1) & (day < 367), day, np.nan) - 1
    return _on_days(days, year, clock)


def _from_digits(yymmdd: Floats, clock: Clock | None) -> Stamps:
    year = yymmdd // 10_000
    return _on_days(days_since_1970(year, yymmdd // 100 % 100, yymmdd % 100), year, clock)


def _any_year(table: Table, month: str) -> float:
    if not set(_months(table, month)) >= set(range(1, 13)):
        raise InputError(
            "its dates have no year, and do not fill one as a typical year's do. Add a column of years."
        )
    return TYPICAL_YEAR


def _on_days(days: Floats, year: Floats, clock: Clock | None) -> Stamps:
    notes = century_note(days * DAY_S) if not (year >= 100).any() else ()
    if clock:
        return stamps_on(days * DAY_S + clock.seconds, clock, notes)
    return Stamps(np.round(days * DAY_S), notes=notes)


def dated_rows(table: Table, times: TimeColumns, day_first: bool | None, notes: list[str]) -> Stamps:
    """Footers and repeated headers are passed over, but many unreadable stamps are a fault."""
    if absent := [heading for heading in times.values() if heading not in table.columns]:
        raise InputError(f"the column {absent[0]!r} is missing. Export the file again with its time columns.")
    stamps, heading = _read_stamps(table, times, day_first), next(iter(times.values()))
    undated = np.flatnonzero(np.isnan(stamps.seconds))
    texts, positions = distinct(table.columns[heading].take(undated))
    spelled = texts.to_pylist()
    _check_repeated_headers(table, undated[np.array([text == heading for text in spelled], bool)[positions]])
    failed = undated[
        np.array([bool(re.match(r"\d|\S+ \d+,? \d", text)) for text in spelled], bool)[positions]
    ]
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
    zones = [texts[0] for h in beside if (texts := _sample(table, h)) in (["UTC"], ["GMT"])]
    return " ".join([*(_full_heading(table, heading) for heading in columns.values()), *zones])


def list_headings(table: Table) -> str:
    headings = [repr(heading[:40]) for heading in table.columns]
    return ", ".join(headings[:12]) + (f" and {len(headings) - 12} more" if headings[12:] else "")


def _full_heading(table: Table, heading: str) -> str:
    return " ".join((heading, *table.details.get(heading, ())))


def _sample(table: Table, heading: str) -> list[str]:
    texts, _ = distinct(table.head(heading, 2000).drop_null().slice(0, 40))
    return [text for text in texts.to_pylist() if text]


def _content_type(table: Table, heading: str) -> str:
    types = [cell_type(text) for text in _sample(table, heading)]
    return max(sorted(set(types)), key=types.count, default="")


def _numeric_dates(table: Table) -> str | None:
    """A column of digits or serial numbers that is called a time. Long digits need only come first."""
    for position, heading in enumerate(table.columns):
        is_called_so = time_part(heading) in ("date", "stamp", "time", "day")
        sample = _sample(table, heading) if is_called_so or position < 4 else []
        is_long = len(sample) > 1 and sample[0].isdigit() and len(sample[0]) >= 8
        is_numeric = bool(sample) and all(cell_type(text) == "number" for text in sample[:2])
        cells = table.head(heading, 40)
        if is_numeric and (is_called_so or is_long) and np.isfinite(parse_stamps(cells, True).seconds).any():
            return heading
    return None


def _named_parts(table: Table, types: Mapping[str, str]) -> dict[TimePart, str]:
    named: dict[TimePart, str] = {}
    preamble = Preamble(table.preamble)
    for before, heading in pairwise(["", *table.columns]):
        part = time_part(heading) or _explained_part(preamble.legend(heading) or "")
        if (
            part == "month"
            and "month" in named
            and "hour" in named
            and bare_words(heading)[:2] in ("mm", "m")
        ):
            part = "minute"
        # A column called Min is the minute only if it comes straight after the hour.
        if part == "minute" and bare_words(heading) == "min":
            part = part if before in (named.get("hour"), named.get("time")) else None
        # Far from the date, H is more likely the humidity.
        if part == "hour" and bare_words(heading) == "h" and before not in named.values():
            part = None
        if part == "day" and "year" in named and "month" not in named and _holds_months(table, before, named):
            named["month"] = before
        if part and types[heading] and (types[heading] != "text" or part in ("month", "time")):
            named.setdefault(part, heading)
    return named


def _holds_months(table: Table, heading: str, named: TimeColumns) -> bool:
    """A column between the year and the day is the month, whatever it is called."""
    texts = _sample(table, heading)
    return heading not in named.values() and all(text.isdecimal() and 1 <= int(text) <= 12 for text in texts)


def _explained_part(legend: str) -> TimePart | None:
    """The part of the time that a legend begins with, as in "Hour and minute as hhmm"."""
    words = bare_words(legend).split()
    if not words or re.search(_NOT_THE_RECORD, fold(legend)) or describe_heading(legend).unit:
        return None
    if re.search(r"(?<![a-z])hh:?mm", fold(legend)) and not re.search("yy|aaaa", fold(legend)):
        return "time"
    if re.search("(?:yy|aa)mmdd", fold(legend)):
        return "date"
    parts = (time_part(" ".join(words[:count])) for count in (3, 2, 1) if len(words[0]) > 2)
    return next(filter(None, parts), None)


def _has_time_of_day(table: Table, heading: str) -> bool:
    """A date column that a spreadsheet padded with midnight has none."""
    texts = _sample(table, heading)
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
        return None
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
        if (sample := _sample(table, other)) and {text.upper() for text in sample} <= {"AM", "PM"}:
            return pc.binary_join_element_wise(table.columns[heading], table.columns[other], " ")
    return table.columns[heading]


def _months(table: Table, heading: str) -> Floats:
    texts, positions = distinct(table.columns[heading])
    named = np.array([month_number(fold(text).strip(".")) or np.nan for text in texts.to_pylist()])[positions]
    return np.where(np.isnan(named), table.numbers(heading), named)
