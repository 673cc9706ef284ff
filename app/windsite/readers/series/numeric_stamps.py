"""Stamps that are written as plain numbers: run-together digits, or counts from some origin."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from windsite.readers.series.calendar import (
    DAY_S,
    Clock,
    Stamps,
    century_note,
    days_since_1970,
    stamps_on,
    usual_step_s,
    with_century,
)
from windsite.readers.tables.preamble import stated_offset_h
from windsite.science.arrays import Floats

# The range of a count of days, its value in 1970, and what it is.
_DAY_COUNTS = (
    (10_000, 80_000, 25_569, "a spreadsheet's days since 1900"),
    (712_224, 752_400, 719_529, "MATLAB's days since the year 0"),
    (2_415_020, 2_488_070, 2_440_587.5, "Julian dates"),
)
_UNITS_S = {"day": DAY_S, "hour": 3600.0, "minute": 60.0, "second": 1.0, "millisecond": 1e-3}
_ORIGIN = re.compile(
    rf"(?i)({'|'.join(_UNITS_S)})s?[ _]since[ _](\d{{4}}-\d\d?-\d\d?(?:[ T]\d\d?:\d\d(?::\d\d)?)?)"
    r"(?:\.0+)? ?(Z\b|UTC|[-+]\d\d?(?::?\d\d)?)?"
)


def states_origin(header: str) -> bool:
    """As in "hours since 1900-01-01"."""
    return bool(_ORIGIN.search(header))


def since_origin(numbers: Floats, header: str) -> Stamps:
    unit, origin, zone = _ORIGIN.findall(header)[0]
    offset_h = stated_offset_h(f"UTC{zone}" if zone[:1] in ("+", "-") else "UTC") if zone else None
    seconds = _to_the_minute(pd.Timestamp(origin).timestamp() + numbers * _UNITS_S[unit.lower()])
    return Stamps(seconds, None if offset_h is None else np.full(len(seconds), offset_h))


def _to_the_minute(seconds: Floats) -> Floats:
    """Fractions of a day that were saved with few decimals miss the minute by a few seconds."""
    seconds, minutes = np.round(seconds), np.round(seconds / 60) * 60
    is_coarse = (usual_step_s(seconds) or 0) >= 55 and np.nanmax(abs(seconds - minutes)) <= 5
    return minutes if is_coarse else seconds


def on_days(days: Floats, year: Floats, clock: Clock | None) -> Stamps:
    """`year` is as it was written."""
    notes = century_note(days * DAY_S) if not (year >= 100).any() else ()
    if clock:
        return stamps_on(np.floor(days) * DAY_S + clock.seconds, clock, notes)
    return Stamps(_to_the_minute(days * DAY_S), notes=notes)


def days_of_years(year: Floats, day: Floats) -> Floats:
    ones = np.ones(len(year))
    return days_since_1970(year, ones, ones) + np.where((day >= 1) & (day < 367), day, np.nan) - 1


def parse_numbers(numbers: Floats, clock: Clock | None) -> Stamps:
    """Digits such as 2019112700, spreadsheet serial days, or time since 1970 in UTC."""
    numbers = np.where((numbers > 0) & (numbers < 1e19), numbers, np.nan)
    typical = float(np.nanmedian(numbers)) if np.isfinite(numbers).any() else 0.0
    digits = len(str(int(typical)))
    if digits in (9, 10) and _are_short_stamps(numbers):
        full = numbers % 1e8 + with_century(numbers // 1e8) * 1e8
        stamps = parse_numbers(full, clock)
        return replace(stamps, notes=century_note(stamps.seconds))
    if digits in (5, 6) and (short := _as_short_dates(numbers, clock)):
        return short
    if digits in (6, 8, 10, 12, 14) and 1800 <= typical / 10 ** (digits - 4) <= 2100:
        full = numbers * 10 ** (14 - digits) + (1e6 if digits == 6 else 0)
        year, month, day, hour, minute, second = (
            full // 10**p % (100 if p < 10 else 1e9) for p in range(10, -1, -2)
        )
        within_day = np.where((hour <= 24) & (minute < 60), hour * 3600 + minute * 60 + second, np.nan)
        clock = clock or Clock(within_day, np.full(len(full), np.nan))
        return stamps_on(days_since_1970(year, month, day) * DAY_S + clock.seconds, clock)
    is_whole = not (numbers % 1 > 0).any()
    if digits == 7 and is_whole and 1900 <= typical // 1000 <= 2100 and np.nanmax(numbers % 1000) <= 366:
        return on_days(days_of_years(numbers // 1000, numbers % 1000), numbers // 1000, clock)
    for low, high, in_1970, name in _DAY_COUNTS:
        # Whole numbers of six digits may as well be dates.
        if low < typical < high and not (digits == 6 and is_whole):
            stamps = on_days(np.round(numbers - in_1970, 9), numbers, clock)
            return replace(stamps, notes=(f"Times are numbers, taken as {name}.",))
    for ticks in (1, 1e3, 1e6, 1e9):
        if 3e8 < typical / ticks < 4e9:
            notes = ("Times are numbers, taken as time since 1970 in UTC.",)
            return Stamps(np.round(numbers / ticks), np.zeros(len(numbers)), notes=notes)
    return Stamps(np.full(len(numbers), np.nan))


def from_yymmdd(digits: Floats, clock: Clock | None) -> Stamps:
    year = digits // 10_000
    return on_days(days_since_1970(year, digits // 100 % 100, digits % 100), year, clock)


def _as_short_dates(numbers: Floats, clock: Clock | None) -> Stamps | None:
    """Digits such as 200131, if they keep to the calendar across the end of a month, as no count would."""
    known = np.unique(numbers[np.isfinite(numbers)])
    month, day = known // 100 % 100, known % 100
    fits = (known % 1 == 0) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    turns = ((day[:-1] >= 28) & (day[1:] == 1)).any()
    return from_yymmdd(numbers, clock) if fits.all() and turns else None


def _are_short_stamps(numbers: Floats) -> bool:
    """Digits such as 2103141310. Seconds since 1970 do not keep to the calendar's ranges for long."""
    known = np.unique(numbers[np.isfinite(numbers)])
    month, day, hour, minute = (known // 10**place % 100 for place in (6, 4, 2, 0))
    fits = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour <= 24) & (minute < 60)
    # With the year in full, such as 2010101012, the last digits would be the hour.
    is_hourly = (
        (known // 1e6 >= 1800) & (known // 1e6 <= 2100) & (day <= 12) & (hour >= 1) & (minute <= 24)
    ).all()
    return bool(len(known) >= 10 and fits.all() and not is_hourly)
