"""A farm's terrain, flow and stations together, at one hub height."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.terrain.linear import LinearFlow, cut
from windsite.analysis.terrain.relief import Relief
from windsite.analysis.terrain.resources import SAME_POINT_M, ResourceFlow, is_grid
from windsite.analysis.terrain.stations import Station
from windsite.domain.errors import InputError
from windsite.domain.terrain import Box, Terrain
from windsite.science.arrays import Floats, floats
from windsite.science.grids import Grid, filled

_NAMED = 8
_FOOT_M = 0.3048
_FEET_TOLERANCE = 0.15
_LEAST_TELLING_M = 30.0
_MOST_NODES = 300


@dataclass(frozen=True)
class Land:
    """`view` holds the farm and the mast. Resource files give the speed-ups if there are any."""

    site: Station
    height_m: float
    view: Box
    terrain: Terrain | None
    resource: ResourceFlow | None = None
    max_slope: float = 0.2

    @cached_property
    def flow(self) -> LinearFlow | ResourceFlow:
        if self.resource:
            return self.resource
        assert self.terrain is not None
        return LinearFlow(self.terrain, self.view, self.site.roughness_m)

    @cached_property
    def relief(self) -> Relief | None:
        """The terrain's; failing that, what the heights in a resource grid show."""
        if self.terrain or not self.resource or not self.nodes:
            return Relief(self.terrain) if self.terrain else None
        heights = self.nodes.holding(
            self.resource.elevations_m(self.nodes.points_m).reshape(self.nodes.values.shape)
        )
        known = np.isfinite(heights.values)
        return Relief(Terrain("", filled(heights), known, np.zeros_like(known))) if known.any() else None

    @cached_property
    def nodes(self) -> Grid | None:
        """The nodes at which the wind can be mapped: the model's own within the view."""
        if not self.resource:
            return cut(self.terrain.heights, self.view) if self.terrain else None
        grids = [layer for layer in self.resource.layers if is_grid(layer)]
        if not grids:
            return None
        finest = min(grids, key=lambda layer: layer.cell_m or 0.0)
        cell_m = finest.cell_m or 0.0
        cell_m *= ceil(self.view.size_m / _MOST_NODES / cell_m)
        corner = floats([self.view.west_m, self.view.south_m])
        corner -= (corner - finest.points_m[0]) % cell_m
        columns, rows = (
            np.ceil((floats([self.view.east_m, self.view.north_m]) - corner) / cell_m).astype(int) + 1
        )
        return Grid(np.zeros((rows, columns)), float(corner[0]), float(corner[1]), cell_m)

    @cached_property
    def winds(self) -> tuple[Floats, Floats]:
        return self.site.winds(self.height_m)

    @property
    def mast(self) -> Floats | None:
        """As one row. The linear model needs none for an atlas, whose wind is that of a plain."""
        unneeded = self.site.is_atlas and not self.resource
        return None if unneeded or self.site.place is None else self.site.place[np.newaxis]

    @cached_property
    def datum_m(self) -> float:
        """The elevation for which the site's air density holds."""
        if not self.site.air_known:
            return 0.0
        if self.mast is None:
            return self.site.fit.record.elevation_m or 0.0
        return float(self.elevations_m(self.mast)[0])

    def elevations_m(self, points_m: Floats) -> Floats:
        if self.terrain:
            return self.terrain.heights.at(*points_m.T)
        assert self.resource is not None
        return self.resource.elevations_m(points_m)

    def speed_ups(self, points_m: Floats, sectors_deg: Floats) -> Floats:
        return self.flow.speed_ups(self.site, points_m, self.height_m, sectors_deg)

    def mean_speeds_ms(self, nodes: Grid) -> Grid:
        """NaN where the model says nothing."""
        points_m, (sectors_deg, parts_ms) = nodes.points_m, self.winds
        pieces = np.array_split(points_m, len(points_m) // 50_000 + 1)
        speeds_ms = np.concatenate([self.speed_ups(piece, sectors_deg) @ parts_ms for piece in pieces])
        speeds_ms[~self.mapped(points_m)] = np.nan
        return nodes.holding(speeds_ms.reshape(nodes.values.shape))

    def mapped(self, points_m: Floats) -> NDArray[np.bool_]:
        """Where a map can show the wind: the sea too, but no large void."""
        if self.relief and not self.resource:
            return self.relief.knows(points_m, offshore=True)
        return self.flow.covers(points_m)

    def knows(self, points_m: Floats) -> NDArray[np.bool_]:
        known = self.flow.covers(points_m)
        if self.terrain and self.relief:
            known &= self.relief.knows(points_m, self.site.fit.record.offshore)
        return known

    def allows(self, points_m: Floats) -> NDArray[np.bool_]:
        if self.resource and not self.nodes:
            raise InputError(
                f"{self.resource.name} lists single points, so no layout can be sought. Give a .wrg."
            )
        gentle = self.relief.slopes.at(*points_m.T) <= self.max_slope if self.relief else True
        return self.knows(points_m) & gentle

    def check(self, names: Sequence[str], points_m: Floats, remedy: str = "") -> None:
        """Refuses the points of which nothing can be said, by name."""
        for known, where, usual in self._limits(points_m):
            if lost := [name for name, inside in zip(names, known, strict=True) if not inside]:
                more = f" and {len(lost) - _NAMED} more" if len(lost) > _NAMED else ""
                verb = "lies" if len(lost) == 1 else "lie"
                raise InputError(f"{', '.join(lost[:_NAMED])}{more} {verb} {where}. {usual}{remedy}")

    def _limits(self, points_m: Floats) -> list[tuple[NDArray[np.bool_], str, str]]:
        limits = []
        if self.resource:
            covers = "covers" if self.nodes else f"lists points, each good for {SAME_POINT_M:g} m, within"
            where = f"outside {self.resource.name}, which {covers} {self.resource.extent}"
            limits.append(
                (self.resource.covers(points_m), where, "Add a resource file that holds the place.")
            )
        if self.terrain and self.relief:
            name, heights = self.terrain.name, self.terrain.heights
            blank = f"where {name} has no heights", "Give a terrain without that gap."
            limits.append((heights.margin_m(*points_m.T) >= 0, f"outside {name}", "Give a larger terrain."))
            limits.append((self.relief.knows(points_m, self.site.fit.record.offshore), *blank))
        return limits

    def check_mast(self) -> None:
        if self.mast is None:
            if self.site.is_atlas and not self.resource:
                return
            raise InputError(
                f"The wind is carried from the mast, but its place on the ground is not known. Give "
                f"--mast-xy, or give {self.site.name} an exact position and the farm a projection."
            )
        x_m, y_m = self.mast[0]
        self.check([f"The mast, at {x_m:.0f}, {y_m:.0f},"], self.mast, " Or correct --mast-xy.")
        stated_m, found_m = self.site.fit.record.elevation_m or 0.0, float(self.elevations_m(self.mast)[0])
        if (
            self.terrain
            and stated_m > _LEAST_TELLING_M
            and abs(found_m * _FOOT_M / stated_m - 1) < _FEET_TOLERANCE
        ):
            raise InputError(
                f"{self.terrain.name} gives {found_m:.0f} at the mast, which stands at {stated_m:.0f} m, so "
                "its heights seem to be in feet. Give --terrain-unit ft, or correct the station's "
                "elevation."
            )
