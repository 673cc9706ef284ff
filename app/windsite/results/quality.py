"""What quality control found, and how far a site's evidence can be trusted."""

from datetime import date, datetime
from typing import Literal

from windsite.results.base import Result

Grade = Literal["high", "medium", "low", "very low"]


class SensorQuality(Result):
    """One sensor. `recovery` is its usable records over those that the record's span could hold."""

    name: str
    kind: str
    height_m: float | None
    records: int
    recovery: float
    flagged: dict[str, int]
    raw_mean: float | None
    clean_mean: float | None
    failed_since: datetime | None = None


class FlaggedPeriod(Result):
    sensor: str
    reason: str
    start: datetime
    end: datetime
    records: int
    by_hand: bool = False


class TwinRatio(Result):
    """The first cup's speed over the second's in wind from each 10° sector, from north; shadow included."""

    height_m: float
    sensors: list[str]
    by_sector: list[float | None]


class Quality(Result):
    """`periods` holds the longest flagged periods. `daily_coverage` starts on `first_day`.

    The two means are those of the top height before and after quality control, and `filled_share`
    is the part of that height's series that was filled from other heights.
    `unfilled_mean_speed_ms` is the mean after the flags, but before that filling.
    """

    automatic: bool
    sensors: list[SensorQuality]
    periods: list[FlaggedPeriod]
    first_day: date
    daily_coverage: list[float]
    recent_recovery: float
    raw_mean_speed_ms: float
    clean_mean_speed_ms: float
    filled_share: float
    notes: list[str] = []
    unfilled_mean_speed_ms: float | None = None
    twin_ratios: list[TwinRatio] = []


class Confidence(Result):
    """The grade of a site's evidence. `reasons` begin with those that hold the grade down."""

    grade: Grade
    reasons: list[str]
