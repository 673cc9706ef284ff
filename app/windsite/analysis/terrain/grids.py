"""The site's wind over its land, as the Weibulls of a resource grid."""

from dataclasses import replace

import numpy as np

from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.maps import thinned
from windsite.analysis.yields.sectors import sector_climate
from windsite.domain.terrain import Resource
from windsite.science import weibull
from windsite.science.arrays import Floats, floats
from windsite.science.distributions import Classes
from windsite.science.grids import Grid
from windsite.science.sector_weibulls import mean_speeds_ms

_SECTORS = 12
_MOST_NODES = 400
_SHAPE_LIMITS = (0.5, 10.0)


def resource_grid(land: Land, fine: Grid) -> Resource:
    """Each sector's Weibull has its mean speed and power. The first is centred on the frame's y axis."""
    nodes = thinned(fine, _MOST_NODES)
    points_m = nodes.points_m
    own = sector_climate(land.site.fit, land.site.resource, land.height_m)
    sectors_deg, parts_ms = land.winds
    turned = replace(own, sectors_deg=sectors_deg, shares=np.eye(len(sectors_deg)))
    pooling = turned.in_sectors(_SECTORS).shares
    shares = pooling @ own.shares
    frequencies, shapes = shares.sum(axis=1), floats([_shape(own.speeds_ms, row) for row in shares])
    means_ms = land.speed_ups(points_m, sectors_deg) * parts_ms @ pooling.T / np.maximum(frequencies, 1e-12)
    means_ms[~land.mapped(points_m)] = np.nan
    return Resource(
        name="GridPoint",
        height_m=land.height_m,
        points_m=points_m,
        elevations_m=np.nan_to_num(land.elevations_m(points_m)),
        cell_m=nodes.cell_m,
        frequencies=np.tile(frequencies, (len(points_m), 1)),
        scales_ms=means_ms / mean_speeds_ms(1.0, shapes),
        shapes=np.tile(shapes, (len(points_m), 1)),
    )


def _shape(speeds_ms: Floats, shares: Floats) -> float:
    if not shares @ speeds_ms > 0:
        return 2.0
    wind = Classes(speeds_ms, shares / shares.sum(), np.zeros(len(shares)))
    try:
        found = weibull.from_mean_and_power(wind.mean_speed_ms, wind.power_density_wm2())
    except ValueError:
        return _SHAPE_LIMITS[1]
    return float(np.clip(found.k, *_SHAPE_LIMITS))
