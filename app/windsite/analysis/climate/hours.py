"""Wind on a grid of whole days and hours, from which an hourly series is built."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.science.arrays import Floats, floats, grouped_means
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.runs import Indices

Headings = NDArray[np.complex128]
SOURCES = ("measured", "modelled", "filled")
MEASURED, MODELLED, FILLED = range(3)
_LONGEST_BRIDGE_S = 3 * HOUR_S


@dataclass(frozen=True)
class Hours:
    """Arrays of [day, local hour], NaN where unknown. `days` count from 1970 and follow each other.

    A heading is e^(iθ), so that directions can be averaged and turned. `sources` index `SOURCES`.
    """

    days: Indices
    speeds_ms: Floats
    headings: Headings
    sources: Indices


def months_of_days(days: Indices) -> Indices:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp) % 12 + 1


def clock_s(site: CleanSeries) -> int:
    """What makes UTC local, in whole hours so that the grid stays on the hours of UTC."""
    return round(site.utc_offset_h) * HOUR_S


def headings_of(directions_deg: Floats) -> Headings:
    return np.exp(1j * np.radians(directions_deg))


def measured_hours(site: CleanSeries, days: Indices | None = None) -> Hours:
    """The top height, by default over the days of the record."""
    middles_s = site.times_s + site.step_s / 2 + clock_s(site)
    if days is None:
        first, last = middles_s[np.isfinite(site.top.speed_ms)][[0, -1]] // DAY_S
        days = np.arange(int(first), int(last) + 1)
    directions_deg = site.direction.values if site.direction else np.full(len(middles_s), np.nan)
    return gridded(days, middles_s, site.step_s, site.top.speed_ms, directions_deg, MEASURED)


def gridded(
    days: Indices, middles_s: Floats, step_s: float, speeds_ms: Floats, directions_deg: Floats, source: int
) -> Hours:
    """Finer records are averaged, and coarser ones and short gaps bridged by straight lines."""
    places, headings = middles_s / HOUR_S - 24 * days[0], headings_of(directions_deg)
    speeds, north, east = (
        _on_grid(places, each, 24 * len(days), step_s) for each in (speeds_ms, headings.real, headings.imag)
    )
    held = np.isfinite(_on_grid(places, speeds_ms, 24 * len(days), step_s, bridge_s=0))
    return Hours(days, speeds, np.exp(1j * np.arctan2(east, north)), np.where(held, source, FILLED))


def _on_grid(
    places: Floats, values: Floats, count: int, step_s: float, bridge_s: float = _LONGEST_BRIDGE_S
) -> Floats:
    inside = (places >= 0) & (places < count) & np.isfinite(values)
    if not inside.any():
        return np.full((count // 24, 24), np.nan)
    means = grouped_means(values[inside], places[inside].astype(np.intp), count, np.ones(inside.sum()))
    known, hours = np.flatnonzero(np.isfinite(means)), np.arange(count)
    before, after = np.searchsorted(known, hours, "right") - 1, np.searchsorted(known, hours)
    gaps_h = known[np.minimum(after, len(known) - 1)] - known[before]
    bridged = (before >= 0) & (after < len(known)) & (gaps_h * HOUR_S <= step_s + bridge_s)
    return floats(np.where(bridged, np.interp(hours, known, means[known]), np.nan).reshape(-1, 24))


def completed(hours: Hours, days: Indices) -> Hours:
    """The wind on these days. A missing hour is taken from one of the fullest days of its calendar month."""
    counts, months = np.isfinite(hours.speeds_ms).sum(axis=1), months_of_days(hours.days)
    donors = np.full(len(days), counts.argmax())
    for month in np.unique(months[counts > 0]):
        fullest = np.flatnonzero((months == month) & (counts == counts[months == month].max()))
        wanted = months_of_days(days) == month
        donors[wanted] = np.resize(fullest, wanted.sum())
    own = np.clip(days - hours.days[0], 0, len(hours.days) - 1)
    held = np.isfinite(hours.speeds_ms[own]) & (hours.days[own] == days)[:, np.newaxis]
    speeds_ms = np.where(held, hours.speeds_ms[own], hours.speeds_ms[donors]).ravel()
    known = np.flatnonzero(np.isfinite(speeds_ms))
    return Hours(
        days,
        np.interp(np.arange(len(speeds_ms)), known, speeds_ms[known]).reshape(-1, 24),
        np.where(held, hours.headings[own], hours.headings[donors]),
        np.where(held, hours.sources[own], FILLED),
    )
