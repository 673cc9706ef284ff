"""The site's wind hour by hour over the reference's years.

A line alone is too smooth, and has the reference's daily course. So each day also takes the departures from
the line of a measured day that was like it in season, speed and direction.
"""

import numpy as np

from windsite.analysis.climate.hours import (
    FILLED,
    MODELLED,
    Headings,
    Hours,
    clock_s,
    gridded,
    measured_hours,
)
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.correlation import Link
from windsite.domain.errors import InputError
from windsite.science.arrays import Floats, floats
from windsite.science.periods import DAY_S
from windsite.science.runs import Indices

_ALIKE_DAYS = 8
_SEED = 13
# Spreads half the jump between two borrowed days over the hours around midnight.
_SEAM = np.array([0.08, 0.16, 0.24])


def long_term_hours(site: CleanSeries, link: Link) -> Hours:
    """At the top height. Hours that were measured keep their own wind."""
    blocks, shift_s = link.blocks, link.blocks.length_s / 2 + link.overlap.shift_s + clock_s(site)
    middles_s = floats(blocks.starts_s + shift_s)
    days = np.arange(int(middles_s[0] // DAY_S), int(middles_s[-1] // DAY_S) + 1)
    line_ms = link.predictor.transfer.line_ms(blocks.speed_ms, blocks.sectors)
    line = gridded(days, middles_s, blocks.length_s, line_ms, blocks.direction_deg, MODELLED)
    own = measured_hours(site, days)
    misses_ms = own.speeds_ms - line.speeds_ms
    donors = _donors(line, np.isfinite(misses_ms).sum(axis=1))
    measured = own.sources != FILLED
    return Hours(
        days,
        np.where(measured, own.speeds_ms, line.speeds_ms + _joined(np.nan_to_num(misses_ms[donors]))),
        np.where(measured & np.isfinite(own.headings), own.headings, _headings(own, line, donors)),
        np.where(measured, own.sources, line.sources),
    )


def _donors(line: Hours, shared_hours: Indices) -> Indices:
    """For each day, one of the most alike among the fully measured ones: itself, if it is one."""
    if not shared_hours.any():
        raise InputError("The record has no whole hours in common with its reference.")
    pool = np.flatnonzero(shared_hours >= np.median(shared_hours[shared_hours > 0]))
    counts = np.maximum(np.isfinite(line.speeds_ms).sum(axis=1), 1)
    speeds_ms, heading = np.nansum(line.speeds_ms, axis=1) / counts, np.nansum(line.headings, axis=1) / counts
    season = 2 * np.exp(2j * np.pi * line.days / 365.25)
    traits = np.column_stack(
        [speeds_ms / (speeds_ms[pool].std() or 1.0), heading.real, heading.imag, season.real, season.imag]
    )
    distances = (traits[pool] ** 2).sum(axis=1) - 2 * traits @ traits[pool].T
    count = min(_ALIKE_DAYS, len(pool))
    alike = np.argpartition(distances, count - 1, axis=1)[:, :count]
    donors = pool[alike[np.arange(len(alike)), np.random.default_rng(_SEED).integers(count, size=len(alike))]]
    donors[pool] = pool
    return np.asarray(donors)


def _joined(misses_ms: Floats) -> Floats:
    jumps_ms = misses_ms[1:, :1] - misses_ms[:-1, -1:]
    misses_ms[:-1, -len(_SEAM) :] += jumps_ms * _SEAM
    misses_ms[1:, : len(_SEAM)] -= jumps_ms * _SEAM[::-1]
    return misses_ms


def _headings(own: Hours, line: Hours, donors: Indices) -> Headings:
    """The reference's direction, turned as on the borrowed day; or whichever of the two is known."""
    turns = own.headings * line.headings.conj()
    usual = np.exp(1j * np.angle(np.nansum(turns)))
    turned = line.headings * np.where(np.isfinite(turns[donors]), turns[donors], usual)
    return np.where(np.isfinite(turned), turned, own.headings[donors])
