"""The first stage: what the evidence says at the heights where it was taken."""

from calendar import month_name
from collections.abc import Sequence

from windsite.analysis.fit.atlas import fit_atlas, site_atlas
from windsite.analysis.fit.series import fit_series
from windsite.analysis.fit.summaries import fit_statistics, fit_tables
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.domain.settings import FitSettings
from windsite.results.fit import EvidenceKind, FitResult, Record

_MANY_CALMS = 0.15
_USUAL_MEANS_MS = (0.5, 14.0)
_LONGEST_GALE_DAYS = 30


def fit_site(
    evidence: Evidence,
    settings: FitSettings,
    references: Sequence[Evidence] = (),
    lidar: Evidence | None = None,
) -> FitResult:
    """Use the strongest kind of evidence that the station has: series, tables, statistics, an atlas."""
    atlas = site_atlas(evidence, settings)
    if evidence.series is not None:
        result = fit_series(evidence, _record(evidence, "series"), settings, references, lidar)
    elif evidence.tables:
        result = fit_tables(evidence.tables, _record(evidence, "table"))
    elif evidence.statistics:
        result = fit_statistics(evidence.statistics, _record(evidence, "statistics"))
    elif atlas:
        result = fit_atlas(atlas, _record(evidence, "atlas"))
    else:
        raise InputError("There are no wind data yet. Add a time series, a frequency table or statistics.")
    record = result.record.model_copy(update={"unlikely": _is_unlikely(result)})
    result = result.model_copy(update={"record": record, "atlas": atlas})
    if not result.fits and "fits" not in result.omitted:
        few = "Means over a day or more" if result.record.coarse else "So few different speeds"
        result.omitted["fits"] = f"{few} do not show the shape of the distribution."
    warnings = [*_evidence_warnings(evidence, result), *result.warnings]
    if references and result.long_term is None and settings.references and settings.long_term:
        warnings.append(f"No long-term correction was made. {result.omitted['long_term']}")
    if lidar and result.lidar is None:
        reason = result.omitted.get("lidar", "It can be paired only with a time series.")
        warnings.append(f"The lidar is not used. {reason}")
    assumptions = [*evidence.assumptions, *_assumptions(evidence, result)]
    return result.model_copy(update={"warnings": warnings, "assumptions": assumptions})


def _record(evidence: Evidence, kind: EvidenceKind) -> Record:
    info = evidence.info
    return Record(
        evidence=kind,
        origin=info.origin,
        heights_m=[],
        typical_year=info.typical_year,
        simulated=info.simulated,
        offshore=info.offshore,
        southern=(info.latitude or 0.0) < 0,
        elevation_m=info.elevation_m,
        utc_offset_h=info.utc_offset_h or 0.0,
    )


def _is_unlikely(result: FitResult) -> bool:
    """A few weeks, or one published month, may be as windy as no whole year is."""
    record, (low_ms, high_ms) = result.record, _USUAL_MEANS_MS
    lasting = record.data_days >= _LONGEST_GALE_DAYS if record.data_days else len(record.missing_months) < 11
    return result.measured.mean_speed_ms < low_ms or (lasting and result.measured.mean_speed_ms > high_ms)


def _evidence_warnings(evidence: Evidence, result: FitResult) -> list[str]:
    record, warnings = result.record, []
    if record.simulated:
        warnings.append("These data are simulated. They show the product, and describe no real place.")
    if record.unlikely:
        warnings.append(
            f"A mean speed of {result.measured.mean_speed_ms:.1f} m/s is hardly ever real. "
            "Check the unit and the sensor."
        )
    if record.missing_months:
        warnings.append(_missing_months(record.missing_months, corrected=result.long_term is not None))
    if record.coarse:
        warnings.append(
            "The records are daily or monthly means, which hide the spread of speeds. Energy is computed "
            "from an assumed spread (Weibull k = 2), and could be a quarter higher or lower."
        )
    if record.stepwise:
        warnings.append(
            "Every speed is repeated over many records, as no working anemometer's is. If they are daily or "
            "monthly means, the energy is understated by up to half: give one row for each mean."
        )
    if (result.measured.calm_share or 0.0) > _MANY_CALMS:
        warnings.append(
            f"{result.measured.calm_share:.0%} of the time is recorded as calm, which often means a "
            "sheltered or sluggish anemometer. Calms count as no wind at every height."
        )
    if sum(map(bool, (evidence.series is not None, evidence.tables, evidence.statistics))) > 1:
        used = "time series" if record.evidence == "series" else "frequency table"
        warnings.append(f"The station has several kinds of evidence. Only its {used} is used.")
    return warnings


def _missing_months(months: list[int], corrected: bool) -> str:
    held = [month for month in range(1, 13) if month not in months]
    names = ", ".join(month_name[month] for month in (held if 0 < len(held) <= 3 else months))
    names = f"all but {names}" if 0 < len(held) <= 3 else names
    if corrected:
        return (
            f"Months missing from the measurements: {names}. Their wind comes from the long-term reference."
        )
    return (
        f"Months missing: {names}. Annual figures assume that the rest of the year is like the part "
        "measured, and may be seasonally biased."
    )


def _assumptions(evidence: Evidence, result: FitResult) -> list[str]:
    assumptions = []
    if len(result.periods) > 1 and "annual" not in result.climate[-1].periods:
        assumptions.append("Annual and seasonal figures weight each calendar month by its days.")
    if len(result.periods) > 1 and evidence.info.latitude is None:
        assumptions.append("The latitude is not known, so seasons are those of the northern hemisphere.")
    if result.record.evidence == "statistics":
        assumptions.append("The wind follows the Weibull distribution that the published statistics imply.")
    return assumptions
