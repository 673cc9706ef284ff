"""A period of any length in as many points as a screen can show, without losing a peak."""

import numpy as np

from windsite.domain.evidence import Kind, Statistic
from windsite.results.base import Result
from windsite.science.arrays import Floats, floats
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.runs import Mask
from windsite.services.outputs.series import Column, Trace

_WIDTHS_S = (
    *(1, 2, 5, 10, 20, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 20, 30)),
    *(HOUR_S * hours for hours in (1, 2, 3, 4, 6, 8, 12)),
    *(DAY_S * days for days in (1, 2, 3, 5, 7, 10, 15, 30, 60, 120, 365, 3650)),
)
_DECIMALS = 4


class Marks(Result):
    """The records of one kind that are left out: for each point `at` which there are any, their lowest
    and highest value, their share of the point's records, and the reason of one of them.
    """

    at: list[int]
    low: list[float | None]
    high: list[float | None]
    share: list[float | None]
    reason: list[str]


class Thinned(Result):
    """One channel. Each point starts at its time, in seconds since 1970 UTC, and lasts `width_s`.

    Where that is more than a record's `step_s`, `values` are means of the usable records, by vector for a
    direction, and `low` and `high` their extremes. `mean` is the whole period's, except for a direction.
    """

    key: str
    label: str
    kind: Kind
    statistic: Statistic
    unit: str
    step_s: float
    width_s: float
    times_s: list[float]
    values: list[float | None]
    low: list[float | None] | None
    high: list[float | None] | None
    flagged: Marks
    shadowed: Marks
    mean: float | None
    records: int
    flagged_records: int
    shadowed_records: int


def width_for(span_s: float, points: int) -> float:
    """A round length that cuts the span into at most so many points."""
    return float(next((width for width in _WIDTHS_S if width * points >= span_s), _WIDTHS_S[-1]))


def thinned(column: Column, whole: Trace, start_s: float, end_s: float, points: int) -> Thinned:
    """Single records come with one more on either side, so that their line reaches the chart's edges."""
    inside, width_s = whole.between(start_s, end_s), width_for(end_s - start_s, points)
    single = width_s <= 2 * whole.step_s and inside.times_s.size <= 4 * points
    trace = whole.between(start_s, end_s, margin=1) if single else inside
    times_s, starts = (
        (trace.times_s, np.arange(trace.times_s.size)) if single else cut(trace.times_s, width_s)
    )
    counts, values = _counted_means(trace, starts)
    counts = counts * (times_s < end_s) * (times_s >= start_s if single else 1)
    ranged, averaged = not (single or trace.circular), counts.any() and not trace.circular
    return Thinned(
        key=column.key,
        label=column.label,
        kind=column.channel.kind,
        statistic=column.channel.statistic,
        unit=column.unit,
        step_s=whole.step_s,
        width_s=whole.step_s if single else width_s,
        times_s=times_s.tolist(),
        values=listed(trace.usable if single else values),
        low=listed(np.fmin.reduceat(trace.usable, starts)) if ranged else None,
        high=listed(np.fmax.reduceat(trace.usable, starts)) if ranged else None,
        flagged=_marks(trace, trace.flagged, starts),
        shadowed=_marks(trace, trace.shadowed, starts),
        mean=np.nansum(counts * values) / counts.sum() if averaged else None,
        records=np.count_nonzero(~np.isnan(inside.values)),
        flagged_records=np.count_nonzero(inside.flagged),
        shadowed_records=np.count_nonzero(inside.shadowed),
    )


def cut(times_s: Floats, width_s: float) -> tuple[Floats, np.ndarray]:
    """The start of each interval that holds a record, and the place of its first record."""
    if not times_s.size:
        return times_s, np.zeros(0, np.intp)
    first, last = times_s[[0, -1]] // width_s
    edges_s = np.arange(first, last + 2) * width_s
    places = np.searchsorted(times_s, edges_s)
    held = np.diff(places) > 0
    return edges_s[:-1][held], places[:-1][held]


def means(trace: Trace, starts: np.ndarray) -> Floats:
    """Of the usable records from each start to the next."""
    return _counted_means(trace, starts)[1]


def _counted_means(trace: Trace, starts: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Few records are unusable, so working on just those is quickest."""
    unusable = np.flatnonzero(np.isnan(trace.usable))
    bounds = np.append(starts, trace.usable.size)
    counts = np.diff(bounds - np.searchsorted(unusable, bounds))

    def sums(values: np.ndarray) -> Floats:
        values[unusable] = 0
        return floats(np.add.reduceat(values, starts))

    if trace.circular:
        angles = trace.values.astype(np.float32) * np.float32(np.pi / 180)
        found = np.degrees(np.arctan2(sums(np.sin(angles)), sums(np.cos(angles)))) % 360
    else:
        found = sums(trace.values.copy()) / np.maximum(counts, 1)
    return counts, np.where(counts > 0, found, np.nan)


def _marks(trace: Trace, marked: Mask, starts: np.ndarray) -> Marks:
    records = np.flatnonzero(marked)
    bounds = np.append(starts, marked.size)
    places = np.searchsorted(records, bounds)
    at = np.flatnonzero(np.diff(places))
    firsts, values = places[at], trace.values[records]
    return Marks(
        at=at.tolist(),
        low=listed(np.fmin.reduceat(values, firsts)),
        high=listed(np.fmax.reduceat(values, firsts)),
        share=listed(np.diff(places)[at] / np.diff(bounds)[at]),
        reason=[
            trace.reasons[code].text for code in np.maximum.reduceat(trace.codes[records], firsts).tolist()
        ],
    )


def listed(values: Floats) -> list[float | None]:
    numbers: list[float | None] = np.where(np.isfinite(values), values.round(_DECIMALS), None).tolist()  # type: ignore[call-overload]
    return numbers
