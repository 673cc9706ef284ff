"""Dates that a row leaves open, and that the rows above, the title or the file's name settle."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow.compute as pc

from windsite.domain.errors import InputError
from windsite.readers.hints import TimePart
from windsite.readers.series.time_parts import TimeColumns, months_of, named_parts
from windsite.readers.tables.numbers import distinct
from windsite.readers.tables.table import Table
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import month_number
from windsite.science.arrays import Floats

_YEAR = r"(?<![\d.])((?:19|20)\d\d)"
_YEARLESS = re.compile(r"(\d\d?|[^\W\d_]{3,10})[-/. ]+(\d\d?|[^\W\d_]{3,10})\.?(?:[ ,T]+(\d\d?:\d\d.*))?")
_NOT_THE_PERIOD = r"creat|generat|export|print|download|copyright|©|elev|alt|height"
# NRG puts the site's number straight before it.
_DATE_IN_NAME = re.compile(r"(?:^\d{4}|(?<!\d))(?:19|20)(\d\d)[-_.]?([01]\d)[-_.]?([0-3]\d)")
_LARGEST_FIRST: tuple[TimePart, ...] = (
    "stamp", "date", "year", "month", "day", "day_of_year", "time", "hour", "minute", "second"
)  # fmt: skip
_OF_THE_DAY: tuple[TimePart, ...] = ("hour", "time", "minute")


def carried_down(table: Table, times: TimeColumns) -> tuple[Table, Any]:
    """A date, a year or a month that is written once stands for the rows below it. Also marks those rows."""
    *larger, smallest = (times[part] for part in _LARGEST_FIRST if part in times)
    blanks = {heading: table.columns[heading].null_count for heading in (*larger, smallest)}
    once = [heading for heading in larger if blanks[heading] - blanks[smallest] > 0.4 * len(table)]
    if not once:
        return table, None
    is_row = table.columns[smallest].is_valid()
    carried = {h: pc.if_else(is_row, pc.fill_null_forward(table.columns[h]), None) for h in once}
    return table.with_columns(carried), np.any([np.asarray(table.columns[h].is_null()) for h in once], axis=0)


def check_carried(seconds: Floats, is_carried: Any, first_line: int, notes: list[str]) -> None:
    """Where the time turns back under one date, midnight or the new year has passed unwritten."""
    if is_carried is None:
        return
    signs = np.sign(np.diff(seconds, prepend=np.nan)) * is_carried
    if (signs > 0).any() and (signs < 0).any():
        line = first_line + np.argmax(signs == (-1 if np.nansum(signs) >= 0 else 1))
        raise InputError(f"line {line}: the time turns back, and the row has no date. Write it in every row.")
    notes.append("A date that is written once is taken to hold for the rows below it.")


def day_first_by_name(table: Table, times: TimeColumns, stem: str, notes: list[str]) -> bool | None:
    """A daily file's one date fits both orders, but its name may hold it, year first."""
    named = _DATE_IN_NAME.search(stem)
    heading = times.get("stamp") or times.get("date") or ""
    if not named or heading not in table.columns or not re.match(r"\d\d?\D", "".join(table.sample(heading))):
        return None
    texts = distinct(table.columns[heading])[0].to_pylist()
    dates = {m.groups() for text in texts if (m := re.match(r"(\d\d?)\D(\d\d?)\D\d{0,2}(\d\d)\b", text))}
    year, month, day = map(int, named.groups())
    orders = {(day, month, year): True, (month, day, year): False}
    first, second, own_year = map(int, dates.pop()) if len(dates) == 1 and month != day <= 12 else (0, 0, 0)
    if (day_first := orders.get((first, second, own_year))) is not None:
        notes.append(f"Dates are read {'day' if day_first else 'month'} first, which fits the file's name.")
    return day_first


def is_yearless(table: Table, heading: str) -> bool:
    """As in "Jan 1, 12:00 am" or "01/31 13:00"."""
    sample = table.sample(heading)[:5] if table.content_type(heading) != "number" else []
    return bool(sample) and all(map(_YEARLESS.fullmatch, sample))


def with_stamps_parted(table: Table, heading: str) -> Table:
    """With columns of months, days and times in their place. A day beyond the twelfth shows the order."""
    texts, positions = distinct(table.columns[heading])
    matches = (_YEARLESS.fullmatch(text) for text in texts.to_pylist())
    first, second, clock = np.array([m.groups("") if m else ("", "", "") for m in matches]).T[:, positions]
    fits = [all(not t.isdigit() or int(t) <= 12 for t in set(part)) for part in (first, second)]
    named = [any(map(str.isalpha, set(part))) for part in (first, second)]
    is_month = named if any(named) else fits
    if is_month[0] == is_month[1]:
        return table
    month, day = (first, second) if is_month[0] else (second, first)
    if (month[1:] == month[:-1]).mean() < 0.5:  # Jan-20 and Feb-20 are months with their year.
        return table
    return table.without(heading).with_columns(
        {"month": month, "day": day} | ({"time": clock} if any(clock) else {})
    )


def with_stated_period(table: Table, stem: str, notes: list[str]) -> tuple[Table, TimeColumns] | None:
    """Nothing, unless just one period is stated, and the days run through it once."""
    named = named_parts(table)
    day = named.get("day") or _unheaded_days(table)
    if day is None or "year" in named:
        return None
    order = table.numbers(day) + (32 * months_of(table, named["month"]) if "month" in named else 0)
    steps = np.diff(order[order % 1 == 0])
    if not len(steps) or (steps < 0).any() or np.nanmax(table.numbers(day)) > 31:
        return None
    texts = (stem, *(line for line in table.preamble if not re.search(_NOT_THE_PERIOD, fold(line))))
    periods = {period for text in texts for period in (_years_in if "month" in named else _months_in)(text)}
    if len(periods) != 1:
        return None
    (period,) = periods
    spelled = "-".join(f"{number:02}" for number in period)
    notes.append(f"The dates are taken to lie in {spelled}, going by the title or the file's name.")
    # Beside days that come once, times are those of extremes.
    times = {part: named[part] for part in _OF_THE_DAY if part in named and (steps == 0).any()}
    times |= {"year": "the year", "month": named.get("month", "the month"), "day": day}
    added = zip(("the year", "the month"), period, strict=False)
    return table.with_columns({name: np.where(order % 1 == 0, n, np.nan) for name, n in added}), times


def _unheaded_days(table: Table) -> str | None:
    numbers = table.numbers("column 1").tolist() if "column 1" in table.columns and len(table) >= 28 else []
    return "column 1" if numbers and numbers == list(range(1, len(numbers) + 1)) else None


def _years_in(text: str) -> Iterator[tuple[int, ...]]:
    """Not those of whole dates, which more likely say when the file was made."""
    return ((int(year),) for year in re.findall(rf"(?<!\d[-/]){_YEAR}(?![\d.]|[-/]\d| ?m\b)", text))


def _months_in(text: str) -> Iterator[tuple[int, ...]]:
    for year, month in re.findall(
        rf"{_YEAR}(?:[-_ /年]|(?=\d\d))(1[0-2]|0?[1-9])(?!月?[-_/.]?\d| ?[a-zA-Z]\b|[a-zA-Z])", text
    ):
        yield int(year), int(month)
    for day, word, year in re.findall(rf"(\d\W*)?([^\W\d_]+)[ ._,-]+{_YEAR}(?!\d)", fold(text)):
        if not day and (number := month_number(word)):
            yield int(year), number
