"""What is known of a station: a time series, frequency tables or published statistics.

Readers produce these records, the store keeps them, and the analysis consumes them. Values are
always in m/s, degrees clockwise from north, °C, hPa and percent.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from windsite.domain.atlas import AtlasClimate
from windsite.domain.setups import Clock, Setup, Unstated

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["speed", "direction", "temperature", "pressure", "humidity", "other"]
Statistic = Literal["mean", "std", "max", "min"]
Origin = Literal["mast", "lidar", "weather_station", "model", "unknown"]


@dataclass(frozen=True)
class Channel:
    """One column of a time series.

    `sensor` is shared by the mean, std, max and min columns of one instrument. `boom_deg` is the
    direction in which its boom points. Only horizontal wind speed has the kind `speed`, and only
    pressure at the site (not reduced to sea level) has the kind `pressure`.
    """

    name: str
    kind: Kind
    statistic: Statistic = "mean"
    height_m: float | None = None
    sensor: str = ""
    boom_deg: float | None = None
    source_unit: str | None = None


@dataclass(frozen=True)
class StationInfo:
    """A station's identity and place. `None` means that nobody has said."""

    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    utc_offset_h: float | None = None
    origin: Origin = "unknown"
    typical_year: bool = False
    simulated: bool = False
    offshore: bool = False
    approximate_position: bool = False


@dataclass(frozen=True)
class Series:
    """Measurements over time.

    `values` has one float64 column per channel, NaN where missing, on a sorted, unique, UTC index
    of interval starts. `step_s` is the usual interval; the stamps need not lie on a grid.
    """

    channels: tuple[Channel, ...]
    values: pd.DataFrame
    step_s: float
    unstated: Unstated = field(default_factory=Unstated)


@dataclass(frozen=True)
class FrequencyTable:
    """The share of time in each speed class, by sector.

    `shares[s][i]` lies between `edges_ms[i]` and `edges_ms[i + 1]`, and all shares add up to 1.
    `speeds_ms[i]` is the speed that stands for class i: its middle or, in a `labelled` table (one
    speed a row, such as "at least 3 m/s"), that speed, with the edges halfway between labels.
    A table without directions has one row and no `sectors_deg`.
    """

    height_m: float | None
    edges_ms: tuple[float, ...]
    speeds_ms: tuple[float, ...]
    shares: tuple[tuple[float, ...], ...]
    sectors_deg: tuple[float, ...] = ()
    period: str = "annual"
    labelled: bool = False


@dataclass(frozen=True)
class PeriodStatistics:
    """Published figures for a period: k and c, or mean and power density, or the mean alone."""

    height_m: float | None
    period: str = "annual"
    k: float | None = None
    c_ms: float | None = None
    mean_speed_ms: float | None = None
    power_density_wm2: float | None = None


@dataclass(frozen=True)
class FlagPeriod:
    """A period that a person or a cleaning log marks as bad, or (`lift`) as good after all.

    It runs from `start` up to but not including `end`, which is `None` while it lasts. Naive times
    are on the station's clock. `sensor` is "All", a channel name, or the start of channel names.
    """

    sensor: str
    start: datetime
    end: datetime | None
    reason: str
    lift: bool = False


@dataclass(frozen=True)
class Correction:
    """A recalibration, value × slope + offset, over a period. For a vane the offset is in degrees."""

    sensor: str
    slope: float = 1.0
    offset: float = 0.0
    start: datetime | None = None
    end: datetime | None = None
    reason: str = ""


@dataclass(frozen=True)
class Ruling:
    """A person's verdict on a finding, which the first four fields pick out even after later data.

    `message` is what the finding said at the time.
    """

    kind: str
    sensors: tuple[str, ...]
    start: datetime | None
    reference: str | None
    verdict: Literal["accepted", "overruled"]
    reason: str = ""
    message: str = ""


@dataclass(frozen=True)
class Evidence:
    """All that one file, or the whole store, holds on one station.

    `described_channels` carries heights and booms from a station description that has no values,
    and `described_on` is that description's date.
    `assumptions` are the readers' guesses, which the report repeats.
    """

    info: StationInfo = field(default_factory=StationInfo)
    series: Series | None = None
    tables: tuple[FrequencyTable, ...] = ()
    statistics: tuple[PeriodStatistics, ...] = ()
    flags: tuple[FlagPeriod, ...] = ()
    corrections: tuple[Correction, ...] = ()
    described_channels: tuple[Channel, ...] = ()
    assumptions: tuple[str, ...] = ()
    verdicts: tuple[Ruling, ...] = ()
    setups: tuple[Setup, ...] = ()
    clocks: tuple[Clock, ...] = ()
    described_on: str = ""
    atlas: AtlasClimate | None = None
