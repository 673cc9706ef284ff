"""Array types and weighted means."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def grouped_means(values: Floats, groups: NDArray[np.intp], count: int, weights: Floats) -> Floats:
    """The weighted mean of each group 0 … count − 1, without NaNs; NaN for an empty group."""
    valid = np.isfinite(values)
    if not valid.all():
        values, groups, weights = values[valid], groups[valid], weights[valid]
    total, sums = np.bincount(groups, weights, count), np.bincount(groups, weights * values, count)
    return floats(np.divide(sums, total, out=np.full(count, np.nan), where=total > 0))


def correlation(first: Floats, second: Floats) -> float:
    """Pearson's r; zero where either does not vary."""
    if len(first) < 3 or np.ptp(first) < 1e-6 or np.ptp(second) < 1e-6:
        return 0.0
    x, y = first - first.mean(), second - second.mean()
    return float(np.clip((x * y).sum() / np.sqrt((x * x).sum() * (y * y).sum()), -1, 1))
