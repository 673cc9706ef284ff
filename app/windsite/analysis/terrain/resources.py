"""Speed-ups from another program's resource files. The station's own wind still sets the level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np

from windsite.analysis.terrain.stations import Station
from windsite.domain.errors import InputError
from windsite.domain.terrain import Box, Resource
from windsite.science.arrays import Floats, floats
from windsite.science.grids import Grid
from windsite.science.sector_weibulls import in_sectors, mean_speeds_ms

SAME_POINT_M = 25.0


@dataclass(frozen=True)
class ResourceFlow:
    """`placing` takes points from the farm's frame to that of the files."""

    layers: Sequence[Resource]
    placing: Callable[[Floats], Floats] = floats

    @property
    def name(self) -> str:
        return ", ".join(dict.fromkeys(layer.name for layer in self.layers))

    @property
    def extent(self) -> Box:
        return Box.around(np.vstack([layer.points_m for layer in self.layers]))

    @cached_property
    def _speeds_ms(self) -> dict[Resource, Floats]:
        """A sector in which the wind never blows has the point's mean, and so no speed-up of its own."""
        speeds = {}
        for layer in self.layers:
            means_ms = mean_speeds_ms(layer.scales_ms, layer.shapes)
            overall_ms = np.nansum(layer.frequencies * means_ms, axis=1, keepdims=True)
            speeds[layer] = np.where(
                np.isnan(means_ms), np.where(overall_ms > 0, overall_ms, np.nan), means_ms
            )
        return speeds

    def covers(self, points_m: Floats) -> np.ndarray:
        return np.isfinite(self.heights_m(points_m, 100.0))

    def heights_m(self, points_m: Floats, wanted_m: float) -> Floats:
        """At each point, the files' height that is nearest to the one wanted."""
        return self._speeds_near(points_m, wanted_m, floats([0.0]))[1]

    def elevations_m(self, points_m: Floats) -> Floats:
        """NaN outside the files, and in those that give the ground no height."""
        found, places = np.full(len(points_m), np.nan), self.placing(points_m)
        for layer in self.layers:
            if layer.elevations_m.any():
                found = np.where(
                    np.isnan(found), _at(layer, layer.elevations_m[:, None], places)[:, 0], found
                )
        return found

    def speed_ups(self, station: Station, points_m: Floats, height_m: float, sectors_deg: Floats) -> Floats:
        """By point and sector, the wind at a height over the station's own figure for that height.

        Where the mast's point is at another height than the turbines', the station's profile bridges them.
        """
        speeds_ms, heights_m = self._speeds_near(points_m, height_m, sectors_deg)
        if station.place is None:
            raise InputError("A resource file needs the mast's place in it. Give --mast-xy.")
        for level_m in np.unique(heights_m[np.isfinite(heights_m)]):
            at_mast_ms, (mast_m,) = self._speeds_near(station.place[np.newaxis], level_m, sectors_deg)
            bridge = station.mean_speed_ms(float(mast_m)) / station.mean_speed_ms(float(level_m))
            speeds_ms[heights_m == level_m] *= bridge / at_mast_ms
        return speeds_ms

    def _speeds_near(self, points_m: Floats, height_m: float, sectors_deg: Floats) -> tuple[Floats, Floats]:
        """A listed point is preferred to a grid of the same height, which must be interpolated."""
        places = self.placing(points_m)
        speeds_ms, heights_m = np.full((len(places), len(sectors_deg)), np.nan), np.full(len(places), np.nan)
        for layer in sorted(
            self.layers, key=lambda each: (abs(log(each.height_m / height_m)), is_grid(each))
        ):
            own_ms = in_sectors(_at(layer, self._speeds_ms[layer], places), sectors_deg)
            taken = np.isnan(heights_m) & np.isfinite(own_ms).all(axis=1)
            speeds_ms[taken], heights_m[taken] = own_ms[taken], layer.height_m
        return speeds_ms, heights_m


def is_grid(layer: Resource) -> bool:
    return layer.cell_m is not None and len(layer.points_m) > 1


def _at(layer: Resource, values: Floats, places: Floats) -> Floats:
    """The rows of `values` at each place, and NaN where the layer says nothing."""
    if layer.cell_m is None or not is_grid(layer):
        from scipy.spatial import KDTree

        distances_m, nearest = KDTree(layer.points_m).query(places)
        return np.where((floats(distances_m) <= SAME_POINT_M)[:, np.newaxis], values[nearest], np.nan)
    corner = layer.points_m.min(axis=0)
    columns, rows = np.round((layer.points_m - corner) / layer.cell_m).astype(int).T
    empty = np.full((values.shape[1], rows.max() + 1, columns.max() + 1), np.nan)
    grid = Grid(empty, corner[0], corner[1], layer.cell_m)
    grid.values[:, rows, columns] = values.T
    return np.where(grid.margin_m(*places.T) >= 0, grid.at(*places.T), np.nan).T
