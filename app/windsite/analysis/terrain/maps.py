"""The ground and its wind on a grid that is small enough to store and draw."""

from math import ceil

import numpy as np

from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.relief import Relief
from windsite.results.terrain import TerrainMap
from windsite.science.arrays import Floats
from windsite.science.grids import CRITICAL_SLOPE, Grid

_MAP_NODES = 120


def thinned(fine: Grid, most: int = _MAP_NODES) -> Grid:
    step = ceil(max(fine.values.shape) / most)
    return Grid(fine.values[::step, ::step], fine.west_m, fine.south_m, fine.cell_m * step)


def wind_map(land: Land) -> TerrainMap | None:
    if not land.nodes:
        return None
    nodes = thinned(land.nodes)
    speeds_ms = _rows(land.mean_speeds_ms(nodes).values, 2)
    return relief_map(land.relief, nodes).model_copy(update={"speeds_ms": speeds_ms})


def relief_map(relief: Relief | None, nodes: Grid) -> TerrainMap:
    empty = TerrainMap(west_m=nodes.west_m, south_m=nodes.south_m, cell_m=nodes.cell_m)
    if relief is None:
        return empty
    points_m, shape = nodes.points_m, nodes.values.shape
    heights_m, slopes = (
        grid.at(*points_m.T).reshape(shape) for grid in (relief.terrain.heights, relief.slopes)
    )
    known = relief.knows(points_m, offshore=True).reshape(shape)
    steep = (known & (slopes > CRITICAL_SLOPE)).tolist()
    return empty.model_copy(
        update={"elevations_m": _rows(np.where(known, heights_m, np.nan), 1), "steep": steep}
    )


def _rows(values: Floats, digits: int) -> list[list[float | None]]:
    return [[None if each != each else each for each in row] for row in np.round(values, digits).tolist()]
