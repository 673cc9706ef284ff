"""What stands in for the heights that an elevation model lacks."""

import numpy as np
from numpy.typing import NDArray

from windsite.domain.errors import InputError
from windsite.domain.terrain import Terrain
from windsite.science.grids import Grid, filled

# A blank that reaches the map's edge is sea if a quarter of its shore is as low as this.
_SHORE_M = 12.0
_NOTED_SHARE = 0.001


def mended(name: str, heights: Grid) -> Terrain:
    known = np.isfinite(heights.values)
    if not known.any():
        raise InputError("it has no heights near the farm, only no-data. Give the tile that holds the farm.")
    sea = _sea(heights, known)
    holes = ~known & ~sea
    notes = [
        f"{part.mean():.1%} of the terrain {what}."
        for part, what in (
            (sea, "has no heights and a low shore, and is taken as sea"),
            (holes, "has no heights, and was filled in smoothly from the ground around"),
        )
        if part.mean() >= _NOTED_SHARE
    ]
    return Terrain(
        name, filled(heights.holding(np.where(sea, 0.0, heights.values))), known, sea, (), (*notes,)
    )


def _sea(heights: Grid, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
    from scipy.ndimage import label, maximum_filter

    blanks, _ = label(~known)
    beside = np.where(known, maximum_filter(blanks, 3), 0)
    shores, low = (
        np.bincount(each, minlength=blanks.max() + 1)
        for each in (beside.ravel(), beside[np.abs(heights.values) <= _SHORE_M])
    )
    at_edge = np.concatenate([blanks[0], blanks[-1], blanks[:, 0], blanks[:, -1]])
    return np.isin(blanks, at_edge[low[at_edge] >= np.maximum(shores[at_edge], 1) / 4]) & ~known
