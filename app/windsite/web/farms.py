"""What the farms' pages and API share: finding farms within a view, and changing them."""

import re
from math import isfinite
from typing import Annotated, Literal

from fastapi import Depends, Path, Response, UploadFile
from pydantic import Field

from windsite.domain.errors import NotFoundError, UsageError
from windsite.domain.extras import farm_extra
from windsite.domain.farms import MOST_TURBINES, FarmOptions, Point, WakeModel
from windsite.domain.settings import Height, Strict
from windsite.results.farm import Farm
from windsite.services.access.views import View
from windsite.services.connection import Slug
from windsite.services.farms import listing
from windsite.services.terrain.maps import MAP_KINDS, map_file
from windsite.web.dependencies import CurrentView, Runtime, Server
from windsite.web.forms import file_name

ExportKind = Literal["geojson", "kml", "csv", "tif", "wrg"]
MEDIA_TYPES = {
    "geojson": "application/geo+json",
    "kml": "application/vnd.google-earth.kml+xml",
    "csv": "text/csv",
    "tif": "image/tiff",
    "wrg": "text/plain",
}
# A moved turbine's figures are waited for, unless the farm is larger than this.
_MOST_AWAITED = 100
_ABSENT = "There is no such farm."
_FAILED = "It could not be computed."


class NewFarm(FarmOptions, defer_build=False):
    """It takes one of `layout`, `area` and `corners`."""

    name: str
    site: str = Field(description="The slug or name of the station whose wind it gets.")
    layout: UploadFile | None = Field(None, description="The turbines' positions: CSV, GeoJSON, KML or KMZ.")
    area: UploadFile | None = Field(None, description="Land to search, in the same formats.")
    corners: str = Field("", description="In place of a file, an area's corners: X,Y on each line.")
    crs: str | None = Field(None, description="The positions' projection, such as EPSG:32632.")
    mast_xy: str = Field("", description="The mast as X,Y. By default 0,0, for corners in plain metres.")
    terrain: list[UploadFile] = Field([], description="Elevations: GeoTIFF, .asc, .hgt or WAsP .map.")
    resource: list[UploadFile] = Field([], description="Resource files: .wrg or .rsf.")


class Search(Strict, defer_build=False):
    count: int | None = Field(None, ge=1, le=MOST_TURBINES, description="By default as many as pay best.")
    spacing_rotors: float | None = Field(None, ge=1, le=30)
    seed: int | None = Field(None, ge=0, lt=2**32)


class Move(Strict, defer_build=False):
    """To a point in the farm's own metres."""

    turbine: str
    x_m: float
    y_m: float


class Variant(Strict, defer_build=False):
    """What is left out stays. With a `count` or a spacing, the area is searched anew."""

    name: str
    turbine: str | None = None
    hub_height_m: Height | None = None
    wake_model: WakeModel | None = None
    count: int | None = Field(None, ge=1, le=MOST_TURBINES)
    spacing_rotors: float | None = Field(None, ge=1, le=30)


def farms_in(server: Runtime, view: View, site: str | None = None) -> list[Farm]:
    """Those of one site, or of all in the view. Only their figures may be shown: see `shown`."""
    if site:
        return listing.farms(server.store, Slug(view.station(site).slug))
    own = view.board.entries if view.board.scope else view.stations()
    return [each for each in listing.farms(server.store) if each.site_slug in own]


def shown(server: Runtime, view: View, farm: Farm) -> Farm:
    """The farm as its site holds it, where what it says of stations outside the view has been withheld."""
    if farm.result and farm.site_slug in view.board.entries:
        station = view.station(farm.site_slug)
        site = server.sites.get((view.key, station.slug), lambda: view.site(station))
        if own := next((each for each in site.farms if each.slug == farm.slug), None):
            return own.model_copy(update={"progress": farm.progress})
    if view.limited:
        return farm.model_copy(update={"result": None, "refusal": farm.refusal and _FAILED})
    return farm


def find(server: Runtime, view: View, slug: str) -> Farm:
    try:
        farm = listing.farm(server.store, Slug(slug))
        view.station(farm.site_slug)
    except NotFoundError:
        raise NotFoundError(_ABSENT) from None
    return shown(server, view, farm)


def _farm(server: Server, view: CurrentView, farm: Annotated[str, Path(description="Its slug.")]) -> Farm:
    return find(server, view, farm)


CurrentFarm = Annotated[Farm, Depends(_farm)]


def point(text: str, what: str) -> Point:
    try:
        x, y = map(float, re.split(r"\s*[,;]\s*|\s+", text.strip()))
    except ValueError:
        x = y = float("nan")
    if not isfinite(x + y):
        raise UsageError(f"{what} needs two numbers, as in 500,-120, not {text.strip()[:60]!r}.")
    return x, y


@farm_extra()
def add(server: Runtime, view: View, new: NewFarm) -> Farm:
    """Check it, store it and queue its job."""
    from windsite.services.farms.defining import FarmRequest, Upload, add_farm

    def sent(file: UploadFile) -> Upload:
        return Upload(file_name(file), file.file.read())

    lines = [line for line in new.corners.splitlines() if line.strip()]
    about_the_mast = lines and not (new.crs or new.terrain or new.resource)
    request = FarmRequest(
        name=new.name,
        site=Slug(view.station(new.site).slug),
        options=FarmOptions(**{name: getattr(new, name) for name in FarmOptions.model_fields}),
        layout=sent(new.layout) if new.layout else None,
        area=sent(new.area) if new.area else None,
        corners=[point(line, f"Corner {number}") for number, line in enumerate(lines, 1)],
        crs=new.crs,
        mast=point(new.mast_xy, "The mast") if new.mast_xy else (0.0, 0.0) if about_the_mast else None,
        terrain=list(map(sent, new.terrain)),
        resource=list(map(sent, new.resource)),
    )
    return _queued(server, add_farm(server.store, request, here=False))


@farm_extra()
def vary(server: Runtime, farm: Farm, variant: Variant) -> Farm:
    from windsite.services.farms.defining import vary_farm

    changes = variant.model_dump(exclude={"name"}, exclude_none=True)
    return _queued(server, vary_farm(server.store, Slug(farm.slug), variant.name, changes, here=False))


@farm_extra()
def search(server: Runtime, farm: Farm, wanted: Search) -> Farm:
    from windsite.services.farms.defining import search_again

    return _queued(server, search_again(server.store, Slug(farm.slug), **dict(wanted), here=False))


@farm_extra()
def move(server: Runtime, farm: Farm, to: Move) -> Farm:
    from windsite.services.farms.defining import move_turbine

    here = len(farm.plan.layout) <= _MOST_AWAITED
    return _queued(server, move_turbine(server.store, Slug(farm.slug), to.turbine, to.x_m, to.y_m, here))


def remove(server: Runtime, farm: Farm) -> None:
    from windsite.services.farms.defining import remove_farm

    remove_farm(server.store, Slug(farm.slug))


def _queued(server: Runtime, farm: Farm) -> Farm:
    server.background.wake()
    return farm


def exported(server: Runtime, farm: Farm, kind: ExportKind) -> Response:
    from windsite.services.farms.exports import layout_file

    store = server.store
    data = map_file(store, farm, kind) if kind in MAP_KINDS else layout_file(store, Slug(farm.slug), kind)
    stem = "-".join(re.findall("[a-z0-9]+", farm.slug)) or "farm"
    headers = {"Content-Disposition": f'attachment; filename="{stem}.{kind}"'}
    return Response(data, headers=headers, media_type=MEDIA_TYPES[kind])
