"""The period and the channels that an address asks for."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated, Self

from fastapi import Depends, Query

from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.outputs import series
from windsite.services.outputs.pairs import Pairs, paired
from windsite.services.outputs.series import Column, Trace
from windsite.services.stations.managing import Station
from windsite.web.dependencies import CurrentStation, CurrentView

MOST_TRACES = 12
_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
_EARLIEST, _LATEST = datetime(1800, 1, 1, tzinfo=UTC), datetime(2201, 1, 1, tzinfo=UTC)
Day = Annotated[date | None, Query(ge=date(1800, 1, 1), le=date(2200, 12, 31), include_in_schema=False)]
AsStored = Annotated[bool, Query(description="The values without corrections, by hand or by a finding.")]


def utc(stamp: str) -> datetime:
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        raise UsageError(f"{stamp!r} is not a time. Write it like 2024-01-31 13:10.") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC)


@dataclass(frozen=True)
class Period:
    """From `start` up to but not including `end`, in UTC."""

    start: datetime
    end: datetime

    @classmethod
    def of(cls, start: datetime, end: datetime) -> Self:
        """In order, not empty, and within the years that a record can have."""
        first, last = sorted(min(max(each, _EARLIEST), _LATEST).astimezone(UTC) for each in (start, end))
        return cls(first, max(last, first + _MINUTE))

    @classmethod
    def whole(cls, station: Station) -> Self:
        if station.first_record is None or station.last_record is None:
            raise NotFoundError(f"{station.name} has no time series.")
        return cls.of(_midnight(station.first_record), _midnight(station.last_record) + _DAY)

    @property
    def seconds(self) -> tuple[float, float]:
        return self.start.timestamp(), self.end.timestamp()

    def moved(self, start: float, end: float) -> Self:
        """With each end moved by so many of its own lengths."""
        length = self.end - self.start
        return self.of(self.start + start * length, self.end + end * length)

    def address(self) -> dict[str, object]:
        return {"from": f"{self.start:%Y-%m-%dT%H:%M}", "until": f"{self.end:%Y-%m-%dT%H:%M}"}


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)


def _period(
    station: CurrentStation,
    start: Annotated[str, Query(alias="from", description="ISO 8601, UTC unless it says otherwise.")] = "",
    end: Annotated[str, Query(alias="until", description="Not included. By default all records.")] = "",
    first: Day = None,
    last: Day = None,
) -> Period:
    """`first` and `last` are whole days, both included."""
    whole = Period.whole(station)
    first, last = sorted((first, last)) if first and last else (first, last)
    return Period.of(
        utc(start) if start else _midnight(first) if first else whole.start,
        utc(end) if end else _midnight(last) + _DAY if last else whole.end,
    )


Asked = Annotated[Period, Depends(_period)]


@dataclass(frozen=True)
class Window:
    """A period, the channels on offer, and those to show."""

    period: Period
    columns: dict[str, Column]
    shown: list[Column]
    as_stored: bool

    def address(self, period: Period | None = None) -> dict[str, object]:
        return (period or self.period).address() | {
            "sensor": [column.key for column in self.shown],
            "stored": self.as_stored,
        }

    def traces(self, view: CurrentView) -> list[Trace]:
        whole = series.traces(view.store, self.shown, as_stored=self.as_stored)
        return [each.between(*self.period.seconds) for each in whole]


def _window(
    view: CurrentView,
    station: CurrentStation,
    period: Asked,
    sensor: Annotated[
        list[str] | None, Query(description="A channel, or @SLUG/CHANNEL of a reference. Up to 12.")
    ] = None,
    stored: AsStored = False,
) -> Window:
    """A page outlives a channel that was withdrawn, so unknown ones are passed over."""
    columns = series.columns_of(view, station)
    shown = series.chosen(columns, [key for key in sensor or () if key in columns])
    return Window(period, columns, (shown or series.main_columns(columns))[:MOST_TRACES], stored)


Shown = Annotated[Window, Depends(_window)]


@dataclass(frozen=True)
class Pairing:
    """Two channels, and the vane by whose direction they are sorted."""

    period: Period
    columns: dict[str, Column]
    x: Column
    y: Column
    vane: Column | None

    def address(self) -> dict[str, object]:
        return self.period.address() | {"x": self.x.key, "y": self.y.key, "vane": self.vane and self.vane.key}

    def pairs(self, view: CurrentView) -> Pairs:
        whole = series.traces(view.store, [self.x, self.y, *filter(None, [self.vane])])
        x, y, *vane = (each.between(*self.period.seconds) for each in whole)
        return paired(x, y, vane[0] if vane else None)


def _kind(columns: dict[str, Column], key: str) -> str:
    return series.chosen(columns, [key])[0].channel.kind


def _pairing(
    view: CurrentView,
    station: CurrentStation,
    period: Asked,
    x: Annotated[str, Query(description="A channel, or @SLUG/CHANNEL. By default the nearest like y.")] = "",
    y: Annotated[str, Query(description="By default the top anemometer.")] = "",
    vane: Annotated[str, Query(description="By default the vane nearest to y.")] = "",
    sensor: Annotated[list[str] | None, Query(include_in_schema=False)] = None,
) -> Pairing:
    """A link from the series brings that chart's channels as `sensor`."""
    columns = series.columns_of(view, station)
    if sensor and not (x or y):
        y = sensor[0]
        x = next((key for key in sensor[1:] if _kind(columns, key) == _kind(columns, y)), "")
    up = series.chosen(columns, [y])[0] if y else series.main_columns(columns)[0]
    across = series.chosen(columns, [x])[0] if x else series.nearest(columns, up, up.channel.kind) or up
    direction = series.chosen(columns, [vane])[0] if vane else series.nearest(columns, up, "direction")
    if direction and direction.channel.kind != "direction":
        raise UsageError(f"{direction.label} is not a direction.")
    return Pairing(period, columns, across, up, direction)


Paired = Annotated[Pairing, Depends(_pairing)]
