"""Where the wind comes from at each rank of speed, which holds at any height."""

from collections.abc import Sequence

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.domain.evidence import FrequencyTable
from windsite.results.fit import Directions
from windsite.science.arrays import Floats, floats
from windsite.science.directions import sector_index, spread_directions_deg

_SECTORS = 36
_BAND_EDGES_OF_MEAN = np.arange(1, 11) / 4
_SERIES_PARTS = 10**5
_TABLE_PARTS = 10**8


def series_directions(
    height_m: float, speeds_ms: Floats, directions_deg: Floats, weights: Floats, source: str
) -> Directions | None:
    """Calms and records without a direction join the sectors like the others of their speed."""
    valid = np.isfinite(speeds_ms)
    speeds_ms, weights = speeds_ms[valid], weights[valid]
    sectors = sector_index(spread_directions_deg(directions_deg[valid]), _SECTORS, speeds_ms)
    if not weights[sectors >= 0].sum() > 0:
        return None
    bands = np.searchsorted(_BAND_EDGES_OF_MEAN * np.average(speeds_ms, weights=weights), speeds_ms)
    size = len(_BAND_EDGES_OF_MEAN) + 1
    shares = floats(np.bincount((sectors + 1) * size + bands, weights, (_SECTORS + 1) * size)).reshape(
        -1, size
    )
    centres_deg = np.arange(_SECTORS) * 360 / _SECTORS
    return _stored(height_m, centres_deg.tolist(), shared_out(shares[1:], shares[0]), _SERIES_PARTS, source)


def table_directions(tables: Sequence[FrequencyTable], climate: Climate) -> Directions | None:
    """The sectors and classes of the tables that make up the year at one height, if they agree on sectors."""
    parts = climate.parts("annual")
    own = {each.period: each for each in tables if each.height_m == climate.height_m and each.period in parts}
    sectors_deg, *others = {each.sectors_deg for each in own.values()}
    if others or len(sectors_deg) < 2:
        return None
    _, classes = np.unique(np.concatenate([each.speeds_ms for each in own.values()]), return_inverse=True)
    joined = np.hstack(
        [floats(each.shares) / np.sum(each.shares) * parts[name] for name, each in own.items()]
    )
    shares = floats([np.bincount(classes, row) for row in joined])
    return _stored(climate.height_m, list(sectors_deg), shares, _TABLE_PARTS, "the table's own sectors")


def shared_out(directed: Floats, undirected: Floats) -> Floats:
    """Time without a direction, by speed class, joins the sectors like the rest of its class."""
    if not directed.any():
        return undirected[np.newaxis]
    pattern = np.where(directed.any(axis=0), directed, directed.sum(axis=1, keepdims=True))
    return floats(directed + undirected * pattern / pattern.sum(axis=0))


def by_sector(directions: Directions, shares: Floats) -> Floats:
    """Split the shares of rising speed classes among the sectors: [sector, class]."""
    below = np.cumsum(np.pad(floats(directions.parts), ((0, 0), (1, 0))), axis=1)
    below /= below[:, -1].sum()
    ranks = np.append(0.0, np.cumsum(shares))
    return floats(np.diff([np.interp(ranks, below.sum(axis=0), row) for row in below]))


def _stored(height_m: float, sectors_deg: list[float], shares: Floats, total: int, source: str) -> Directions:
    parts = np.round(shares / shares.sum() * total).astype(int)
    return Directions(
        height_m=height_m, sectors_deg=sectors_deg, parts=parts[:, parts.any(axis=0)].tolist(), source=source
    )
