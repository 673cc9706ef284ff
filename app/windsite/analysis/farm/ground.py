"""How the ground enters a farm's yield and its layout search. Points are rows of x and y in its frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from windsite.domain.farms import Point, Position
from windsite.results.siting import Siting
from windsite.science.arrays import Floats, floats

# Of speed, for each kilometre from the mast, and at most. They are judgements, not measurements.
_LAND = (0.01, 0.10)
_SEA = (0.001, 0.03)
_FAR_ON_LAND_KM = 5.0


class Ground(Protocol):
    """The land around one mast, for one hub height. Making one is cheap: the work waits for a question."""

    @property
    def key(self) -> str:
        """Changes whenever an answer would."""

    def check(self, layout: Sequence[Position]) -> None:
        """Raises `InputError`, naming the turbines of which nothing can be said."""

    def allows(self, points_m: Floats) -> NDArray[np.bool_]:
        """Whether a search may put a turbine at each point."""

    def speed_ups(self, points_m: Floats, sectors_deg: Floats) -> Floats:
        """By point and sector, the hub's wind over that at the same height above the mast's foot.

        The sectors are directions from which the wind comes, clockwise from the frame's y axis.
        """

    def rises_m(self, points_m: Floats) -> Floats:
        """How far the ground at each point lies above the mast's foot."""

    def siting(self, layout: Sequence[Position]) -> Siting: ...


@dataclass(frozen=True)
class FlatGround:
    """Every turbine gets the mast's wind. A mast of unknown place is taken to stand amid the turbines."""

    mast: Point | None = None
    offshore: bool = False

    @property
    def key(self) -> str:
        return repr(self)

    def check(self, layout: Sequence[Position]) -> None:
        """Flat ground has no edge."""

    def allows(self, points_m: Floats) -> NDArray[np.bool_]:
        return np.ones(len(points_m), dtype=bool)

    def speed_ups(self, points_m: Floats, sectors_deg: Floats) -> Floats:
        return np.ones((len(points_m), len(sectors_deg)))

    def rises_m(self, points_m: Floats) -> Floats:
        return np.zeros(len(points_m))

    def siting(self, layout: Sequence[Position]) -> Siting:
        points_m = floats([(each.x_m, each.y_m) for each in layout])
        mast = points_m.mean(axis=0) if self.mast is None else floats(self.mast)
        distance_km = float(np.hypot(*(points_m - mast).T).mean()) / 1000
        per_km, most = _SEA if self.offshore else _LAND
        surface = "open water" if self.offshore else "ground taken as flat"
        far = f"The turbines stand {distance_km:.0f} km from the mast on average. Measure nearer to them."
        return Siting(
            speed_uncertainty=min(per_km * distance_km, most),
            basis=f"{distance_km:.1f} km from the mast on average, over {surface}",
            warnings=[far] if distance_km > _FAR_ON_LAND_KM and not self.offshore else [],
            assumptions=self._assumptions(),
        )

    def _assumptions(self) -> list[str]:
        hills = "" if self.offshore else " On hills that can be out by a third: give the terrain."
        unplaced = "The mast's place among the turbines is not known, so it is taken to be their middle."
        return [f"Every turbine gets the mast's wind.{hills}", *([unplaced] if self.mast is None else [])]
