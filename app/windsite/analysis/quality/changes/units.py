"""Speeds that change their unit part of the way through a record."""

from dataclasses import replace
from math import hypot, log

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Stretch
from windsite.analysis.quality.changes.sample import Sample, log_of
from windsite.analysis.quality.changes.whole_mast import against, ratio_to
from windsite.results.findings import Finding
from windsite.science.arrays import Floats, floats
from windsite.science.homogeneity import Change, Homogeneity, Nature
from windsite.science.periods import DAY_S, HOUR_S

_UNITS = {"knots": log(3600 / 1852), "mph": log(1 / 0.44704), "km/h": log(3.6)}
_SPEED = Nature(season=0.15, wander=0.03, least=0.42, score=4.0)
_LEAST_MEAN_MS = 2.5
_SEARCH_DAYS = 20
_SURE = 0.95
_SHORT_DAYS, _SHORT_SCORE = 40, 5.5


def check_units(sample: Sample) -> list[Case]:
    """A windy season raises the speed far more than its roughness. A unit raises both alike."""
    wind = sample.wind
    speeds, roughness = log_of(wind.speed_ms), log_of(wind.roughness_ms)
    rough = np.isfinite(roughness).sum() > 0.5 * np.isfinite(speeds).sum()
    test = Homogeneity(wind.days, (speeds + roughness) / 2 if rough else speeds, _SPEED)
    changes = [change for change in test.changes() if change.until is None]
    if not changes:
        return []
    parts = cases.stretches(_confirmed(sample, changes, rough), lambda change: _edge_s(sample, change))
    lowest = min(parts, key=lambda part: part.level)
    high = [
        replace(part, level=part.level - lowest.level)
        for part in parts
        if part.level - lowest.level > _SPEED.least
    ]
    if not high or not _beyond_weather(sample, lowest, high):
        return []
    sure = rough or sample.reference is not None or _too_windy(sample, high)
    return [case for part in high for case in _cases(sample, part, lowest, changes)] if sure else []


def _beyond_weather(sample: Sample, lowest: Stretch, high: list[Stretch]) -> bool:
    """A calm fortnight can halve the wind, and a stormy one double it, so short stretches must be surer."""
    days, speeds_ms = sample.days, sample.wind.speed_ms
    lengths = [part.of(days, speeds_ms).size for part in (lowest, *high)]
    if min(lengths) >= _SHORT_DAYS:
        return True
    scores = [part.level / part.error for part in high]
    return min(lengths) > 0 and min(scores) >= (
        _SHORT_SCORE if lengths[0] >= _SHORT_DAYS else 1.5 * _SHORT_SCORE
    )


def _too_windy(sample: Sample, parts: list[Stretch]) -> bool:
    """Daily means alone cannot tell a unit from a monsoon, unless the change outlasts any season."""
    days, speeds_ms = sample.days, sample.wind.speed_ms
    held = [part.of(days, speeds_ms) for part in parts]
    return any(each.size > 270 or (each.size > 30 and each.mean() > 13) for each in held)


def _confirmed(sample: Sample, changes: list[Change], rough: bool) -> list[Change]:
    """The changes that speed and roughness both show, sized by the reference where it is surer."""
    wind = sample.wind
    for values in (wind.speed_ms, wind.roughness_ms) if rough else ():
        alone = Homogeneity(wind.days, log_of(values), _SPEED).measured(changes)
        changes = [both for both, one in zip(changes, alone, strict=True) if one.size / both.size > 0.7]
    if sample.reference is None or not changes:
        return changes
    paired = against(wind, sample.reference).measured(changes)
    return [min(pair, key=lambda change: change.error) for pair in zip(changes, paired, strict=True)]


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


def _chances(sample: Sample, part: Stretch, lowest: Stretch) -> Floats:
    """The chance of each unit; all zero if none fits."""
    level, error = part.level, part.error
    floors = _floor_ms(sample, part), _floor_ms(sample, lowest)
    if floors[0] and floors[1] and abs(log(floors[0] / floors[1]) - level) < 3 * error:
        level, error = log(floors[0] / floors[1]), 0.03
    misses = (floats(list(_UNITS.values())) - level) / error
    odds = np.exp(-(misses**2) / 2) * (np.abs(misses) < 3) * [1.5, 1, 1]
    return floats(odds / (odds.sum() or 1))


def _cases(sample: Sample, part: Stretch, lowest: Stretch, changes: list[Change]) -> list[Case]:
    """A record that says it is in knots, and drops by that factor, has gone over to m/s."""
    chances, wind = _chances(sample, part, lowest), sample.wind
    unit = list(_UNITS)[chances.argmax()]
    factor, stated = _UNITS[unit], sample.main.cups[0].channel.source_unit
    missed = float(np.sqrt(chances @ (floats(list(_UNITS.values())) - factor) ** 2))
    if stated == unit:
        part, factor, unit = lowest, -factor, "m/s"
    if not chances.any() or (factor > 0 and lowest.of(wind.days, wind.speed_ms).mean() < _LEAST_MEAN_MS):
        return []
    values = ratio_to(wind, sample.reference) if sample.reference else log_of(wind.speed_ms)
    label = f"The site over {sample.reference.name}" if sample.reference else "Mean speed as read, m/s"
    cups = cases.every_cup(sample)
    finding = Finding(
        kind="unit",
        sensors=[cup.name for cup in cups],
        start=part.start,
        end=part.end,
        size=float(np.expm1(factor)),
        action="corrected",
        message=f"The speeds are about {np.exp(factor):.2f} times their usual size "
        f"{part.text(sample.day_text)}, "
        f"{'so they are' if chances.max() >= _SURE else 'and are most likely'} in {unit}. They "
        "were converted. Check the unit of the files for that time.",
        doubt=hypot(missed * part.share(wind.days, wind.speed_ms), 0.005),
        trace=cases.trace(label, wind.days, values, changes),
    )
    return [Case(finding, cases.rescale_within(cups, part, factor))]
