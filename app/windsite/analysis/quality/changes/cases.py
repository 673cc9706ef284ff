"""A finding with its remedy, and the stretches of time that findings are about."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from math import ceil, inf

import numpy as np

from windsite.analysis.quality.changes.sample import Sample, moment
from windsite.analysis.quality.hand_edits import HandEdits
from windsite.analysis.quality.sensors import Fault, Sensor, companions
from windsite.results.findings import Finding, Trace
from windsite.science.arrays import Floats, grouped_means
from windsite.science.homogeneity import Change, course
from windsite.science.periods import DAY_S
from windsite.science.runs import Mask

Remedy = Callable[[HandEdits], None]
_TRACE_POINTS = 100
_EDGE_DAYS = 3


@dataclass(frozen=True)
class Case:
    """`remedy` takes the fault out of the data, so that later checks do not find it again.

    It reaches the figures only if the finding says that something was done, and nobody overrules that.
    """

    finding: Finding
    remedy: Remedy | None = None


@dataclass(frozen=True)
class Stretch:
    """The time between two steps, or a step and an end of the record, and a series' level in it."""

    start_s: float = -inf
    end_s: float = inf
    level: float = 0.0
    error: float = 0.0

    @property
    def start(self) -> datetime | None:
        return moment(self.start_s) if self.start_s > -inf else None

    @property
    def end(self) -> datetime | None:
        return moment(self.end_s) if self.end_s < inf else None

    def holds(self, times_s: Floats) -> Mask:
        return (times_s >= self.start_s) & (times_s < self.end_s)

    def of(self, days: Floats, values: Floats) -> Floats:
        """The known daily values that lie in it."""
        return values[self.holds((days + 0.5) * DAY_S) & np.isfinite(values)]

    def share(self, days: Floats, values: Floats) -> float:
        return self.of(days, values).size / max(1, int(np.isfinite(values).sum()))

    def text(self, day_text: Callable[[float], str]) -> str:
        if self.start is None:
            return f"until {day_text(self.end_s)}" if self.end else "throughout"
        since = f"from {day_text(self.start_s)}"
        return f"{since} to {day_text(self.end_s)}" if self.end else f"{since} on"


def stretches(changes: Sequence[Change], edge_s: Callable[[Change], float] | None = None) -> list[Stretch]:
    """The stretches that steps divide a record into, with levels from the first. `edge_s` times a step."""
    edges_s = [-inf, *(edge_s(change) if edge_s else change.day * DAY_S for change in changes), inf]
    levels = np.cumsum([0.0, *(change.size for change in changes)])
    errors = [
        max((change.error for change in changes[max(at - 1, 0) : at + 1]), default=0)
        for at in range(levels.size)
    ]
    return [
        Stretch(start_s, end_s, float(level), error)
        for (start_s, end_s), level, error in zip(pairwise(edges_s), levels, errors, strict=True)
    ]


def edge_in(times_s: Floats, values: Floats, change: Change) -> float:
    """The time of the record, within days of a step in their daily means, at which the values step."""
    first, last = np.searchsorted(times_s, (change.day + np.array([-_EDGE_DAYS, _EDGE_DAYS])) * DAY_S)
    known = first + np.flatnonzero(np.isfinite(values[first:last]))
    if known.size < 12:
        return change.day * DAY_S
    low, high = np.quantile(values[known], [0.1, 0.9])
    sums = np.cumsum(np.sign(change.size) * (np.clip(values[known], low, high) - (low + high) / 2))
    return float(times_s[known[min(int(sums.argmin()) + 1, known.size - 1)]])


def trace(
    label: str, days: Floats, values: Floats, changes: Sequence[Change], logs: bool = True
) -> Trace | None:
    """About a hundred means of a daily series, and the course of its changes. Logs are shown as ratios."""
    known = np.flatnonzero(np.isfinite(values))
    if known.size < 2:
        return None
    days, values = days[known[0] : known[-1] + 1], values[known[0] : known[-1] + 1]
    step_days = ceil(days.size / _TRACE_POINTS)
    groups = np.arange(days.size) // step_days
    means = grouped_means(values, groups, int(groups[-1]) + 1, np.ones(days.size))
    middles = days[::step_days] + (step_days - 1) / 2
    fitted = course(changes, middles) + np.nanmean(values - course(changes, days))

    def shown(series: Floats) -> list[float | None]:
        return [
            None if np.isnan(each) else round(float(np.exp(each) if logs else each), 3) for each in series
        ]

    first_day = moment(middles[0] * DAY_S).date()
    return Trace(
        label=label, first_day=first_day, step_days=step_days, values=shown(means), fitted=shown(fitted)
    )


def listed(names: Sequence[str], word: str = "and") -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} {word} {names[-1]}"


def more_or_less(log_ratio: float) -> str:
    return f"{abs(np.expm1(log_ratio)):.0%} {'more' if log_ratio > 0 else 'less'}"


def either_way_doubt(log_ratio: float, share: float) -> float:
    """The RMS error of a mean if either a share of its record, or all the rest, is off by a ratio.

    The shorter part is taken as the likelier to be wrong, by the square of their lengths.
    """
    return float(abs(log_ratio) * share * (1 - share) * np.sqrt(2 / (share**2 + (1 - share) ** 2)))


def rescale(sensors: Sequence[Sensor], log_error: Callable[[Floats], Floats]) -> Remedy:
    """Divide an error, given as a function of time, out of sensors and their deviations and gusts."""

    def remedy(edits: HandEdits) -> None:
        factors = np.exp(-log_error(edits.times_s))
        for name in channel_names(sensors, edits):
            edits.values[name] = edits.values[name] * factors

    return remedy


def rescale_within(sensors: Sequence[Sensor], stretch: Stretch, log_error: float) -> Remedy:
    return rescale(sensors, lambda times_s: np.where(stretch.holds(times_s), log_error, 0.0))


def leave_out(sensors: Sequence[Sensor], stretch: Stretch) -> Remedy:
    def remedy(edits: HandEdits) -> None:
        for name in channel_names(sensors, edits):
            free = (edits.codes[name] == 0) & ~edits.lifted[name] & ~np.isnan(edits.values[name])
            edits.codes[name][free & stretch.holds(edits.times_s)] = Fault.LASTING_FAULT

    return remedy


def channel_names(sensors: Sequence[Sensor], edits: HandEdits) -> list[str]:
    others = (channel for sensor in sensors for channel in companions(sensor.channel, edits.channels))
    return list(dict.fromkeys([*(sensor.name for sensor in sensors), *(channel.name for channel in others)]))


def every_cup(sample: Sample) -> list[Sensor]:
    return [sensor for sensor in sample.flagged.sensors if sensor.channel.kind == "speed"]
