"""Wind farms: adding, searching, moving a turbine, and their figures."""

from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Depends, Form, Query, Response
from pydantic import BaseModel, ConfigDict, Field

from windsite.results.farm import Farm, FarmTurbine
from windsite.results.terrain import CrossPrediction
from windsite.web import farms
from windsite.web.dependencies import CurrentView, Server, require_editor
from windsite.web.farms import CurrentFarm, ExportKind, Move, NewFarm, Search, Variant

router = APIRouter(prefix="/farms", tags=["farms"])
_EDITORS = [Depends(require_editor)]
_FILE: dict[int | str, dict[str, Any]] = {200: {"content": {kind: {} for kind in farms.MEDIA_TYPES.values()}}}


class FarmDocument(BaseModel):
    """The JSON of `windsite farms show --json`, of which these are the main keys."""

    model_config = ConfigDict(extra="allow")

    name: str
    slug: str
    site: str
    turbine: str
    stale: bool = Field(description="It is waiting to be computed. Ask until this is false")
    progress: float | None = Field(description="From 0 to 1, while it is being computed")
    refusal: str | None
    gross_mwh: float | None
    waked_mwh: float | None
    wake_loss: float | None
    p50_mwh: float | None
    p90_mwh: float | None
    turbines: list[FarmTurbine]
    cross_predictions: list[CrossPrediction]
    warnings: list[str]


class Farms(BaseModel):
    farms: list[FarmDocument]


def _document(farm: Farm) -> FarmDocument:
    return FarmDocument(**farm.document())


def _accepted(farm: Farm, response: Response) -> FarmDocument:
    response.headers["Location"] = f"/api/v1/farms/{quote(farm.slug)}"
    return _document(farm)


@router.get("")
def list_farms(
    server: Server,
    view: CurrentView,
    site: Annotated[str | None, Query(description="Only its farms.")] = None,
) -> Farms:
    """By name."""
    return Farms(
        farms=[_document(farms.shown(server, view, each)) for each in farms.farms_in(server, view, site)]
    )


@router.post("", status_code=202, dependencies=_EDITORS)
def add_farm(
    server: Server,
    view: CurrentView,
    new: Annotated[NewFarm, Form(media_type="multipart/form-data")],
    response: Response,
) -> FarmDocument:
    """Check a farm, store it and queue its job. One that is refused gets 422, and nothing is stored."""
    return _accepted(farms.add(server, view, new), response)


@router.get("/{farm}")
def show_farm(farm: CurrentFarm) -> FarmDocument:
    """One farm. Until it has been computed, its figures are null."""
    return _document(farm)


@router.get("/{farm}/export.{kind}", response_class=Response, responses=_FILE)
def export_farm(server: Server, farm: CurrentFarm, kind: ExportKind) -> Response:
    """Its layout as GeoJSON, KML or CSV; or its wind map as GeoTIFF or a resource grid."""
    return farms.exported(server, farm, kind)


@router.post("/{farm}/search", status_code=202, dependencies=_EDITORS)
def search_layout(server: Server, farm: CurrentFarm, search: Search, response: Response) -> FarmDocument:
    """Choose a new layout in the farm's area."""
    return _accepted(farms.search(server, farm, search), response)


@router.post("/{farm}/move", dependencies=_EDITORS)
def move_turbine(server: Server, farm: CurrentFarm, move: Move) -> FarmDocument:
    """Move one turbine. A farm of more than 100 is queued, and a smaller one comes back computed."""
    return _document(farms.move(server, farm, move))


@router.post("/{farm}/variants", status_code=202, dependencies=_EDITORS)
def add_variant(server: Server, farm: CurrentFarm, variant: Variant, response: Response) -> FarmDocument:
    """Add a farm on the same land and terrain, to compare with this one."""
    return _accepted(farms.vary(server, farm, variant), response)


@router.delete("/{farm}", status_code=204, dependencies=_EDITORS)
def remove_farm(server: Server, farm: CurrentFarm) -> None:
    """Remove a farm and its history."""
    farms.remove(server, farm)
