"""Times that are split over several columns: which column is which part, by its name or by its values."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import get_args

import numpy as np

from windsite.domain.errors import InputError
from windsite.readers.hints import TimePart
from windsite.readers.series.calendar import DAY_S, days_since_1970
from windsite.readers.series.grouping import STATION
from windsite.readers.series.numeric_stamps import days_of_years
from windsite.readers.tables.numbers import distinct, to_floats
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table
from windsite.readers.words.headings import describe_heading, words_of
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import NOT_WIND, bare_words, month_number, time_part
from windsite.science.arrays import Floats

TimeColumns = Mapping[TimePart, str]
WITHIN_YEAR = {"month", "day", "day_of_year"}
NOT_THE_RECORD = (
    r"creat|updat|modif|export|insert|receiv|gust|racha|peak|max|min\b|sunrise|sunset|install|issue"
)
_SMALLER: dict[TimePart, TimePart] = {
    "date": "hour", "month": "day", "day": "hour", "day_of_year": "hour", "hour": "minute", "time": "minute",
    "minute": "second",
}  # fmt: skip
_ORDERS: tuple[tuple[TimePart, ...], ...] = (
    ("year", "month", "day", "hour", "minute"),
    ("year", "day_of_year", "hour", "minute"),
)
_HIGHEST = {"year": 2100, "month": 12, "day": 31, "day_of_year": 366, "hour": 24, "minute": 59}
_HOURS = (set(range(24)), set(range(1, 25)))
_TRIED_ROWS, _FEWEST_ROWS = 2000, 10


def named_parts(table: Table) -> dict[TimePart, str]:
    named: dict[TimePart, str] = {}
    preamble = Preamble(table.preamble)
    for (before, heading), (_, after) in pairwise(pairwise(["", *table.columns, ""])):
        part = time_part(heading) or _explained_part(preamble.legend(heading) or "")
        words = bare_words(heading)
        if part == "month" and "month" in named and "hour" in named and words[:2] in ("mm", "m"):
            part = "minute"
        if words == "mn" and before == named.get("year"):
            part = "month"
        # A column called Min is the minute only if it comes straight after the hour.
        if part == "minute" and words == "min":
            part = part if before in (named.get("hour"), named.get("time")) else None
        # Far from the date, H is more likely the humidity, and DD the direction.
        is_letter = words == "h" or (words in ("d", "dd") and not time_part(after))
        if is_letter and before not in named.values():
            part = None
        if part == "day" and "year" in named and "month" not in named and _holds_months(table, before, named):
            named["month"] = before
        content = part and table.content_type(heading)
        if part and content and (content != "text" or part in ("month", "time")):
            named.setdefault(part, heading)
    return named


def _holds_months(table: Table, heading: str, named: TimeColumns) -> bool:
    """A column between the year and the day is the month, whatever it is called."""
    texts = table.sample(heading)
    return heading not in named.values() and all(text.isdecimal() and 1 <= int(text) <= 12 for text in texts)


def _explained_part(legend: str) -> TimePart | None:
    """The part of the time that a legend begins with, as in "Hour and minute as hhmm"."""
    words = bare_words(legend).split()
    if not words or re.search(NOT_THE_RECORD, fold(legend)) or describe_heading(legend).unit:
        return None
    if re.search(r"(?<![a-z])hh:?mm", fold(legend)) and not re.search("yy|aaaa", fold(legend)):
        return "time"
    if re.search("(?:yy|aa)mmdd", fold(legend)):
        return "date"
    parts = (time_part(" ".join(words[:count])) for count in (3, 2, 1) if len(words[0]) > 2)
    return next(filter(None, parts), None)


def told_parts(table: Table, told: str) -> TimeColumns:
    """Headings with commas between. Each is the part that it says, as in A=year, or the next smaller."""
    parts: dict[TimePart, str] = {}
    for item in told.split(","):
        heading, _, said = (text.strip() for text in item.partition("="))
        if heading not in table.columns:
            raise InputError(f"--time-column names {heading!r}, but its columns are {table.listed()}.")
        part = next((p for p in get_args(TimePart) if p == said), None) if said else time_part(heading)
        if not said and (part in (None, "stamp") or part in parts):
            part = _next_part(table, heading, next(reversed(parts), None))
        if part is None or part in parts:
            raise InputError(
                f'--time-column does not say which part of the time {heading!r} is. Write "{heading}=day", '
                f"for example; the parts are {', '.join(get_args(TimePart))}."
            )
        parts[part] = heading
    if not parts.keys() & {"stamp", "date"} and not ("year" in parts and parts.keys() & WITHIN_YEAR):
        raise InputError("--time-column must name a date, or a year with a month or a day_of_year.")
    return parts


def _next_part(table: Table, heading: str, before: TimePart | None) -> TimePart | None:
    numbers = table.numbers(heading)
    known = numbers[np.isfinite(numbers)]
    top = np.quantile(known, 0.99, method="lower") if len(known) else np.inf
    if before is None:
        return "date" if table.content_type(heading) == "date" or top > 2200 else "year" if top > 31 else None
    if before == "year":
        return "day_of_year" if 12 < top < np.inf else "month"
    return _SMALLER.get(before)


def parts_by_values(table: Table) -> TimeColumns | None:
    """Years and the columns after them, if they make a steady clock in one way better than in any other."""
    headings = list(table.columns)[:10]
    numbers = [to_floats(table.head(heading, _TRIED_ROWS)) for heading in headings]
    is_row = np.isfinite(numbers).any(axis=0)
    numbers = [column[is_row] for column in numbers]
    years = (
        i for i, column in enumerate(numbers) if len(column) >= _FEWEST_ROWS and 1900 <= column[0] <= 2100
    )
    if (first := next(years, None)) is None:
        return None
    (worse, _), (share, parts) = sorted(_steady_parts(order, numbers[first:]) for order in _ORDERS)
    return dict(zip(parts, headings[first:], strict=False)) if share > max(worse, 0.8) else None


def _steady_parts(order: tuple[TimePart, ...], columns: list[Floats]) -> tuple[float, tuple[TimePart, ...]]:
    """The fewest parts with which the time always advances, after the share of its steps that are alike."""
    parts: dict[TimePart, Floats] = {}
    for part, values in zip(order, columns, strict=False):
        if not ((values % 1 == 0) & (values >= 0) & (values <= _HIGHEST[part])).all():
            break
        parts[part] = values
        if parts.keys() & {"day", "day_of_year"}:
            if "day_of_year" in parts:
                days = days_of_years(parts["year"], parts["day_of_year"])
            else:
                days = days_since_1970(parts["year"], parts.get("month", np.ones(len(values))), parts["day"])
            steps_s = np.diff(days * DAY_S + 3600 * parts.get("hour", 0) + 60 * parts.get("minute", 0))
            if (steps_s > 0).all():
                return float((steps_s == np.median(steps_s)).mean()), tuple(parts)
    return 0.0, ()


def unnamed_clock(table: Table, times: TimeColumns) -> str | None:
    """Where dates repeat, the column of hours that tells them apart, though it is not plainly called so."""
    stations = [heading for heading in table.columns if re.fullmatch(STATION, bare_words(heading))]
    keys = [table.head(heading, _TRIED_ROWS).to_pylist() for heading in (*times.values(), *stations)]
    days = Counter(zip(*keys, strict=True))
    if len(days) > 0.6 * days.total():
        return None
    for heading in filter(partial(_may_be_a_clock, table), list(table.columns)[:20]):
        texts = table.head(heading, _TRIED_ROWS).to_pylist()
        is_key = len(set(zip(*keys, texts, strict=True))) > 0.9 * len(texts)
        if is_key and len(set(texts)) <= 1.5 * max(days.values()):  # Each day has the same hours.
            return heading
    return None


def _may_be_a_clock(table: Table, heading: str) -> bool:
    words = words_of(heading)
    if (
        re.search(NOT_THE_RECORD, fold(heading))
        or words & NOT_WIND
        or describe_heading(heading).kind != "other"
    ):
        return False
    values = set(to_floats(table.head(heading, _TRIED_ROWS)))
    is_called_so = any(time_part(word) in ("hour", "time") for word in words if word[1:])
    return is_called_so or table.content_type(heading) == "time" or values in _HOURS


def months_of(table: Table, heading: str) -> Floats:
    texts, positions = distinct(table.columns[heading])
    named = np.array([month_number(fold(text).strip(".")) or np.nan for text in texts.to_pylist()])[positions]
    return np.where(np.isnan(named), table.numbers(heading), named)
