"""A farm's map for a page, in the units of its SVG: 1000 across, with y down."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from windsite.domain.terrain import Box
from windsite.reports.charts import ground
from windsite.reports.charts.plot import nice_steps
from windsite.results.farm import Farm
from windsite.results.terrain import TerrainMap
from windsite.science.arrays import floats

WIDTH = 1000.0
_HEIGHTS = (450.0, 800.0)
_LEAST_BORDER_M = 300.0


@dataclass(frozen=True)
class Sheet:
    """It shows all of `box`, in its middle."""

    box: Box
    terrain: TerrainMap | None = None

    @classmethod
    def of(cls, farm: Farm) -> "Sheet":
        result = farm.result
        mast = result.mast if result else farm.plan.mast
        box = Box.around(floats(farm.plan.points))
        if mast and (both := Box.around(floats([*farm.plan.points, mast]))).size_m < 2 * box.size_m + 2000:
            box = both
        terrain = result.siting.terrain if result else None
        return cls(box.widened(max(0.08 * box.size_m, _LEAST_BORDER_M)), terrain.map if terrain else None)

    @cached_property
    def metres_per_unit(self) -> float:
        return max((self.box.east_m - self.box.west_m) / WIDTH, self._depth_m / _HEIGHTS[1])

    @property
    def _depth_m(self) -> float:
        return self.box.north_m - self.box.south_m

    @property
    def height(self) -> int:
        return round(max(self._depth_m / self.metres_per_unit, _HEIGHTS[0]))

    @property
    def west_m(self) -> float:
        return (self.box.west_m + self.box.east_m - WIDTH * self.metres_per_unit) / 2

    @property
    def north_m(self) -> float:
        return (self.box.south_m + self.box.north_m + self.height * self.metres_per_unit) / 2

    @cached_property
    def layers(self) -> ground.Layers | None:
        return ground.layers(self.terrain) if self.terrain else None

    def at(self, points_m: ArrayLike) -> list[float]:
        """The x and y of each point, one after the other."""
        units = (floats(points_m) - (self.west_m, self.north_m)) * (1, -1) / self.metres_per_unit
        return [float(each) for each in np.round(units, 1).ravel()]

    def path(self, lines_m: Iterable[ArrayLike], closed: bool = True) -> str:
        return "".join(f"M{' '.join(f'{n:g}' for n in self.at(line))}{'Z' * closed}" for line in lines_m)

    @property
    def rules(self) -> tuple[list[tuple[float, float]], list[tuple[float, float]]]:
        """Round eastings and northings, each with its place."""
        steps_m = nice_steps(0, WIDTH * self.metres_per_unit, 6)
        step_m, unit_m = steps_m[1] - steps_m[0], self.metres_per_unit
        east_m = np.arange(np.ceil(self.west_m / step_m) * step_m, self.west_m + WIDTH * unit_m, step_m)
        north_m = np.arange(self.north_m // step_m * step_m, self.north_m - self.height * unit_m, -step_m)
        return (
            [(float(each), round((each - self.west_m) / unit_m, 1)) for each in east_m],
            [(float(each), round((self.north_m - each) / unit_m, 1)) for each in north_m],
        )
