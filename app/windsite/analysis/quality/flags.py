"""A series with its flags: corrected values and, for each channel and record, why it is left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.analysis.quality.clean_series import epoch_seconds
from windsite.analysis.quality.hand_edits import HandEdits
from windsite.analysis.quality.rules import WEAK_SIGNAL, ruled_out
from windsite.analysis.quality.screening import screen
from windsite.analysis.quality.sensors import Codes, Fault, Sensor, companions
from windsite.analysis.quality.setups.applying import apply_setups
from windsite.analysis.quality.twins import Twins, by_height
from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Evidence, Series
from windsite.domain.settings import FitSettings
from windsite.results.findings import Finding
from windsite.science.arrays import Floats

_POSSIBLE = {
    "speed": (0.0, 80.0),
    "direction": (0.0, 360.0),
    "temperature": (-90.0, 60.0),
    "pressure": (450.0, 1100.0),
    "humidity": (0.0, 110.0),
}
_POSSIBLE_SPEEDS_MS = {"std": (0.0, 25.0), "max": (0.0, 115.0)}


@dataclass(frozen=True)
class Reason:
    text: str
    by_hand: bool = False


@dataclass(frozen=True)
class FlaggedSeries:
    """`values` and `codes` are keyed by channel name and run along `times` (UTC).

    `values` have the dated corrections applied and keep the flagged records. A record's code is 0
    if it is usable, else the key in `reasons` of the first reason found; flags by hand come first.
    `sensors` are the instruments, and `heights` the anemometers used at each height, lowest first.
    `findings` and `notes` come from dated set-ups and rules. `retired` channels ended by a recorded move.
    """

    times: pd.DatetimeIndex
    times_s: Floats
    step_s: float
    channels: tuple[Channel, ...]
    values: dict[str, Floats]
    codes: dict[str, Codes]
    reasons: dict[int, Reason]
    sensors: tuple[Sensor, ...]
    heights: tuple[Twins, ...]
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    retired: frozenset[str] = frozenset()

    def usable(self, channel: str) -> Floats:
        """A channel's values, with NaN where flagged."""
        return np.where(self.codes[channel] == 0, self.values[channel], np.nan)

    def labels(self, channel: str) -> NDArray[np.object_]:
        """Each record's reason in words, or "" where it has none."""
        words = np.array(["", *(reason.text for reason in self.reasons.values())], dtype=object)
        return words[self.codes[channel]]


def flagged_values(
    evidence: Evidence, settings: FitSettings, remedies: Sequence[Callable[[HandEdits], None]] = ()
) -> FlaggedSeries:
    """Apply set-ups, edits by hand, remedies, rules, the range check and, if `settings.qc`, the others."""
    applied = apply_setups(evidence, settings.qc)
    evidence, series = applied.evidence, applied.evidence.series
    if series is None or series.values.empty:
        raise InputError("There is no time series to check. Add a file of measurements over time.")
    times = pd.DatetimeIndex(series.values.index)
    edits = _edited(evidence, series, epoch_seconds(times))
    for remedy in remedies:
        remedy(edits)
    ruled = ruled_out(applied, edits.values, settings)
    for exclusion in ruled.exclusions:
        edits.exclude(exclusion.channels, exclusion.records, exclusion.reason)
    for channel in series.channels:
        _flag_impossible(channel, edits)
    sensors = [_sensor(c, edits) for c in series.channels if c.statistic == "mean" and c.kind != "other"]
    if settings.qc:
        heights, warnings = screen(sensors, edits.times_s, series.step_s, evidence.info)
    else:
        heights, warnings = [Twins((max(group, key=lambda s: s.count),)) for group in by_height(sensors)], []
    for sensor in sensors:
        _flag_companions(sensor, edits)
    reasons = {int(fault): Reason(fault.label) for fault in Fault}
    reasons |= {code: Reason(text, by_hand=text != WEAK_SIGNAL) for text, code in edits.reasons.items()}
    return FlaggedSeries(
        times=times,
        times_s=edits.times_s,
        step_s=series.step_s,
        channels=series.channels,
        values=edits.values,
        codes=edits.codes,
        reasons=reasons,
        sensors=tuple(sensors),
        heights=tuple(heights),
        warnings=(*edits.warnings, *ruled.warnings, *warnings),
        findings=(*applied.findings, *ruled.findings),
        notes=(*applied.notes, *ruled.notes),
        retired=applied.retired,
    )


def _edited(evidence: Evidence, series: Series, times_s: Floats) -> HandEdits:
    values = {c.name: np.ascontiguousarray(series.values[c.name], np.float64) for c in series.channels}
    edits = HandEdits(series.channels, times_s, evidence.info.utc_offset_h or 0.0, values)
    for correction in evidence.corrections:
        edits.correct(correction)
    for flag in evidence.flags:
        edits.flag(flag)
    return edits


def _flag_impossible(channel: Channel, edits: HandEdits) -> None:
    """Nothing lifts this flag: no analysis can use a speed of 9999."""
    if channel.kind == "other":
        return
    low, high = _POSSIBLE[channel.kind]
    if channel.kind == "speed":
        low, high = _POSSIBLE_SPEEDS_MS.get(channel.statistic, (low, high))
    elif channel.statistic == "std":
        low, high = 0.0, high - low
    values, codes = edits.values[channel.name], edits.codes[channel.name]
    codes[((values < low) | (values > high)) & (codes == 0)] = Fault.OUT_OF_RANGE


def _sensor(mean: Channel, edits: HandEdits) -> Sensor:
    name = next((c.name for c in companions(mean, edits.channels) if c.statistic == "std"), None)
    std = None if name is None else np.where(edits.codes[name] == 0, edits.values[name], np.nan)
    if std is not None and not (std > 0).any():
        std = None
    return Sensor(mean, edits.values[mean.name], edits.codes[mean.name], edits.lifted[mean.name], std)


def _flag_companions(sensor: Sensor, edits: HandEdits) -> None:
    flagged = np.flatnonzero(sensor.codes)
    for channel in companions(sensor.channel, edits.channels):
        codes = edits.codes[channel.name]
        records = flagged[(codes[flagged] == 0) & ~np.isnan(edits.values[channel.name][flagged])]
        codes[records] = sensor.codes[records]
