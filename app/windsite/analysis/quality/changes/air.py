"""Thermometers and barometers that cannot be right. Air density, and so the yield, rests on them."""

from collections.abc import Iterator

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Remedy, Stretch
from windsite.analysis.quality.changes.sample import Sample
from windsite.analysis.quality.hand_edits import HandEdits
from windsite.analysis.quality.sensors import Fault, Sensor
from windsite.domain.evidence import Correction
from windsite.results.findings import Finding
from windsite.science.air import standard_pressure_hpa
from windsite.science.arrays import Floats
from windsite.science.homogeneity import Change, Homogeneity, Nature

_TEMPERATURE = Nature(season=10.0, wander=1.0, least=18.0)
_PRESSURE = Nature(season=5.0, wander=2.0, least=30.0)
_HOTTEST_YEAR_C, _HOTTEST_MONTH_C, _HOTTEST_DAY_C = 35.0, 43.0, 48.0
# Yield follows density about as it does a third of the speed, so this stands for 3% of density.
_DENSITY_DOUBT = 0.01
_LEAST_EFFECT_HPA = 20.0


def check_air(sample: Sample) -> list[Case]:
    sensors = sample.flagged.sensors
    return [
        *(
            case
            for each in sensors
            if each.channel.kind == "temperature"
            for case in _fahrenheit(sample, each)
        ),
        *(case for each in sensors if each.channel.kind == "pressure" for case in _barometer(sample, each)),
    ]


def _daily(sample: Sample, sensor: Sensor, low: float, high: float) -> Floats:
    """Values that were flagged as out of range count, since the wrong unit or offset puts them there."""
    values, codes = sensor.values[sample.records], sensor.codes[sample.records]
    kept = ((codes == 0) | (codes == Fault.OUT_OF_RANGE)) & (values > low) & (values < high)
    return sample.calendar.means(np.where(kept, values, np.nan))


def _steps(sample: Sample, daily: Floats, nature: Nature) -> list[Change]:
    return [each for each in Homogeneity(sample.days, daily, nature).changes() if each.until is None]


def _too_hot(daily: Floats, latitude: float | None) -> bool:
    """Beyond any place's year, month or days. Away from the tropics, the limits fall."""
    cooler = 0.4 * max(abs(latitude or 0) - 38, 0)
    if daily.size < 3:
        return False
    months = np.convolve(daily, np.ones(30) / 30, "valid") if daily.size >= 30 else daily[:0]
    year = daily.size >= 300 and daily.mean() > _HOTTEST_YEAR_C - cooler
    return bool(
        year
        or (months > _HOTTEST_MONTH_C - cooler).any()
        or np.quantile(daily, 0.9) > _HOTTEST_DAY_C - cooler
    )


def _fahrenheit(sample: Sample, sensor: Sensor) -> Iterator[Case]:
    daily = _daily(sample, sensor, -70, 125)
    if not _too_hot(daily[np.isfinite(daily)], sample.info.latitude):
        return
    changes = _steps(sample, daily, _TEMPERATURE)
    for part in cases.stretches(changes):
        if _too_hot(held := part.of(sample.days, daily), sample.info.latitude):
            finding = Finding(
                kind="temperature_unit",
                sensors=[sensor.name],
                start=part.start,
                end=part.end,
                action="corrected",
                message=f"{sensor.name} averages {held.mean():.0f} {part.text(sample.day_text)}, with days "
                f"of {held.max():.0f}, which is too hot for °C. It was read as °F, which makes the "
                f"mean {(held.mean() - 32) / 1.8:.0f} °C. Check the sensor's unit.",
                trace=cases.trace(f"{sensor.name} as read", sample.days, daily, changes, logs=False)
                if changes
                else None,
            )
            yield Case(finding, _to_celsius(sensor.name, part))


def _to_celsius(name: str, part: Stretch) -> Remedy:
    def remedy(edits: HandEdits) -> None:
        edits.correct(Correction(name, 1 / 1.8, -32 / 1.8, part.start, part.end))

    return remedy


def _barometer(sample: Sample, sensor: Sensor) -> Iterator[Case]:
    daily = _daily(sample, sensor, 450, 1100)
    if not np.isfinite(daily).any():
        return
    scattered = np.nanmean(np.abs(daily - np.nanmedian(daily))) >= _LEAST_EFFECT_HPA
    changes = _steps(sample, daily, _PRESSURE) if scattered else []
    for part in cases.stretches(changes):
        if said := _wrong_pressure(sample, sensor, part, daily):
            sure = bool(sample.info.elevation_m)
            done = (
                "It was left out, and air density comes from the rest of the record or the elevation."
                if sure
                else "It is used as it is, so air density may be wrong."
            )
            finding = Finding(
                kind="pressure",
                sensors=[sensor.name],
                start=part.start,
                end=part.end,
                action="excluded" if sure else "reported",
                message=f"{said} {done} Check the station's elevation and the barometer's offset, and that "
                "it is not reduced to sea level.",
                doubt=_DENSITY_DOUBT,
                trace=cases.trace(f"{sensor.name}, hPa", sample.days, daily, changes, logs=False)
                if changes
                else None,
            )
            yield Case(finding, cases.leave_out([sensor], part))


def _wrong_pressure(sample: Sample, sensor: Sensor, part: Stretch, daily: Floats) -> str | None:
    """Climate moves a mean more on mountains and near the poles, and weather moves that of a short record."""
    elevation_m, when = sample.info.elevation_m, part.text(sample.day_text)
    share, daily = part.share(sample.days, daily), part.of(sample.days, daily)
    if elevation_m is None:
        stepped = abs(part.level) * min(share, 1 - share) >= _LEAST_EFFECT_HPA
        return f"{sensor.name} is {part.level:+.0f} hPa from its earlier level {when}." if stepped else None
    expected_hpa = standard_pressure_hpa(min(elevation_m + sensor.height_m, 11_000))
    polar = abs(sample.info.latitude or 0) > 55
    reach_hpa = 22 + 0.006 * max(elevation_m, 0) + 15 * polar + 50 / max(daily.size, 1) ** 0.5
    if not daily.size or abs(daily.mean() - expected_hpa) <= max(reach_hpa, _LEAST_EFFECT_HPA / share):
        return None
    return (
        f"{sensor.name} averages {daily.mean():.0f} hPa {when}, where {expected_hpa:.0f} is usual at "
        f"{elevation_m:.0f} m."
    )
