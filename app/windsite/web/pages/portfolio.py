"""The portfolio, and its charts."""

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response

from windsite.domain.errors import NotFoundError
from windsite.reports import selections
from windsite.reports.figures import portfolio_chart, portfolio_charts
from windsite.reports.maps.drawing import marker_places, site_map
from windsite.reports.wording.grouping import rule
from windsite.reports.wording.portfolio import summarise
from windsite.reports.wording.terms import ORDERS, comparison_height, currency
from windsite.results.headline import Portfolio, RankedSite
from windsite.web.caches import revalidated
from windsite.web.dependencies import CurrentView, Server
from windsite.web.listing import Column, Filters, in_order, paged
from windsite.web.rendering import images, link, page

router = APIRouter()
_MAP_WIDTH = 390
_MOST_MARKERS = 150
PageNumber = Annotated[int, Query(alias="page")]
Chosen = Annotated[Filters, Depends()]


@router.get("/")
def portfolio(
    request: Request,
    view: CurrentView,
    filters: Chosen,
    sort: Column = "rank",
    reverse: bool = False,
    number: PageNumber = 1,
) -> Response:
    ranked = view.ranking(filters.order)
    whole = view.cached(("overview", filters.order), lambda: _overview(ranked))
    ordered = view.cached(
        ("in order", filters.order, sort, reverse),
        lambda: in_order(ranked.sites, sort, reverse, filters.order),
    )
    return page(
        request,
        "portfolio",
        view=view,
        portfolio=ranked,
        chart=images(whole["charts"], lambda name: link(request, f"/charts/{name}.svg")),
        filters=filters,
        chosen=filters.model_dump(exclude_defaults=True),
        orders={key: order.title for key, order in ORDERS.items()},
        sort=sort,
        reverse=reverse,
        listing=paged(filters.apply(ordered), number),
        updating=view.updating(),
        changes=view.changes(),
        alerts=view.alerts(),
        **(whole | _markers(filters.apply(ranked.sites)) if filters.narrow else whole),
    )


def _overview(ranked: Portfolio) -> dict[str, Any]:
    """What takes a look at every site, and is the same on each page of a ranking."""
    return {
        "summary": summarise(ranked),
        "charts": portfolio_charts(ranked, "group-"),
        "currency": currency(ranked),
        "comparison_height": comparison_height(ranked),
        "group_rule": rule(ranked.sites),
        **_markers(ranked.sites),
    }


def _markers(sites: Sequence[RankedSite]) -> dict[str, Any]:
    located = selections.located(sites)
    places = marker_places(located, _MAP_WIDTH)[:_MOST_MARKERS].tolist() if located else []
    return {"located": len(located), "markers": list(zip(located, places, strict=False))}


@router.get("/map.svg")
def map_of_sites(request: Request, server: Server, view: CurrentView, filters: Chosen) -> Response:
    def draw() -> str:
        ranked = view.ranking(filters.order)
        located = selections.located(filters.apply(ranked.sites))
        if not located:
            raise NotFoundError("None of these sites has coordinates.")
        return site_map(ranked.model_copy(update={"sites": located}), _MAP_WIDTH).svg("The sites by group")

    return revalidated(request, server.charts.get((view.key, filters), draw))


@router.get("/charts/{name}.svg")
def chart(request: Request, server: Server, view: CurrentView, name: str) -> Response:
    return revalidated(
        request, server.charts.get((view.key, name), lambda: portfolio_chart(view.ranking(), name))
    )


@router.get("/changes")
def changes(request: Request, view: CurrentView, number: PageNumber = 1) -> Response:
    since, found = view.changes()
    return page(request, "changes", view=view, since=since, listing=paged(found, number))


@router.get("/stations")
def unranked(request: Request, view: CurrentView, number: PageNumber = 1) -> Response:
    references = [station for station in view.stations().values() if station.is_reference]
    return page(
        request, "stations", view=view, references=references, listing=paged(view.ranking().unranked, number)
    )
