"""Stamps as seconds since 1970 on a file's own clock, and the calendar that gives them."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from windsite.domain.errors import InputError
from windsite.science.arrays import Floats

DAY_S = 86_400.0


@dataclass(frozen=True)
class Stamps:
    """`seconds` is NaN where a row has no time, and `offsets_h` where its stamp states no offset."""

    seconds: Floats
    offsets_h: Floats | None = None
    has_hour_24: bool = False
    notes: tuple[str, ...] = ()

    def of_rows(self, rows: Any) -> "Stamps":
        offsets_h = None if self.offsets_h is None else self.offsets_h[rows]
        return replace(self, seconds=self.seconds[rows], offsets_h=offsets_h)


@dataclass(frozen=True)
class Clock:
    """Times of day in seconds, with the offsets that they state."""

    seconds: Floats
    offsets_h: Floats


def stamps_on(seconds: Floats, clock: Clock, notes: tuple[str, ...] = ()) -> Stamps:
    offsets_h = clock.offsets_h if np.isfinite(clock.offsets_h).any() else None
    has_hour_24 = bool((clock.seconds == DAY_S).any() and not (clock.seconds == 0).any())
    return Stamps(seconds, offsets_h, has_hour_24, notes)


def days_since_1970(year: Floats, month: Floats, day: Floats) -> Floats:
    """NaN for a date that does not exist."""
    year = with_century(year)
    valid = (
        (year == np.floor(year))
        & (month == np.floor(month))
        & (year >= 1800)
        & (year <= 2200)
        & (month >= 1)
        & (month <= 12)
        & (day >= 1)
    )
    months = (np.where(valid, year - 1970, 0) * 12 + np.where(valid, month - 1, 0)).astype("int64")
    start, end = ((months + i).astype("datetime64[M]").astype("datetime64[D]").astype(float) for i in (0, 1))
    return np.where(valid & (day <= end - start), start + day - 1, np.nan)


def with_century(year: Floats) -> Floats:
    """A two-digit year is the latest that is not in the future, unless that tears the record apart."""
    is_short = (year >= 0) & (year < 100)
    if not is_short.any():
        return year
    now = (datetime.now(UTC) + timedelta(days=1)).year
    ages = (now - year[is_short]) % 100
    present = set(ages.tolist())
    if len(present) == 100:
        raise InputError("its two-digit years span a century or more. Write them with four digits.")
    if present & {0, 1} and present & {98, 99} and (ages > 50).mean() > 0.05:
        ages = np.where(ages < min(set(range(2, 101)) - present), ages + 100, ages)
    full = year.copy()
    full[is_short] = now - ages
    return full


def century_note(seconds: Floats) -> tuple[str, ...]:
    known = seconds[np.isfinite(seconds)].astype("datetime64[s]").astype("datetime64[Y]")
    return (f"Years have two digits, and the first is taken as {known.min()}.",) if len(known) else ()


def usual_step_s(seconds: Floats) -> float | None:
    """The most common interval between distinct stamps, or their median where none is common."""
    gaps = np.diff(np.unique(seconds[np.isfinite(seconds)]))
    if not len(gaps):
        return None
    sizes, counts = np.unique(gaps, return_counts=True)
    return float(sizes[counts.argmax()] if counts.max() >= 0.25 * len(gaps) else np.median(gaps))
