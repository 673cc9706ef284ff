"""Turbulence by speed and by sector, against the curves of IEC 61400-1."""

from collections.abc import Sequence

import numpy as np

from windsite.analysis.quality.clean_series import CleanSeries, Level
from windsite.domain.errors import UnsupportedError
from windsite.results.loads import Turbulence, TurbulenceBin
from windsite.science import iec
from windsite.science.arrays import Floats
from windsite.science.directions import sector_index
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.runs import Indices
from windsite.science.sampling import TEN_MINUTES_S, ten_minute_records
from windsite.science.turbulence import intensities_by_class, speed_class

_LEAST_SPEED_MS = 3.0
_LEAST_RECORDS = 100
_LEAST_IN_CLASS = 10
_LEAST_TO_JUDGE = 30
_JUDGED_SPEEDS_MS = (7.5, 20.0)
_SECTORS = 12


def describe_turbulence(clean: CleanSeries) -> Turbulence:
    """Turbulence at the highest level that records a standard deviation, from 3 m/s up."""
    if clean.step_s > HOUR_S:
        raise UnsupportedError("Turbulence needs records of an hour or less, and these are longer means.")
    level, records, speeds, stds = _highest_sample(clean)
    intensities = stds / speeds
    by_speed = _bins(intensities, speed_class(speeds), "speed_ms", 1.0)
    at_15 = next((item for item in by_speed if item.speed_ms == 15), None)
    return Turbulence(
        height_m=level.height_m,
        mean_intensity=float(intensities.mean()),
        mean_at_15_ms=at_15.mean_intensity if at_15 else None,
        representative_at_15_ms=at_15.representative_intensity if at_15 else None,
        by_speed=by_speed,
        by_sector=_by_sector(clean, records, intensities),
        iec_curves=_curves([item.speed_ms for item in by_speed if item.speed_ms]),
        category=category_of(by_speed),
        notes=_notes(clean, level, records.size),
    )


def category_of(by_speed: Sequence[TurbulenceBin], speed_ratio: float = 1.0) -> str | None:
    """The category where speeds are `speed_ratio` times those measured and σ is unchanged.

    It is judged from 7.5 to 20 m/s, which spans 0.2 to 0.4 Vref of every class, on at least three
    speed classes of 30 records.
    """
    low, high = _JUDGED_SPEEDS_MS
    judged = [
        (item.speed_ms * speed_ratio, item.representative_intensity * item.speed_ms)
        for item in by_speed
        if item.speed_ms and item.records >= _LEAST_TO_JUDGE and low <= item.speed_ms * speed_ratio <= high
    ]
    return iec.turbulence_category(judged) if len(judged) >= 3 else None


def _highest_sample(clean: CleanSeries) -> tuple[Level, Indices, Floats, Floats]:
    for level in reversed(clean.levels):
        if level.std_ms is None:
            continue
        records, speeds, stds = np.arange(len(clean.times)), level.speed_ms, level.std_ms
        if clean.step_s <= TEN_MINUTES_S / 2:
            records, speeds, stds = ten_minute_records(clean.times_s, clean.step_s, speeds, stds)
        usable = (speeds >= _LEAST_SPEED_MS) & (stds > 0) & (stds < speeds)
        if np.count_nonzero(usable) >= _LEAST_RECORDS:
            return level, records[usable], speeds[usable], stds[usable]
    if all(level.std_ms is None for level in clean.levels):
        raise UnsupportedError("Turbulence needs the standard deviation of speed, which was not recorded.")
    raise UnsupportedError(
        f"Turbulence needs {_LEAST_RECORDS} records of {_LEAST_SPEED_MS:g} m/s or more with a standard "
        "deviation, and there are fewer."
    )


def _bins(intensities: Floats, classes: Indices, label: str, width: float) -> list[TurbulenceBin]:
    found = intensities_by_class(intensities, classes)
    return [
        TurbulenceBin(
            records=int(found.records[index]),
            mean_intensity=float(found.mean[index]),
            representative_intensity=float(found.representative[index]),
            **{label: float(index * width)},
        )
        for index in np.flatnonzero(found.records >= _LEAST_IN_CLASS)
    ]


def _by_sector(clean: CleanSeries, records: Indices, intensities: Floats) -> list[TurbulenceBin]:
    if clean.direction is None:
        return []
    sectors = sector_index(clean.direction.values[records], _SECTORS)
    known = sectors >= 0
    return _bins(intensities[known], sectors[known], "sector_deg", 360 / _SECTORS) if known.any() else []


def _curves(speeds_ms: list[float]) -> dict[str, list[float]]:
    return {
        category: [iec.normal_turbulence_ms(category, speed) / speed for speed in speeds_ms]
        for category in reversed(iec.REFERENCE_INTENSITIES)
    }


def _notes(clean: CleanSeries, level: Level, records: int) -> list[str]:
    notes = []
    if level is not clean.top:
        notes.append(f"Turbulence is from {level.height_m:g} m, the highest level that records it.")
    if clean.step_s > 1.5 * TEN_MINUTES_S:
        minutes = f"{clean.step_s / 60:.0f}"
        notes.append(f"Deviations over {minutes} minutes overstate the standard's ten-minute turbulence.")
    if clean.origin == "lidar":
        notes.append("A lidar's turbulence differs from a cup's, on which the standard is based.")
    if records * max(clean.step_s, TEN_MINUTES_S) < 90 * DAY_S:
        notes.append("Turbulence rests on under three months of wind, and it changes with the seasons.")
    return notes
