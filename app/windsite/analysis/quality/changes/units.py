"""Speeds that change their unit part of the way through a record."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot, log

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Stretch
from windsite.analysis.quality.changes.conversions import PER_MS, converted_stretch
from windsite.analysis.quality.changes.sample import Sample, log_of
from windsite.analysis.quality.changes.whole_mast import against, ratio_to
from windsite.results.findings import Action, Finding
from windsite.science.arrays import Floats, floats
from windsite.science.homogeneity import Change, Homogeneity, Nature
from windsite.science.periods import DAY_S, HOUR_S

_UNITS = {unit: log(factor) for unit, factor in PER_MS.items()}
_FACTORS, _UNIT_ODDS = floats(list(_UNITS.values())), floats([1.5, 1, 1])
_SPEED = Nature(season=0.15, wander=0.03, least=0.42, yearly=0.025, score=3.3)
_SEARCH_DAYS = 20
_USUAL_MEANS_MS = (2.5, 13.0)
_SEASON_DAYS, _MOST_OF_A_YEAR_DAYS = 75, 270
_WINDY_SITE_MS = 10.0
_SURE = 0.95
_TIMING_DOUBT = 0.015


def check_units(sample: Sample) -> list[Case]:
    """A windy season raises the speed more than its roughness. A unit raises both alike."""
    if converted := converted_stretch(sample):
        unit, part = converted
        return [_case(sample, part, f"and their digits show that they are in {unit}. They were converted", 0)]
    wind = sample.wind
    speeds, roughness = log_of(wind.speed_ms), log_of(wind.roughness_ms)
    rough = bool(np.isfinite(roughness).sum() > 0.5 * np.isfinite(speeds).sum())
    test = Homogeneity(wind.days, (speeds + roughness) / 2 if rough else speeds, _SPEED)
    changes = _confirmed(sample, [change for change in test.changes() if change.until is None], rough)
    parts = cases.stretches(changes, lambda change: _edge_s(sample, change))
    lowest = min(parts, key=lambda part: part.level)
    if not _two_levels(parts):
        return []
    suspects = [
        _Suspect(sample, replace(part, level=part.level - lowest.level), lowest, rough)
        for part in parts
        if part.level - lowest.level > _SPEED.least
        and all(each.of(wind.days, speeds).size for each in (part, lowest))
    ]
    return [_suspected(each) for each in suspects if each.fits and (each.sure or each.likely)]


def _two_levels(parts: list[Stretch]) -> bool:
    """Units switch to and fro. A staircase is the weather's."""
    levels = floats([part.level for part in parts])
    return bool(np.minimum(levels - levels.min(), levels.max() - levels).max() < _SPEED.least / 2)


def _confirmed(sample: Sample, changes: list[Change], rough: bool) -> list[Change]:
    """The changes that speed and roughness both show, sized by the reference where it is surer."""
    wind = sample.wind
    for values in (wind.speed_ms, wind.roughness_ms) if rough and changes else ():
        alone = Homogeneity(wind.days, log_of(values), _SPEED).measured(changes)
        changes = [both for both, one in zip(changes, alone, strict=True) if one.size / both.size > 0.7]
    if sample.reference is None or not changes:
        return changes
    paired = against(wind, sample.reference).measured(changes)
    return [min(pair, key=lambda change: change.error) for pair in zip(changes, paired, strict=True)]


@dataclass(frozen=True)
class _Suspect:
    """A stretch that reads far above the lowest. To convert real weather is worse than to miss a unit."""

    sample: Sample
    high: Stretch
    low: Stretch
    rough: bool

    @cached_property
    def speeds_ms(self) -> tuple[Floats, Floats]:
        """The daily means of the high stretch, and of the low."""
        wind = self.sample.wind
        return self.high.of(wind.days, wind.speed_ms), self.low.of(wind.days, wind.speed_ms)

    @cached_property
    def floor_ratio(self) -> float | None:
        """The log ratio of the two stretches' readings at rest, if both have one and it has changed too."""
        high, low = _floor_ms(self.sample, self.high), _floor_ms(self.sample, self.low)
        return (
            log(high / low)
            if high and low and abs(log(high / low) - self.high.level) < 3 * self.high.error
            else None
        )

    @cached_property
    def chances(self) -> Floats:
        """The chance of each unit; all zero if none fits."""
        level, error = (self.floor_ratio, 0.02) if self.floor_ratio else (self.high.level, self.high.error)
        misses = (_FACTORS - level) / error
        odds = np.exp(-(misses**2) / 2) * (np.abs(misses) < 3) * _UNIT_ODDS
        return floats(odds / (odds.sum() or 1))

    @property
    def unit(self) -> str:
        return list(_UNITS)[self.chances.argmax()]

    @property
    def fits(self) -> bool:
        """Whether some unit does, and the plain means show half: a fit can trade a step for a season."""
        high_ms, low_ms = self.speeds_ms
        return bool(self.chances.any() and high_ms.mean() > low_ms.mean() * PER_MS[self.unit] ** 0.5)

    @property
    def stated(self) -> bool:
        """A record that says it is in knots, and drops by that factor, has gone over to m/s."""
        return self.sample.main.cups[0].channel.source_unit == self.unit

    @property
    def sure(self) -> bool:
        """A stormy or calm season can double or halve the wind, so a short stretch needs more evidence."""
        (high_ms, low_ms), score = self.speeds_ms, self.high.level / self.high.error
        shortest, (least_ms, most_ms) = min(high_ms.size, low_ms.size), _USUAL_MEANS_MS
        if not self.stated and (low_ms.mean() < least_ms or self._only_a_lull):
            return False
        if self.floor_ratio or (
            high_ms.size >= _SEASON_DAYS
            and high_ms.mean() > most_ms > 1.4 * low_ms.mean()
            and not self._interrupted
        ):
            return True
        if shortest < _SEASON_DAYS or self._interrupted:
            return score >= (7 if low_ms.size >= _SEASON_DAYS else 10)
        if shortest >= (2 * _SEASON_DAYS if self.rough else _MOST_OF_A_YEAR_DAYS):
            return score >= 4.5
        return score >= (6 if self.rough else 7)

    @property
    def likely(self) -> bool:
        """Enough to say so, though not to act. A calm site's step is left to the check of the whole mast."""
        high_ms, low_ms = self.speeds_ms
        brief = min(high_ms.size, low_ms.size) < _SEASON_DAYS or self._interrupted
        lull = low_ms.size < 2 * _SEASON_DAYS < high_ms.size and high_ms.mean() < _WINDY_SITE_MS
        least_score = (5.5 if brief else 3.8) + 1.5 * lull + (0 if self.rough else 1)
        return (
            not self._only_a_lull
            and bool(low_ms.mean() >= _USUAL_MEANS_MS[0])
            and self.high.level / self.high.error >= least_score
        )

    @property
    def _only_a_lull(self) -> bool:
        """Low months inside a record are no reason to doubt the rest, nor low weeks at a usual site."""
        high_ms, low_ms = self.speeds_ms
        inside = self.low.end_s - self.low.start_s < _MOST_OF_A_YEAR_DAYS * DAY_S
        return inside or bool(low_ms.size < _SEASON_DAYS and high_ms.mean() < _WINDY_SITE_MS)

    @property
    def _interrupted(self) -> bool:
        """Whether either stretch comes and goes within the time of a season or two."""
        lengths_s = (part.end_s - part.start_s for part in (self.high, self.low))
        return min(lengths_s) < 2 * _SEASON_DAYS * DAY_S


def _edge_s(sample: Sample, change: Change) -> float:
    """The record at which the speed leaps by the factor, and its changes grow by as much.

    Changes are taken as Laplacian and speeds as Rayleigh. Weather lasts, so three hours count as one
    change, and a day as one speed.
    """
    times_s, speeds_ms = sample.flagged.times_s, sample.in_full(sample.main)
    near = np.flatnonzero((np.abs(times_s / DAY_S - change.day) < _SEARCH_DAYS) & np.isfinite(speeds_ms))
    if near.size < 10:
        return change.day * DAY_S
    times_s, old, new = times_s[near], speeds_ms[near], speeds_ms[near] * np.exp(-change.size)
    steady = np.where(times_s < change.day * DAY_S, old, new)
    scale_ms, mean_ms = np.abs(np.diff(steady)).mean() + 1e-6, steady.mean() + 1e-6
    hours = min(sample.flagged.step_s / HOUR_S, 3)
    gains = (np.abs(np.diff(old)) - np.abs(np.diff(new))) / scale_ms - change.size
    gains = (
        gains * hours / 3
        + (np.pi / 4 * (old[1:] ** 2 - new[1:] ** 2) / mean_ms**2 - 2 * change.size) * hours / 24
    )
    leaps = (np.abs(np.diff(old)) - np.abs(new[1:] - old[:-1])) / scale_ms
    leaps[np.diff(times_s) > 3 * sample.flagged.step_s] = 3
    return float(times_s[1:][(leaps - np.cumsum(gains)).argmax()])


def _floor_ms(sample: Sample, part: Stretch) -> float | None:
    """A cup at rest reads its logger's offset, which is as exact a yardstick as the record has."""
    cup = sample.main.cups[0]
    times_s = sample.flagged.times_s
    inner = replace(part, start_s=part.start_s + 5 * DAY_S, end_s=part.end_s - 5 * DAY_S)
    values = cup.values[inner.holds(times_s) & (cup.values >= 0)]
    return (
        float(values.min())
        if values.size and values.min() > 0.15 and (values == values.min()).sum() >= 5
        else None
    )


def _suspected(suspect: _Suspect) -> Case:
    sample, factor = suspect.sample, _UNITS[suspect.unit]
    missed = float(np.sqrt(suspect.chances @ (_FACTORS - factor) ** 2))
    part, unit = replace(suspect.high, level=factor), suspect.unit
    if suspect.stated:
        part, unit = replace(suspect.low, level=-factor), "m/s"
    share = part.share(sample.days, sample.wind.speed_ms)
    if not suspect.sure:
        done = f"as if they were in {unit}. Rare weather could do that too, so they are used as they are"
        return _case(sample, part, done, factor * share, "reported")
    done = f"{'so they are' if suspect.chances.max() >= _SURE else 'and are most likely'} in {unit}"
    return _case(sample, part, f"{done}. They were converted", hypot(missed * share, _TIMING_DOUBT))


def _case(sample: Sample, part: Stretch, done: str, doubt: float, action: Action = "corrected") -> Case:
    wind, cups = sample.wind, cases.every_cup(sample)
    edges = ((part.start_s, part.level), (part.end_s, -part.level))
    changes = [Change(edge_s / DAY_S, size=size) for edge_s, size in edges if np.isfinite(edge_s)]
    values = ratio_to(wind, sample.reference) if sample.reference else log_of(wind.speed_ms)
    label = f"The site over {sample.reference.name}" if sample.reference else "Mean speed, m/s"
    finding = Finding(
        kind="unit",
        sensors=[cup.name for cup in cups],
        start=part.start,
        end=part.end,
        size=float(np.expm1(part.level)),
        action=action,
        message=f"The speeds are about {np.exp(part.level):.1f} times their usual size "
        f"{part.text(sample.day_text)}, {done}. Check the unit of the files for that time.",
        doubt=doubt,
        trace=cases.trace(label, wind.days, values, changes),
    )
    return Case(finding, cases.rescale_within(cups, part, part.level))
