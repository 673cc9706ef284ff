"""What is known of the ground under a farm, and what a user may say about it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from windsite.domain.settings import Strict

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from windsite.science.arrays import Floats
    from windsite.science.grids import Grid

HeightUnit = Literal["m", "ft"]


class GroundOptions(Strict):
    """Answers to what terrain and resource files leave open."""

    max_slope: float = Field(0.2, gt=0, le=2, description="Steepest rise over run that a search builds on")
    terrain_unit: HeightUnit | None = Field(None, description="Of the terrain's heights; by default its own")
    terrain_crs: str | None = Field(None, description="Of terrain and resource files that state none")
    other_masts: dict[str, tuple[float, float]] = Field({}, description="Stations to predict, by x and y")


@dataclass(frozen=True)
class Box:
    """A rectangle in a farm's frame."""

    west_m: float
    south_m: float
    east_m: float
    north_m: float

    @classmethod
    def around(cls, points_m: Floats) -> Box:
        return cls(*map(float, (*points_m.min(axis=0), *points_m.max(axis=0))))

    @property
    def size_m(self) -> float:
        return max(self.east_m - self.west_m, self.north_m - self.south_m)

    def widened(self, by_m: float) -> Box:
        return Box(self.west_m - by_m, self.south_m - by_m, self.east_m + by_m, self.north_m + by_m)

    def within(self, other: Box) -> Box | None:
        """The part that lies in another, if there is any."""
        west, south = max(self.west_m, other.west_m), max(self.south_m, other.south_m)
        east, north = min(self.east_m, other.east_m), min(self.north_m, other.north_m)
        return Box(west, south, east, north) if west <= east and south <= north else None

    def __str__(self) -> str:
        return f"x {self.west_m:.0f} to {self.east_m:.0f} and y {self.south_m:.0f} to {self.north_m:.0f}"


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights above the sea in a farm's frame, with none missing.

    The files gave those that are `known`. Of the others, `sea` was set to sea level and the rest filled in.
    """

    name: str
    heights: Grid
    known: NDArray[np.bool_]
    sea: NDArray[np.bool_]
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Resource:
    """A flow model's wind at one height. The last three are by point and sector, with the first at north.

    Points that lie on a square lattice have its `cell_m`.
    """

    name: str
    height_m: float
    points_m: Floats
    elevations_m: Floats
    cell_m: float | None
    frequencies: Floats
    scales_ms: Floats
    shapes: Floats
