"""What stands in for the heights that an elevation model lacks."""

import numpy as np
from numpy.typing import NDArray

from windsite.domain.errors import InputError
from windsite.domain.terrain import Terrain
from windsite.science.grids import Grid, filled

# A blank that reaches the map's edge is sea if a quarter of its shore is as low as this.
_SHORE_M = 12.0
# Where the same blank meets higher ground than this, the map was cut there, and no cliff is made of it.
_CLIFF_M = 60.0
_NOTED_SHARE = 0.001


def mended(name: str, heights: Grid, may_be_sea: NDArray[np.bool_]) -> Terrain:
    known = np.isfinite(heights.values)
    if not known.any():
        raise InputError("it has no heights near the farm, only no-data. Give the tile that holds the farm.")
    sea = _sea(heights, known, may_be_sea)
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


def _sea(heights: Grid, known: NDArray[np.bool_], may_be_sea: NDArray[np.bool_]) -> NDArray[np.bool_]:
    from scipy.ndimage import distance_transform_edt, label, maximum_filter

    if known.all():
        return ~known
    blanks, count = label(~known)
    beside = np.where(known, maximum_filter(blanks, 3), 0)
    shores = np.bincount(beside.ravel(), minlength=count + 1)
    low = np.bincount(beside[np.abs(heights.values) <= _SHORE_M], minlength=count + 1)
    at_edge = np.concatenate([blanks[0], blanks[-1], blanks[:, 0], blanks[:, -1]])
    seas = np.isin(blanks, at_edge[low[at_edge] >= np.maximum(shores[at_edge], 1) / 4])
    nearest = distance_transform_edt(~known, return_distances=False, return_indices=True)
    return np.asarray(seas & ~known & may_be_sea & (heights.values[tuple(nearest)] <= _CLIFF_M))
