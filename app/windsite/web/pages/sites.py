"""A site's results, in the sections of its report, and their charts."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response

from windsite.domain.errors import NotFoundError
from windsite.reports.figures import site_chart
from windsite.reports.pages import site_context
from windsite.results.site import Site
from windsite.services.access.views import View
from windsite.services.queue.listing import get_job
from windsite.services.stations.managing import Station
from windsite.web.caches import revalidated
from windsite.web.dependencies import CurrentStation, CurrentView, Runtime, Server
from windsite.web.rendering import images, link, page
from windsite.web.staging import MOST_FILES_A_USER

router = APIRouter(prefix="/sites/{slug}")
_TAB_OF_SECTION = {
    "limits": "", "energy": "energy", "risk": "energy", "economics": "energy", "data": "data",
    "appendix": "data", "findings": "data", "farms": "energy", "history": "history",
}  # fmt: skip
_OTHER_SECTIONS = "wind"


def loaded(server: Runtime, view: View, station: Station, *, with_history: bool = False) -> Site:
    """The history grows without changing the view's key, so it is read afresh where it is shown."""
    site = server.sites.get((view.key, station.slug), lambda: view.site(station))
    return site.model_copy(update={"history": view.history(station)}) if with_history else site


@router.get("")
def summary(request: Request, server: Server, view: CurrentView, station: CurrentStation) -> Response:
    return _results(request, server, view, station, "")


@router.get("/results/{tab}")
def results(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, tab: str
) -> Response:
    if tab not in (*_TAB_OF_SECTION.values(), _OTHER_SECTIONS):
        raise HTTPException(404)
    return _results(request, server, view, station, tab)


def _results(request: Request, server: Runtime, view: View, station: Station, tab: str) -> Response:
    ranked, arrived = station.slug in view.board.entries, _arrived(request, server, station)
    edits = view.edits(station) if tab == "history" or arrived["jobs"] or not ranked else []
    shared = {"view": view, "station": station, "edits": edits} | arrived
    if not ranked:
        return page(request, "site-unranked", tab="", reason=view.why_unranked(station), **shared)
    context = site_context(loaded(server, view, station, with_history=tab == "history"))
    tabs = {section.id: _TAB_OF_SECTION.get(section.id, _OTHER_SECTIONS) for section in context["sections"]}
    context["sections"] = [section for section in context["sections"] if tabs[section.id] == tab]
    addresses = {key: f"/results/{own}" if own else "" for key, own in tabs.items() if own != tab}
    addresses |= {"findings": "/findings"} if "findings" in addresses else {}
    context["elsewhere"] = {
        key: link(request, f"/sites/{station.slug}{end}") for key, end in addresses.items()
    }
    context["chart"] = images(
        context["charts"], lambda name: link(request, f"/sites/{station.slug}/charts/{name}.svg")
    )
    return page(request, "site", tab=tab, **shared | context)


def _arrived(request: Request, server: Runtime, station: Station) -> dict[str, Any]:
    """The uploads that the address names. Their jobs are kept for only a few days."""
    user, jobs = request.state.user, []
    for number in request.query_params.getlist("job")[:MOST_FILES_A_USER] if user.role == "editor" else ():
        with suppress(NotFoundError):
            jobs += [get_job(server.store, int(number))] if number.isdecimal() and len(number) < 10 else []
    own = [job for job in jobs if station.slug in job.stations]
    return {"jobs": own, "files_waiting": server.staging.waiting(user.id) if own else []}


@router.get("/charts/{name}.svg")
def chart(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, name: str
) -> Response:
    site = loaded(server, view, station, with_history=name.endswith("history"))
    key = view.key, station.slug, name, len(site.history)
    return revalidated(request, server.charts.get(key, lambda: site_chart(site, name)))
