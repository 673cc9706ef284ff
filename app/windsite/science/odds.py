"""Chances for positive figures whose errors are independent and log-normal about their estimates."""

from math import erfc, log, sqrt
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from windsite.science.arrays import Floats

_SEED = 61400
_TAIL = 0.05
_MOST_SIMULATED = 1000
_QUANTILES = 64


def chance_of_at_least(limit: float, estimate: float, uncertainty: float) -> float:
    """The probability that the true figure reaches `limit`. The estimate is the median."""
    if estimate <= 0 or uncertainty < 1e-9:
        return float(estimate >= limit)
    return erfc((log(limit) - log(estimate)) / sqrt(2 * np.log1p(uncertainty**2))) / 2


def rank_ranges(estimates: Floats, uncertainties: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The best and worst ranks, from 1 for the largest, between which each lies nine times in ten.

    A range includes the estimate's own rank, however ties are broken. The draws are seeded, and are
    dealt in order of size, so that the order of the input does not matter.
    """
    distinct, kind = np.unique(np.column_stack([-estimates, uncertainties]), axis=0, return_inverse=True)
    dealt = np.sort(kind)
    low, high = (_simulated_ranges if len(dealt) <= _MOST_SIMULATED else _expected_ranges)(
        -distinct[dealt, 0], distinct[dealt, 1]
    )
    firsts = np.searchsorted(dealt, np.arange(len(distinct)))
    ordered = distinct[dealt, 0]
    best = np.minimum(np.minimum.reduceat(low, firsts)[kind], np.searchsorted(ordered, -estimates) + 1)
    worst = np.maximum(np.maximum.reduceat(high, firsts)[kind], np.searchsorted(ordered, -estimates, "right"))
    return best, worst


def _simulated_ranges(estimates: Floats, uncertainties: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    count = len(estimates)
    draws = int(np.clip(400_000 // count, 400, 4000))
    errors = np.random.default_rng(_SEED).standard_normal((count, draws // 2)).T
    errors = np.concatenate([errors, -errors]) * np.sqrt(np.log1p(uncertainties**2))
    order = np.argsort(-np.log(np.maximum(estimates, 1e-300)) - errors, axis=1)
    ranks = np.empty((count, len(order)), np.int32)
    ranks[order, np.arange(len(order))[:, None]] = np.arange(1, count + 1)
    ranks.sort(axis=1)
    tail = int(_TAIL * len(order))
    return ranks[:, tail].astype(np.intp), ranks[:, -1 - tail].astype(np.intp)


def _expected_ranges(estimates: Floats, uncertainties: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Among many, the others' errors average out: a rank is one more than the number expected above."""
    deviate = NormalDist().inv_cdf
    centres, spreads = np.log(np.maximum(estimates, 1e-300)), np.sqrt(np.log1p(uncertainties**2))
    deviates = np.array([deviate((step + 0.5) / _QUANTILES) for step in range(_QUANTILES)])
    pooled = np.sort((centres[:, None] + spreads[:, None] * deviates).ravel())

    def rank_at(share: float) -> NDArray[np.intp]:
        above = len(pooled) - np.searchsorted(pooled, centres + spreads * deviate(share), "right")
        return np.rint(1 + above / _QUANTILES - (1 - share)).astype(np.intp).clip(1, len(estimates))

    return rank_at(1 - _TAIL), rank_at(_TAIL)
