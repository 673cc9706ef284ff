"""Dates that lack their year, or their month too, which may stand above the table or in the file's name."""

import re
from collections.abc import Iterator

import numpy as np

from windsite.readers.hints import TimePart
from windsite.readers.series.time_parts import TimeColumns, months_of, named_parts
from windsite.readers.tables.numbers import distinct
from windsite.readers.tables.table import Table
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import month_number

_YEAR = r"(?<![\d.])((?:19|20)\d\d)"
_YEARLESS = re.compile(r"(\d\d?|[^\W\d_]{3,10})[-/. ]+(\d\d?|[^\W\d_]{3,10})\.?(?:[ ,T]+(\d\d?:\d\d.*))?")
_OF_THE_DAY: tuple[TimePart, ...] = ("hour", "time", "minute")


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
    day = named.get("day") or ("column 1" if "column 1" in table.columns else None)
    if day is None or "year" in named:
        return None
    order = table.numbers(day) + (32 * months_of(table, named["month"]) if "month" in named else 0)
    steps = np.diff(order[order % 1 == 0])
    if not len(steps) or (steps < 0).any() or np.nanmax(table.numbers(day)) > 31:
        return None
    around = "\n".join(table.preamble)
    for text, where in ((around, "the text around the table"), (stem, "the file's name")):
        if len(periods := set(_years_in(text) if "month" in named else _months_in(text))) == 1:
            period = periods.pop()
            spelled = "-".join(f"{number:02}" for number in period)
            notes.append(f"The dates are taken to lie in {spelled}, going by {where}.")
            # Beside days that come once, times are those of extremes.
            times = {part: named[part] for part in _OF_THE_DAY if part in named and (steps == 0).any()}
            times |= {"year": "the year", "month": named.get("month", "the month"), "day": day}
            added = zip(("the year", "the month"), period, strict=False)
            is_dated = order % 1 == 0
            return table.with_columns({name: np.where(is_dated, n, np.nan) for name, n in added}), times
    return None


def _years_in(text: str) -> Iterator[tuple[int, ...]]:
    """Not those of whole dates, which more likely say when the file was made."""
    return ((int(year),) for year in re.findall(rf"(?<!\d[-/]){_YEAR}(?![\d.]|[-/]\d)", text))


def _months_in(text: str) -> Iterator[tuple[int, ...]]:
    for year, month in re.findall(rf"{_YEAR}[-_ /年]?(1[0-2]|0?[1-9])(?!月?[-_/.]?\d)", text):
        yield int(year), int(month)
    for day, word, year in re.findall(rf"(\d\W*)?([^\W\d_]+)[ ._,-]+{_YEAR}(?!\d)", fold(text)):
        if not day and (number := month_number(word)):
            yield int(year), number
