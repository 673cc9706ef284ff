"""The second stage's result: the wind at any height, and the site's group."""

from windsite.domain.settings import Extrapolation, Terrain
from windsite.results.base import Group, Result
from windsite.results.decision import UncertaintyTerm
from windsite.results.quality import Confidence


class Shear(Result):
    """The rule that carries the wind to other heights.

    For the log law and Justus, `alpha` is the exponent with the same effect near the comparison height.
    A measured rule holds its profile of `mean_speeds_ms`, and `alpha` is the exponent of the station's own.
    """

    method: Extrapolation
    alpha: float
    roughness_m: float | None = None
    displacement_m: float = 0.0
    heights_m: list[float] = []
    mean_speeds_ms: list[float] = []
    description: str


class ResourceRow(Result):
    """One period at one height. Power and energy are at 1.225 kg/m³."""

    period: str
    height_m: float
    mean_speed_ms: float
    power_density_wm2: float
    energy_density_kwh_m2: float
    k: float | None
    c_ms: float | None
    calm_share: float
    most_frequent_speed_ms: float
    most_energetic_speed_ms: float
    hours_above_3_ms: float
    hours_above_4_5_ms: float


class ProfilePoint(Result):
    """Annual figures at a height, with their gain over the lowest height of the profile."""

    height_m: float
    mean_speed_ms: float
    power_density_wm2: float
    speed_gain: float
    power_gain: float
    measured: bool


class DurationCurve(Result):
    """`exceedance[i]` is the share of the period's `hours` with at least `speeds_ms[i]`."""

    period: str
    height_m: float
    hours: float
    speeds_ms: list[float]
    exceedance: list[float]


class MatchingRow(Result):
    rated_speed_ms: float
    usable_energy_kwh_m2: float
    usable_ratio: float


class Matching(Result):
    """An ideal turbine at the comparison height. Operating time does not depend on the rated speed."""

    height_m: float
    rows: list[MatchingRow]
    operating_share: float
    operating_hours: float
    group_rated_speed_ms: float
    site_rated_speed_ms: float | None


class Recoverable(Result):
    """Power per m² of rotor at the comparison height, gusts included."""

    turbulence_intensity: float
    turbulence_measured: bool
    turbulence_factor: float
    available_wm2: float
    betz_limit_wm2: float
    power_coefficient: float
    recoverable_wm2: float


class Classification(Result):
    """`thresholds_kwh_m2` are those of A, B and C at `group_height_m`, where `group_energy_kwh_m2` is."""

    group: Group
    potential: str
    borderline: bool
    group_height_m: float
    group_energy_kwh_m2: float
    thresholds_kwh_m2: tuple[float, float, float]
    mean_speed_group: Group
    nrel_class: int


class ResourceResult(Result):
    """The first four figures are annual, at `comparison_height_m`.

    `uncertainty` is the relative standard uncertainty of the long-term energy density. With assumed shear,
    `speeds_by_terrain_ms` is what each terrain would give at the greatest height reported.
    """

    comparison_height_m: float
    mean_speed_ms: float
    power_density_wm2: float
    energy_density_kwh_m2: float
    uncertainty: float
    uncertainty_terms: list[UncertaintyTerm]
    classification: Classification
    confidence: Confidence
    shear: Shear
    speeds_by_terrain_ms: dict[Terrain, float] = {}
    resource: list[ResourceRow]
    profile: list[ProfilePoint]
    durations: list[DurationCurve]
    matching: Matching
    recoverable: Recoverable
    warnings: list[str] = []
    assumptions: list[str] = []
