"""What the other sensors say of one whose set-up is in question. Differences are logarithms of ratios."""

import math
from collections.abc import Sequence

import numpy as np

from windsite.analysis.quality.clean_series import epoch_seconds
from windsite.analysis.quality.setups.record import Period, Record
from windsite.domain.evidence import Channel, Correction
from windsite.science.arrays import Floats
from windsite.science.directions import sector_index
from windsite.science.periods import DAY_S
from windsite.science.runs import Indices

_WINDY_MS, _STORM_MS = 4.0, 40.0
_LEAST_RECORDS = 20
_TWIN_HEIGHT = 0.03
_WINDOW_S, _BLOCK_S = 45 * DAY_S, 5 * DAY_S
_SECTORS = 16
_LEAST_ERROR = 0.004
# One reading of a change must be this much likelier than the other, as a logarithm: 20 to 1.
_ODDS = 3.0


def effect(record: Record, name: str, period: Period, correction: Correction) -> float:
    """What a correction does to a cup's mean over a period."""
    mean_ms = max(typical(record, name, period), _WINDY_MS)
    return math.log(max(correction.slope + correction.offset / mean_ms, 1e-9))


def typical(record: Record, name: str, period: Period) -> float:
    values = record.values(name)[period.records]
    return float(np.median(values[~np.isnan(values)])) if not np.isnan(values).all() else 0.0


def others(record: Record, name: str) -> list[Channel]:
    """The other cups, the nearest in height first."""
    height_m = record.channels[name].height_m or 10.0
    cups = [cup for cup in record.means("speed") if cup.name != name and cup.height_m]
    return sorted(cups, key=lambda cup: abs(math.log((cup.height_m or 1) / height_m)))


def excess(record: Record, name: str, other: str, period: Period) -> float | None:
    """How much more one cup usually reads than another, in wind."""
    own, theirs = (record.values(each)[period.records] for each in (name, other))
    windy = (own > 0) & (theirs > 0) & (own * theirs >= _WINDY_MS**2)
    return float(np.median(np.log(own[windy] / theirs[windy]))) if windy.sum() >= _LEAST_RECORDS else None


def over_twin(record: Record, name: str, period: Period, among: Sequence[Channel]) -> float | None:
    height_m = record.channels[name].height_m or 0.0
    twins = [cup for cup in among if abs((cup.height_m or 0) - height_m) <= _TWIN_HEIGHT * height_m]
    return next(
        (found for cup in twins if (found := excess(record, name, cup.name, period)) is not None), None
    )


def over_profile(record: Record, name: str, period: Period, among: Sequence[Channel]) -> float | None:
    """Over the power law through the two nearest other heights."""
    points: dict[float, float] = {}
    for cup in among:
        rise = math.log((cup.height_m or 1) / (record.channels[name].height_m or 1))
        is_apart = all(abs(rise - known) > 0.15 for known in points)
        if len(points) < 2 and is_apart and (found := excess(record, name, cup.name, period)) is not None:
            points[rise] = found
    return float(np.polyfit(list(points), list(points.values()), 1)[1]) if len(points) == 2 else None


def shadow_pattern(record: Record, name: str, twin: str) -> Floats:
    """By sector, how a cup's reading departs from its usual ratio to its twin's."""
    own, theirs, sectors = record.values(name), record.values(twin), _sectors(record, slice(None))
    windy = (own >= _WINDY_MS) & (theirs >= _WINDY_MS) & (sectors >= 0)
    ratios = np.log(own[windy] / theirs[windy]).clip(-0.3, 0.3)
    sums = np.bincount(sectors[windy], ratios - (np.median(ratios) if ratios.size else 0), _SECTORS)
    return sums / np.maximum(np.bincount(sectors[windy], minlength=_SECTORS), _LEAST_RECORDS)


def _sectors(record: Record, records: slice) -> Indices:
    """By the first vane that has a reading; -1 where none has."""
    degrees = np.full(record.size, np.nan)[records]
    for vane in record.means("direction"):
        degrees = np.where(np.isnan(degrees), record.values(vane.name)[records], degrees)
    return sector_index(degrees, _SECTORS)


def shows_step(record: Record, name: str, before: Period, after: Period, expected: float) -> bool | None:
    """Whether a cup's readings step as expected between two periods, or stay level. `None` if unclear."""
    measured = _step(record, name, before, after, _WINDOW_S)
    if measured is None:
        return None
    step, error = measured
    odds = (step**2 - (step - expected) ** 2) / (2 * error**2)
    is_near_one = min(abs(step), abs(step - expected)) <= abs(expected) / 2
    # A season can make a step over weeks, but seldom the same one over the nearest days.
    close_by = _step(record, name, before, after, _WINDOW_S / 4)
    is_confirmed = close_by is None or (abs(close_by[0] - expected) < abs(close_by[0])) == (odds > 0)
    return odds > 0 if abs(odds) >= _ODDS and is_near_one and is_confirmed else None


def _step(
    record: Record, name: str, before: Period, after: Period, reach_s: float
) -> tuple[float, float] | None:
    """The step against the nearest steady cup, and its standard error.

    Regression takes out the wind's direction and speed and, given a second cup, the shear of the moment.
    """
    times_s = epoch_seconds(record.times)
    first = max(before.first, int(np.searchsorted(times_s, times_s[before.stop - 1] - reach_s)))
    stop = min(after.stop, int(np.searchsorted(times_s, times_s[after.first] + reach_s)))
    window, positions = slice(first, stop), np.arange(first, stop)
    is_late = positions >= after.first
    speeds = [record.values(name)[window]]
    usable = (speeds[0] > 0) & (is_late | (positions < before.stop))
    for cup in others(record, name):
        values = record.values(cup.name)[window]
        shared = usable & (values >= _WINDY_MS) & (values <= _STORM_MS)
        is_enough = min((shared & is_late).sum(), (shared & ~is_late).sum()) >= _LEAST_RECORDS
        if len(speeds) < 3 and is_enough and is_steady(record, cup.name, window):
            speeds, usable = [*speeds, values], shared
    if len(speeds) < 2:
        return None
    own, nearest, *further = (np.log(values[usable]) for values in speeds)
    sectors = _sectors(record, window)[usable]
    terms = [
        nearest,
        *(nearest - each for each in further),
        *(sectors == each for each in np.unique(sectors)),
    ]
    return _regressed(own - nearest, np.column_stack([is_late[usable], *terms]), times_s[window][usable])


def _regressed(ratios: Floats, terms: Floats, times_s: Floats) -> tuple[float, float] | None:
    """The first term's coefficient, without outliers. Its error is from means over several days."""
    is_late = terms[:, 0] > 0
    residuals = ratios - np.where(is_late, np.median(ratios[is_late]), np.median(ratios[~is_late]))
    for _ in range(3):
        kept = np.abs(residuals) <= 4.5 * np.median(np.abs(residuals)) + 1e-9
        coefficients = np.linalg.lstsq(terms[kept], ratios[kept], rcond=None)[0]
        residuals = ratios - terms @ coefficients
    variance = 0.0
    for side in (kept & is_late, kept & ~is_late):
        if side.sum() < _LEAST_RECORDS / 2:
            return None
        blocks = ((times_s[side] - times_s[0]) // _BLOCK_S).astype(np.intp)
        count = np.unique(blocks).size
        sums = np.bincount(blocks, residuals[side])
        # With too few blocks to show their scatter, that of single records stands in for it.
        variance += (
            np.sum(sums**2) / side.sum() ** 2 * count / (count - 1)
            if count > 2
            else np.var(residuals[side]) / 4
        )
    return float(coefficients[0]), math.hypot(math.sqrt(variance), _LEAST_ERROR)


def is_steady(record: Record, name: str, records: slice) -> bool:
    """Whether a cup's slope is within 1% of itself through these records, so far as is known."""
    periods = [p for p in record.periods.get(name, ()) if p.first < records.stop and p.stop > records.start]
    slopes = [period.setup.slope for period in periods if period.setup.slope]
    return not slopes or all(period.certified for period in periods) or max(slopes) < 1.01 * min(slopes)
