"""Climates that are a Weibull for each sector, as atlases and resource grids give them."""

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats

_NEGLECTED = 1e-6


def mean_speeds_ms(scales_ms: ArrayLike, shapes: ArrayLike) -> Floats:
    """A·Γ(1 + 1/k)."""
    from scipy.special import gamma

    return floats(floats(scales_ms) * gamma(1 + 1 / floats(shapes)))


def by_logarithm(nodes: ArrayLike, values: ArrayLike, at: float) -> Floats:
    """Linear in the logarithm of rising nodes, along the first axis, and carried on beyond the last two."""
    logs, table = np.log(floats(nodes)), floats(values)
    if len(logs) == 1:
        return floats(table[0])
    high = int(np.clip(np.searchsorted(logs, np.log(at)), 1, len(logs) - 1))
    part = (np.log(at) - logs[high - 1]) / (logs[high] - logs[high - 1])
    return floats((1 - part) * table[high - 1] + part * table[high])


def class_shares(
    frequencies: ArrayLike, scales_ms: Floats, shapes: Floats, width_ms: float, most_ms: float
) -> tuple[Floats, Floats]:
    """Class edges that reach as far as the wind does, and the shares of time by sector and class."""
    edges_ms = floats(np.arange(0, most_ms + width_ms, width_ms))
    above = floats(frequencies)[:, np.newaxis] * np.exp(-(np.outer(1 / scales_ms, edges_ms).T ** shapes).T)
    count = int((above.sum(axis=0) > _NEGLECTED).sum()) + 1
    shares = -np.diff(above[:, :count])
    return edges_ms[:count], floats(shares / shares.sum())


def in_sectors(values: Floats, sectors_deg: ArrayLike) -> Floats:
    """Values in equal sectors from north, on the last axis, averaged over other equal sectors."""
    count, centres_deg = values.shape[-1], floats(sectors_deg)
    within_deg = ((np.arange(60) + 0.5) / 60 - 0.5) * 360 / len(centres_deg)
    own = np.round((centres_deg[:, np.newaxis] + within_deg) * count / 360).astype(int) % count
    return floats(values @ (own[..., np.newaxis] == np.arange(count)).mean(axis=1).T)
