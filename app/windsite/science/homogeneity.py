"""Steps and drifts in a series of daily values that also has seasons and spells of weather.

A step's statistic is that of the standard normal homogeneity test (Alexandersson, 1986), in its regression
form: the largest t-value of a shift over all dates. A drift is a straight line from some date to the end.
The yearly cycle and any covariates are fitted along with each. Autocorrelation is allowed for by taking the
noise from the means of long batches of residuals.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import hypot

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windsite.science.arrays import Floats, floats

LEAST_DAYS = 10
"""The fewest values on each side of a change."""

_YEAR_DAYS = 365.25
_LEAST_DRIFT_DAYS = 30
_MOST_CHANGES = 5
_SPELL_GRID = 60
_BATCH_DAYS = (1, 5, 15, 45, 120, 365)
_LEAST_BATCHES = 8
_HARMONIC_SHARES = (1.0, 0.35)
# In χ²: a drift must fit clearly better than a step, and a further change must earn its search.
_DRIFT_HANDICAP = 3.0
_WORTH_SEARCHING = 9.0


@dataclass(frozen=True)
class Nature:
    """What a sound series does by itself, in its own unit.

    `season` is the usual amplitude of its yearly cycle, and `yearly` the least deviation of a year's mean.
    `wander` is the deviation between two long stretches that no averaging removes. A change counts if it
    is `least` or more, and `score` times its standard error, with `least_days` of data on each side.
    `persistence` is the least that spells of weather multiply the variance of a mean by: a short record
    cannot show that.
    """

    season: float
    wander: float
    least: float
    yearly: float = 0.0
    score: float = 4.5
    least_days: float = LEAST_DAYS
    persistence: float = 2.0


@dataclass(frozen=True)
class Change:
    """A step on `day` or, with `until`, a drift that reaches `size` on that later day."""

    day: float
    until: float | None = None
    size: float = 0.0
    error: float = 1.0

    @property
    def score(self) -> float:
        return abs(self.size) / self.error

    def shape(self, days: Floats) -> Floats:
        """How much of the change has happened by each day, from 0 to 1."""
        if self.until is None:
            return floats(days >= self.day)
        return np.clip((days - self.day) / (self.until - self.day), 0, 1)


def course(changes: Sequence[Change], days: Floats) -> Floats:
    """The sum of the changes on each day."""
    return sum((change.size * change.shape(days) for change in changes), np.zeros(days.size))


class Homogeneity:
    """One series under test. `days` count from any origin and rise. NaNs are left out.

    `covariates` has a row for each day and explains part of the values; it must have no NaN where they
    have none. `weights` are inverse variances on any scale. Single wild days are pulled in
    towards their neighbours.
    """

    def __init__(
        self,
        days: Floats,
        values: Floats,
        nature: Nature,
        covariates: Floats | None = None,
        weights: Floats | None = None,
    ) -> None:
        known = np.isfinite(values)
        self.days, self.nature = days[known], nature
        self._spacing_days = float(np.median(np.diff(self.days))) if self.days.size > 1 else 1.0
        self._margin = max(LEAST_DAYS, round(nature.least_days / self._spacing_days))
        self.testable = self.days.size >= 2 * LEAST_DAYS
        self._weights = (
            np.ones(self.days.size)
            if weights is None or not self.testable
            else weights[known] / weights[known].mean()
        )
        self.values = _tamed(values[known], self._weights) if self.testable else values[known]
        extra = np.empty((self.days.size, 0)) if covariates is None else covariates[known]
        angles = 2 * np.pi * self.days / _YEAR_DAYS
        waves = [wave(order * angles) for order in (1, 2) for wave in (np.sin, np.cos)]
        self._design = np.column_stack((np.ones(self.days.size), *waves, extra))
        spreads = np.repeat(nature.season * floats(_HARMONIC_SHARES), 2)
        self._precisions = np.concatenate(([0], spreads**-2, np.ones(extra.shape[1])))
        self._first_variance = float(np.mean(np.diff(self.values) ** 2)) + 1e-10 if self.testable else 1.0

    def changes(self) -> list[Change]:
        """Those that count, in order of date. Some are placed, and then the weakest dropped in turn."""
        found = self._placed() if self.days.size >= 2 * self._margin else []
        while found:
            found = self.measured(found)
            weakest = min(found, key=self._strength)
            if self._strength(weakest) >= 1:
                break
            found.remove(weakest)
            found = self._moved(found, self._variance(found))
        return sorted(found, key=lambda change: change.day)

    def measured(self, changes: Sequence[Change]) -> list[Change]:
        """Changes on given dates, with the sizes and errors that they have in this series."""
        if not self.testable:
            return [replace(change, size=0.0, error=1e3) for change in changes]
        variance = self._variance(changes)
        design, inverse = self._solved(changes, variance)
        sizes, first = inverse @ ((self._weights * self.values) @ design), self._design.shape[1]
        return [
            replace(change, size=float(sizes[at]), error=self._error(change, variance * inverse[at, at]))
            for at, change in enumerate(changes, first)
        ]

    def _error(self, change: Change, variance: float) -> float:
        """The halves of a drift differ by about half its size, so wandering counts double."""
        return hypot(max(variance, 0) ** 0.5, self.nature.wander * (1 if change.until is None else 2), 1e-6)

    def _strength(self, change: Change) -> float:
        return min(change.score / self.nature.score, abs(change.size) / self.nature.least)

    def _placed(self) -> list[Change]:
        """One change at a time, or both edges of a spell, since one of those shows little alone."""
        found: list[Change] = []
        variance = self._first_variance
        while len(found) < _MOST_CHANGES:
            (change, gain), (spell, spell_gain) = (
                self._best(found, variance),
                self._best_spell(found, variance),
            )
            if change is None:
                break
            new, variance = [change], self._variance([*found, change])
            if spell_gain > gain and spell_gain - gain > _WORTH_SEARCHING * (
                least := self._variance([*found, *spell])
            ):
                new, variance = spell, least
            elif gain < _WORTH_SEARCHING * variance:
                break
            found = self._moved([*found, *new], variance)
        return found

    def _best_spell(self, others: Sequence[Change], variance: float) -> tuple[list[Change], float]:
        """The best two opposite steps on a coarse grid of dates. A spell's sums are differences of tails."""
        design, inverse = self._solved(others, variance)
        grid = np.arange(self._margin, self.days.size - self._margin, max(self.days.size // _SPELL_GRID, 1))
        for other in others:
            grid = grid[np.abs(grid - np.searchsorted(self.days, other.day)) >= self._margin]
        if grid.size < 2:
            return [], 0.0
        tails, counts = _tails(design * self._weights[:, None])[grid], _tails(self._weights)[grid]
        sums, shared = (
            _tails(self._weights * self._residuals(design, inverse))[grid],
            tails @ inverse @ tails.T,
        )
        left = counts[:, None] - counts - (shared.diagonal()[:, None] + shared.diagonal() - 2 * shared)
        lasting = (grid - grid[:, None] >= self._margin) & (left > 1e-6)
        gains = (sums[:, None] - sums) ** 2 / np.where(lasting, left, np.inf)
        edges = divmod(int(gains.argmax()), grid.size)
        return [Change(float(self.days[grid[edge]])) for edge in edges], float(gains.max())

    def _moved(self, changes: list[Change], variance: float) -> list[Change]:
        """Each change put in its best place, given the others."""
        moved = list(changes)
        for index, change in enumerate(changes):
            moved[index] = self._best(moved[:index] + moved[index + 1 :], variance)[0] or change
        return moved

    def _solved(self, changes: Sequence[Change], variance: float) -> tuple[Floats, Floats]:
        """The design and the inverse of its normal matrix. Priors hold the yearly cycle to a usual size."""
        design = np.column_stack((self._design, *(change.shape(self.days) for change in changes)))
        ridge = np.append(variance * self._precisions, np.zeros(len(changes))) + 1e-9
        return design, np.linalg.inv((design.T * self._weights) @ design + np.diag(ridge))

    def _residuals(self, design: Floats, inverse: Floats) -> Floats:
        return floats(self.values - design @ (inverse @ ((self._weights * self.values) @ design)))

    def _variance(self, changes: Sequence[Change]) -> float:
        """The long-run variance: n times that of a mean of n values, for whichever batch gives most."""
        residuals = self._residuals(*self._solved(changes, self._first_variance))
        variances = [self.nature.yearly**2 * _YEAR_DAYS / self._spacing_days, 1e-10]
        variances.append(self.nature.persistence * float(np.mean(self._weights * residuals**2)))
        for length in _BATCH_DAYS:
            batches = ((self.days - self.days[0]) // length).astype(np.intp)
            counts, sums = np.bincount(batches), np.bincount(batches, self._weights * residuals)
            if (held := np.count_nonzero(counts)) >= _LEAST_BATCHES:
                variances.append(float(sums @ sums) / self.days.size * held / max(held - 2 - len(changes), 1))
        return max(variances)

    def _best(self, others: Sequence[Change], variance: float) -> tuple[Change | None, float]:
        """The further change that takes most off the sum of squares. Running sums try every date at once."""
        design, inverse = self._solved(others, variance)
        columns = np.column_stack((design, self._residuals(design, inverse))) * self._weights[:, None]
        time = (self.days - self.days[-1]) / _YEAR_DAYS
        counts, times, tails = _tails(self._weights), _tails(self._weights * time), _tails(columns)
        steps = _gains(tails, counts, inverse)
        squares = _tails(self._weights * time**2) - 2 * time * times + time**2 * counts
        drifts = _gains(_tails(columns * time[:, None]) - time[:, None] * tails, squares, inverse)
        margin = self._margin
        steps[:margin] = steps[1 - margin :] = drifts[-max(_LEAST_DRIFT_DAYS, 2 * margin) :] = 0
        for other in others:
            at = int(np.searchsorted(self.days, other.day))
            (steps if other.until is None else drifts)[max(at + 1 - margin, 0) : at + margin] = 0
        if drifts.max() > steps.max() + _DRIFT_HANDICAP * variance:
            return Change(float(self.days[drifts.argmax()]), float(self.days[-1])), float(drifts.max())
        return Change(float(self.days[steps.argmax()])) if steps.any() else None, float(steps.max())


def _tails(values: Floats) -> Floats:
    """The sums from each row to the last."""
    return np.cumsum(values[::-1], axis=0)[::-1]


def _gains(products: Floats, squares: Floats, inverse: Floats) -> Floats:
    """(c·r)² over the part of c·c that the design leaves, for each candidate column c."""
    with_design, with_residuals = products[:, :-1], products[:, -1]
    left = squares - np.einsum("ij,ij->i", with_design @ inverse, with_design)
    return floats(with_residuals**2 / np.where(left > 1e-6 * squares + 1e-12, left, np.inf))


def _tamed(values: Floats, weights: Floats) -> Floats:
    """Values held within three robust deviations of a running median, which keeps the edge of a step."""
    windows = sliding_window_view(np.pad(values, LEAST_DAYS - 1, "reflect"), 2 * LEAST_DAYS - 1)
    middle = np.sort(windows, axis=1)[:, LEAST_DAYS - 1]
    reach = 3 * 1.4826 * np.median(np.abs(values - middle) * weights**0.5) / weights**0.5
    return floats(np.clip(values, middle - reach, middle + reach))
