"""The portfolio, and its charts."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from windsite.domain.errors import NotFoundError
from windsite.reports import selections
from windsite.reports.figures import portfolio_chart, portfolio_charts
from windsite.reports.maps.drawing import marker_places, site_map
from windsite.reports.wording.portfolio import summarise
from windsite.reports.wording.terms import ORDERS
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
    matching = filters.apply(ranked.sites)
    located = selections.located(matching)
    summary = view.cached(("summary", filters.order), lambda: summarise(ranked))
    charts = portfolio_charts(ranked, "group-")
    places = marker_places(located, _MAP_WIDTH)[:_MOST_MARKERS].tolist() if located else []
    return page(
        request,
        "portfolio",
        view=view,
        portfolio=ranked,
        summary=summary,
        charts=charts,
        chart=images(charts, lambda name: link(request, f"/charts/{name}.svg")),
        filters=filters,
        chosen=filters.model_dump(exclude_defaults=True),
        orders={key: order.title for key, order in ORDERS.items()},
        sort=sort,
        reverse=reverse,
        listing=paged(in_order(matching, sort, reverse, filters.order), number),
        located=len(located),
        markers=list(zip(located, places, strict=False)),
        updating=view.updating(),
        changes=view.changes(),
        alerts=view.alerts(),
    )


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
