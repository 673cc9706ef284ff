"""How far a site's figures can be trusted: the weakest point of its evidence sets the grade."""

from collections.abc import Iterator, Sequence
from math import hypot
from typing import get_args

from windsite.analysis.uncertainty import DAYS_PER_YEAR, duration
from windsite.results.decision import LongTerm
from windsite.results.findings import Finding
from windsite.results.fit import Record
from windsite.results.quality import Confidence, Grade

_Reason = tuple[Grade, str]
_BEST_FIRST: tuple[Grade, ...] = get_args(Grade)
_MONTH_DAYS = DAYS_PER_YEAR / 12
_MOST_FILLED = 0.1
_AT_TARGET = 0.05
_NOTABLE_DOUBT = 0.01
_GRAVE_DOUBT = 0.05


def grade(
    record: Record,
    target_height_m: float,
    shear_measured: bool,
    long_term: LongTerm | None,
    findings: Sequence[Finding] = (),
) -> Confidence:
    """The grade for figures at `target_height_m`, with the limiting reasons first."""
    reasons = [
        *_findings(findings),
        *_kind(record),
        *_extent(record, long_term),
        *_height(record, target_height_m, shear_measured),
    ]
    reasons.sort(key=lambda reason: -_BEST_FIRST.index(reason[0]))
    return Confidence(grade=reasons[0][0], reasons=[text for _, text in reasons])


def _findings(findings: Sequence[Finding]) -> Iterator[_Reason]:
    """A fault that was put right from sure evidence costs nothing. One that was only reported always does."""
    standing = [finding for finding in findings if finding.stands]
    doubt = hypot(*(finding.doubt for finding in standing))
    if doubt >= _NOTABLE_DOUBT:
        yield (
            "low" if doubt >= _GRAVE_DOUBT else "medium",
            f"Changes or faults in the data leave the mean speed uncertain by a further {doubt:.0%}.",
        )
    elif any(finding.action == "reported" for finding in standing):
        yield "medium", "Something in the data changed or cannot be right, and it could not be corrected."


def _kind(record: Record) -> Iterator[_Reason]:
    if record.simulated:
        yield "very low", "The data are simulated. They show how the method works and describe no real site."
    elif record.evidence == "atlas":
        yield "low", "Nothing was measured: the wind is a model's climate over flat, even ground."
    elif record.evidence == "statistics":
        yield "low", "Only summary statistics are known, so the measurements behind them cannot be checked."
    elif record.evidence == "table":
        yield "medium", "A frequency table does not show how long or how complete the record behind it was."
    elif record.origin == "model":
        yield "low", "The wind comes from a weather model, which misses local terrain, not from the site."
    elif record.origin == "weather_station":
        yield "medium", "A weather station is not sited or calibrated for wind energy, and may be sheltered."
    if record.unlikely:
        yield (
            "very low",
            "The mean speed is one that hardly any site has, so the unit or sensor may be wrong.",
        )
    if record.stepwise:
        yield "very low", "Each speed is repeated over many records, which hides the spread of speeds."
    if record.coarse:
        yield "low", "Only daily or longer means are known. They hide the strong winds that carry the energy."
    elif record.spread_assumed:
        yield "very low", "Only the mean speed is known, so the spread of speeds had to be assumed."


def _extent(record: Record, long_term: LongTerm | None) -> Iterator[_Reason]:
    if record.typical_year:
        yield "medium", "A typical year joins months chosen mainly for their sun and temperature, not wind."
    days, recovery = record.data_days, record.recovery
    if days is not None and recovery:
        if not record.typical_year or days < 0.9 * 365:
            yield _length(days, days / recovery, long_term)
        yield _recovery(recovery)
    if record.missing_months and (days is None or not recovery or days / recovery >= 360):
        count = len(record.missing_months)
        level: Grade = "medium" if count <= 3 else "low" if count <= 9 else "very low"
        yield level, f"There are no data for {count} of the 12 calendar months."
    if long_term:
        yield (
            "high",
            f"The record was corrected to {long_term.reference_years:.0f} years of {long_term.reference}.",
        )


def _length(data_days: float, span_days: float, long_term: LongTerm | None) -> _Reason:
    if span_days >= 364 and data_days >= 6 * _MONTH_DAYS:
        return "high", f"The record spans {duration(span_days / DAYS_PER_YEAR)}."
    # Rounding must not make twelve months of a record that falls short of them.
    covered = duration(min(data_days / DAYS_PER_YEAR, 11 / 12))
    if data_days < 2.9 * _MONTH_DAYS:
        level: Grade = "low" if long_term and data_days >= 2 * _MONTH_DAYS else "very low"
        return level, f"The data cover only {covered}, so one windy or calm spell can mislead."
    enough_months = 5.5 if long_term else 9
    level = "medium" if data_days >= enough_months * _MONTH_DAYS else "low"
    return level, f"The data cover only {covered}, and it takes 12 to see every season."


def _recovery(recovery: float) -> _Reason:
    percent = int(100 * recovery + 1e-6)
    if percent >= 90:
        return "high", f"{percent}% of the period has usable data."
    level: Grade = "medium" if percent >= 75 else "low"
    return level, f"Only {percent}% of the period has usable data; the top grade needs 90%."


def _height(record: Record, target_m: float, shear_measured: bool) -> Iterator[_Reason]:
    if record.evidence == "atlas":
        return
    heights_m = [*record.heights_m, *record.lidar_heights_m]
    nearest = min(heights_m, key=lambda height: abs(height - target_m))
    top = max(record.heights_m)
    if nearest == top and record.filled_share > _MOST_FILLED:
        yield (
            "medium",
            f"{record.filled_share:.0%} of the speeds at {top:g} m were filled from other heights.",
        )
    if abs(nearest - target_m) <= _AT_TARGET * target_m:
        yield "high", f"There are data from {nearest:g} m, at or near the height assessed."
        return
    top = max(heights_m)
    if top >= 2 / 3 * target_m - 1e-9:
        yield "high", f"The data reach {top:g} m, high enough to judge the wind at {target_m:g} m."
    else:
        least_share = 1 / 3 if shear_measured else 1 / 2
        yield (
            "medium" if top >= least_share * target_m else "low",
            f"The data reach only {top:g} m, well short of the {target_m:g} m assessed.",
        )
    if shear_measured:
        yield "high", "The change of wind with height comes from the data."
    else:
        yield "medium", "The change of wind with height is assumed, not measured."
