"""A time series after quality control: one speed for each height, ready for statistics."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.domain.evidence import Origin
from windsite.results.findings import Finding
from windsite.results.quality import Quality
from windsite.science.arrays import Floats, floats
from windsite.science.periods import HOUR_S

COARSE_STEP_S = 20 * HOUR_S


def epoch_seconds(times: pd.DatetimeIndex) -> Floats:
    """Seconds since 1970, whatever the resolution of the index."""
    stamps = times.tz_localize(None).to_numpy()
    return floats((stamps - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


@dataclass(frozen=True)
class Level:
    """The best estimate of the wind at one height, NaN where there is none.

    `filled` marks speeds that came from other heights. `std_ms` is NaN wherever the speed is not measured.
    """

    height_m: float
    speed_ms: Floats
    filled: NDArray[np.bool_]
    std_ms: Floats | None = None

    @cached_property
    def measured_ms(self) -> Floats:
        """The speeds without the filled ones."""
        return np.where(self.filled, np.nan, self.speed_ms)


@dataclass(frozen=True)
class Track:
    """One other quantity at one height, NaN where flagged or missing."""

    height_m: float | None
    values: Floats


@dataclass(frozen=True)
class CleanSeries:
    """Every array runs along `times`, which are UTC interval starts.

    `durations_s` is the time that each record stands for, so that uneven reports can be weighted.
    `levels` rise in height and all have usable data. `direction` comes from the highest working
    vane, falling back to the others; `vanes` keeps each one apart, for veer.
    """

    times: pd.DatetimeIndex
    durations_s: Floats
    step_s: float
    utc_offset_h: float
    levels: tuple[Level, ...]
    direction: Track | None = None
    vanes: tuple[Track, ...] = ()
    temperature: Track | None = None
    pressure: Track | None = None
    humidity: Track | None = None
    quality: Quality | None = None
    warnings: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    origin: Origin = "unknown"
    typical_year: bool = False

    @property
    def top(self) -> Level:
        return self.levels[-1]

    @property
    def coarse(self) -> bool:
        """Whether the records are daily or longer means, which hide the spread of speeds."""
        return self.step_s >= COARSE_STEP_S

    @cached_property
    def times_s(self) -> Floats:
        return epoch_seconds(self.times)

    @cached_property
    def local_times(self) -> pd.DatetimeIndex:
        """Naive times on the station's clock."""
        return self.times.tz_localize(None) + pd.Timedelta(hours=self.utc_offset_h)

    @cached_property
    def months(self) -> NDArray[np.intp]:
        """Each record's local calendar month, 1 to 12."""
        return self.local_times.month.to_numpy(np.intp)

    @cached_property
    def hours(self) -> NDArray[np.intp]:
        """Each record's local hour, 0 to 23."""
        return self.local_times.hour.to_numpy(np.intp)
