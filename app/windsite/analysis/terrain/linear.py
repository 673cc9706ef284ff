"""Speed-ups from the terrain's shape."""

from dataclasses import dataclass, field

import numpy as np

from windsite.analysis.terrain.stations import Station
from windsite.domain.errors import InputError
from windsite.domain.terrain import Box, Terrain
from windsite.science.arrays import Floats, floats
from windsite.science.flow import speed_ratios
from windsite.science.grids import Grid

_LEAST_ROUGHNESSES = 4


@dataclass(frozen=True)
class LinearFlow:
    """Only the solution within `view` is kept, which is a small part of the terrain."""

    terrain: Terrain
    view: Box
    roughness_m: float
    _solved: dict[tuple[object, ...], Grid] = field(default_factory=dict)

    def covers(self, points_m: Floats) -> np.ndarray:
        return self.terrain.heights.margin_m(*points_m.T) >= 0

    def speed_ups(self, station: Station, points_m: Floats, height_m: float, sectors_deg: Floats) -> Floats:
        """By point and sector, the wind at a height over the station's own figure for that height."""
        ratios = self._ratios(height_m, sectors_deg, self.view).at(*points_m.T).T
        if station.is_atlas or station.place is None:
            return ratios
        sensor_m = station.shaped_at_m(height_m)
        around = self.view if sensor_m == height_m else Box.around(station.place[np.newaxis])
        return floats(ratios / self._ratios(sensor_m, sectors_deg, around).at(*station.place))

    def _ratios(self, height_m: float, sectors_deg: Floats, box: Box) -> Grid:
        if height_m < _LEAST_ROUGHNESSES * self.roughness_m:
            raise InputError(
                f"The flow model does not hold at {height_m:g} m over a roughness of {self.roughness_m:g} m. "
                "Check the site's roughness."
            )
        key, heights = (height_m, box, *np.round(sectors_deg % 360, 4)), self.terrain.heights
        if key not in self._solved:
            fields = speed_ratios(heights, sectors_deg, height_m, self.roughness_m)
            parts = [cut(heights.holding(each), box) for each in fields]
            self._solved[key] = parts[0].holding([each.values for each in parts])
        return self._solved[key]


def cut(grid: Grid, box: Box) -> Grid:
    """A copy of the nodes that surround the box."""

    def between(nodes_m: Floats, start_m: float, end_m: float) -> slice:
        first = max(int(np.searchsorted(nodes_m, start_m, "right")) - 1, 0)
        return slice(first, int(np.searchsorted(nodes_m, end_m)) + 1)

    columns, rows = between(grid.xs_m, box.west_m, box.east_m), between(grid.ys_m, box.south_m, box.north_m)
    west_m, south_m = float(grid.xs_m[columns.start]), float(grid.ys_m[rows.start])
    return Grid(grid.values[..., rows, columns].copy(), west_m, south_m, grid.cell_m)
