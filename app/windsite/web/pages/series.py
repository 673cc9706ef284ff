"""A station's series over a period, and the flags that people set on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from windsite.domain.errors import NotFoundError, UsageError
from windsite.domain.evidence import Channel, FlagPeriod
from windsite.services.access.views import View
from windsite.services.outputs import series
from windsite.services.stations import adjustments
from windsite.services.stations.managing import Station, station_channels
from windsite.web import drawings
from windsite.web.caches import revalidated
from windsite.web.dependencies import CurrentStation, CurrentView, Fields, RowId, Server
from windsite.web.forms import text
from windsite.web.rendering import page, see_other

router = APIRouter(prefix="/sites/{slug}")
_MOST_TRACES = 12
_DAY = timedelta(days=1)
_EARLIEST, _LATEST = date(1800, 1, 1), date(2200, 12, 31)


@dataclass(frozen=True)
class Window:
    """Whole UTC days, both included, and the channels to show."""

    first: date
    last: date
    channels: tuple[Channel, ...]
    shown: list[Channel]

    @property
    def bounds(self) -> tuple[datetime, datetime]:
        return datetime.combine(self.first, time(), UTC), datetime.combine(self.last + _DAY, time(), UTC)

    def address(self, shift: int = 0) -> dict[str, object]:
        """The parameters of this window, or of the one before or after it."""
        step = shift * (self.last - self.first + _DAY)
        first, last = (min(max(day + step, _EARLIEST), _LATEST) for day in (self.first, self.last))
        return {"first": first, "last": last, "sensor": [channel.name for channel in self.shown]}


def _window(
    server: Server,
    station: CurrentStation,
    first: Annotated[date | None, Query(ge=_EARLIEST, le=_LATEST)] = None,
    last: Annotated[date | None, Query(ge=_EARLIEST, le=_LATEST)] = None,
    sensor: Annotated[list[str] | None, Query()] = None,
) -> Window:
    """By default the last month, or the last two years of daily means, of the main sensors."""
    if station.first_record is None or station.last_record is None:
        raise NotFoundError(f"{station.name} has no time series.")
    spacing = (station.last_record - station.first_record) / max(station.records, 1)
    last = last or station.last_record.date()
    first = first or max(
        last - _DAY * (730 if spacing > _DAY / 2 else 30), min(station.first_record.date(), last)
    )
    channels = station_channels(server.store, station.name)
    shown = [channel for channel in channels if channel.name in (sensor or ())] or _main(channels)
    return Window(min(first, last), max(first, last), channels, shown[:_MOST_TRACES])


def _main(channels: Sequence[Channel]) -> list[Channel]:
    means = sorted((c for c in channels if c.statistic == "mean"), key=lambda c: -(c.height_m or 0))
    counts = {"speed": 2, "direction": 1, "temperature": 1}
    return [c for kind, count in counts.items() for c in [c for c in means if c.kind == kind][:count]]


Shown = Annotated[Window, Depends(_window)]


@router.get("/series")
def show(request: Request, view: CurrentView, station: CurrentStation, window: Shown) -> Response:
    return _page(request, view, station, window)


def _page(
    request: Request, view: View, station: Station, window: Window, status: int = 200, **more: object
) -> Response:
    traces = [series.trace(view.store, station, channel, *window.bounds) for channel in window.shown]
    context = {
        "window": window,
        "traces": traces,
        "frame": drawings.TRACE_FRAME,
        "flags": adjustments.list_flags(view.store, station.name),
        "form": {},
        "error": None,
    }
    return page(request, "series", status, view=view, station=station, tab="series", **context | more)


@router.get("/series.svg")
def chart(request: Request, server: Server, station: CurrentStation, window: Shown) -> Response:
    trace = series.trace(server.store, station, (window.shown or window.channels)[0], *window.bounds)
    return revalidated(request, drawings.trace_chart(trace, *window.bounds))


@router.post("/flags")
def add_flag(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, window: Shown, form: Fields
) -> Response:
    try:
        start, end = _utc(text(form, "start")), _utc(text(form, "end")) if text(form, "end") else None
        flag = FlagPeriod(
            text(form, "sensor"), start, end, text(form, "reason")[:200], text(form, "mark") == "good"
        )
        adjustments.add_flag(server.store, station.name, flag)
    except UsageError as error:
        return _page(request, view, station, window, 422, form=form, error=str(error))
    server.background.after_change()
    return see_other(request, f"/sites/{station.slug}/series", **window.address(), done="flagged")


@router.post("/flags/{number}/remove")
def remove_flag(
    request: Request, server: Server, station: CurrentStation, window: Shown, number: RowId
) -> Response:
    adjustments.remove_adjustment(server.store, station.name, "flags", number)
    server.background.after_change()
    return see_other(request, f"/sites/{station.slug}/series", **window.address(), done="unflagged")


def _utc(stamp: str) -> datetime:
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        raise UsageError(f"{stamp!r} is not a time. Write it like 2024-01-31 13:10.") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC)
