"""Measure-correlate-predict: a site's wind from a reference's.

Linear regression with residual scatter, and the variance ratio (Rogers, Rogers and Manwell 2005),
each overall or by the reference's direction sector.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from windsite.science.arrays import Floats, floats
from windsite.science.distributions import POOLING_WIDTH_MS, Classes
from windsite.science.runs import Indices

SECTORS = 12

_LEAST_SECTOR_PAIRS = 30
_LEAST_SECTOR_DAYS = 5.0
_BANDS = 10
_LEAST_BAND_PAIRS = 30
_STRONGEST_SHARE = 0.02
# Scatter is kept as a ratio to the line, which must therefore stay clear of zero.
_LINE_FLOOR_OF_MEAN = 0.25
_RATIO_WIDTH = 0.02
# In a month far calmer than the overlap, the mean of the line can fall to zero or below.
_LEAST_RESCALING = 0.5


@dataclass(frozen=True)
class Method:
    name: str
    regression: bool
    by_sector: bool


# The plainest comes first, and stands unless another does clearly better.
METHODS = (
    Method("linear regression", regression=True, by_sector=False),
    Method("linear regression by sector", regression=True, by_sector=True),
    Method("variance ratio", regression=False, by_sector=False),
    Method("variance ratio by sector", regression=False, by_sector=True),
)


@dataclass(frozen=True)
class Pairs:
    """Concurrent intervals, each `interval_days` long.

    `site_ms` and `site_square` are the mean and mean square of the site's records in an interval.
    `sectors` are the reference's, −1 where it is calm or has no direction.
    """

    reference_ms: Floats
    sectors: Indices
    site_ms: Floats
    site_square: Floats
    weights: Floats
    interval_days: float

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "Pairs":
        return Pairs(
            self.reference_ms[chosen],
            self.sectors[chosen],
            self.site_ms[chosen],
            self.site_square[chosen],
            self.weights[chosen],
            self.interval_days,
        )


@dataclass(frozen=True)
class Transfer:
    """A line for each sector; the last serves the rest and any sector with too little data."""

    slopes: Floats
    offsets_ms: Floats

    @classmethod
    def fitted(cls, pairs: Pairs, method: Method) -> Self:
        x, y, weights = pairs.reference_ms, pairs.site_ms, pairs.weights
        groups = np.where(pairs.sectors < 0, SECTORS, pairs.sectors)
        terms = (1.0, x, y, x * x, x * y if method.regression else pairs.site_square)
        sums = np.array([np.bincount(groups, weights * term, SECTORS + 1) for term in terms])
        least_pairs = max(_LEAST_SECTOR_PAIRS, _LEAST_SECTOR_DAYS / pairs.interval_days)
        own = method.by_sector & (np.bincount(groups, minlength=SECTORS + 1) >= least_pairs)
        own[SECTORS] = False
        sums = np.where(own, sums, sums.sum(axis=1, keepdims=True))
        mean_x, mean_y, mean_xx, mean_product = sums[1:] / sums[0]
        variance_x = np.maximum(mean_xx - mean_x**2, 1e-6)
        if method.regression:
            slopes = (mean_product - mean_x * mean_y) / variance_x
        else:
            slopes = np.sqrt(np.maximum(mean_product - mean_y**2, 0) / variance_x)
        return cls(slopes, mean_y - slopes * mean_x)

    def line_ms(self, reference_ms: Floats, sectors: Indices) -> Floats:
        """Not cut off at zero, so that its mean over a period is unbiased."""
        return self.slopes[sectors] * reference_ms + self.offsets_ms[sectors]

    def turned_ms(self, reference_ms: Floats, sectors: Indices) -> Floats:
        """The effect of direction: each sector's line, less the line for all."""
        return self.line_ms(reference_ms, sectors) - self.line_ms(reference_ms, np.array([-1]))


@dataclass(frozen=True)
class Predictor:
    """A transfer, which gives a period's mean, and the residuals, which give its spread.

    The line is split into bands at `edges_ms`, each with the ratios of the site's records to the line.
    Ratios keep calms calm and speeds positive. Taken from single records, they also restore the spread
    that is lost by averaging the site to the reference's interval. The variance ratio needs none.
    """

    transfer: Transfer
    floor_ms: float
    edges_ms: Floats
    ratios: tuple[Classes, ...]

    @classmethod
    def fitted(
        cls, pairs: Pairs, method: Method, records_ms: Floats, pair_of: Indices, weights: Floats
    ) -> Self:
        """`records_ms` are the site's own records, and `pair_of` the pair in which each lies."""
        transfer = Transfer.fitted(pairs, method)
        if not method.regression:
            return cls(transfer, 0.0, np.empty(0), (Classes.from_samples([1.0]),))
        floor_ms = _LINE_FLOOR_OF_MEAN * float(np.average(pairs.site_ms, weights=pairs.weights))
        line_ms = np.maximum(transfer.line_ms(pairs.reference_ms, pairs.sectors), floor_ms)
        edges_ms = _band_edges(line_ms)
        bands, ratios = np.searchsorted(edges_ms, line_ms)[pair_of], records_ms / line_ms[pair_of]
        scatter = (
            Classes.from_samples(ratios[bands == band], weights[bands == band], _RATIO_WIDTH)
            for band in range(len(edges_ms) + 1)
        )
        return cls(transfer, floor_ms, edges_ms, tuple(scatter))

    def wind(self, reference_ms: Floats, sectors: Indices, weights: Floats, mean_ms: float) -> Classes:
        """The site's distribution over these intervals of the reference, scaled to have `mean_ms`."""
        line_ms = self.transfer.line_ms(reference_ms, sectors)
        speeds_ms, shares = self._scattered(np.maximum(line_ms, self.floor_ms), weights)
        scattered_mean_ms = max(np.average(speeds_ms, weights=shares), 1e-6)
        factor = max(mean_ms / scattered_mean_ms, _LEAST_RESCALING)
        return Classes.from_samples(factor * speeds_ms, shares, POOLING_WIDTH_MS)

    def _scattered(self, line_ms: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Every speed of the line times every ratio of its band, with their weights."""
        steps = np.ceil(line_ms / POOLING_WIDTH_MS).astype(np.intp)
        cells, shape = (
            steps * len(self.ratios) + np.searchsorted(self.edges_ms, line_ms),
            (-1, len(self.ratios)),
        )
        count = (steps.max() + 1) * len(self.ratios)
        times, runs = (
            np.bincount(cells, each, count).reshape(shape).T for each in (weights, weights * line_ms)
        )
        speeds, shares = [], []
        for time, run, ratios in zip(times, runs, self.ratios, strict=True):
            speeds.append(np.outer(run[time > 0] / time[time > 0], ratios.speeds_ms).ravel())
            shares.append(np.outer(time[time > 0], ratios.shares).ravel())
        return np.concatenate(speeds), np.concatenate(shares)


@dataclass(frozen=True)
class Days:
    """The pairs as daily means, in which the hours' timing and gusts no longer blur the relation."""

    numbers: Indices
    reference_ms: Floats
    site_ms: Floats
    weights: Floats

    @classmethod
    def of(cls, pairs: Pairs, day_numbers: Indices) -> Self:
        numbers, index = np.unique(day_numbers, return_inverse=True)
        weights = floats(np.bincount(index, pairs.weights))
        x, y = (np.bincount(index, pairs.weights * v) / weights for v in (pairs.reference_ms, pairs.site_ms))
        return cls(numbers, x, y, weights)

    @cached_property
    def _covariance(self) -> Floats:
        return floats(np.cov(self.reference_ms, self.site_ms, aweights=self.weights, ddof=0))

    @property
    def means_ms(self) -> Floats:
        """The reference's, then the site's."""
        return floats(np.average([self.reference_ms, self.site_ms], axis=1, weights=self.weights))

    @property
    def r2(self) -> float:
        """Zero for a falling line."""
        (xx, xy), (_, yy) = self._covariance
        return float(min(xy**2 / (xx * yy), 1.0)) if min(xx, xy, yy) > 1e-9 else 0.0

    @property
    def sure_r2(self) -> float:
        """One standard error lower on Fisher's scale, so that a few lucky days count for little."""
        error = 1 / np.sqrt(max(len(self.numbers) - 3, 1))
        return float(np.tanh(max(np.arctanh(np.sqrt(min(self.r2, 1 - 1e-12))) - error, 0.0)) ** 2)

    @property
    def slope(self) -> float:
        """How the site's mean over months follows the reference's.

        Scatter in the reference flattens a least-squares line, while lasting changes in the wind are close to
        proportional. So the slope moves towards the ratio of the means by the unexplained share, √(1 − r²).
        """
        (xx, xy), (x_ms, y_ms) = self._covariance[0], self.means_ms
        return float(xy / xx + np.sqrt(1 - self.r2) * (y_ms / x_ms - xy / xx))

    @property
    def misses_ms(self) -> Floats:
        x_ms, y_ms = self.means_ms
        return floats(self.site_ms - y_ms - self.slope * (self.reference_ms - x_ms))


def withheld_errors(pairs: Pairs, method: Method, folds: Indices) -> Floats:
    """Each fold's error in mean speed when predicted from the others, over the mean of all folds.

    Pairs whose fold is −1 are never withheld.
    """
    errors_ms = []
    for fold in np.unique(folds[folds >= 0]):
        withheld = pairs[folds == fold]
        transfer = Transfer.fitted(pairs[folds != fold], method)
        misses_ms = transfer.line_ms(withheld.reference_ms, withheld.sectors) - withheld.site_ms
        errors_ms.append(np.average(misses_ms, weights=withheld.weights))
    return floats(floats(errors_ms) / np.average(pairs.site_ms, weights=pairs.weights))


def clearly_better(errors: Floats, than: Floats) -> bool:
    """Whether the squared errors are smaller by more than one standard error of the difference."""
    saving = than**2 - errors**2
    return bool(saving.mean() > saving.std(ddof=1) / np.sqrt(len(saving)) + 1e-12)


def seasonal_factors(measured_ms: Floats, predicted_ms: Floats) -> Floats:
    """The yearly sine in the ratio of twelve measured monthly means to the predicted ones.

    It is the part of the site's seasons that the reference lacks, without single months' noise.
    """
    phases = np.exp(2j * np.pi * np.arange(12) / 12)
    ratios = np.clip(measured_ms / np.maximum(predicted_ms, 1e-6), 0.5, 1.5)
    factors = 1 + (2 * np.mean(ratios / phases) * phases).real
    return floats(factors / np.average(factors, weights=np.maximum(predicted_ms, 1e-6)))


def _band_edges(line_ms: Floats) -> Floats:
    """Upper edges of bands with about as many pairs each. None is empty.

    Given enough pairs, the floor has a band of its own, and so have the strongest winds, whose
    relative scatter is smaller and which hold much of the energy.
    """
    ordered, pairs = np.sort(line_ms), len(line_ms)
    count = int(np.clip(pairs // _LEAST_BAND_PAIRS, 1, _BANDS))
    places = [band * pairs // count for band in range(1, count)]
    if np.sum(ordered == ordered[0]) >= _LEAST_BAND_PAIRS:
        places.append(0)
    if _STRONGEST_SHARE * pairs >= _LEAST_BAND_PAIRS:
        places.append(int((1 - _STRONGEST_SHARE) * pairs))
    edges_ms = np.unique(ordered[places])
    return floats(edges_ms[edges_ms < ordered[-1]])
