"""The third stage's result: what turbines would produce and earn."""

from windsite.results.base import Result
from windsite.results.decision import Economics, NetYield
from windsite.results.loads import SiteClass
from windsite.results.quality import Confidence


class YieldRow(Result):
    """One turbine over one period. P90 is given for the year only."""

    turbine: str
    hub_height_m: float
    period: str
    gross_mwh: float
    capacity_factor: float
    operating_hours: float
    p50_mwh: float
    p90_mwh: float | None


class TurbineYield(Result):
    """A turbine's year at one hub height. `power_curve` holds (m/s, kW) pairs at 1.225 kg/m³."""

    turbine: str
    rated_power_kw: float
    rotor_diameter_m: float | None
    hub_height_m: float
    iec_class: str | None
    mean_speed_ms: float
    air_density_kg_m3: float
    gross_mwh: float
    capacity_factor: float
    operating_hours: float
    net: NetYield
    economics: Economics
    confidence: Confidence
    site_class: SiteClass | None
    class_warning: str | None
    power_curve: list[tuple[float, float]]
    reference_design: bool = False
    warnings: list[str] = []


class Candidate(Result):
    """A catalogue turbine at one hub height. `suitable` is `None` where either class is unknown."""

    turbine: str
    rated_power_kw: float
    rotor_diameter_m: float | None
    hub_height_m: float
    iec_class: str | None
    suitable: bool | None
    gross_mwh: float
    capacity_factor: float
    p50_mwh: float
    cost_per_mwh: float | None
    reference_design: bool = False


class YieldResult(Result):
    """`turbines` holds the site's turbines, the lead one first: the first named, else the largest.

    `candidates` compares the catalogue, cheapest energy first, and `recommended` is the cheapest
    that is not known to be unsuitable, products before reference designs.
    """

    yields: list[YieldRow]
    turbines: list[TurbineYield]
    candidates: list[Candidate]
    recommended: TurbineYield | None
    air_density_source: str
    warnings: list[str] = []
    assumptions: list[str] = []
    omitted: dict[str, str] = {}
