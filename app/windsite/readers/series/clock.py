"""From the stamps that a file gives to the starts of its intervals in UTC."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.series.calendar import DAY_S, Stamps, days_since_1970, usual_step_s
from windsite.science.arrays import Floats

_HOUR_S = 3600.0
_YEAR_S = 365.25 * DAY_S
TYPICAL_YEAR = 2001.0
_LONE_RECORD_STEP_S = 600.0
_EARLIEST_S, _LATEST_S = -170 * _YEAR_S, 230 * _YEAR_S
# One zone for each widespread rule on when the clocks change.
_SUMMER_TIME_RULES = (
    "Europe/Paris", "Europe/London", "Europe/Athens", "America/New_York", "America/Mexico_City",
    "America/Sao_Paulo", "America/Santiago", "Australia/Sydney", "Pacific/Auckland", "Africa/Cairo",
)  # fmt: skip


@dataclass(frozen=True)
class Convention:
    """What is known of naive stamps. `station_offset_h` is the clock that reports should use."""

    offset_h: float | None = None
    time_zone: str | None = None
    station_offset_h: float | None = None
    at_end: bool | None = None
    step_s: float | None = None
    typical_year: bool = False


@dataclass(frozen=True)
class Timeline:
    """Each row's start in seconds since 1970 in UTC, or NaN for a row that is left out."""

    seconds: Floats
    step_s: float
    utc_offset_h: float | None
    typical_year: bool
    notes: tuple[str, ...]


def place_in_time(stamps: Stamps, convention: Convention, layers: Any) -> Timeline:
    """Rows in different `layers`, such as heights, may share a stamp without being repeats."""
    notes = list(stamps.notes)
    seconds = np.where((stamps.seconds > _EARLIEST_S) & (stamps.seconds < _LATEST_S), stamps.seconds, np.nan)
    step_s = convention.step_s or usual_step_s(seconds) or _LONE_RECORD_STEP_S
    at_end = stamps.has_hour_24 if convention.at_end is None else convention.at_end
    if at_end:
        notes.append("Stamps mark the end of each interval and were moved to its start.")
    shift_s = step_s if at_end and step_s <= DAY_S else 0.0
    typical_year = convention.typical_year or _is_typical_year(seconds - shift_s)
    if typical_year:
        seconds, shift_s = _in_one_year(seconds - shift_s), 0.0
        notes.append("This is a typical year, whose months come from different years; it is dated 2001.")
    kept = _without_wild(seconds, step_s)
    if np.isfinite(kept).sum() < np.isfinite(stamps.seconds).sum() and not typical_year:
        notes.append("Rows dated far outside the rest of the record were left out.")
    utc, offset_h = _to_utc(kept, stamps.offsets_h, convention, layers, notes)
    _check_span(utc)
    if convention.station_offset_h is not None:
        offset_h = convention.station_offset_h
    return Timeline(utc - shift_s, step_s, offset_h, typical_year, tuple(notes))


def _to_utc(
    seconds: Floats, offsets_h: Floats | None, convention: Convention, layers: Any, notes: list[str]
) -> tuple[Floats, float | None]:
    """The stamps in UTC, and the standard time that they imply. UTC says nothing of a station's clock."""
    if offsets_h is not None and np.isfinite(offsets_h).any():
        filled = pd.Series(offsets_h).ffill().bfill().to_numpy()
        return seconds - filled * _HOUR_S, float(filled.min()) if filled.any() else None
    if convention.time_zone:
        offsets_s = _zone_offsets_s(seconds, convention.time_zone, layers)
        return seconds - offsets_s, standard_offset_h(convention.time_zone, seconds)
    if convention.offset_h != 0 and (summer_s := _unstated_summer_time_s(seconds, layers)) is not None:
        seconds = seconds - summer_s
        notes.append("The stamps follow daylight saving and were moved to standard time (see --time-zone).")
    if convention.offset_h is None:
        notes.append("The file gives no time zone, so its times are taken as they are (see --utc-offset).")
        return seconds, None
    return seconds - convention.offset_h * _HOUR_S, convention.offset_h or None


def standard_offset_h(zone: str, seconds: Floats) -> float:
    known = seconds[np.isfinite(seconds) & (seconds > _EARLIEST_S) & (seconds < _LATEST_S)]
    year = pd.Timestamp(known.max() if len(known) else 0, unit="s").year
    offsets = [pd.Timestamp(year, month, 15, tz=zone).utcoffset() for month in (1, 7)]
    return min(offset.total_seconds() for offset in offsets if offset is not None) / _HOUR_S


def _index(seconds: Floats) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.nan_to_num(seconds).astype("int64").astype("datetime64[s]"))


def _is_repeat(seconds: Floats, layers: Any) -> Any:
    """Whether a stamp has come before, in a file that may run backwards."""
    keys = pd.DataFrame({"stamp": seconds, "layer": layers})
    steps = np.diff(seconds)
    repeats = keys.duplicated(keep="last" if (steps < 0).sum() > (steps > 0).sum() else "first")
    return repeats.to_numpy() & np.isfinite(seconds)


def _zone_offsets_s(seconds: Floats, zone: str, layers: Any) -> Floats:
    """The hour that comes twice is summer time on its first pass."""
    local = _index(seconds)
    aware = local.tz_localize(zone, ambiguous=~_is_repeat(seconds, layers), nonexistent="NaT")
    offsets = pd.Series((local - aware.tz_convert(None)).total_seconds())
    return offsets.ffill().bfill().fillna(standard_offset_h(zone, seconds) * _HOUR_S).to_numpy(dtype=float)


def _unstated_summer_time_s(seconds: Floats, layers: Any) -> Floats | None:
    """Summer time shows as repeats in just the hour when clocks go back, and no stamps in the skipped one."""
    if (np.diff(seconds) > 0).all():
        return None
    repeats = _index(seconds[_is_repeat(seconds, layers)])
    for zone in _SUMMER_TIME_RULES if 0 < len(repeats) < len(seconds) / 2 else ():
        doubled = repeats.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
        if np.mean(doubled) >= 0.5:
            first_pass = np.ones(len(seconds), dtype=bool)
            if not _index(seconds).tz_localize(zone, ambiguous=first_pass, nonexistent="NaT").isna().any():
                return _zone_offsets_s(seconds, zone, layers) - standard_offset_h(zone, seconds) * _HOUR_S
    return None


def _is_typical_year(seconds: Floats) -> bool:
    """Twelve whole months, one of each, drawn from several years."""
    known = seconds[np.isfinite(seconds)]
    if len(known) < 8000 or np.ptp(known) < 2 * _YEAR_S:
        return False
    stamps = _index(known).to_numpy()
    months, counts = np.unique(stamps.astype("datetime64[M]").astype(int), return_counts=True)
    is_whole = counts > 0.8 * counts.max()
    whole = months[is_whole]
    is_one_of_each = len(set(whole % 12)) == len(whole) == 12 and counts[~is_whole].sum() <= 12
    return bool(is_one_of_each and len(set(whole // 12)) > 2)


def mixes_years(seconds: Floats) -> bool:
    """Whether the rows ever pass from one month into the next month of another year."""
    steps = np.diff(_index(seconds[np.isfinite(seconds)]).to_numpy().astype("datetime64[M]").astype(int))
    return bool(((steps % 12 == 1) & (steps != 1)).any())


def _in_one_year(seconds: Floats) -> Floats:
    stamps = _index(seconds)
    month, day = stamps.month.to_numpy(dtype=float), stamps.day.to_numpy(dtype=float)
    return days_since_1970(np.full(len(seconds), TYPICAL_YEAR), month, day) * DAY_S + seconds % DAY_S


def _without_wild(seconds: Floats, step_s: float) -> Floats:
    """Drop the few stamps that a long gap parts from either end of the record."""
    ordered = np.unique(seconds[np.isfinite(seconds)])
    if len(ordered) < 5:
        return seconds
    count = len(ordered)
    few = min(max(3, count // 500), (count - 1) // 4)
    reach_s = max(min(ordered[-1 - few] - ordered[few], _YEAR_S / 2), 25 * DAY_S, 24 * step_s)
    gaps_s, beyond = np.diff(ordered), np.minimum(np.arange(1, count), np.arange(count - 1, 0, -1))
    # A clock that was reset runs on for a while, many years away.
    breaks = np.flatnonzero(
        (gaps_s > reach_s) & (beyond <= few) | (gaps_s > 10 * _YEAR_S) & (beyond <= count // 20)
    )
    first = ordered[max((i + 1 for i in breaks if i < count / 2), default=0)]
    last = ordered[min((i for i in breaks if i >= count / 2), default=-1)]
    return np.where((seconds >= first) & (seconds <= last), seconds, np.nan)


def _check_span(seconds: Floats) -> None:
    known = seconds[np.isfinite(seconds)]
    if len(known) and (years := np.ptp(known) / _YEAR_S) > limits.MAX_SPAN_YEARS:
        raise InputError(
            f"its dates span {years:.0f} years and the limit is {limits.MAX_SPAN_YEARS}. Check them."
        )
