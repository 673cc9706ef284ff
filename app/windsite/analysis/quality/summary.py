"""What quality control found, as figures for the report and as warnings."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

import numpy as np

from windsite.analysis.quality.clean_series import CleanSeries, Track
from windsite.analysis.quality.flags import FlaggedSeries
from windsite.analysis.quality.levels import filled_share
from windsite.analysis.quality.sensors import Fault, Sensor
from windsite.analysis.quality.twins import Twins
from windsite.results.quality import FlaggedPeriod, Quality, SensorQuality, TwinRatio
from windsite.science.agreement import WINDY_MS
from windsite.science.arrays import Floats, floats
from windsite.science.directions import mean_direction_deg, sector_index
from windsite.science.flat_lines import STORM_MS
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.runs import Mask, bridged, counts_in, mean_of_present, runs

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MOST_PERIODS = 60
_RECENT_DAYS = 30


@dataclass(frozen=True)
class _Span:
    """The record's timeline, and where its anemometers had any reading."""

    times_s: Floats
    durations_s: Floats
    active: Mask

    @property
    def end_s(self) -> float:
        return float(self.times_s[-1] + self.durations_s[-1])

    def recovery(self, usable: Mask, since_s: float = -np.inf) -> float:
        first = min(int(np.searchsorted(self.times_s, since_s)), self.times_s.size - 1)
        covered = self.durations_s[first:].sum(where=usable[first:])
        return min(1.0, float(covered / (self.end_s - max(since_s, self.times_s[0]))))


def summarise(flagged: FlaggedSeries, clean: CleanSeries, automatic: bool) -> Quality:
    readings = [~np.isnan(s.values) for s in flagged.sensors if s.channel.kind == "speed"]
    span = _Span(flagged.times_s, clean.durations_s, np.logical_or.reduce(readings))
    usable = ~np.isnan(clean.top.speed_ms)
    periods = [period for sensor in flagged.sensors for period in _periods(sensor, flagged, span)]
    first_day, coverage = _calendar(span, usable, clean.utc_offset_h)
    return Quality(
        automatic=automatic,
        sensors=[_sensor_quality(sensor, flagged, span) for sensor in flagged.sensors],
        periods=sorted(periods, key=lambda period: -period.records)[:_MOST_PERIODS],
        first_day=first_day,
        daily_coverage=coverage,
        recent_recovery=span.recovery(usable, span.end_s - max(_RECENT_DAYS * DAY_S, clean.step_s)),
        raw_mean_speed_ms=_raw_mean_ms(flagged, clean.top.height_m),
        clean_mean_speed_ms=float(clean.top.speed_ms[usable].mean()),
        filled_share=filled_share(clean.top),
        notes=[*flagged.notes, *_notes(flagged, automatic)],
        unfilled_mean_speed_ms=float(np.nanmean(clean.top.measured_ms)),
        twin_ratios=[
            _twin_ratio(twins, clean.direction)
            for twins in flagged.heights
            if len(twins.sensors) > 1 and clean.direction
        ],
    )


def quality_warnings(quality: Quality, utc_offset_h: float) -> list[str]:
    """Failed sensors, anemometers and vanes that lost much data, and a mean that moved."""
    warnings = []
    for sensor in quality.sensors:
        faults = {text: count for text, count in sensor.flagged.items() if text != Fault.TOWER_SHADOW.label}
        cause = max(faults, key=lambda text: faults[text], default="")
        share = sum(faults.values()) / max(sensor.records, 1)
        if sensor.failed_since:
            day = (sensor.failed_since + timedelta(hours=utc_offset_h)).date()
            why = f" (mostly: {cause})" if share > 0.5 else ""
            warnings.append(f"{sensor.name} has given no usable data since {day}{why}.")
        elif share >= 0.05 and sensor.kind in ("speed", "direction"):
            warnings.append(f"{share:.0%} of the records of {sensor.name} were left out (mostly: {cause}).")
    raw, cleaned = quality.raw_mean_speed_ms, quality.unfilled_mean_speed_ms or quality.clean_mean_speed_ms
    if abs(cleaned - raw) > 0.02 * raw:
        warnings.append(
            f"Quality control moved the mean speed of the top sensors from {raw:.2f} to {cleaned:.2f} m/s."
        )
    return warnings


def peak_warnings(flagged: FlaggedSeries, clean: CleanSeries) -> list[str]:
    """Energy goes with the cube of speed, so a few high readings matter, whether left out or kept."""
    speeds = clean.top.speed_ms[~np.isnan(clean.top.speed_ms)]
    cups = next(twins.sensors for twins in flagged.heights if twins.height_m == clean.top.height_m)
    peaks = np.concatenate([_peaks_left_out_ms(cup) for cup in cups])
    cubes = speeds * speeds * speeds
    warnings = []
    if (added := np.sum(peaks**3) / len(cups)) > 0.01 * cubes.sum() > 0:
        warnings.append(
            f"Spikes or flat peaks of up to {peaks.max():.1f} m/s were left out ({peaks.size} of the "
            f"records). They would add {added / cubes.sum():.0%} to the power density: lift the flags "
            "if they are real."
        )
    if speeds.max() >= 25:
        freak = speeds > 2 * np.quantile(speeds, 0.99)
        if cubes[freak].sum() > 0.05 * cubes.sum():
            warnings.append(
                f"Rare winds of up to {speeds.max():.1f} m/s carry {cubes[freak].sum() / cubes.sum():.0%} of "
                "the power density. They were kept: check that they are real."
            )
    return warnings


def _peaks_left_out_ms(cup: Sensor) -> Floats:
    """A lone cup's flat line in a storm may be its ceiling, and not a fault."""
    flat_storm = (cup.codes == Fault.STUCK) & (cup.values >= STORM_MS)
    return floats(cup.values[(cup.codes == Fault.SPIKE) | flat_storm])


def daytime_warnings(clean: CleanSeries) -> list[str]:
    """Wind follows the sun, so a station that closes at night, or a logger that then sleeps, is biased."""
    usable = ~np.isnan(clean.top.speed_ms)
    if clean.coarse or clean.times_s[-1] - clean.times_s[0] < _RECENT_DAYS * DAY_S:
        return []
    by_hour = np.bincount(clean.hours[usable], clean.durations_s[usable], 24)
    by_quarter = np.convolve(np.append(by_hour, by_hour[:5]), np.ones(6), "valid")
    if by_quarter.min() >= by_quarter.max() / 3:
        return []
    start = int(by_quarter.argmin())
    return [
        f"The hours from {start:02}:00 to {(start + 6) % 24:02}:00 have far less data than others. "
        "Wind changes through the day, so the figures may be biased."
    ]


def _moment(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=float(seconds))


def _possible(sensor: Sensor) -> Floats:
    """The values before quality control, without those that no instrument can read."""
    return np.where(sensor.codes == Fault.OUT_OF_RANGE, np.nan, sensor.values)


def _mean(values: Floats, kind: str) -> float | None:
    values = values[np.isfinite(values)]
    if not values.size:
        return None
    if kind == "direction":
        return mean_direction_deg(values)
    return float(values.mean())


def _raw_mean_ms(flagged: FlaggedSeries, height_m: float) -> float:
    twins = next(twins for twins in flagged.heights if twins.height_m == height_m)
    return _mean(mean_of_present([_possible(sensor) for sensor in twins.sensors]), "speed") or 0.0


def _sensor_quality(sensor: Sensor, flagged: FlaggedSeries, span: _Span) -> SensorQuality:
    """A cup in the tower's shadow is working, so those records count as recovered."""
    present = ~np.isnan(sensor.values)
    sound = present & ((sensor.codes == 0) | (sensor.codes == Fault.TOWER_SHADOW))
    counts: dict[str, int] = {}
    for code, count in enumerate(np.bincount(sensor.codes[sensor.codes > 0])):
        if count:
            text = flagged.reasons[code].text
            counts[text] = counts.get(text, 0) + int(count)
    clean_mean = _mean(sensor.values[sound], sensor.channel.kind)
    return SensorQuality(
        name=sensor.name,
        kind=sensor.channel.kind,
        height_m=sensor.channel.height_m,
        records=int(np.count_nonzero(present)),
        recovery=span.recovery(sound),
        flagged=counts,
        raw_mean=_mean(_possible(sensor), sensor.channel.kind) if counts else clean_mean,
        clean_mean=clean_mean,
        failed_since=_failed_since(sensor, sound, span)
        if present.any() and sensor.name not in flagged.retired
        else None,
    )


def _failed_since(sensor: Sensor, sound: Mask, span: _Span) -> datetime | None:
    """When a sensor last worked, if it has been faulty for a day since, or silent for three."""
    after = sound.size - int(sound[::-1].argmax()) if sound.any() else 0
    codes, durations = sensor.codes[after:], span.durations_s[after:]
    faulty = (codes > 0) & (codes != Fault.ICING)
    silent = (codes == 0) & span.active[after:]
    lost_s = durations[faulty].sum() + durations[silent].sum() / 3
    failed = after == 0 or (lost_s >= DAY_S and codes.size >= 3)
    return _moment(span.times_s[after]) if failed else None


def _periods(sensor: Sensor, flagged: FlaggedSeries, span: _Span) -> list[FlaggedPeriod]:
    """The sensor's longest periods. Tower shadow follows the direction, not the calendar: it has none."""
    periods = []
    for code in np.flatnonzero(np.bincount(sensor.codes[sensor.codes > 0])).tolist():
        if code == Fault.TOWER_SHADOW:
            continue
        marked, reason = sensor.codes == code, flagged.reasons[code]
        starts, stops = runs(marked if reason.by_hand else bridged(marked, int(HOUR_S // flagged.step_s)))
        counts = counts_in(marked, starts, stops)
        periods += [
            FlaggedPeriod(
                sensor=sensor.name,
                reason=reason.text,
                start=_moment(span.times_s[starts[run]]),
                end=_moment(span.times_s[stops[run] - 1] + span.durations_s[stops[run] - 1]),
                records=int(counts[run]),
                by_hand=reason.by_hand,
            )
            for run in np.argsort(-counts, kind="stable")[:_MOST_PERIODS]
        ]
    return periods


def _calendar(span: _Span, usable: Mask, utc_offset_h: float) -> tuple[date, list[float]]:
    """The first local day, and the share of each day that usable records cover."""
    starts = span.times_s + utc_offset_h * HOUR_S
    first, last = starts[0] // DAY_S, np.ceil((starts[-1] + span.durations_s[-1]) / DAY_S)
    covered = np.where(usable, span.durations_s, 0.0)
    total = np.cumsum(covered)
    knots = np.column_stack((starts, starts + span.durations_s)).ravel()
    by_midnight = np.interp(
        np.arange(first, last + 1) * DAY_S, knots, np.column_stack((total - covered, total)).ravel()
    )
    return _moment(first * DAY_S).date(), np.round(np.diff(by_midnight) / DAY_S, 3).clip(0, 1).tolist()


def _twin_ratio(twins: Twins, direction: Track) -> TwinRatio:
    """A sample of the records is ample for the mean of a sector, which needs ten."""
    sample, cups = slice(None, None, direction.values.size // 20_000 + 1), twins.sensors[:2]
    first, second = (
        np.where(np.isin(cup.codes[sample], (0, Fault.TOWER_SHADOW)), cup.values[sample], np.nan)
        for cup in cups
    )
    sectors = sector_index(direction.values[sample], 36)
    windy = (np.minimum(first, second) >= WINDY_MS) & (sectors >= 0)
    counts, sums = (np.bincount(sectors[windy], each, 36) for each in (None, first[windy] / second[windy]))
    ratios = [
        round(float(total / count), 3) if count >= 10 else None
        for total, count in zip(sums, counts, strict=True)
    ]
    return TwinRatio(height_m=twins.height_m, sensors=[cup.name for cup in cups], by_sector=ratios)


def _notes(flagged: FlaggedSeries, automatic: bool) -> list[str]:
    if not automatic:
        return ["Automatic checks are off. Only impossible values and flags set by hand were left out."]
    return [
        f"The speed at {twins.height_m:g} m is the mean of {' and '.join(s.name for s in twins.sensors)}, "
        "leaving out any that is faulty or in the tower's shadow. Where only a shadowed one is left, its "
        "usual loss is made up."
        for twins in flagged.heights
        if len(twins.sensors) > 1
    ]
