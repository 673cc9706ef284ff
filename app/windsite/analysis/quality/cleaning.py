"""From a station's stored series to one that statistics can be taken from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windsite.analysis.quality.changes.examination import Examined, examine
from windsite.analysis.quality.changes.gaps import check_gaps
from windsite.analysis.quality.clean_series import CleanSeries, Track
from windsite.analysis.quality.flags import FlaggedSeries
from windsite.analysis.quality.levels import build_levels
from windsite.analysis.quality.sensors import Sensor, fullest, of_kind
from windsite.analysis.quality.summary import daytime_warnings, peak_warnings, quality_warnings, summarise
from windsite.analysis.quality.vanes import best_direction
from windsite.analysis.quality.verdicts import acted_on, distinct, judged
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Kind
from windsite.domain.settings import FitSettings
from windsite.science.directions import sector_index
from windsite.science.runs import Indices
from windsite.science.sampling import durations_s


def clean_series(evidence: Evidence, settings: FitSettings) -> CleanSeries:
    """Leave out what is flagged and, if `settings.qc`, combine twins and fill gaps.

    Stored values are never changed. Raises `InputError` if no speed with a height is usable.
    """
    return assemble(examine(evidence, settings), evidence, settings)


def assemble(examined: Examined, evidence: Evidence, settings: FitSettings) -> CleanSeries:
    """One speed for each height, and the summary of what the checks found."""
    flagged, clean = examined.flagged, _combined(examined, evidence, settings)
    quality = summarise(flagged, clean, settings.qc)
    warnings = (
        *clean.warnings,
        *quality_warnings(quality, clean.utc_offset_h),
        *peak_warnings(flagged, clean),
        *daytime_warnings(clean),
    )
    clean = replace(clean, quality=quality, warnings=warnings)
    return _fairly_weighted(clean, flagged, evidence, reweigh=True) if settings.qc else clean


def assemble_reference(examined: Examined, evidence: Evidence) -> CleanSeries:
    """Without the summary, which nobody is shown. Gaps that favour some winds are only reported."""
    clean = _combined(examined, evidence, FitSettings())
    return _fairly_weighted(clean, examined.flagged, evidence, reweigh=False)


def _combined(examined: Examined, evidence: Evidence, settings: FitSettings) -> CleanSeries:
    flagged = examined.flagged
    unplaced = _require_speeds(flagged)
    durations = durations_s(flagged.times_s, flagged.step_s)
    vanes = of_kind(flagged.sensors, "direction")
    direction = best_direction(vanes, fall_back=settings.qc)
    fill = settings.qc and len(flagged.heights) > 1
    conditions = _conditions(flagged, direction) if fill else None
    levels, thin_levels = build_levels(flagged.heights, durations, conditions, bool(flagged.retired))
    return CleanSeries(
        times=flagged.times,
        durations_s=durations,
        step_s=flagged.step_s,
        utc_offset_h=evidence.info.utc_offset_h or 0.0,
        levels=tuple(levels),
        direction=direction,
        vanes=tuple(Track(vane.channel.height_m, vane.usable) for vane in reversed(vanes)),
        temperature=_air(flagged.sensors, "temperature"),
        pressure=_air(flagged.sensors, "pressure"),
        humidity=_air(flagged.sensors, "humidity"),
        warnings=(*flagged.warnings, *unplaced, *thin_levels),
        findings=tuple(distinct(examined.findings)),
        origin=evidence.info.origin,
        typical_year=evidence.info.typical_year,
    )


def _fairly_weighted(
    clean: CleanSeries, flagged: FlaggedSeries, evidence: Evidence, reweigh: bool
) -> CleanSeries:
    if clean.origin == "model":
        return clean
    top = next(twins for twins in flagged.heights if twins.height_m == clean.top.height_m)
    gaps = check_gaps(clean, [cup.name for cup in top.sensors], reweigh)
    if gaps is None:
        return clean
    (finding,) = judged([gaps.finding], evidence.verdicts)
    durations = gaps.durations_s if acted_on(finding) else clean.durations_s
    return replace(clean, durations_s=durations, findings=(*clean.findings, finding))


def _require_speeds(flagged: FlaggedSeries) -> list[str]:
    """Refuse a series without a usable speed at a known height; else warn of speeds without one."""
    cups = [sensor for sensor in flagged.sensors if sensor.channel.kind == "speed"]
    unplaced = ", ".join(f"'{cup.name}'" for cup in cups if cup.height_m <= 0 and cup.count)
    if flagged.heights:
        return [f"Speeds without a known height were ignored: {unplaced}."] if unplaced else []
    if unplaced:
        raise InputError(f"The height of {unplaced} is unknown. Give it in metres with --height.")
    if not cups:
        raise InputError("There is no mean wind speed. Gusts and maxima alone cannot be assessed.")
    codes = np.unique(np.concatenate([cup.codes for cup in cups]))
    reasons = ", ".join(flagged.reasons[code].text for code in codes.tolist() if code)
    if not reasons:
        raise InputError("Every wind speed is missing. Add a file that has speeds.")
    raise InputError(
        f"No wind speed is usable: all are flagged ({reasons}). If the data are sound, check their unit, "
        "lift the flags, or turn the automatic checks off with --no-qc."
    )


def _conditions(flagged: FlaggedSeries, direction: Track | None) -> Indices:
    """Shear follows the terrain upwind and the time of day: 12 sectors or none, by 4 quarters."""
    quarters = np.floor(flagged.times_s / 21600).astype(np.intp) % 4
    return quarters if direction is None else 4 * (sector_index(direction.values, 12) + 1) + quarters


def _air(sensors: Sequence[Sensor], kind: Kind) -> Track | None:
    """The highest sensor of a kind among those with nearly the most data."""
    found = of_kind(sensors, kind)
    if not found:
        return None
    best = fullest(found, 0.9)
    return Track(best.channel.height_m, best.usable)
