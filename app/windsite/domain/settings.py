"""Every assumption that a user can change, with its default.

Each stage takes only its own class, and its results are hashed with only those fields, so that a
changed turbine reruns the yields and nothing else.
"""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from windsite.domain.errors import UsageError
from windsite.domain.rules import checked_rules

Height = Annotated[float, Field(ge=1, le=500)]
Fraction = Annotated[float, Field(ge=0, lt=1)]
Positive = Annotated[float, Field(gt=0)]
Speed = Annotated[float, Field(gt=0, le=60)]
Extrapolation = Literal["measured", "power", "log", "justus"]
Terrain = Literal["sea", "open land", "farmland", "forest", "town"]
Year = Annotated[int, Field(ge=1850, le=2200)]


class Strict(BaseModel):
    """Refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class FitSettings(Strict):
    """What the fit stage depends on."""

    qc: bool = Field(True, description="Flag faults unaided, combine twin cups and fill gaps")
    references: tuple[str, ...] = Field((), description="Reference stations; by default any nearby")
    long_term: bool = Field(True, description="Correct to the long term where a reference allows")
    reference_years: tuple[Year, Year] | None = Field(None, description="First and last year to correct to")
    lidar: str | None = Field(None, description="A station beside the mast that measured higher up")
    lidar_min_availability: Fraction = Field(
        0.8, description="Least share of an interval that a lidar measured"
    )
    lidar_min_cnr_db: float = Field(-23.0, ge=-100, le=0, description="Least mean signal of a pulsed lidar")
    lidar_min_packets: Fraction = Field(0.5, description="Least share of a ZX lidar's usual count of packets")
    rules: Annotated[dict[str, str], AfterValidator(checked_rules)] = Field(
        {}, max_length=50, description='Records to leave out, by name: icing = "Spd80 when T < 1 and RH > 95"'
    )


class Uncertainties(Strict):
    """Standard uncertainties, as fractions of wind speed unless the name says otherwise."""

    measurement: Fraction | None = Field(None, description="By default it follows the kind of evidence")
    interannual: Fraction | None = Field(None, description="By default the reference's own, else 0.06")
    seasonal: Fraction = Field(0.15, description="Amplitude of the yearly cycle, where months are missing")
    alpha_measured: Fraction = Field(0.06, description="Of a measured shear exponent")
    alpha_assumed: Fraction = Field(0.13, description="Of an assumed shear exponent")
    power_curve: Fraction = Field(0.04, description="Fraction of energy")
    losses: Fraction = Field(0.0, description="Of the loss estimate, as a fraction of energy")


class ExtrapolateSettings(Strict):
    """What the extrapolation stage depends on."""

    heights_m: tuple[Height, ...] = Field((), max_length=20, description="Heights to report")
    extrapolation: Extrapolation | None = Field(None, description="By default measured, else log")
    alpha: Annotated[float, Field(ge=-0.2, le=0.8)] | None = Field(None, description="Power-law exponent")
    roughness_m: Annotated[float, Field(gt=0, le=5)] | None = Field(
        None, description="By default 0.07, or 0.0002 for a buoy"
    )
    terrain: Terrain | None = Field(None, description="sea, open land, farmland, forest or town")
    displacement_m: Annotated[float, Field(ge=0, le=60)] | None = Field(
        None, description="How far trees or buildings lift the wind; by default estimated"
    )
    comparison_height_m: Height = Field(60.0, description="Height at which sites are ranked")
    group_height_m: Height = Field(11.0, description="Height at which the group thresholds hold")
    group_thresholds_kwh_m2: tuple[Positive, Positive, Positive] = Field(
        (2000.0, 800.0, 350.0), description="Least yearly energy density of groups A, B and C"
    )
    matching_cut_in_ms: Speed = Field(3.0, description="Cut-in of the ideal turbine")
    matching_cut_out_ms: Speed = Field(25.0, description="Cut-out of the ideal turbine")
    matching_rated_speeds_ms: tuple[Speed, ...] = Field(
        (11.0, 12.0, 13.0, 14.0, 15.0, 16.0, 17.0), min_length=1, description="Rated speeds to compare"
    )
    uncertainties: Uncertainties = Uncertainties()

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        a, b, c = self.group_thresholds_kwh_m2
        if not a > b > c:
            raise ValueError("group_thresholds_kwh_m2 must fall from A to C")
        rated = self.matching_rated_speeds_ms
        if not self.matching_cut_in_ms < min(rated) <= max(rated) <= self.matching_cut_out_ms:
            raise ValueError("matching_rated_speeds_ms must lie between the cut-in and the cut-out")
        return self


class Losses(Strict):
    """Fractions of energy lost. They multiply."""

    availability: Fraction = 0.03
    electrical: Fraction = 0.02
    turbine_performance: Fraction = 0.02
    environmental: Fraction = 0.015
    curtailment: Fraction = 0.0
    wakes: Fraction = 0.0


class Costs(Strict):
    """Costs and prices in constant money, for one turbine.

    The defaults give about 1,600 USD/kW for a 2.3 MW turbine with a 113 m rotor at 86 m, to match the
    land-based example in NREL's WISDEM (1,610 USD/kW, and 43.56 USD/kW a year to run).
    """

    currency: str = Field("USD", max_length=8, description="A label only: nothing is converted")
    price_per_mwh: Positive = Field(70.0, description="Price of electricity sold")
    discount_rate: Fraction = Field(0.06, description="Real discount rate")
    life_years: int = Field(20, ge=1, le=50, description="Years of operation")
    capital_per_kw: float = Field(900.0, ge=0, description="Drive train, grid connection and works")
    capital_per_rotor_m2: float = Field(100.0, ge=0, description="Rotor and its loads, by swept area")
    capital_per_tower_m3: float = Field(0.75, ge=0, description="Tower and base, by diameter × hub height²")
    small_scale_exponent: Fraction = Field(0.25, description="Costs × (2 MW / rating) to this, below 2 MW")
    operating_per_kw_year: float = Field(44.0, ge=0, description="Yearly running cost")


class YieldSettings(Strict):
    """What the yield stage depends on, beside the results of the other two."""

    turbines: tuple[str, ...] = Field((), description="Turbines to assess; by default a few sizes")
    hub_height_m: Height | None = Field(None, description="By default each turbine's own")
    air_density_kg_m3: Annotated[float, Field(ge=0.6, le=1.6)] | None = Field(
        None, description="By default measured, else from elevation"
    )
    compare_min_kw: float = Field(0.0, ge=0, description="Smallest catalogue turbine to compare")
    compare_max_kw: Positive = Field(5000.0, description="Largest catalogue turbine to compare")
    compare_hub_heights_m: tuple[Height, ...] = Field(
        (60.0, 80.0, 100.0, 120.0, 140.0), min_length=1, max_length=20, description="Hub heights to compare"
    )
    losses: Losses = Losses()
    uncertainties: Uncertainties = Uncertainties()
    costs: Costs = Costs()

    @model_validator(mode="after")
    def _size_range(self) -> Self:
        if self.compare_min_kw > self.compare_max_kw:
            raise ValueError("compare_min_kw must not exceed compare_max_kw")
        return self


class SiteSettings(YieldSettings, ExtrapolateSettings, FitSettings):
    """All that one site's assessment depends on."""


class ReportSettings(Strict):
    """How reports are headed."""

    title: str = Field("Wind site assessment", max_length=200)
    organisation: str = Field("", max_length=200)
    logo: str | None = Field(None, description="Path of a PNG, JPEG or SVG file")


class AlertSettings(Strict):
    """When alerts are raised."""

    late_after_h: Positive = Field(72.0, description="Hours without new data from a scheduled source")
    min_recovery: Fraction = Field(0.9, description="Least recovery over the last 30 days of the record")


class Settings(Strict):
    """The settings file. `assessment` holds the defaults, which each station may override."""

    assessment: SiteSettings = SiteSettings()
    report: ReportSettings = ReportSettings()
    alerts: AlertSettings = AlertSettings()
    retention_days: Positive | None = Field(None, description="Days to keep superseded result details")


Model = TypeVar("Model", bound=BaseModel)


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """`overrides` laid over `base`, table by table."""
    result = dict(base)
    for key, value in overrides.items():
        below = result.get(key)
        both_tables = isinstance(value, Mapping) and isinstance(below, Mapping)
        result[key] = merged(result[key], value) if both_tables else value
    return result


def validated(model: type[Model], values: Mapping[str, Any], where: str) -> Model:
    """Build a settings object, or refuse with each bad key named."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        problems = [
            _problem(item["type"], item["loc"], item["msg"], item["input"]) for item in error.errors()
        ]
        raise UsageError(f"{where}: {'; '.join(problems)}.") from None


def _problem(kind: str, location: tuple[int | str, ...], message: str, value: object) -> str:
    key = ".".join(map(str, location))
    if kind == "extra_forbidden":
        tables = Settings, SiteSettings, Losses, Uncertainties, Costs, ReportSettings, AlertSettings
        known = {name for table in tables for name in table.model_fields} - {location[-1]}
        like = get_close_matches(str(location[-1]), known, 1, 0.75)
        hint = f"did you mean '{like[0]}'?" if like else "`windsite settings show` lists the keys"
        return f"unknown key '{key}' ({hint})"
    if kind == "value_error":
        return message.removeprefix("Value error, ")
    return f"{key} = {value!r}: {message[0].lower()}{message[1:]}"
