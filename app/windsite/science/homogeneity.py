"""Steps and drifts in a series of daily values that also has seasons and spells of weather.

A step's statistic is that of the standard normal homogeneity test (Alexandersson, 1986), in its regression
form: the largest t-value of a shift over all dates. A drift is a straight line from some date to the end.
The yearly cycle and any covariates are fitted along with each. Autocorrelation is allowed for by taking the
noise from the means of long batches of residuals.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windsite.science.arrays import Floats, floats
from windsite.science.runs import Indices

LEAST_DAYS = 10
"""The fewest values on each side of a change."""

_YEAR_DAYS = 365.25
_LEAST_DRIFT_DAYS = 30
_MOST_CHANGES = 5
_SPELL_GRID = 60
_BATCH_DAYS = (1, 5, 15, 45, 120, 365)
_LEAST_BATCHES = 8
_HARMONIC_SHARES = (1.0, 0.35)
# In χ²: a drift or a spell must fit clearly better than a step.
_DRIFT_HANDICAP, _SPELL_HANDICAP = 3.0, 9.0
# The search goes on while a further change has this share of the strength that would make it count.
_PROMISING = 0.8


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


@dataclass(frozen=True)
class _Fit:
    """Weighted least squares. The rows of `design` and the `residuals` carry their weights."""

    design: Floats
    inverse: Floats
    sizes: Floats
    residuals: Floats

    @cached_property
    def columns(self) -> Floats:
        return np.column_stack((self.design, self.residuals))

    @cached_property
    def tails(self) -> Floats:
        return _tails(self.columns)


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
        self._days, self.nature = days[known], nature
        self._given, self._covariates = values[known], None if covariates is None else covariates[known]
        self._weights = np.ones(self._days.size) if weights is None else weights[known]
        self._weights = self._weights / (self._weights.mean() if known.any() else 1)
        self._spacing_days = float(np.median(np.diff(self._days))) if self._days.size > 1 else 1.0
        self._margin = max(LEAST_DAYS, round(nature.least_days / self._spacing_days))

    def changes(self) -> list[Change]:
        """Those that count, in order of date. Some are placed, and then the weakest dropped in turn."""
        found = self._placed() if self._days.size >= 2 * self._margin and self._varies() else []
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
        if self._days.size < 2 * LEAST_DAYS:
            return [replace(change, size=0.0, error=1e3) for change in changes]
        return self._sized(changes, self._variance(changes))

    def _varies(self) -> bool:
        """A quick way out: no stretch is far enough from any other."""
        sums = np.cumsum(np.append(0, self._given))
        return bool(
            np.ptp(sums[self._margin :] - sums[: -self._margin]) >= 0.8 * self.nature.least * self._margin
        )

    @cached_property
    def _values(self) -> Floats:
        return _tamed(self._given, self._weights)

    @cached_property
    def _design(self) -> tuple[Floats, Floats]:
        """The columns that every fit has, and the precisions of their priors."""
        angles = 2 * np.pi * self._days / _YEAR_DAYS
        sine, cosine = np.sin(angles), np.cos(angles)
        extra = np.empty((angles.size, 0)) if self._covariates is None else self._covariates
        columns = (np.ones(angles.size), sine, cosine, 2 * sine * cosine, cosine**2 - sine**2, extra)
        spreads = np.repeat(self.nature.season * floats(_HARMONIC_SHARES), 2)
        return np.column_stack(columns), np.concatenate(([0], spreads**-2, np.ones(extra.shape[1])))

    @cached_property
    def _first_variance(self) -> float:
        """A guess from the changes from day to day, which steps hardly touch."""
        return float(np.mean(np.diff(self._values) ** 2)) + 1e-10

    @cached_property
    def _batches(self) -> list[Indices]:
        """For each length of which there are enough batches, where they start."""
        elapsed = (self._days - self._days[0]).astype(np.intp)
        starts = (np.flatnonzero(np.diff(elapsed // length, prepend=-1)) for length in _BATCH_DAYS)
        return [each for each in starts if each.size >= _LEAST_BATCHES]

    def _fit(self, changes: Sequence[Change], variance: float) -> _Fit:
        """Priors hold the yearly cycle to a usual size, so that a short record can be fitted too."""
        columns, precisions = self._design
        design = np.column_stack((columns, *(change.shape(self._days) for change in changes)))
        weighted = design * self._weights[:, None]
        ridge = np.append(variance * precisions, np.zeros(len(changes))) + 1e-9
        inverse = np.linalg.inv(weighted.T @ design + np.diag(ridge))
        sizes = inverse @ (self._values @ weighted)
        return _Fit(weighted, inverse, sizes, self._weights * (self._values - design @ sizes))

    def _variance(self, changes: Sequence[Change]) -> float:
        """The long-run variance: n times that of a mean of n values, for whichever batch gives most."""
        residuals, nature = self._fit(changes, self._first_variance).residuals, self.nature
        by_batch = [
            np.sum(np.add.reduceat(residuals, starts) ** 2)
            / residuals.size
            * starts.size
            / max(starts.size - 2 - len(changes), 1)
            for starts in self._batches
        ]
        daily = nature.persistence * np.mean(residuals**2 / self._weights)
        return float(max(*by_batch, daily, nature.yearly**2 * _YEAR_DAYS / self._spacing_days, 1e-10))

    def _sized(self, changes: Sequence[Change], variance: float) -> list[Change]:
        """The halves of a drift differ by about half its size, so for that, wandering counts double."""
        fit, sized = self._fit(changes, variance), []
        for at, change in enumerate(changes, fit.sizes.size - len(changes)):
            wander = self.nature.wander * (1 if change.until is None else 2)
            error = hypot(max(variance * fit.inverse[at, at], 1e-12) ** 0.5, wander)
            sized.append(replace(change, size=float(fit.sizes[at]), error=error))
        return sized

    def _strength(self, change: Change) -> float:
        return min(change.score / self.nature.score, abs(change.size) / self.nature.least)

    def _placed(self) -> list[Change]:
        """One change at a time, or both edges of a spell, since one of those shows little alone."""
        found: list[Change] = []
        variance = self._first_variance
        while len(found) < _MOST_CHANGES:
            fit = self._fit(found, variance)
            (new, gain), (spell, spell_gain) = self._best(fit, found, variance), self._best_spell(fit, found)
            new = spell if spell_gain > gain + _SPELL_HANDICAP * variance else new
            variance = self._variance([*found, *new])
            if (
                max(map(self._strength, self._sized([*found, *new], variance)[len(found) :]), default=0)
                < _PROMISING
            ):
                break
            found = self._moved([*found, *new], variance) if found or len(new) > 1 else new
        return found

    def _moved(self, changes: list[Change], variance: float) -> list[Change]:
        """Each change put in its best place, given the others."""
        moved = list(changes)
        for index, change in enumerate(changes):
            others = moved[:index] + moved[index + 1 :]
            moved[index] = (self._best(self._fit(others, variance), others, variance)[0] or [change])[0]
        return moved

    def _best(self, fit: _Fit, others: Sequence[Change], variance: float) -> tuple[list[Change], float]:
        """The further change that takes most off the sum of squares. Tails try every date at once."""
        time, margin = (self._days - self._days[-1]) / _YEAR_DAYS, self._margin
        counts, times = _tails(self._weights), _tails(self._weights * time)
        squares = _tails(self._weights * time**2) - 2 * time * times + time**2 * counts
        steps = _gains(fit.tails, counts, fit.inverse)
        drifts = _gains(_tails(fit.columns * time[:, None]) - time[:, None] * fit.tails, squares, fit.inverse)
        steps[:margin] = steps[1 - margin :] = drifts[-max(_LEAST_DRIFT_DAYS, 2 * margin) :] = 0
        for other in others:
            at = int(np.searchsorted(self._days, other.day))
            (steps if other.until is None else drifts)[max(at + 1 - margin, 0) : at + margin] = 0
        if drifts.max() > steps.max() + _DRIFT_HANDICAP * variance:
            return [Change(float(self._days[drifts.argmax()]), float(self._days[-1]))], float(drifts.max())
        return [Change(float(self._days[steps.argmax()]))] if steps.any() else [], float(steps.max())

    def _best_spell(self, fit: _Fit, others: Sequence[Change]) -> tuple[list[Change], float]:
        """The best two opposite steps on a coarse grid of dates. A spell's sums are differences of tails."""
        size, margin = self._days.size, self._margin
        grid = np.arange(margin, size - margin, max(size // _SPELL_GRID, 1))
        for other in others:
            grid = grid[np.abs(grid - np.searchsorted(self._days, other.day)) >= margin]
        if grid.size < 2:
            return [], 0.0
        tails, sums, counts = fit.tails[grid, :-1], fit.tails[grid, -1], _tails(self._weights)[grid]
        shared = tails @ fit.inverse @ tails.T
        left = counts[:, None] - counts - (shared.diagonal()[:, None] + shared.diagonal() - 2 * shared)
        lasting = (grid - grid[:, None] >= margin) & (left > 1e-6)
        gains = (sums[:, None] - sums) ** 2 / np.where(lasting, left, np.inf)
        edges = divmod(int(gains.argmax()), grid.size)
        return [Change(float(self._days[grid[edge]])) for edge in edges], float(gains.max())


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
