"""What the terrain says of single places: their height, steepness and shelter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windsite.domain.terrain import Terrain
from windsite.science import grids
from windsite.science.arrays import Floats, floats
from windsite.science.grids import Grid

# Ground is steep if this share of it is, within 3.5 km or close by, or this share of the wind is a lee's.
_STEEP_RIX = 0.05
_CLOSE_M, _STEEP_CLOSE_BY = 500.0, 0.10
_STEEP_LEE = 0.05
_BRIDGED_M = 100.0


@dataclass(frozen=True)
class Relief:
    terrain: Terrain

    @cached_property
    def slopes(self) -> Grid:
        return grids.slopes(self.terrain.heights)

    @cached_property
    def rix(self) -> Grid:
        return grids.rix(self.terrain.heights, self.terrain.known | self.terrain.sea)

    @cached_property
    def _gaps_m(self) -> Grid:
        from scipy.ndimage import distance_transform_edt

        heights = self.terrain.heights
        return heights.holding(floats(distance_transform_edt(~self.terrain.known)) * heights.cell_m)

    def knows(self, points_m: Floats, offshore: bool) -> NDArray[np.bool_]:
        """Whether each point is on the map, and near real heights; for an offshore site, or on the sea."""
        heights = self.terrain.heights
        afloat = offshore & (heights.holding(self.terrain.sea).at(*points_m.T) > 0)
        return (heights.margin_m(*points_m.T) >= 0) & ((self._gaps_m.at(*points_m.T) <= _BRIDGED_M) | afloat)

    def lee_shares(self, points_m: Floats, height_m: float, sectors_deg: Floats, weights: Floats) -> Floats:
        x_m, y_m = points_m.T
        return floats(weights @ grids.in_lee(self.terrain.heights, x_m, y_m, height_m, sectors_deg))

    def is_steep(self, points_m: Floats, lee_shares: Floats) -> NDArray[np.bool_]:
        rugged = self.rix.at(*points_m.T) >= _STEEP_RIX
        close_by = grids.rix(self.terrain.heights, radius_m=_CLOSE_M).at(*points_m.T) >= _STEEP_CLOSE_BY
        sheer = self.slopes.at(*points_m.T) > grids.CRITICAL_SLOPE
        return rugged | close_by | sheer | (lee_shares >= _STEEP_LEE)
