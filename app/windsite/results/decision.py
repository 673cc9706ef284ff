"""From resource to investment: the long term, net yield, money, and how sure the ranking is."""

from datetime import datetime

from windsite.results.base import Group, Result


class Trial(Result):
    """One reference and method, with its RMS error in mean speed on withheld months."""

    reference: str
    method: str
    r2: float
    cross_validation_error: float | None


class Comparison(Result):
    """What one reference alone makes of the site's long-term mean, and its share in the correction."""

    reference: str
    years: float
    daily_r2: float
    mean_speed_ms: float
    expected_error: float
    weight: float


class Scatter(Result):
    """Daily means of the overlap, evenly thinned, and the line that carries the reference's mean."""

    reference_ms: list[float]
    site_ms: list[float]
    slope: float
    offset_ms: float


class LongTerm(Result):
    """The corrected climate at `height_m`. `measured_mean_speed_ms` is the same figure uncorrected.

    `clock_shift_h` was added to the reference's times. `missing_months` are the calendar months that
    the overlap lacks, and `yearly_mean_speeds_ms` the site's predicted means in the reference's whole years.
    `interannual_variation` is the reference's own. `warnings` are those `notes` that cast doubt on it.
    `reference` is the best of the `comparisons`, and `daily_r2` what those used explain of days.
    `weight` is the correction's share in the mean, beside the record's own.
    """

    method: str
    reference: str
    r2: float
    height_m: float
    mean_speed_ms: float
    power_density_wm2: float
    measured_mean_speed_ms: float
    clock_shift_h: float
    overlap_years: float
    reference_years: float
    reference_first: datetime
    reference_last: datetime
    interannual_variation: float | None
    yearly_mean_speeds_ms: dict[int, float]
    trials: list[Trial]
    missing_months: list[int] = []
    daily_r2: float | None = None
    weight: float = 1.0
    comparisons: list[Comparison] = []
    scatter: Scatter | None = None
    reference_yearly_ms: dict[int, float] = {}
    reference_mean_ms: float | None = None
    notes: list[str] = []
    warnings: list[str] = []


class UncertaintyTerm(Result):
    """One standard uncertainty. `of_speed` is `None` for a term that acts on energy directly."""

    name: str
    of_speed: float | None
    of_energy: float
    basis: str


class Exceedance(Result):
    """Mean yearly net yield over `years` that is exceeded with each probability."""

    years: int
    uncertainty: float
    p50_mwh: float
    p75_mwh: float
    p90_mwh: float
    p99_mwh: float


class LossStep(Result):
    name: str
    fraction: float
    lost_mwh: float


class Improvement(Result):
    """What one further step, such as another year of data, would make of the headline P90.

    `gain` is relative to the present P90, and `None` where that is zero.
    """

    action: str
    p90_mwh: float
    gain: float | None


class NetYield(Result):
    """`p90_mwh` and `terms` are for `years`; `curve` holds (probability, MWh) pairs for a chart.

    `sensitivity` is the relative change in energy for a relative change in speed.
    """

    gross_mwh: float
    p50_mwh: float
    p90_mwh: float
    years: int
    sensitivity: float
    losses: list[LossStep]
    terms: list[UncertaintyTerm]
    largest_term: str
    exceedance: list[Exceedance]
    curve: list[tuple[float, float]]
    improvements: list[Improvement]


class Economics(Result):
    """At P50. `payback_years` is undiscounted, and `None` if the turbine's life ends first."""

    currency: str
    capital_cost: float
    operating_cost_per_year: float
    price_per_mwh: float
    cost_per_mwh: float | None
    net_present_value: float
    payback_years: float | None


class Odds(Result):
    """The probability of each group, and the ranks between which a site lies nine times in ten."""

    groups: dict[Group, float]
    best_rank: int
    worst_rank: int
