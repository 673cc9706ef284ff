"""Where the site's wind comes from over the reference's years."""

import numpy as np

from windsite.analysis.climate.directions import series_directions
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.correlation import Link
from windsite.analysis.reference.pairing import Blocks
from windsite.results.fit import Directions
from windsite.science.arrays import Floats, floats
from windsite.science.mcp import SECTORS
from windsite.science.periods import MONTH_DAYS
from windsite.science.runs import Indices

_BAND_EDGES_OF_MEAN = np.array([0.7, 1.3])
# A few hours of a weather that the campaign hardly saw must not stand for weeks of it.
_LARGEST_REWEIGHTING = 10.0


def long_term_weights(site: CleanSeries, link: Link) -> Floats | None:
    """The site's records, each weighted by how much commoner its weather is in the long term.

    Weather is the reference's sector and band of speed. `None` unless the vane ran for most of the overlap.
    """
    period, overlap, days = link.period, link.overlap, _days(link.period)
    if site.coarse or not site.direction or np.isfinite(site.direction.values[overlap.records]).mean() < 0.5:
        return None
    edges_ms = _BAND_EDGES_OF_MEAN * np.average(period.speed_ms, weights=days)

    def cells(speeds_ms: Floats, sectors: Indices) -> Indices:
        return np.searchsorted(edges_ms, speeds_ms) * (SECTORS + 1) + sectors + 1

    count = (len(edges_ms) + 1) * (SECTORS + 1)
    seen_in = cells(overlap.pairs.reference_ms, overlap.pairs.sectors)[overlap.pair_of]
    usual = np.bincount(cells(period.speed_ms, period.sectors), days, count) / days.sum()
    seen = np.bincount(seen_in, overlap.record_weights, count) / overlap.record_weights.sum()
    weights = overlap.record_weights * np.minimum(usual[seen_in] / seen[seen_in], _LARGEST_REWEIGHTING)
    return floats(np.bincount(overlap.records, weights, len(site.times)))


def reference_directions(link: Link, height_m: float) -> Directions | None:
    period, source = link.period, f"those of the reference {link.reference}, for want of the site's own"
    return series_directions(height_m, period.speed_ms, period.direction_deg, _days(period), source)


def _days(period: Blocks) -> Floats:
    """Weights with which each calendar month counts by its length."""
    scale = floats(MONTH_DAYS) / np.bincount(period.months - 1, period.days)
    return floats(period.days * scale[period.months - 1])
