"""The first stage's result: what the evidence says at the heights where it was taken."""

from datetime import datetime
from typing import Literal

from windsite.domain.evidence import Origin
from windsite.results.atlas import Atlas
from windsite.results.base import Result
from windsite.results.decision import LongTerm
from windsite.results.findings import Finding
from windsite.results.loads import Extreme, Turbulence
from windsite.results.quality import Quality

EvidenceKind = Literal["series", "table", "statistics", "atlas"]


class Record(Result):
    """The kind and extent of the evidence. Months are numbered from 1.

    `data_days` is the time covered by usable records at the top height, and `recovery` that over the span.
    Both include the `filled_share` that came from other heights. `unlikely` marks a mean that no site has,
    and `stepwise` speeds that are each repeated over many records.
    `coarse` marks daily or monthly means, and `spread_assumed` any use of k = 2 for want of better.
    """

    evidence: EvidenceKind
    origin: Origin
    heights_m: list[float]
    first: datetime | None = None
    last: datetime | None = None
    step_s: float | None = None
    data_days: float | None = None
    recovery: float | None = None
    filled_share: float = 0.0
    unlikely: bool = False
    stepwise: bool = False
    missing_months: list[int] = []
    typical_year: bool = False
    simulated: bool = False
    offshore: bool = False
    coarse: bool = False
    spread_assumed: bool = False
    southern: bool = False
    elevation_m: float | None = None
    utc_offset_h: float = 0.0
    lidar_heights_m: list[float] = []


class Measured(Result):
    """Straight from the data at the top height: after quality control, unweighted, unfilled."""

    height_m: float
    records: int | None
    calm_share: float | None
    mean_speed_ms: float
    power_density_wm2: float
    std_ms: float
    most_frequent_speed_ms: float
    most_energetic_speed_ms: float


class Fit(Result):
    """One estimator's Weibull. Without data to compare with, the three scores are `None`."""

    k: float
    c_ms: float
    calm_share: float = 0.0
    r2: float | None = None
    rmse: float | None = None
    power_density_error: float | None = None


class Histogram(Result):
    """Shares of time and of energy between `edges_ms`, and each fit's share of time there."""

    edges_ms: list[float]
    frequency: list[float]
    energy: list[float]
    fitted: dict[str, list[float]]


class PeriodFits(Result):
    """A period's own figures at the top height, and every estimator's fit to it.

    A month that was fitted has a `histogram`, with the best fit by shape.
    """

    period: str
    records: int | None
    mean_speed_ms: float
    power_density_wm2: float
    fits: dict[str, Fit]
    best_by_shape: str | None = None
    best_by_power: str | None = None
    histogram: Histogram | None = None


class Sector(Result):
    centre_deg: float
    frequency: float
    energy: float
    mean_speed_ms: float | None
    k: float | None
    c_ms: float | None


class Rose(Result):
    """Sector frequencies and `calm_share` add up to 1, and so do the sectors' energies."""

    period: str
    height_m: float
    calm_share: float
    sectors: list[Sector]


class Directions(Result):
    """`parts[s][i]` is in proportion to the long-term time in sector s and the i-th band of rising speed.

    The bands stand for ranks, not speeds, so they serve any height. `source` completes "Directions are …".
    """

    height_m: float
    sectors_deg: list[float]
    parts: list[list[int]]
    source: str


class TopCheck(Result):
    """The top height's mean speed, predicted from the lower heights alone."""

    height_m: float
    from_height_m: float
    measured_ms: float
    predicted_ms: float
    error: float


class MeasuredShear(Result):
    """`by_hour_and_month[m][h]` is month m + 1 at local hour h. Veer is clockwise with height."""

    alpha: float
    heights_m: list[float]
    mean_speeds_ms: list[float]
    records: int | None = None
    by_period: dict[str, float] = {}
    by_sector: list[float | None] = []
    by_hour_and_month: list[list[float | None]] = []
    veer_deg_per_100m: float | None = None
    top_check: TopCheck | None = None


class LidarProfile(Result):
    """The mast's mean speeds up to `from_m`, and above it those that a lidar beside it implies.

    `days` and `missing_months` are those of the overlap. `disagreement` is the lidar's speed over the mast's
    at `from_m`, less 1, where the lidar sees that height.
    """

    name: str
    from_m: float
    heights_m: list[float]
    mean_speeds_ms: list[float]
    days: float
    missing_months: list[int]
    clock_shift_h: float
    disagreement: float | None


class Spread(Result):
    """A stored distribution: Weibull (`k`, `c_ms`), or speed classes with their shares.

    A `pooled` class stands for finer ones, whose mean it keeps in its speed and variance in its width.
    """

    k: float | None = None
    c_ms: float | None = None
    speeds_ms: list[float] = []
    shares: list[float] = []
    widths_ms: list[float] = []
    pooled: bool = False


class LevelClimate(Result):
    """Distributions at one height, by period, and each period's weight when periods are combined."""

    height_m: float
    periods: dict[str, Spread]
    weights: dict[str, float] = {}


class Air(Result):
    """Monthly means of the measured air, with the heights at which they were taken."""

    temperature_height_m: float
    pressure_height_m: float
    temperature_c: dict[str, float]
    pressure_hpa: dict[str, float]
    humidity_pct: dict[str, float]


class FitResult(Result):
    """`climate` is what later stages work on: long-term where `long_term` is set, else measured.

    `diurnal_ms` gives 24 local-hour means for "annual" and for each month. `omitted` maps each part
    that the evidence cannot support to the reason.
    """

    record: Record
    measured: Measured
    fits: dict[str, Fit]
    best_by_shape: str | None = None
    best_by_power: str | None = None
    periods: list[PeriodFits]
    histogram: Histogram
    diurnal_ms: dict[str, list[float | None]] = {}
    roses: list[Rose] = []
    long_term_rose: Rose | None = None
    directions: list[Directions] = []
    shear: MeasuredShear | None = None
    lidar: LidarProfile | None = None
    quality: Quality | None = None
    turbulence: Turbulence | None = None
    extreme: Extreme | None = None
    long_term: LongTerm | None = None
    air: Air | None = None
    atlas: Atlas | None = None
    climate: list[LevelClimate]
    findings: list[Finding] = []
    warnings: list[str] = []
    assumptions: list[str] = []
    omitted: dict[str, str] = {}
