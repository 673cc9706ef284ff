"""Sites side by side."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from windsite.domain.errors import NotFoundError
from windsite.reports.figures import site_charts
from windsite.reports.selections import resource_at
from windsite.results.site import Site
from windsite.science.periods import MONTHS
from windsite.web import drawings
from windsite.web.caches import revalidated
from windsite.web.dependencies import CurrentView, Server
from windsite.web.pages.sites import loaded
from windsite.web.rendering import page

router = APIRouter(prefix="/compare")
_MOST = 6


def _sites(
    server: Server, view: CurrentView, site: Annotated[list[str] | None, Query()] = None
) -> list[Site]:
    slugs = list(dict.fromkeys(filter(None, site or ())))[:_MOST]
    return [loaded(server, view, view.station(slug)) for slug in slugs]


Compared = Annotated[list[Site], Depends(_sites)]


@router.get("")
def compare(request: Request, view: CurrentView, sites: Compared) -> Response:
    with_roses = [site for site in sites if "energy-rose" in site_charts(site)]
    drawn = {"heights": "Mean speed against height"}
    if any(month in resource_at(site) for site in sites for month in MONTHS):
        drawn["months"] = "Mean speed through the year, at the comparison height"
    return page(request, "compare", view=view, sites=sites, with_roses=with_roses, most=_MOST, drawn=drawn)


@router.get("/{name}.svg")
def chart(request: Request, sites: Compared, name: Literal["months", "heights"]) -> Response:
    if not sites:
        raise NotFoundError("Choose the sites to compare.")
    draw = drawings.monthly_comparison if name == "months" else drawings.profile_comparison
    return revalidated(request, draw(sites))
