"""A long-term reference that steps or drifts, which would carry its fault into the site's figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

import numpy as np

from windsite.analysis.quality.changes import cases, whole_mast
from windsite.analysis.quality.changes.cases import Stretch, more_or_less
from windsite.analysis.quality.changes.sample import Wind, moment
from windsite.analysis.quality.clean_series import CleanSeries, Level
from windsite.results.findings import Action, Finding
from windsite.science.arrays import Floats
from windsite.science.homogeneity import Change, course
from windsite.science.periods import DAY_S

# Before any evidence, a mast is likelier to have changed than a station, and far likelier than a model.
_STATION_ODDS, _MODEL_ODDS, _SURE_ODDS = 1 / 2, 1 / 20, 10.0
_SAME_CHANGE_DAYS = 550
_LEAST_PART_DAYS = 730
_MOST_OF_CAMPAIGN = 0.9


@dataclass(frozen=True)
class Repair:
    """`factors` multiply the reference's speeds, day by day from `first_day`. NaN leaves a day out."""

    finding: Finding
    first_day: float
    factors: Floats

    def applied(self, series: CleanSeries) -> CleanSeries:
        days = np.clip(series.times_s // DAY_S - self.first_day, 0, self.factors.size - 1)
        factors = self.factors[days.astype(np.intp)]
        levels = (
            Level(each.height_m, each.speed_ms * factors, each.filled & ~np.isnan(factors))
            for each in series.levels
        )
        return replace(series, levels=tuple(levels))


def check_reference(reference: Wind, sensors: list[str], site: Wind, others: Sequence[Wind]) -> Repair | None:
    """Keep the consistent years around the campaign. If there are too few, bring the rest to their level.

    One station cannot say how much of a step was weather, so to scale by it would only hide the lost years.
    """
    changes, witnessed = _changes(reference, [site, *others])
    if not changes:
        return None
    if any(change.until is not None for change in changes):
        return _drift(reference, sensors, changes)
    parts = cases.stretches(changes)
    home = max(reversed(parts), key=lambda part: part.share(site.days, site.speed_ms))
    whole = home.share(site.days, site.speed_ms) >= _MOST_OF_CAMPAIGN
    first = max(changes, key=lambda change: change.score)
    seen = " and ".join(f"{more_or_less(change.size)} from about {_month(change.day)}" for change in changes)
    seen = f"The reference {reference.name} reads {seen}, as after a new instrument or a move."
    if whole and not witnessed and home.of(reference.days, reference.speed_ms).size >= _LEAST_PART_DAYS:
        done = f"Only its record {home.text(lambda seconds: _month(seconds / DAY_S))} is used."
        factors = np.where(home.holds(reference.days * DAY_S), 1, np.nan)
        return Repair(
            _finding(reference, sensors, changes, "excluded", f"{seen} {done}", 0), reference.days[0], factors
        )
    done = "Its other years were scaled to the level that it had during the site's measurements."
    doubt = first.error * (1 - home.share(reference.days, reference.speed_ms))
    factors = np.exp(home.level - course(changes, reference.days))
    return Repair(
        _finding(reference, sensors, changes, "corrected", f"{seen} {done}", doubt),
        reference.days[0],
        factors,
    )


def _changes(reference: Wind, others: Sequence[Wind]) -> tuple[list[Change], bool]:
    """The reference's own changes, and whether another station measured each better than it can alone."""
    kin = [other for other in others if whole_mast.kinship(other, reference)]
    changes = whole_mast.lone_changes(reference)
    for other in kin:
        for change in _blamed(reference, other):
            changes = [each for each in changes if abs(each.day - change.day) > _SAME_CHANGE_DAYS] + [change]
    if not changes:
        return [], False
    changes.sort(key=lambda change: change.day)
    tests = [whole_mast.alone(reference), *(whole_mast.against(reference, other) for other in kin)]
    sizes = list(zip(*(test.measured(changes) for test in tests), strict=True))
    best = [min(each, key=lambda change: change.error) for each in sizes]
    kept = [
        (change, change is not each[0])
        for change, each in zip(best, sizes, strict=True)
        if change.score > 2.5
    ]
    return [change for change, _ in kept], all(witnessed for _, witnessed in kept)


def _blamed(reference: Wind, other: Wind) -> list[Change]:
    """The steps between two stations that the reference's own record shows as well."""
    steps = [
        replace(each, size=-each.size)
        for each in whole_mast.paired_changes(other, reference)
        if each.until is None
    ]
    if not steps:
        return []
    prior = log(_MODEL_ODDS if reference.modelled else 1 / _MODEL_ODDS if other.modelled else _STATION_ODDS)
    return [
        step
        for step, own in zip(steps, whole_mast.alone(reference).measured(steps), strict=True)
        if prior + (own.size**2 - (own.size - step.size) ** 2) / (2 * own.error**2) > log(_SURE_ODDS)
    ]


def _drift(reference: Wind, sensors: list[str], changes: list[Change]) -> Repair:
    """Winds do slacken over decades, so a drift is not taken out."""
    errors = course(changes, reference.days)
    said = (
        f"The reference {reference.name} drifts from about {_month(changes[0].day)}, to read "
        f"{more_or_less(errors[-1])}. That may be the climate, or wear, or growing shelter, so it is used "
        "as it is."
    )
    finding = _finding(reference, sensors, changes, "reported", said, float(errors.std()))
    return Repair(finding, reference.days[0], np.ones(1))


def _month(day: float) -> str:
    return f"{moment(day * DAY_S):%B %Y}"


def _finding(
    reference: Wind, sensors: list[str], changes: list[Change], action: Action, said: str, doubt: float
) -> Finding:
    main = max(changes, key=lambda change: change.score)
    return Finding(
        kind="reference_drift" if action == "reported" else "reference_step",
        sensors=sensors,
        start=Stretch(main.day * DAY_S).start,
        size=float(np.expm1(main.size)),
        action=action,
        message=f"{said} Check that station's history, or add another reference.",
        doubt=doubt,
        reference=reference.name,
        trace=whole_mast.yearly_trace(reference, changes),
    )
