"""What the shape of the ground does to a farm's wind, and how far that can be trusted."""

from typing import Literal

from windsite.results.base import Result


class Spot(Result):
    """The mast or a turbine. `speed_up` is its mean speed at hub height over the site's own, less 1.

    `lee_share` is the share of the wind that reaches it from behind a steep slope, and `uncertainty` that
    of its speed. The figures of the ground are `None` where its heights are not known.
    """

    name: str
    x_m: float
    y_m: float
    speed_up: float
    uncertainty: float
    elevation_m: float | None = None
    slope: float | None = None
    rix: float | None = None
    lee_share: float | None = None
    steep: bool = False


class NextMast(Result):
    """The turbine at which one more mast would help most, and the farm's uncertainty of speed with it."""

    turbine: str
    x_m: float
    y_m: float
    uncertainty: float


class CrossPrediction(Result):
    """The `target` station's mean speed from the `source` station's. Errors are predicted/measured − 1.

    Unless both are `long_term`, their different years are part of the error.
    """

    source: str
    target: str
    distance_m: float
    height_m: float
    measured_ms: float
    predicted_ms: float
    error: float
    error_without_terrain: float
    long_term: bool


class TerrainMap(Result):
    """Rows from the south, on a square grid. `steep` marks the cells that hold slopes above 0.3."""

    west_m: float
    south_m: float
    cell_m: float
    speeds_ms: list[list[float | None]] = []
    elevations_m: list[list[float | None]] = []
    steep: list[list[bool]] = []


class TerrainResult(Result):
    """`turbines` follows the layout's order. An atlas has no `mast`, since its wind is that of a plain."""

    model: Literal["linear", "resource"]
    height_m: float
    mast: Spot | None
    turbines: list[Spot]
    map: TerrainMap | None = None
    next_mast: NextMast | None = None

    @property
    def steep(self) -> bool:
        return any(spot.steep for spot in (self.mast, *self.turbines) if spot)
