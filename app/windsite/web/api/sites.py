"""The ranking, each site's results, and what they are assessed with."""

from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from windsite.results.headline import Order
from windsite.science.turbine_physics import doubts
from windsite.services.library import turbines
from windsite.web.api.documents import Alerts, History, SiteDocument, SitePage, TurbineDocument, Turbines
from windsite.web.dependencies import CurrentStation, CurrentView, Server

router = APIRouter(tags=["results"])


@router.get("/sites")
def list_sites(
    view: CurrentView,
    order: Order = "energy",
    offset: Annotated[int, Query(ge=0, le=10**9, description="Sites to skip.")] = 0,
    limit: Annotated[int, Query(ge=1, le=1000, description="Most sites to give; by default 100.")] = 100,
) -> SitePage:
    """The ranking, as `windsite portfolio --json` gives it, a page at a time."""
    ranked = view.ranking(order)
    return SitePage(
        **dict(ranked, sites=ranked.sites[offset : offset + limit]),
        updating=list(view.updating().values()),
        total=len(ranked.sites),
        offset=offset,
        limit=limit,
    )


@router.get("/sites/{slug}", response_model=SiteDocument)
def show_site(view: CurrentView, station: CurrentStation) -> Response:
    """One site's current results, as `windsite show --json` gives them. An unranked station gets 422.

    For a limited viewer, the length and the dates of a hidden reference are null.
    """
    return JSONResponse(view.site(station).document())


@router.get("/sites/{slug}/history")
def site_history(view: CurrentView, station: CurrentStation) -> History:
    """How the site's figures, group and rank have changed, oldest first."""
    return History(history=view.history(station))


@router.get("/turbines", response_model_exclude_unset=True)
def list_turbines(server: Server) -> Turbines:
    """The catalogue by rating, with the power curves."""
    found = sorted(
        turbines.catalogue(server.store).values(), key=lambda each: (each.rated_power_kw, each.name)
    )
    return Turbines(
        turbines=[TurbineDocument(**asdict(turbine), warnings=doubts(turbine)) for turbine in found]
    )


@router.get("/alerts")
def list_alerts(view: CurrentView) -> Alerts:
    """The open alerts, newest first."""
    return Alerts(alerts=view.alerts())
