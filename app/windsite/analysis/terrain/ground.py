"""The ground of a farm that has a terrain or a resource file. It answers as `analysis.farm.ground` asks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.siting import siting_on
from windsite.domain.farms import Position
from windsite.results.siting import Siting
from windsite.science.arrays import Floats, floats


@dataclass(frozen=True)
class ShapedGround:
    """`load` reads the files, which waits for the first question."""

    key: str
    load: Callable[[], Land]

    @cached_property
    def land(self) -> Land:
        land = self.load()
        land.check_mast()
        return land

    def check(self, layout: Sequence[Position]) -> None:
        self.land.check([each.name for each in layout], _points_m(layout))

    def allows(self, points_m: Floats) -> NDArray[np.bool_]:
        return self.land.allows(points_m)

    def speed_ups(self, points_m: Floats, sectors_deg: Floats) -> Floats:
        """A search also asks about points that it may not use, and is given no speed-up there."""
        return np.nan_to_num(self.land.speed_ups(points_m, sectors_deg), nan=1.0)

    def rises_m(self, points_m: Floats) -> Floats:
        return np.nan_to_num(self.land.elevations_m(points_m) - self.land.datum_m)

    def siting(self, layout: Sequence[Position]) -> Siting:
        self.check(layout)
        return siting_on(self.land, [each.name for each in layout], _points_m(layout))


def _points_m(layout: Sequence[Position]) -> Floats:
    return floats([(each.x_m, each.y_m) for each in layout]).reshape(-1, 2)
