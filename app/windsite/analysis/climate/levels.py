"""The wind at one height, period by period. Every kind of evidence ends up in this form."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from windsite.results.fit import LevelClimate, Spread
from windsite.science.arrays import floats
from windsite.science.distributions import Classes, Distribution, Weibull, mixed
from windsite.science.periods import MONTHS, PERIODS, SEASONS, hours_in, month_weight, months_of

_LEAST_REPORTED_DAYS = 1.0
# Tables stay exact, and so do speeds in tenths, which have up to twice as many classes but no widths.
_MOST_CLASSES = 150
_STORED_WIDTH_MS = 0.25
# A pooled class is cut up again with its variance, which keeps the energy and smooths a turbine's cut-in.
_SLICES = np.arange(-2, 3) / np.sqrt(24)


@dataclass(frozen=True)
class Climate:
    """A period in `given` is used as it is; the others are combined from months, or from seasons.

    `weights` holds the weight in days of any period that counts for less than its length.
    """

    height_m: float
    given: Mapping[str, Distribution]
    weights: Mapping[str, float] = field(default_factory=dict)
    southern: bool = False

    @property
    def periods(self) -> list[str]:
        """The periods that the evidence supports, which always include the year."""
        return [period for period in PERIODS if self._supports(period)]

    @cached_property
    def missing_months(self) -> list[int]:
        parts = [part for part in self.parts("annual") if self._has_enough(part)] or self.parts("annual")
        covered = {month for part in parts for month in months_of(part, self.southern)}
        return sorted(set(range(1, 13)) - covered)

    def parts(self, period: str) -> dict[str, float]:
        """The given periods that make up `period`, with their shares of it."""
        names = self._part_names(period)
        weights = [self._weight(name) for name in names]
        total = sum(weights)
        return {name: weight / total for name, weight in zip(names, weights, strict=True)}

    def wind(self, period: str = "annual") -> Distribution:
        parts = self.parts(period)
        return mixed([self.given[name] for name in parts], list(parts.values()))

    def carried(self, height_m: float, rule: Callable[[str, Distribution], Distribution]) -> "Climate":
        """The climate at another height, `rule` giving each period's wind there."""
        given = {period: rule(period, wind) for period, wind in self.given.items()}
        return Climate(height_m, given, self.weights, self.southern)

    def _part_names(self, period: str) -> list[str]:
        if period in self.given:
            return [period]
        months = [MONTHS[month - 1] for month in months_of(period, self.southern)]
        if period != "annual" or all(month in self.given for month in months):
            return [month for month in months if month in self.given]
        return [name for season in SEASONS for name in self._part_names(season)]

    def _weight(self, period: str) -> float:
        return self.weights.get(period, hours_in(period, self.southern) / 24)

    def _has_enough(self, period: str) -> bool:
        if period not in MONTHS:
            return True
        return self._weight(period) >= month_weight(MONTHS.index(period) + 1, _LEAST_REPORTED_DAYS) - 1e-9

    def _supports(self, period: str) -> bool:
        if period == "annual":
            return True
        needed = 2 if period in SEASONS and period not in self.given else 1
        return sum(map(self._has_enough, self._part_names(period))) >= needed

    def stored(self) -> LevelClimate:
        periods = {period: _stored(wind) for period, wind in self.given.items()}
        return LevelClimate(height_m=self.height_m, periods=periods, weights=dict(self.weights))

    @classmethod
    def restored(cls, level: LevelClimate, southern: bool) -> "Climate":
        given = {period: _restored(spread) for period, spread in level.periods.items()}
        return cls(level.height_m, given, level.weights, southern)


def _stored(wind: Distribution) -> Spread:
    if isinstance(wind, Weibull) and not wind.calm_share:
        return Spread(k=wind.k, c_ms=wind.c_ms)
    classes = wind.classes()
    if pooled := len(classes.shares) > _MOST_CLASSES * (1 if classes.widths_ms.any() else 2):
        classes = _pooled(classes)
    return Spread(
        speeds_ms=np.round(classes.speeds_ms, 4 if pooled else 5).tolist(),
        shares=np.round(classes.shares, 7 if pooled else 10).tolist(),
        widths_ms=np.round(classes.widths_ms, 2 if pooled else 3).tolist(),
        pooled=pooled,
    )


def _pooled(classes: Classes) -> Classes:
    used = classes.shares > 1e-9
    return Classes.from_samples(classes.speeds_ms[used], classes.shares[used], _STORED_WIDTH_MS)


def _restored(spread: Spread) -> Distribution:
    if spread.k is not None and spread.c_ms is not None:
        return Weibull(spread.k, spread.c_ms)
    speeds_ms, shares, widths_ms = map(floats, (spread.speeds_ms, spread.shares, spread.widths_ms))
    if spread.pooled:
        widths_ms = np.minimum(widths_ms, 2 * speeds_ms)
        speeds_ms = (speeds_ms[:, np.newaxis] + np.outer(widths_ms, _SLICES)).ravel()
        shares, widths_ms = (np.repeat(each / len(_SLICES), len(_SLICES)) for each in (shares, widths_ms))
    return Classes(speeds_ms, shares / shares.sum(), widths_ms)
