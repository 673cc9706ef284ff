"""Two anemometers that are wired to each other's channels for a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Remedy, Stretch
from windsite.analysis.quality.changes.sample import Gauge, Sample, log_of
from windsite.analysis.quality.hand_edits import HandEdits
from windsite.analysis.quality.sensors import Sensor, companions
from windsite.results.findings import Finding
from windsite.science.arrays import Floats, correlation, grouped_means
from windsite.science.homogeneity import LEAST_DAYS, Change, Homogeneity, Nature
from windsite.science.periods import DAY_S
from windsite.science.runs import Mask

_NATURE = Nature(season=0.015, wander=0.005, least=0.04)
_MOST_MISFIT = 0.45


@dataclass(frozen=True)
class _Swap:
    """`misfit` is 0 for a perfect exchange, and 1 for what a step in one cup would leave."""

    upper: Gauge
    lower: Gauge
    ratio: Floats
    changes: list[Change]
    parts: list[Stretch]
    misfit: float


def check_swaps(sample: Sample) -> list[Case]:
    """The ratio of a swapped pair turns upside down, while their product keeps to the other cups."""
    cups = [(height, cup) for height, group in enumerate(sample.cups) for cup in group]
    daily = {cup: sample.calendar.means(cup.log) for _, cup in cups} if len(sample.cups) > 1 else {}
    swaps = [
        swap
        for (low, lower), (high, upper) in combinations(cups, 2)
        if high > low and _ever_inverted(daily[upper] - daily[lower])
        for swap in _swaps(sample, upper, lower)
    ]
    best = min(swaps, key=lambda swap: swap.misfit, default=None)
    return [_case(sample, best, part) for part in best.parts] if best and best.misfit < _MOST_MISFIT else []


def _ever_inverted(ratio: Floats) -> bool:
    known = ratio[np.isfinite(ratio)]
    return (
        known.size >= 2 * LEAST_DAYS
        and np.convolve(known < -0.01, np.ones(LEAST_DAYS)).max() >= 0.8 * LEAST_DAYS
    )


def _swaps(sample: Sample, upper: Gauge, lower: Gauge) -> Iterator[_Swap]:
    ratio, days = sample.ratio(upper, lower), sample.days
    changes = Homogeneity(days, ratio, _NATURE).changes()
    changes = [change for change in changes if change.until is None]
    if not changes:
        return
    ratios = log_of(sample.in_full(upper)) - log_of(sample.in_full(lower))
    parts = cases.stretches(changes, lambda change: cases.edge_in(sample.flagged.times_s, ratios, change))
    parts = [part for part in parts if part.of(days, ratio).size and part.of(days, ratio).mean() < 0]
    swapped = np.any([part.holds((days + 0.5) * DAY_S) for part in parts], axis=0) & np.isfinite(ratio)
    if not swapped.any() or not (sound := ~swapped & np.isfinite(ratio)).any():
        return
    before, after = float(ratio[sound].mean()), float(ratio[swapped].mean())
    kept = _day_kept(sample, upper.log - lower.log, swapped)
    if before > 0 and kept < 0.5:
        shifts = [
            _shift(sample.ratio(upper, cup) + sample.ratio(lower, cup), swapped)
            for cup in _others(sample, upper, lower)
        ]
        known = [shift for shift in shifts if np.isfinite(shift)]
        misfit = max(abs(before + after), min(known, default=0)) / (before - after)
        yield _Swap(upper, lower, ratio, changes, parts, misfit * (1 + min(kept, 0) / 2))


def _others(sample: Sample, *pair: Gauge) -> list[Gauge]:
    return [cup for group in sample.cups for cup in group if cup not in pair]


def _shift(values: Floats, swapped: Mask) -> float:
    inside, outside = (values[part & np.isfinite(values)] for part in (swapped, ~swapped))
    return abs(float(inside.mean() - outside.mean())) if inside.size and outside.size else np.nan


def _day_kept(sample: Sample, ratios: Floats, swapped: Mask) -> float:
    """Shear is greatest at night. A swap turns that pattern over (−1), and a step in one cup keeps it (1)."""
    calendar = sample.calendar
    cells = (calendar.times_s % DAY_S // (DAY_S / 8)).astype(np.intp) + 8 * swapped[calendar.index]
    patterns = grouped_means(np.clip(ratios, -0.7, 0.7), cells, 16, np.ones(cells.size)).reshape(2, 8)
    return correlation(*patterns) if np.isfinite(patterns).all() else 0.0


def _case(sample: Sample, swap: _Swap, part: Stretch) -> Case:
    upper, lower = swap.upper.cups[0], swap.lower.cups[0]
    finding = Finding(
        kind="swap",
        sensors=[upper.name, lower.name],
        start=part.start,
        end=part.end,
        action="corrected",
        message=f"{upper.name} and {lower.name} read as each other {part.text(sample.day_text)}, with the "
        "stronger wind below. Their readings in that time were swapped back. Check the logger's wiring.",
        trace=cases.trace(f"{upper.name} over {lower.name}", sample.days, swap.ratio, swap.changes),
    )
    return Case(finding, _exchange(upper, lower, part))


def _exchange(one: Sensor, other: Sensor, part: Stretch) -> Remedy:
    """A deviation or gust that only one of the two channels records is lost for that time."""

    def remedy(edits: HandEdits) -> None:
        within, logged = part.holds(edits.times_s), dict(edits.values)
        names = [
            {each.statistic: each.name for each in (cup.channel, *companions(cup.channel, edits.channels))}
            for cup in (one, other)
        ]
        for own, theirs in (names, names[::-1]):
            for statistic, name in own.items():
                source = logged[theirs[statistic]] if statistic in theirs else np.nan
                edits.values[name] = np.where(within, source, logged[name])

    return remedy
