"""Jobs, sources, the record of edits, and the API's reference."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from windsite.services.access.views import view_for
from windsite.services.connection import Slug
from windsite.services.library.edits import list_edits
from windsite.services.outputs.schedules import list_schedules
from windsite.services.queue import listing, queueing
from windsite.services.queue.listing import State
from windsite.services.queue.status import status
from windsite.services.sources.registry import change_source, list_sources, run_source
from windsite.web.dependencies import CurrentUser, CurrentView, Fields, RowId, Server, require_editor
from windsite.web.forms import text
from windsite.web.rendering import page, see_other

router = APIRouter()
_EDITS_A_PAGE = 100
_EDITORS = [Depends(require_editor)]


@router.get("/jobs", dependencies=_EDITORS)
def jobs(request: Request, server: Server, state: State | None = None) -> Response:
    now = status(server.store)
    found = listing.list_jobs(server.store, [state] if state else listing.STATES)
    return page(request, "jobs", jobs=found, state=state, status=now)


@router.get("/jobs/{number}", dependencies=_EDITORS)
def job(request: Request, server: Server, user: CurrentUser, number: RowId) -> Response:
    # In this order, so that a page which says that the work has ended also shows all that it did.
    settled = listing.is_settled(server.store, number)
    found, view = listing.get_job(server.store, number), view_for(server.store, user)
    standings = {site.slug: site for site in view.ranking().sites if site.slug in found.stations}
    files_waiting = server.staging.waiting(user.id)
    return page(
        request,
        "job",
        job=found,
        settled=settled,
        view=view,
        standings=standings,
        files_waiting=files_waiting,
    )


@router.post("/jobs/{number}/retry")
def retry(request: Request, server: Server, number: RowId) -> Response:
    number = queueing.retry_job(server.store, number)
    server.background.wake()
    return see_other(request, f"/jobs/{number}")


@router.get("/sources", dependencies=_EDITORS)
def sources(request: Request, server: Server) -> Response:
    return page(
        request, "sources", sources=list_sources(server.store), schedules=list_schedules(server.store)
    )


@router.post("/sources/run")
def run(request: Request, server: Server, form: Fields) -> Response:
    number = run_source(server.store, text(form, "name"))
    server.background.wake()
    return see_other(request, f"/jobs/{number}")


@router.post("/sources/conflicts")
def settle_conflicts(request: Request, server: Server, form: Fields) -> Response:
    """The one option that names no place on the server, and no host that gets a login."""
    change_source(server.store, text(form, "name"), replace=text(form, "keep") == "new")
    return see_other(request, "/sources", done="source")


@router.get("/edits", dependencies=_EDITORS)
def edits(
    request: Request,
    view: CurrentView,
    site: str = "",
    before: Annotated[int | None, Query(ge=1, le=2**31 - 1)] = None,
) -> Response:
    station = view.station(site) if site else None
    found = list_edits(
        view.store, Slug(station.slug) if station else None, before=before, limit=_EDITS_A_PAGE + 1
    )
    return page(
        request, "edits", edits=found[:_EDITS_A_PAGE], more=len(found) > _EDITS_A_PAGE, station=station
    )


@router.get("/api")
def api_reference(request: Request) -> Response:
    return page(request, "api", schema=request.app.openapi(), base=request.base_url)
