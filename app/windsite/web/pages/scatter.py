"""Any two channels against each other."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from windsite.services.outputs.pairs import LEAST_SPEED_MS, SECTOR_DEG, Comparison, Pairs, compared
from windsite.web import scatters
from windsite.web.caches import revalidated
from windsite.web.dependencies import CurrentStation, CurrentView, Server
from windsite.web.periods import Paired
from windsite.web.rendering import page

router = APIRouter(prefix="/sites/{slug}")


def _compared(server: Server, view: CurrentView, pairing: Paired) -> tuple[Pairs, Comparison]:
    """Kept for the page's three charts."""
    key = view.key, pairing.x.station.id, pairing.y.station.id, *pairing.address().values()
    return server.pairs.get(key, lambda: (pairs := pairing.pairs(view), compared(pairs)))


@router.get("/scatter")
def show(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, pairing: Paired
) -> Response:
    return page(
        request,
        "scatter",
        view=view,
        station=station,
        tab="scatter",
        pairing=pairing,
        found=_compared(server, view, pairing)[1],
        least_speed_ms=LEAST_SPEED_MS,
        sector_deg=SECTOR_DEG,
    )


@router.get("/scatter/{name}.svg")
def chart(
    request: Request,
    server: Server,
    view: CurrentView,
    pairing: Paired,
    name: Literal["values", "direction", "time"],
) -> Response:
    draw = {"values": scatters.values, "direction": scatters.by_direction, "time": scatters.over_time}[name]
    return revalidated(request, draw(pairing, *_compared(server, view, pairing)))
