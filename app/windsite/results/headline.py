"""A site in a few figures, and the portfolio that is ranked from them."""

from datetime import datetime
from typing import Literal

from windsite.results.base import FIRST_VERSION, Group, Result
from windsite.results.decision import Odds
from windsite.results.farm import FarmHeadline
from windsite.results.quality import Grade

Order = Literal["energy", "p50", "p90", "cost"]


class Headline(Result):
    """All that a ranking needs of one assessment, so that it never opens the full results.

    Wind figures are at `comparison_height_m`. `turbine` is the site's lead turbine, and the yields and
    `turbine_cost_per_mwh` are its own; `cost_per_mwh` belongs to the recommended turbine. `usable_ratios`
    pairs each rated speed with its usable-energy ratio.
    """

    group: Group
    borderline: bool
    energy_density_kwh_m2: float
    comparison_height_m: float
    mean_speed_ms: float
    power_density_wm2: float
    most_frequent_speed_ms: float
    most_energetic_speed_ms: float
    group_height_m: float
    group_energy_kwh_m2: float
    thresholds_kwh_m2: tuple[float, float, float]
    mean_speed_group: Group
    nrel_class: int
    uncertainty: float
    confidence: Grade
    confidence_reason: str
    evidence: str
    measured_height_m: float
    data_days: float | None
    last_record: datetime | None
    long_term_corrected: bool
    simulated: bool
    turbine: str | None
    hub_height_m: float | None
    gross_mwh: float | None
    capacity_factor: float | None
    p50_mwh: float | None
    p90_mwh: float | None
    recommended_turbine: str | None
    recommended_hub_height_m: float | None
    cost_per_mwh: float | None
    price_per_mwh: float | None
    currency: str | None
    largest_uncertainty: str | None
    next_step: str | None
    usable_ratios: list[tuple[float, float]]
    operating_share: float
    group_rated_speed_ms: float
    site_rated_speed_ms: float | None
    turbine_cost_per_mwh: float | None = None
    recommended_p50_mwh: float | None = None
    recommended_p90_mwh: float | None = None
    turbine_warning: str | None = None
    open_findings: int = 0
    version: str = FIRST_VERSION


class Place(Result):
    """A station as pages show it. `slug` is unique, and safe in file names and addresses."""

    name: str
    slug: str
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    approximate_position: bool = False
    tags: list[str] = []


class RankedSite(FarmHeadline, Headline, Place):
    """One row of a ranking. `odds` always concern the order by energy density."""

    rank: int
    odds: Odds
    assessed_at: datetime


class GroupSummary(Result):
    """A group's part of the portfolio, with the means of its sites' matching figures."""

    group: Group
    potential: str
    sites: int
    energy_share: float
    usable_ratios: list[tuple[float, float]]
    operating_share: float | None
    rated_speed_ms: float


class Change(Result):
    """How one site differs from the last portfolio report. `summary` is a sentence without its name."""

    name: str
    slug: str
    kind: Literal["added", "removed", "group", "rank", "energy"]
    summary: str


class Unranked(Result):
    """A station that could not be assessed, or not yet, and why."""

    name: str
    slug: str
    reason: str


class Portfolio(Result):
    """A ranking. `name` is `None` for all stations; `changes_since` is `None` before a first report."""

    name: str | None = None
    order: Order = "energy"
    sites: list[RankedSite]
    groups: list[GroupSummary]
    unranked: list[Unranked] = []
    changes: list[Change] = []
    changes_since: datetime | None = None
