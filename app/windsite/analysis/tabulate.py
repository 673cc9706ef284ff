"""A station's evidence as tables for other tools: a frequency table, or the series with its flags.

Each takes the references, since some faults are found, and corrected, only beside one.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from windsite.analysis.climate.directions import shared_out
from windsite.analysis.quality.clean_series import CleanSeries, Level
from windsite.analysis.quality.review import examine_with, review
from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Evidence, FrequencyTable
from windsite.domain.settings import FitSettings
from windsite.science.directions import sector_index, spread_directions_deg

# Other tools take a class at its middle, so calms get a sliver of their own.
_CALM_EDGE_MS = 0.01
_UNITS = {"speed": "m/s", "direction": "deg", "temperature": "degC", "pressure": "hPa", "humidity": "%"}


def frequency_table(
    evidence: Evidence,
    settings: FitSettings,
    height_m: float | None = None,
    sectors: int = 12,
    references: Sequence[Evidence] = (),
) -> FrequencyTable:
    """The wind as measured, after quality control, at a measured height: by default the top one."""
    if evidence.series is None:
        annual = {
            each.height_m: each for each in evidence.tables if each.period == "annual" and each.height_m
        }
        if not annual:
            raise InputError("A frequency table can be made only from a time series or an annual table.")
        return _with_calm_class(annual[_chosen_m(list(annual), height_m)])
    clean = review(evidence, settings, references).site
    if clean.coarse:
        raise InputError("Daily or monthly means hide the spread of speeds, so they make no frequency table.")
    levels = {level.height_m: level for level in clean.levels}
    return _tabulated(clean, levels[_chosen_m(list(levels), height_m)], sectors)


def _chosen_m(heights_m: Sequence[float], wanted_m: float | None) -> float:
    if wanted_m is None:
        return max(heights_m)
    nearest_m = min(heights_m, key=lambda each: abs(each - wanted_m))
    if abs(nearest_m - wanted_m) > 0.5:
        choices = ", ".join(f"{each:g}" for each in sorted(heights_m))
        raise InputError(f"Nothing was measured at {wanted_m:g} m. The heights are {choices} m.")
    return nearest_m


def _tabulated(clean: CleanSeries, level: Level, sectors: int) -> FrequencyTable:
    known = np.isfinite(level.speed_ms)
    speeds, weights = level.speed_ms[known], clean.durations_s[known] / clean.durations_s[known].sum()
    edges = np.concatenate(
        [[0.0], [_CALM_EDGE_MS] * bool((speeds == 0).any()), np.arange(0.5, speeds.max() + 1.5)]
    )
    # A speed recorded exactly on an edge lies half in each class.
    sides = [np.searchsorted(edges[1:], speeds + nudge) for nudge in (-1e-9, 1e-9)]
    directions = spread_directions_deg(clean.direction.values)[known] if clean.direction else np.nan * speeds
    sector = sector_index(directions, sectors, speeds)
    count = sectors if (sector >= 0).any() else 1
    shares = np.zeros((count + 1, len(edges) - 1))
    for side in sides:
        np.add.at(shares, (sector, side), weights / 2)
    return FrequencyTable(
        height_m=level.height_m,
        edges_ms=tuple(edges.tolist()),
        speeds_ms=tuple((low + high) / 2 for low, high in pairwise(edges.tolist())),
        shares=tuple(map(tuple, shared_out(shares[:-1], shares[-1]).tolist())),
        sectors_deg=tuple(index * 360 / count for index in range(count)) if count > 1 else (),
    )


def _with_calm_class(table: FrequencyTable) -> FrequencyTable:
    if table.speeds_ms[0] > 0:
        return table
    return replace(
        table,
        edges_ms=(0.0, _CALM_EDGE_MS, *table.edges_ms[1:]),
        speeds_ms=(0.0, table.edges_ms[1] / 2, *table.speeds_ms[1:]),
        shares=tuple((row[0], 0.0, *row[1:]) for row in table.shares),
    )


def stored_frame(
    evidence: Evidence, settings: FitSettings, references: Sequence[Evidence] = ()
) -> pd.DataFrame:
    """Every channel with its corrections and flagged records, and beside each flagged one its reasons."""
    flagged = examine_with(evidence, settings, references)[0].flagged
    columns: dict[str, object] = {}
    for channel in flagged.channels:
        heading = _heading(channel)
        while heading in columns:
            heading += "*"
        columns[heading] = flagged.values[channel.name]
        if flagged.codes[channel.name].any():
            columns[f"{heading} flag"] = pd.Categorical(flagged.labels(channel.name))
    return pd.DataFrame(columns, index=flagged.times).rename_axis("Timestamp")


def _heading(channel: Channel) -> str:
    """The file's own heading, unless it names a unit from which the values have been converted."""
    unit = _UNITS.get(channel.kind)
    if unit is None or channel.source_unit in (None, unit):
        return channel.name
    height = "" if channel.height_m is None else f" {channel.height_m:g}m"
    kind = f"wind {channel.kind}" if channel.kind in ("speed", "direction") else channel.kind
    return f"{kind}{height} {channel.statistic} ({unit})"


def clean_frame(
    evidence: Evidence, settings: FitSettings, references: Sequence[Evidence] = ()
) -> pd.DataFrame:
    """What the assessment uses: one speed for each height, with filled records marked."""
    clean = review(evidence, settings, references).site
    columns: dict[str, object] = {}
    for level in clean.levels:
        columns[f"Wind speed {level.height_m:g}m (m/s)"] = level.speed_ms
        if level.filled.any():
            columns[f"Filled flag {level.height_m:g}m"] = level.filled.astype(int)
    others = {
        "Wind direction (deg)": clean.direction,
        "Temperature (degC)": clean.temperature,
        "Pressure (hPa)": clean.pressure,
        "Relative humidity (%)": clean.humidity,
    }
    columns |= {name: track.values for name, track in others.items() if track is not None}
    return pd.DataFrame(columns, index=clean.times).rename_axis("Timestamp")
