"""The fifty-year ten-minute wind at the top height."""

import numpy as np

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.domain.errors import UnsupportedError
from windsite.results.loads import Extreme
from windsite.science import extremes
from windsite.science.arrays import Floats
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.sampling import TEN_MINUTES_S, ten_minute_records

_YEAR_S = 365.25 * DAY_S
_LONGEST_STEP_S = 6 * HOUR_S
_LEAST_DAYS = 300
_LEAST_DAYS_A_MONTH = 7
_LEAST_MAXIMA = 10
_LEAST_COVERAGE = 0.8
_STORMS_A_YEAR = 10
_LEAST_STORMS = 20


def estimate_extreme(clean: CleanSeries) -> Extreme:
    """From annual maxima given ten well-covered years, else from a year or more of storms."""
    _require_support(clean)
    times, speeds, durations = _records(clean)
    factor = extremes.ten_minute_factor(clean.step_s)
    peaks, coverage = _annual_maxima(times, speeds * factor, durations)
    if peaks.size >= _LEAST_MAXIMA:
        method, years = "annual maxima", peaks.size * coverage
        level = extremes.from_annual_maxima(peaks, coverage=coverage)
    else:
        method, years = "independent storms", float(durations.sum()) / _YEAR_S
        wanted = max(_LEAST_STORMS, round(_STORMS_A_YEAR * years))
        peaks = extremes.storm_peaks_ms(times, speeds * factor, wanted + 1)
        if peaks.size < _LEAST_STORMS // 2:
            raise UnsupportedError("The record holds too few separate storms for an extreme wind.")
        level = extremes.from_storms(peaks, years)
    if peaks[0] == peaks[peaks.size // 2]:
        raise UnsupportedError("The strongest winds all read the same, as if the sensor had a ceiling.")
    return Extreme(
        height_m=clean.top.height_m,
        method=method,
        years=years,
        speed_50_year_ms=level.speed_ms,
        low_ms=level.low_ms,
        high_ms=level.high_ms,
        peaks_ms=peaks.tolist(),
        peak_return_years=extremes.return_periods_years(peaks.size, years).tolist(),
        notes=_notes(clean, years, factor, float(peaks[0]), level),
    )


def _require_support(clean: CleanSeries) -> None:
    if clean.typical_year:
        raise UnsupportedError("A typical year is made of ordinary months, so it leaves out rare storms.")
    if clean.step_s > _LONGEST_STEP_S:
        raise UnsupportedError("Means over more than six hours hide the peaks of storms.")
    seconds = np.where(np.isfinite(clean.top.speed_ms), clean.durations_s, 0)
    days = np.bincount(clean.months, seconds, 13)[1:] / DAY_S
    if days.sum() < _LEAST_DAYS:
        raise UnsupportedError(
            f"A fifty-year wind needs about a year of data, and there are {days.sum():.0f} days."
        )
    if days.min() < _LEAST_DAYS_A_MONTH:
        raise UnsupportedError(
            "A fifty-year wind needs data from every month of the year, or the stormy season may be missed."
        )


def _records(clean: CleanSeries) -> tuple[Floats, Floats, Floats]:
    """Times, speeds and durations of the usable records, none shorter than ten minutes."""
    speeds = clean.top.speed_ms
    # A weather station's reports are already means over minutes, however often they come.
    if clean.step_s <= TEN_MINUTES_S / 2 and clean.origin != "weather_station":
        firsts, means, _ = ten_minute_records(clean.times_s, clean.step_s, speeds, np.zeros(speeds.size))
        if 2 * means.size * TEN_MINUTES_S >= _LEAST_DAYS * DAY_S:
            return clean.times_s[firsts], means, np.full(means.size, TEN_MINUTES_S)
    usable = np.isfinite(speeds)
    return clean.times_s[usable], speeds[usable], clean.durations_s[usable]


def _annual_maxima(times_s: Floats, speeds_ms: Floats, durations_s: Floats) -> tuple[Floats, float]:
    """The maxima of well-covered years from the record's start, highest first, and their coverage."""
    years = ((times_s - times_s[0]) / _YEAR_S).astype(np.intp)
    firsts = np.flatnonzero(np.diff(years, prepend=-1))
    coverage = np.minimum(np.add.reduceat(durations_s, firsts) / _YEAR_S, 1.0)
    covered = coverage >= _LEAST_COVERAGE
    maxima = np.maximum.reduceat(speeds_ms, firsts)[covered]
    return np.sort(maxima)[::-1], float(coverage[covered].mean()) if covered.any() else 0.0


def _notes(
    clean: CleanSeries, years: float, factor: float, highest_ms: float, level: extremes.ReturnLevel
) -> list[str]:
    notes = ["The interval covers sampling only, not kinds of storm that the record lacks, such as cyclones."]
    if years < 7:
        notes.append(f"It rests on {years:.1f} years of data. A design value needs seven or more.")
    if factor > 1.005:
        notes.append(
            f"Records are {clean.step_s / 60:.0f} minutes apart, so their peaks were raised by "
            f"{factor - 1:.0%} to stand for the highest ten-minute mean."
        )
    if clean.origin == "model":
        notes.append("Weather models smooth out storms, so the true extreme is probably higher.")
    if highest_ms > level.speed_ms:
        notes.append(
            f"The highest peak, {highest_ms:.1f} m/s, is above the estimate. Check that it is real: "
            "if so, the site has rare storms that this fit understates."
        )
    return notes
