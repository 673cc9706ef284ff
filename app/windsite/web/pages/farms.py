"""Wind farms: drawing one, watching its search, moving its turbines, and comparing them."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Depends, Query, Request, Response
from starlette.datastructures import FormData, UploadFile

from windsite.domain.errors import InputError, NotFoundError, UnsupportedError, UsageError
from windsite.domain.extras import MissingExtraError
from windsite.domain.farms import WAKE_MODELS
from windsite.domain.settings import Model, validated
from windsite.domain.terrain import GroundOptions
from windsite.reports.pages import site_context
from windsite.results.farm import Farm
from windsite.services.access.views import View
from windsite.services.library import turbines
from windsite.services.stations.managing import Station
from windsite.services.terrain.backdrops import Backdrop, backdrop, plain_grid
from windsite.web import farms, forms
from windsite.web.dependencies import CurrentStation, CurrentView, Fields, Runtime, Server, require_editor
from windsite.web.farm_maps import Sheet
from windsite.web.farms import CurrentFarm, Move, NewFarm, Search, Variant
from windsite.web.pages.sites import loaded
from windsite.web.rendering import images, link, page, see_other

router = APIRouter()
_EDITORS = [Depends(require_editor)]
_REFUSALS = (InputError, MissingExtraError, NotFoundError, UnsupportedError, UsageError)
_MOST_COMPARED = 4
_WIDTHS_KM = ("2", "5", "10", "20")
_USUAL_WIDTH_KM = "5"
_LABELS = {
    "area": "Area", "count": "Turbines to place", "crs": "Projection", "hub-height": "Hub height",
    "layout": "Layout", "mast-xy": "Mast", "max-slope": "Steepest slope", "spacing": "Least spacing",
    "rotor-diameter": "Rotor diameter", "terrain-crs": "Projection of the ground's files",
    "terrain-unit": "Unit of heights",
}  # fmt: skip
_OPTION = re.compile(rf"--({'|'.join(_LABELS)})(?![\w-])|, or give --replace")


@router.get("/farms")
def compare(
    request: Request, server: Server, view: CurrentView, farm: Annotated[list[str] | None, Query()] = None
) -> Response:
    slugs = list(dict.fromkeys(filter(None, farm or ())))[:_MOST_COMPARED]
    chosen = [farms.find(server, view, slug) for slug in slugs]
    every = farms.farms_in(server, view)
    return page(
        request, "farms", view=view, farms=every, chosen=chosen, sheet_of=Sheet.of, most=_MOST_COMPARED
    )


@router.get("/sites/{slug}/farms")
def of_site(request: Request, server: Server, view: CurrentView, station: CurrentStation) -> Response:
    return _site_page(request, server, view, station)


def _site_page(request: Request, server: Runtime, view: View, station: Station, **refused: Any) -> Response:
    ranked = view.board.entries.get(station.slug)
    return page(
        request,
        "farms-of-site",
        422 if refused else 200,
        view=view,
        station=station,
        tab="farms",
        farms=farms.farms_in(server, view, station.slug),
        usual_turbine=ranked and ranked.headline.turbine,
        limit_bytes=server.config.max_upload_bytes,
        widths_km=_WIDTHS_KM,
        **_choices(server) | _drawn_on(plain_grid(1000 * float(_USUAL_WIDTH_KM))) | refused,
    )


def _choices(server: Runtime) -> dict[str, Any]:
    found = sorted(
        turbines.catalogue(server.store).values(), key=lambda each: (-each.rated_power_kw, each.name)
    )
    return {"catalogue": found, "wake_models": WAKE_MODELS}


def _drawn_on(found: Backdrop) -> dict[str, Any]:
    return {"backdrop": found, "sheet": Sheet(found.box, found.map)}


@router.post("/farms", dependencies=_EDITORS)
def add(request: Request, server: Server, view: CurrentView, form: Fields) -> Response:
    """The frame of a drawing is that of the map on which it was made."""
    station = view.station(forms.text(form, "site"))
    sent = {name: _files(form, name) for name in ("terrain", "resource")}
    drawn = {name: found[0] for name in ("layout", "area") if (found := _files(form, name))}
    frame = forms.filled(form, ("crs",), "drawn.") if forms.text(form, "corners") else {}
    try:
        farm = farms.add(server, view, _read(NewFarm, form, frame | sent | drawn))
    except _REFUSALS as error:
        return _site_page(request, server, view, station, error=_worded(error), form=form)
    return see_other(request, _address(farm))


@router.post("/farms/backdrop", dependencies=_EDITORS)
def draw_on(request: Request, view: CurrentView, form: Fields) -> Response:
    """The part of the form that holds the map, for its script. Nothing is stored."""
    station, mast, width_km = (
        view.station(forms.text(form, "site")),
        forms.text(form, "mast_xy"),
        forms.text(form, "width_km"),
    )
    longitude, latitude = station.longitude, station.latitude
    exact = longitude is not None and latitude is not None and not station.approximate_position
    try:
        found = backdrop(
            [(forms.file_name(each), each.file.read()) for each in _files(form, "terrain")],
            _read(GroundOptions, form),
            forms.text(form, "crs") or None,
            farms.point(mast, "The mast") if mast else None,
            (longitude or 0.0, latitude or 0.0) if exact else None,
            1000 * float(width_km if width_km in _WIDTHS_KM else _USUAL_WIDTH_KM),
        )
    except _REFUSALS as error:
        return page(request, "farm-backdrop", 422, error=_worded(error), backdrop=None)
    return page(request, "farm-backdrop", **_drawn_on(found))


@router.get("/farms/{farm}")
def show(request: Request, server: Server, view: CurrentView, farm: CurrentFarm) -> Response:
    return _farm_page(request, server, view, farm)


def _farm_page(request: Request, server: Runtime, view: View, farm: Farm, **refused: Any) -> Response:
    station, report = view.station(farm.site_slug), {}
    if farm.result and station.slug in view.board.entries:
        report = site_context(loaded(server, view, station).model_copy(update={"farms": [farm]}))
        charts = f"/sites/{quote(station.slug)}/charts"
        report["chart"] = images(report["charts"], lambda name: link(request, f"{charts}/{quote(name)}.svg"))
    own = {"view": view, "station": station, "tab": "farms", "farm": farm, "sheet": Sheet.of(farm)}
    others = [each for each in farms.farms_in(server, view, station.slug) if each.slug != farm.slug]
    context = report | own | _choices(server) | refused
    return page(request, "farm", 422 if refused else 200, others=others, **context)


@router.post("/farms/{farm}/move", dependencies=_EDITORS)
def move(request: Request, server: Server, view: CurrentView, farm: CurrentFarm, form: Fields) -> Response:
    def moved() -> Response:
        to = _read(Move, form)
        farms.move(server, farm, to)
        was = next((each for each in farm.plan.layout if each.name == to.turbine), to)
        return see_other(request, _address(farm), moved=to.turbine, x=str(was.x_m), y=str(was.y_m))

    return _attempt(request, server, view, farm, moved)


@router.post("/farms/{farm}/search", dependencies=_EDITORS)
def search(request: Request, server: Server, view: CurrentView, farm: CurrentFarm, form: Fields) -> Response:
    def searched() -> Response:
        return see_other(request, _address(farms.search(server, farm, _read(Search, form))))

    return _attempt(request, server, view, farm, searched)


@router.post("/farms/{farm}/variants", dependencies=_EDITORS)
def vary(request: Request, server: Server, view: CurrentView, farm: CurrentFarm, form: Fields) -> Response:
    def varied() -> Response:
        variant = farms.vary(server, farm, _read(Variant, form, prefix="variant."))
        return see_other(request, "/farms", farm=[farm.slug, variant.slug])

    return _attempt(request, server, view, farm, varied, form=form)


@router.post("/farms/{farm}/remove", dependencies=_EDITORS)
def remove(request: Request, server: Server, farm: CurrentFarm) -> Response:
    farms.remove(server, farm)
    return see_other(request, f"/sites/{quote(farm.site_slug)}/farms", done="removed")


def _attempt(
    request: Request, server: Runtime, view: View, farm: Farm, change: Callable[[], Response], **kept: Any
) -> Response:
    try:
        return change()
    except _REFUSALS as error:
        return _farm_page(request, server, view, farm, error=_worded(error), **kept)


def _read(
    model: type[Model], form: FormData, more: Mapping[str, Any] | None = None, prefix: str = ""
) -> Model:
    return validated(
        model, forms.filled(form, tuple(model.model_fields), prefix) | dict(more or {}), "The form"
    )


def _files(form: FormData, name: str) -> list[UploadFile]:
    """A field in which no file was chosen is sent as a file without a name."""
    return [each for each in form.getlist(name) if isinstance(each, UploadFile) and each.filename]


def _worded(error: Exception) -> str:
    """Messages name the command line's options. Here they name the fields that stand for those."""
    return _OPTION.sub(lambda found: f"“{_LABELS[found[1]]}”" if found[1] else "", str(error))


def _address(farm: Farm) -> str:
    return f"/farms/{quote(farm.slug)}"
