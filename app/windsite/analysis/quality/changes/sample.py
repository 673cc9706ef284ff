"""A record thinned to about one reading an hour, and its daily means. The checks of months need no more."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np

from windsite.analysis.quality.flags import FlaggedSeries
from windsite.analysis.quality.sensors import Fault, Sensor
from windsite.analysis.quality.twins import by_height
from windsite.domain.evidence import StationInfo
from windsite.science.arrays import Floats, floats
from windsite.science.directions import sector_index
from windsite.science.periods import DAY_S, HOUR_S
from windsite.science.runs import Indices, mean_of_present

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SECTORS = 12
_WINDY_MS = 4.0
_LASTING_DISPUTE_S = 15 * DAY_S


def moment(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=float(seconds))


def _undisputed(sensor: Sensor, step_s: float, records: slice) -> Floats:
    """The usable values, and those flagged only for disagreeing if they fill weeks or an end of the record.

    A lasting change causes such flags, and they may be on the wrong sensor. A short fault is left to them.
    """
    codes = sensor.codes[records]
    disputed = (codes == Fault.DISAGREES_WITH_TWIN) | (codes == Fault.DISAGREES_WITH_OTHER_HEIGHTS)
    at_an_end = max(disputed[: codes.size // 10 + 1].mean(), disputed[-codes.size // 10 :].mean()) > 0.5
    if np.count_nonzero(disputed) * step_s < _LASTING_DISPUTE_S and not at_an_end:
        return sensor.usable[records]
    return np.where((codes == 0) | disputed, sensor.values[records], np.nan)


@dataclass(frozen=True)
class Calendar:
    """The UTC day of each record, counted from the first."""

    times_s: Floats
    step_s: float

    @cached_property
    def _numbers(self) -> Indices:
        return np.floor((self.times_s + min(self.step_s, DAY_S) / 2) / DAY_S).astype(np.intp)

    @cached_property
    def index(self) -> Indices:
        return self._numbers - int(self._numbers[0])

    @cached_property
    def days(self) -> Floats:
        """Every day from the first to the last, since 1970."""
        return floats(np.arange(self._numbers[0], self._numbers[-1] + 1))

    def means(self, values: Floats, least_share: float = 0.6) -> Floats:
        """Each day's mean; NaN where it has under `least_share` of the values of a usual day."""
        known = np.isfinite(values)
        counts = np.bincount(self.index, known, self.days.size)
        sums = np.bincount(self.index, np.where(known, values, 0), self.days.size)
        return floats(sums / np.where(counts >= max(1, least_share * self._usual_count), counts, np.nan))

    @cached_property
    def _usual_count(self) -> float:
        counts = np.bincount(self.index)
        return float(np.median(counts[counts > 0]))


@dataclass(frozen=True, eq=False)
class Gauge:
    """One cup, or all those of one height, along a sample's records."""

    cups: tuple[Sensor, ...]
    speed_ms: Floats

    @property
    def names(self) -> list[str]:
        return [cup.name for cup in self.cups]

    @property
    def height_m(self) -> float:
        return max(cup.height_m for cup in self.cups)

    @cached_property
    def log(self) -> Floats:
        return log_of(self.speed_ms)

    @cached_property
    def windy_ms(self) -> float:
        """Ratios are steady only in a fair wind, or in the better half of a calm site's."""
        known = self.speed_ms[np.isfinite(self.speed_ms)]
        return min(_WINDY_MS, float(np.median(known))) if known.size else _WINDY_MS


def log_of(values: Floats) -> Floats:
    return np.log(np.where(values > 0, values, np.nan))


@dataclass(frozen=True)
class Wind:
    """A station's daily wind. `east` and `north` make up the mean unit vector of its windy records."""

    name: str
    modelled: bool
    days: Floats
    speed_ms: Floats
    roughness_ms: Floats
    east: Floats
    north: Floats

    @classmethod
    def of(
        cls, name: str, modelled: bool, calendar: Calendar, speed_ms: Floats, degrees: Floats | None
    ) -> "Wind":
        """Roughness is the mean change from one record to the next, which only records within a day give."""
        adjacent = np.diff(calendar.times_s, prepend=np.nan) <= min(1.5 * calendar.step_s, 3 * HOUR_S)
        changes_ms = np.where(adjacent, np.abs(np.diff(speed_ms, prepend=np.nan)), np.nan)
        vector = daily_vector(
            calendar, speed_ms, np.full(speed_ms.size, np.nan) if degrees is None else degrees
        )
        return cls(
            name, modelled, calendar.days, calendar.means(speed_ms), calendar.means(changes_ms), *vector
        )

    def on(self, days: Floats, values: Floats) -> Floats:
        """One of its daily series on other days."""
        index = (days - self.days[0]).astype(np.intp)
        inside = (index >= 0) & (index < self.days.size)
        return np.where(inside, values[np.where(inside, index, 0)], np.nan)


def daily_vector(calendar: Calendar, speed_ms: Floats, degrees: Floats) -> tuple[Floats, Floats]:
    """Vanes idle in light air, so that is left out. Single precision is ample, and much faster."""
    radians = np.radians(np.where(speed_ms >= 2, degrees, np.nan).astype(np.float32))
    return calendar.means(floats(np.sin(radians)), 0.25), calendar.means(floats(np.cos(radians)), 0.25)


def _thinned(times_s: Floats, step_s: float) -> tuple[slice, Calendar]:
    stride = max(1, int(HOUR_S // step_s))
    records = slice(None, None, stride)
    return records, Calendar(times_s[records], step_s * stride)


class Sample:
    """What the checks look at. `reference` is the long-term reference that follows the site best, if any."""

    def __init__(self, flagged: FlaggedSeries, info: StationInfo, reference: Wind | None = None) -> None:
        self.flagged, self.info, self.reference = flagged, info, reference
        self.records, self.calendar = _thinned(flagged.times_s, flagged.step_s)
        self.days = self.calendar.days

    @cached_property
    def cups(self) -> list[list[Gauge]]:
        """The anemometers of each height, lowest first."""
        groups = by_height(self.flagged.sensors, exact=self.info.origin in ("model", "lidar"))
        return [[Gauge((cup,), self.thinned(cup)) for cup in group] for group in groups]

    @cached_property
    def levels(self) -> list[Gauge]:
        return [_joined(cups) for cups in self.cups]

    @cached_property
    def main(self) -> Gauge:
        """The highest level among those with nearly the most data."""
        counts = [np.count_nonzero(np.isfinite(level.speed_ms)) for level in self.levels]
        return [
            level for level, count in zip(self.levels, counts, strict=True) if count >= 0.8 * max(counts)
        ][-1]

    @cached_property
    def degrees(self) -> Floats | None:
        vanes = [sensor for sensor in self.flagged.sensors if sensor.channel.kind == "direction"]
        fullest = max(vanes, key=lambda vane: vane.count, default=None)
        return None if fullest is None else fullest.usable[self.records]

    @cached_property
    def wind(self) -> Wind:
        modelled = self.info.origin == "model"
        return Wind.of(
            self.info.name or "the site", modelled, self.calendar, self.main.speed_ms, self.degrees
        )

    @cached_property
    def weather(self) -> Floats:
        """What moves a sound mast's ratios from day to day: the speed, and the share of each sector."""
        speeds = np.nan_to_num(self.calendar.means(self.main.log, 0), nan=1.5)[:, None]
        if self.degrees is None:
            return speeds
        sectors = sector_index(self.degrees, _SECTORS, floats(self.main.speed_ms >= self.main.windy_ms))
        cells = (self.calendar.index * _SECTORS + sectors)[sectors >= 0]
        counts = np.bincount(cells, minlength=self.days.size * _SECTORS).reshape(-1, _SECTORS)
        return np.column_stack((speeds, counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)))

    def thinned(self, sensor: Sensor) -> Floats:
        return _undisputed(sensor, self.calendar.step_s, self.records)

    def in_full(self, gauge: Gauge) -> Floats:
        """A gauge along every record, to time a change by."""
        return mean_of_present([_undisputed(cup, self.flagged.step_s, slice(None)) for cup in gauge.cups])

    def ratio(self, upper: Gauge, lower: Gauge) -> Floats:
        """Each day's mean log ratio, in the records in which the two have a fair wind between them."""
        windy = upper.speed_ms + lower.speed_ms >= upper.windy_ms + lower.windy_ms
        return self.calendar.means(np.where(windy, upper.log - lower.log, np.nan), 0.2)

    def day_text(self, seconds: float) -> str:
        """The date on the station's clock."""
        return f"{moment(seconds + (self.info.utc_offset_h or 0) * HOUR_S):%Y-%m-%d}"


def _joined(cups: list[Gauge]) -> Gauge:
    """The cups' mean, each scaled to the first, so that the loss of one makes no step."""
    if len(cups) == 1:
        return cups[0]
    scaled = []
    for cup in cups:
        ratios = cups[0].log - cup.log
        ratios = ratios[np.isfinite(ratios)]
        scaled.append(cup.speed_ms * np.exp(np.median(ratios) if ratios.size else 0))
    return Gauge(tuple(cup.cups[0] for cup in cups), mean_of_present(scaled))
