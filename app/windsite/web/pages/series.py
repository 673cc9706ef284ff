"""A station's series over a period, and the flags and corrections that people set on it."""

from datetime import datetime
from typing import Literal

from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData

from windsite.domain.errors import UsageError
from windsite.domain.evidence import Correction, FlagPeriod
from windsite.services.access.views import View
from windsite.services.connection import Slug, Store
from windsite.services.stations import adjustments
from windsite.services.stations.managing import Station
from windsite.web import drawings
from windsite.web.caches import revalidated
from windsite.web.dependencies import CurrentStation, CurrentView, Fields, RowId, Server
from windsite.web.forms import number_in, text
from windsite.web.periods import MOST_TRACES, Period, Shown, Window, utc
from windsite.web.rendering import page, see_other

router = APIRouter(prefix="/sites/{slug}")
_PERIODS_LISTED = 15


@router.get("/series")
def show(request: Request, view: CurrentView, station: CurrentStation, window: Shown) -> Response:
    return _page(request, view, station, window)


def _page(
    request: Request, view: View, station: Station, window: Window, status: int = 200, **more: object
) -> Response:
    traces, slug = window.traces(view), Slug(station.slug)
    own = [trace for trace, column in zip(traces, window.shown, strict=True) if column.own]
    periods = [period for trace in own for period in trace.longest_periods(_PERIODS_LISTED)]
    findings = view.findings(station) if "finding" in request.query_params else []
    context = {
        "window": window,
        "whole": Period.whole(station),
        "around": lambda period: Period.of(period.start, period.end).moved(-0.5, 0.5),
        "most_traces": MOST_TRACES,
        "traces": list(zip(window.shown, traces, strict=True)),
        "periods": sorted(periods, key=lambda period: -period.records)[:_PERIODS_LISTED],
        "period_count": sum(trace.runs()[0].size for trace in own),
        "flags": adjustments.list_flags(view.store, slug),
        "corrections": adjustments.list_corrections(view.store, slug),
        "edits": view.edits(station),
        "judged": next(
            (each for each in findings if each.finding.id == request.query_params["finding"]), None
        ),
        "form": {},
        "error": None,
    }
    return page(request, "series", status, view=view, station=station, tab="series", **context | more)


@router.get("/series.svg")
def chart(request: Request, view: CurrentView, window: Shown) -> Response:
    period = window.period
    return revalidated(request, drawings.trace_chart(window.traces(view)[0], period.start, period.end))


@router.post("/flags")
def add_flag(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, window: Shown, form: Fields
) -> Response:
    """One form marks a period as bad or good, or recalibrates it."""
    try:
        _adjust(server.store, Slug(station.slug), form)
    except UsageError as error:
        return _page(request, view, station, window, 422, form=form, error=str(error))
    server.background.after_change()
    return _back(request, station, window)


def _adjust(store: Store, station: str, form: FormData) -> None:
    sensor, reason, mark = text(form, "sensor"), text(form, "reason")[:200], text(form, "mark")
    start = utc(text(form, "start"))
    end: datetime | None = utc(text(form, "end")) if text(form, "end") else None
    if mark != "recalibrate":
        adjustments.add_flag(store, station, FlagPeriod(sensor, start, end, reason, mark == "good"))
        return
    slope, offset = number_in(form, "slope", 1.0), number_in(form, "offset", 0.0)
    adjustments.add_correction(store, station, Correction(sensor, slope, offset, start, end, reason=reason))


@router.post("/flags/{number}/remove")
def remove_flag(
    request: Request, server: Server, station: CurrentStation, window: Shown, number: RowId
) -> Response:
    _remove(server, station, "flags", number)
    return _back(request, station, window)


@router.post("/corrections/{number}/remove")
def remove_correction(
    request: Request, server: Server, station: CurrentStation, window: Shown, number: RowId
) -> Response:
    _remove(server, station, "corrections", number)
    return _back(request, station, window)


def _remove(server: Server, station: Station, kind: Literal["flags", "corrections"], number: int) -> None:
    adjustments.remove_adjustment(server.store, Slug(station.slug), kind, number)
    server.background.after_change()


def _back(request: Request, station: Station, window: Window) -> Response:
    finding = request.query_params.get("finding")
    return see_other(
        request, f"/sites/{station.slug}/series", **window.address(), finding=finding, done="edit"
    )
