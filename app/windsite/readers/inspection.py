"""What was understood of a file, as a document of plain values."""

from dataclasses import asdict
from typing import Any

import numpy as np

from windsite.domain.evidence import Channel, Evidence, FrequencyTable, Series
from windsite.domain.reading import FileContents
from windsite.science.turbines import TURBINE_KINDS, Turbine

_ATLAS_KEYS = ("title", "roughnesses_m", "heights_m")


def describe(contents: FileContents) -> dict[str, Any]:
    """The document that `windsite inspect --json` prints. Counts and means come before quality control."""
    return {
        "format": contents.format,
        "assumptions": list(contents.assumptions),
        "stations": [_station(station) for station in contents.stations],
        "turbines": [_turbine(turbine) for turbine in contents.turbines],
    }


def _station(station: Evidence) -> dict[str, Any]:
    series = station.series
    return {
        **asdict(station.info),
        "records": len(series.values) if series else 0,
        "first": series.values.index[0].isoformat() if series else None,
        "last": series.values.index[-1].isoformat() if series else None,
        "step_s": round(series.step_s) if series else None,
        "channels": [_channel(channel, series) for channel in series.channels] if series else [],
        "described_channels": [asdict(channel) for channel in station.described_channels],
        "tables": [_table(table) for table in station.tables],
        "statistics": [asdict(figures) for figures in station.statistics],
        "atlas": station.atlas and {key: getattr(station.atlas, key) for key in _ATLAS_KEYS},
        "flags": [
            {**asdict(flag), "start": flag.start.isoformat(), "end": flag.end and flag.end.isoformat()}
            for flag in station.flags
        ],
    }


def _channel(channel: Channel, series: Series) -> dict[str, Any]:
    values = series.values[channel.name].dropna().to_numpy()
    mean = float(values.mean()) if len(values) else None
    if (channel.kind, channel.statistic) == ("direction", "mean") and len(values):
        mean = round(float(np.angle(np.exp(1j * np.radians(values)).mean(), deg=True)), 9) % 360
    return {**asdict(channel), "count": len(values), "mean": mean}


def _table(table: FrequencyTable) -> dict[str, Any]:
    mean_ms = sum(
        share * speed for row in table.shares for share, speed in zip(row, table.speeds_ms, strict=True)
    )
    return {
        "height_m": table.height_m,
        "period": table.period,
        "classes": len(table.speeds_ms),
        "sectors": len(table.sectors_deg),
        "mean_speed_ms": mean_ms,
    }


def _turbine(turbine: Turbine) -> dict[str, Any]:
    kind = next(name for name, kind in TURBINE_KINDS.items() if isinstance(turbine, kind))
    return {"kind": kind, **{k: list(v) if isinstance(v, tuple) else v for k, v in asdict(turbine).items()}}
