"""What defines a wind farm: a turbine, and where its copies stand or may stand.

Every position is in the farm's frame, in metres east and north. See `FarmPlan.crs`.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windsite.domain.settings import Height, Strict
from windsite.domain.terrain import GroundOptions

MOST_TURBINES = 1000
MOST_COMPARED = 150
MOST_CORNERS = 20_000
FARTHEST_FROM_MAST_M = 50_000.0

WakeModel = Literal["niayifar", "jensen", "turbopark"]
WAKE_MODELS: dict[WakeModel, str] = {
    "niayifar": "Niayifar and Porté-Agel (2016)",
    "jensen": "Jensen (1983)",
    "turbopark": "TurbOPark (Nygaard et al. 2022)",
}
Point = tuple[float, float]
Ring = tuple[Point, ...]


class Position(Strict):
    """Where one turbine stands."""

    name: str
    x_m: float
    y_m: float


class Parcel(Strict):
    """A piece of land. No turbine stands in its `holes`."""

    outline: Ring
    holes: tuple[Ring, ...] = ()


class Drawing(Strict):
    """Turbines or land as a file gives them: in `crs`, which may be degrees, or else in plain metres."""

    layout: tuple[Position, ...] = ()
    area: tuple[Parcel, ...] = ()
    exclusions: tuple[Ring, ...] = ()
    crs: str | None = None
    notes: tuple[str, ...] = ()


class GroundFile(Strict):
    """A file about the ground, kept among the store's source files."""

    role: Literal["terrain", "resource"]
    name: str
    sha256: str


class Trial(Strict):
    """The best layout found for one count. `gross_turbines` is its gross yield over one at the mast."""

    count: int
    gross_turbines: float
    wake_loss: float


class FarmOptions(GroundOptions):
    """What a user chooses, beside the files."""

    turbine: str
    hub_height_m: Height | None = Field(None, description="By default the site's setting, else the turbine's")
    rotor_diameter_m: Height | None = Field(None, description="For a turbine whose file gives none")
    wake_model: WakeModel = "niayifar"
    turbulence: Annotated[float, Field(ge=0.01, le=0.5)] | None = Field(
        None, description="Ambient intensity, as a fraction; by default the measured one"
    )
    count: Annotated[int, Field(ge=1, le=MOST_TURBINES)] | None = Field(
        None, description="Turbines to place in the area; by default as many as pay"
    )
    spacing_rotors: float = Field(3.0, ge=1, le=30, description="Least distance between turbines")
    seed: int = Field(0, ge=0, lt=2**32, description="The same seed gives the same layout")


class FarmPlan(FarmOptions):
    """A stored farm. With an `area`, the `layout` is empty until the search has chosen it.

    `crs` is the frame's projection: the one stated, or the UTM zone of files in degrees. It is `None` for
    plain metres, whose y axis is taken to point north. `mast` is set only where the user placed it.
    `trials` are the counts that the search compared, and `notes` what was assumed in reading the files.
    """

    layout: tuple[Position, ...] = ()
    area: tuple[Parcel, ...] = ()
    crs: str | None = None
    mast: Point | None = None
    files: tuple[GroundFile, ...] = ()
    trials: tuple[Trial, ...] = ()
    notes: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if not self.layout and not self.area:
            raise ValueError("a farm needs a layout or an area")
        return self

    @property
    def points(self) -> list[Point]:
        """The turbines, and the corners of the area."""
        corners = [corner for parcel in self.area for corner in parcel.outline]
        return [*((each.x_m, each.y_m) for each in self.layout), *corners]
