"""An anemometer that steps or drifts against its twin or the other heights.

A ratio shows that one of two changed. A third gauge says which: the pair whose ratio held still is sound.
The profile of the sound ones then says on which side of a step the culprit was right.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot, log

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Stretch, listed, more_or_less
from windsite.analysis.quality.changes.sample import Gauge, Sample, log_of
from windsite.analysis.quality.changes.whole_mast import against
from windsite.results.findings import Action, Finding
from windsite.science.arrays import Floats, floats
from windsite.science.homogeneity import Change, Homogeneity, Nature, course
from windsite.science.periods import DAY_S

_TWINS = Nature(season=0.005, wander=0.004, least=0.02)
_USUAL_ALPHA, _ALPHA_SPREAD = 0.18, 0.12
_STILL_SCORE = 3.5
_CLEAR_CHI2 = 4.0
_SURE = 0.85
_LEAST_DOUBT = 0.004
# Cups are calibrated before they go up, so the first stretch is the likeliest to be right.
_FIRST_ODDS = 6.0
_LOWER_CUP_WEIGHT = 0.4
_ADVICE = "Check the maintenance log, and the logger's slope and offset."


def _reach(one: Gauge, other: Gauge) -> float:
    return log(one.height_m / other.height_m)


def _nature(one: Gauge, other: Gauge, explained: bool = False) -> Nature:
    """Shear follows the seasons, so far heights swing more, unless a third explains it."""
    reach = abs(_reach(one, other))
    if reach < 0.06:
        return _TWINS
    swing = reach * (0.6 if explained else 1)
    return Nature(
        season=0.004 + 0.03 * swing,
        wander=0.004 + 0.008 * swing,
        least=0.03 if explained else 0.04,
        score=4.2,
    )


@dataclass(frozen=True)
class _Trial:
    """One gauge against its nearest, with a third to tell the two apart."""

    sample: Sample
    gauge: Gauge
    near: Gauge
    far: Gauge | None

    @property
    def twins(self) -> bool:
        return _nature(self.gauge, self.near) is _TWINS

    @cached_property
    def ratio(self) -> Floats:
        return self.sample.ratio(self.gauge, self.near)

    @cached_property
    def sound_ratio(self) -> Floats | None:
        return self.sample.ratio(self.near, self.far) if self.far else None

    @cached_property
    def changes(self) -> list[Change]:
        """The shear between the other two explains most of the ratio's weather, if they have the days."""
        sample, ratio, sound = self.sample, self.ratio, self.sound_ratio
        if sound is None or self.twins or np.isfinite(ratio + sound).sum() < 0.9 * np.isfinite(ratio).sum():
            return self._test(self.gauge, self.near).changes()
        nature = _nature(self.gauge, self.near, explained=True)
        covariates = np.column_stack((sample.weather, sound))
        return Homogeneity(sample.days, ratio + 0 * sound, nature, covariates).changes()

    @property
    def strongest(self) -> Change:
        return max(self.changes, key=lambda change: change.score)

    @cached_property
    def cleared_by(self) -> float | None:
        """How much better, in χ², the gauge's guilt fits than its neighbour's. `None` without a witness."""
        at = self.changes.index(self.strongest)
        tests = [self._witnessed(gauge) for gauge in (self.near, self.gauge)]
        if tests[0] is None or tests[1] is None:
            return None
        near, own = (test.measured(self.changes)[at] for test in tests if test)
        if near.error > 1 or own.error > 1:
            return None
        return own.score**2 - near.score**2 if near.score < max(_STILL_SCORE, own.score / 3) else -np.inf

    def _test(self, one: Gauge, other: Gauge) -> Homogeneity:
        sample = self.sample
        return Homogeneity(sample.days, sample.ratio(one, other), _nature(one, other), sample.weather)

    def _witnessed(self, gauge: Gauge) -> Homogeneity | None:
        sample = self.sample
        if self.far:
            return self._test(gauge, self.far)
        if sample.reference is None:
            return None
        return against(replace(sample.wind, speed_ms=sample.calendar.means(gauge.speed_ms)), sample.reference)

    def edge_s(self, change: Change) -> float:
        own, near = self.sample.in_full(self.gauge), self.sample.in_full(self.near)
        ratios = np.where(near >= self.near.windy_ms / 2, log_of(own) - log_of(near), np.nan)
        return cases.edge_in(self.sample.flagged.times_s, ratios, change)

    def chances(self, parts: Sequence[Stretch]) -> Floats:
        """The chance that each stretch is the right one, from how near its ratio is to the profile's."""
        days, reach = self.sample.days, _reach(self.gauge, self.near)
        if self.twins:
            expected, spread = reach * _USUAL_ALPHA, 0.015
        elif self.far and self.sound_ratio is not None and np.isfinite(self.sound_ratio).any():
            lever = reach / _reach(self.near, self.far)
            expected = float(np.nanmean(self.sound_ratio)) * lever
            spread = hypot(0.015 * (1 + abs(lever)), 0.2 * expected)
        else:
            expected, spread = reach * _USUAL_ALPHA, hypot(0.02, reach * _ALPHA_SPREAD)
        first = np.nanmean(self.ratio - course(self.changes, days))
        misses = (first + floats([part.level for part in parts]) - expected) / spread
        odds = (1 + misses**2 / 8) ** -4.5 * [part.share(days, self.ratio) ** 0.5 for part in parts]
        odds[0] *= _FIRST_ODDS
        return floats(odds / odds.sum())

    def finding(self, kind: str, part: Stretch, action: Action, message: str, doubt: float) -> Finding:
        blamed = (
            self.gauge.names if (self.cleared_by or 0) >= _CLEAR_CHI2 else self.gauge.names + self.near.names
        )
        top = set(blamed) & set(self.sample.levels[-1].names)
        weight = (1 if top else _LOWER_CUP_WEIGHT) * (0.5 if self.twins else 1)
        label = f"{listed(self.gauge.names)} over {listed(self.near.names)}"
        return Finding(
            kind=kind,
            sensors=blamed,
            start=part.start,
            end=part.end,
            size=float(np.expm1(part.level)),
            action=action,
            message=f"{message} {_ADVICE}",
            doubt=doubt * weight,
            trace=cases.trace(label, self.sample.days, self.ratio, self.changes),
        )


def check_twins(sample: Sample) -> list[Case]:
    return _worst(list(_twin_trials(sample)))


def check_levels(sample: Sample) -> list[Case]:
    """Of two levels, the lower is tried only if the upper shows a change, as it would show the same."""
    trials = [
        _Trial(sample, level, *_witnesses(level, sample.levels))
        for level in sample.levels[::-1]
        if len(sample.levels) > 1
    ]
    return [] if len(trials) == 2 and not trials[0].changes else _worst(trials)


def _witnesses(gauge: Gauge, levels: Sequence[Gauge]) -> tuple[Gauge, Gauge | None]:
    """The two nearest heights, preferring those that ran through most of the gauge's record."""
    present = np.isfinite(gauge.speed_ms)

    def remoteness(other: Gauge) -> tuple[bool, float]:
        return bool(np.isfinite(other.speed_ms[present]).sum() < 0.7 * present.sum()), abs(
            _reach(gauge, other)
        )

    near, *further = sorted((level for level in levels if level is not gauge), key=remoteness)
    return near, further[0] if further else None


def _twin_trials(sample: Sample) -> Iterator[_Trial]:
    for cups, level in zip(sample.cups, sample.levels, strict=True):
        for other in cups[1:]:
            far = _witnesses(level, sample.levels)[0] if len(sample.levels) > 1 else None
            if (trial := _Trial(sample, other, cups[0], far)).changes:
                yield from (trial, _Trial(sample, cups[0], other, far))


def _worst(trials: Sequence[_Trial]) -> list[Case]:
    """The cases of the one gauge that is most clearly at fault. Others may only be reflecting it."""
    changed = [trial for trial in trials if trial.changes]
    if not changed:
        return []
    guilty = [trial for trial in changed if (trial.cleared_by or 0) >= _CLEAR_CHI2]
    trial = max(guilty or changed, key=lambda trial: round(trial.strongest.score, 1))
    drifts = any(change.until is not None for change in trial.changes)
    found = [_drift(trial, bool(guilty))] if drifts else _steps(trial, bool(guilty))
    return [case for case in found if case.finding.action != "reported" or case.finding.doubt >= _LEAST_DOUBT]


def _drift(trial: _Trial, blamed: bool) -> Case:
    sample, changes = trial.sample, trial.changes
    errors = course(changes, sample.days)[np.isfinite(trial.ratio)]
    start_s = changes[0].day * DAY_S
    part = Stretch(start_s, level=float(errors[np.abs(errors).argmax()]))
    own, near = listed(trial.gauge.names), listed(trial.near.names)
    seen = (
        f"From about {sample.day_text(start_s)}, {own} drifted against {near}, to read up to "
        f"{more_or_less(part.level)}."
    )
    remedy = cases.rescale(trial.gauge.cups, lambda times_s: course(changes, times_s / DAY_S))
    mean = abs(float(errors.mean()))
    if not blamed:
        said = (
            f"{seen} Nothing shows which of them changed, so the data are used as they are. Worn cups read "
            "low."
        )
        return Case(trial.finding("drift", part, "reported", said, mean), remedy)
    if trial.twins:
        said = f"{seen} It was left out from then on, and its twin used alone."
        return Case(
            trial.finding("drift", part, "excluded", said, 0), cases.leave_out(trial.gauge.cups, part)
        )
    said = f"{seen} The others kept to each other, so the drift was taken out."
    return Case(
        trial.finding("drift", part, "corrected", said, hypot(mean / 4, trial.strongest.error / 2)), remedy
    )


def _steps(trial: _Trial, blamed: bool) -> list[Case]:
    parts = cases.stretches(trial.changes, trial.edge_s)
    chances, levels = trial.chances(parts), floats([part.level for part in parts])
    least = _nature(trial.gauge, trial.near, explained=trial.far is not None).least
    alike = np.abs(levels - levels[chances.argmax()]) < 0.99 * least
    chance = float(chances[alike].sum())
    sure = blamed and chance >= _SURE
    right = levels[chances.argmax()] if sure else 0.0
    wrong = [
        replace(part, level=part.level - right) for part in parts if abs(part.level - right) >= 0.99 * least
    ]
    return [_step(trial, part, blamed, chance if sure else None) for part in wrong]


def _step(trial: _Trial, part: Stretch, blamed: bool, chance: float | None) -> Case:
    """`chance` is that the rest of the record is the right part, if that is sure enough to act on."""
    own, near = listed(trial.gauge.names), listed(trial.near.names)
    share = part.share(trial.sample.days, trial.ratio)
    seen = f"Against {near}, {own} read {more_or_less(part.level)} {part.text(trial.sample.day_text)}."
    remedy = cases.rescale_within(trial.gauge.cups, part, part.level)
    if chance is None:
        unknown = "in which period it was right" if blamed else "which of them changed"
        said = f"{seen} Nothing shows {unknown}, so the data are used as they are."
        return Case(
            trial.finding("step", part, "reported", said, cases.either_way_doubt(part.level, share)), remedy
        )
    doubt = abs(part.level) * max(1 - chance, 0) ** 0.5
    if trial.twins:
        said = f"{seen} It was left out for that time, and its twin used alone."
        return Case(
            trial.finding("step", part, "excluded", said, doubt), cases.leave_out(trial.gauge.cups, part)
        )
    said = f"{seen} The others kept to each other, so its readings in that time were scaled back to match."
    return Case(trial.finding("step", part, "corrected", said, hypot(doubt, part.error * share)), remedy)
