"""A site's findings, as a list to work through."""

from datetime import timedelta
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response

from windsite.domain.errors import NotFoundError, UsageError
from windsite.reports.figures import site_charts
from windsite.results.findings import Finding
from windsite.services.access.views import View
from windsite.services.connection import Slug
from windsite.services.library.edits import OutdatedError, require_version
from windsite.services.outputs import series
from windsite.services.stations import findings
from windsite.services.stations.managing import Station
from windsite.web.dependencies import CurrentStation, CurrentView, Fields, Server
from windsite.web.forms import text
from windsite.web.pages.sites import loaded
from windsite.web.periods import Period
from windsite.web.rendering import page, see_other

router = APIRouter(prefix="/sites/{slug}/findings")
_AROUND = timedelta(days=30)


@router.get("")
def show(request: Request, server: Server, view: CurrentView, station: CurrentStation) -> Response:
    return _page(request, server, view, station)


def _page(
    request: Request, server: Server, view: View, station: Station, status: int = 200, **more: object
) -> Response:
    ranked = station.slug in view.board.entries
    return page(
        request,
        "findings",
        status,
        view=view,
        station=station,
        tab="findings",
        findings=sorted(view.findings(station), key=lambda each: each.finding.verdict is not None),
        charts=site_charts(loaded(server, view, station)) if ranked else {},
        edits=view.edits(station),
        **more,
    )


@router.get("/{finding_id}")
def place(request: Request, view: CurrentView, station: CurrentStation, finding_id: str) -> Response:
    """The series where the finding is, with the sensors that show it, before any correction hid it."""
    found = _finding(view, station, finding_id)
    address = _period(station, found).address() | {"sensor": _sensors(view, station, found)}
    stored = found.action == "corrected"
    return see_other(request, f"/sites/{station.slug}/series", **address, stored=stored, finding=found.id)


def _finding(view: View, station: Station, finding_id: str) -> Finding:
    found = next((each.finding for each in view.findings(station) if each.finding.id == finding_id), None)
    if found is None:
        raise NotFoundError(f"{station.name} no longer has this finding.")
    return found


def _period(station: Station, finding: Finding) -> Period:
    """What it covers, and enough on either side to see the change. A reference's may predate the site."""
    whole = Period.whole(station)
    covered = Period.of(finding.start or whole.start, finding.end or whole.end)
    margin = max(_AROUND, (covered.end - covered.start) / 2)
    start = covered.start - margin
    return Period.of(
        start if finding.reference and finding.start else max(start, whole.start),
        min(covered.end + margin, max(whole.end, covered.end)),
    )


def _sensors(view: View, station: Station, finding: Finding) -> list[str]:
    columns = series.columns_of(view, station)
    owner = finding.reference or station.name
    held = {key: column for key, column in columns.items() if column.station.name == owner}
    named = [column for column in held.values() if column.channel.name in finding.sensors]
    named = named or [column for column in held.values() if column.channel.kind == "speed"][:1]
    beside = [series.nearest(columns, column, column.channel.kind) for column in named[:1] if len(named) < 2]
    return [column.key for column in (*named, *beside) if column]


@router.post("/{finding_id}")
def judge(
    request: Request,
    server: Server,
    view: CurrentView,
    station: CurrentStation,
    form: Fields,
    finding_id: str,
    verdict: Annotated[Literal["accepted", "overruled", "reopened"], Form()],
) -> Response:
    slug, standing = Slug(station.slug), _finding(view, station, finding_id).verdict
    try:
        require_version(text(form, "version"), standing or "open", "this finding's verdict")
        if verdict == "reopened":
            findings.reopen(server.store, slug, finding_id)
        else:
            findings.judge(server.store, slug, finding_id, verdict, text(form, "reason"))
    except (OutdatedError, UsageError) as error:
        status = 409 if isinstance(error, OutdatedError) else 422
        return _page(request, server, view, station, status, error=str(error))
    server.background.after_change()
    return see_other(request, f"/sites/{station.slug}/findings", done="edit")
