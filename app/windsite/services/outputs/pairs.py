"""Two channels side by side: their scatter, and their ratio by direction and over time."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from windsite.domain.evidence import Channel
from windsite.results.base import Result
from windsite.science.arrays import Floats, correlation
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.runs import Mask
from windsite.services.outputs.series import Trace
from windsite.services.outputs.thinning import cut, means, width_for

LEAST_SPEED_MS = 3.0
SECTOR_DEG = 5
_LEAST_RECORDS = 5
_POINTS_IN_TIME = 130
Measure = Literal["ratio", "difference"]


class Sector(Result):
    """The median over all records without a fault, of which `shadow_share` are in the tower's shadow."""

    direction_deg: float
    median: float
    records: int
    shadow_share: float


class Interval(Result):
    start: datetime
    median: float
    records: int


class Comparison(Result):
    """y against x, from the records that both can use. The line is that of least squares.

    Speeds have the ratio y / x, where both means reach 3 m/s. Others of one kind have the difference y − x.
    """

    records: int
    shadowed_records: int
    flagged_records: int
    slope: float | None
    offset: float | None
    r2: float | None
    measure: Measure | None
    median: float | None
    by_direction: list[Sector]
    interval_s: float
    over_time: list[Interval]


@dataclass(frozen=True)
class Pairs:
    """The times at which both channels have a value. `measures` is NaN where there is none."""

    x_channel: Channel
    y_channel: Channel
    times_s: Floats
    x: Floats
    y: Floats
    directions_deg: Floats
    flagged: Mask
    shadowed: Mask

    @property
    def good(self) -> Mask:
        return ~(self.flagged | self.shadowed)

    @property
    def measure(self) -> Measure | None:
        if self.x_channel.kind != self.y_channel.kind:
            return None
        return "ratio" if self.x_channel.kind == "speed" else "difference"

    def measures(self) -> Floats:
        if self.measure == "ratio":
            sides = (self.x, self.x_channel), (self.y, self.y_channel)
            windy = [values >= LEAST_SPEED_MS for values, channel in sides if channel.statistic == "mean"]
            defined = np.all([self.x > 0, *windy], axis=0)
            return self.y / np.where(defined, self.x, np.nan)
        difference = self.y - self.x if self.measure else np.full(self.x.size, np.nan)
        return (difference + 180) % 360 - 180 if self.x_channel.kind == "direction" else difference


def paired(x: Trace, y: Trace, vane: Trace | None) -> Pairs:
    """Records of different stations are first averaged to the longer step, without what is left out."""
    traces = [x, y, *([vane] if vane else [])]
    if not all(np.array_equal(x.times_s, each.times_s) for each in traces):
        coarsest = max(traces, key=lambda each: each.step_s)
        x, y, *vanes = (_averaged(each, coarsest) for each in traces)
        vane = vanes[0] if vanes else None
    both = ~np.isnan(x.values) & ~np.isnan(y.values)
    flagged = (x.flagged | y.flagged)[both]
    directions_deg = vane.usable[both] if vane else np.full(flagged.size, np.nan)
    shadowed = (x.shadowed | y.shadowed)[both] & ~flagged
    return Pairs(
        x.channel,
        y.channel,
        x.times_s[both],
        x.values[both],
        y.values[both],
        directions_deg,
        flagged,
        shadowed,
    )


def _averaged(trace: Trace, onto: Trace) -> Trace:
    """Each record counts where its middle falls. An interval needs half its records."""
    values = np.full(onto.times_s.size, np.nan)
    bounds_s = np.stack([onto.times_s, onto.times_s + onto.step_s]) - trace.step_s / 2
    firsts, afters = np.searchsorted(trace.times_s, bounds_s)
    known = np.append(0, np.cumsum(~np.isnan(trace.usable)))
    full = (known[afters] - known[firsts]) * trace.step_s >= onto.step_s / 2
    if full.any():
        edges = np.unique(np.append(firsts[full], afters[full]))
        edges = edges[edges < trace.times_s.size]
        values[full] = means(trace, edges)[np.searchsorted(edges, firsts[full])]
    return Trace(trace.channel, onto.times_s, onto.step_s, values, np.zeros(values.size, np.uint16), {})


def compared(pairs: Pairs) -> Comparison:
    measures, good = pairs.measures(), pairs.good
    x, y, clean = pairs.x[good], pairs.y[good], np.where(good, measures, np.nan)
    linear = "direction" not in (pairs.x_channel.kind, pairs.y_channel.kind)
    fitted = linear and x.size > 2 and x.std() > 0 and y.std() > 0
    r = correlation(x, y) if fitted else None
    slope = None if r is None else r * y.std() / x.std()
    interval_s, over_time = _over_time(pairs, clean)
    return Comparison(
        records=x.size,
        shadowed_records=np.count_nonzero(pairs.shadowed),
        flagged_records=np.count_nonzero(pairs.flagged),
        slope=slope,
        offset=None if slope is None else y.mean() - slope * x.mean(),
        r2=None if r is None else r**2,
        measure=pairs.measure,
        median=None if np.isnan(clean).all() else np.nanmedian(clean),
        by_direction=_by_direction(pairs, measures),
        interval_s=interval_s,
        over_time=over_time,
    )


def _by_direction(pairs: Pairs, measures: Floats) -> list[Sector]:
    kept = ~pairs.flagged & ~np.isnan(measures) & ~np.isnan(pairs.directions_deg)
    sectors = ((pairs.directions_deg[kept] / SECTOR_DEG + 0.5) % (360 // SECTOR_DEG)).astype(np.uint8)
    groups = np.split(np.argsort(sectors, kind="stable"), np.cumsum(np.bincount(sectors)))
    values, shadowed = measures[kept], pairs.shadowed[kept]
    return [
        Sector(
            direction_deg=number * SECTOR_DEG,
            median=np.median(values[own]),
            records=own.size,
            shadow_share=shadowed[own].mean(),
        )
        for number, own in enumerate(groups)
        if own.size >= _LEAST_RECORDS
    ]


def _over_time(pairs: Pairs, measures: Floats) -> tuple[float, list[Interval]]:
    kept = ~np.isnan(measures)
    times_s, values = pairs.times_s[kept], measures[kept]
    if times_s.size < _LEAST_RECORDS:
        return DAY_S, []
    least_s = max(2 * _LEAST_RECORDS * float(np.median(np.diff(times_s))), HOUR_S)
    width_s = max(width_for(np.ptp(times_s), _POINTS_IN_TIME), width_for(least_s, 1))
    starts_s, places = cut(times_s, width_s)
    return width_s, [
        Interval(start=datetime.fromtimestamp(start_s, UTC), median=np.median(own), records=own.size)
        for start_s, own in zip(starts_s, np.split(values, places[1:]), strict=True)
        if own.size >= _LEAST_RECORDS
    ]
