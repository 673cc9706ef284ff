"""`windsite farms`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windsite.cli.farms_refresh import share_bar
from windsite.cli.farms_view import print_farm, print_farms
from windsite.cli.options import AsJson
from windsite.cli.refresh import after_change
from windsite.cli.terminal import print_json, say
from windsite.cli.terrain_view import print_terrain
from windsite.domain.errors import UsageError
from windsite.domain.extras import farm_extra
from windsite.domain.farms import WAKE_MODELS, FarmOptions, Point
from windsite.domain.settings import validated
from windsite.results.farm import Farm
from windsite.services.connection import broker_url, open_store
from windsite.services.disk import read_bytes, write_atomically
from windsite.services.farms import listing
from windsite.services.terrain.crossing import with_cross_predictions
from windsite.services.terrain.maps import MAP_KINDS, map_file

if TYPE_CHECKING:
    from windsite.services.farms.defining import FarmRequest

app = typer.Typer()

_DRAWN = "CSV, GeoJSON, KML or KMZ"
_Layout = Annotated[Path | None, typer.Option(help=f"The turbines' positions: {_DRAWN}.")]
_Area = Annotated[Path | None, typer.Option(help=f"Land in which to search for a layout: {_DRAWN}.")]
_Count = Annotated[int | None, typer.Option(help="Turbines in the area. By default, as many as pay best.")]
_Spacing = Annotated[float | None, typer.Option(help="Least distance in a search, in rotors. At first 3.")]
_Seed = Annotated[int | None, typer.Option(help="Another seed gives another layout.")]
_Terrain = Annotated[
    list[Path] | None, typer.Option(help="Elevations: GeoTIFF, .asc, .hgt or WAsP .map. Repeat for tiles.")
]
_Resource = Annotated[
    list[Path] | None, typer.Option(help="A .wrg or .rsf. Repeat to add the mast's own point.")
]
_MaxSlope = Annotated[float | None, typer.Option(help="Steepest ground in a search. At first 0.2.")]
_OtherMasts = Annotated[
    list[str] | None, typer.Option(help="STATION=X,Y in the farm's metres, to test the flow model.")
]
_Replace = Annotated[bool, typer.Option("--replace", help="Take the place of a farm of this name.")]


@app.command()
@farm_extra()
def add(
    name: str,
    site: Annotated[str, typer.Option(help="The station whose wind it gets.")],
    turbine: Annotated[str, typer.Option(help="A name from `windsite turbines list`.")],
    layout: _Layout = None,
    area: _Area = None,
    count: _Count = None,
    spacing: _Spacing = None,
    seed: _Seed = None,
    hub_height: Annotated[float | None, typer.Option(help="In metres. By default the turbine's own.")] = None,
    rotor_diameter: Annotated[float | None, typer.Option(help="In metres, if the turbine has none.")] = None,
    turbulence: Annotated[float | None, typer.Option(help="Such as 0.07. By default as measured.")] = None,
    wake_model: Annotated[str, typer.Option(help=f"One of {', '.join(WAKE_MODELS)}.")] = "niayifar",
    crs: Annotated[str | None, typer.Option(help="The positions' projection, such as EPSG:32632.")] = None,
    mast_xy: Annotated[str | None, typer.Option(help="The mast as X,Y, in the same coordinates.")] = None,
    terrain: _Terrain = None,
    resource: _Resource = None,
    terrain_crs: Annotated[str | None, typer.Option(help="Of such files, if they state none.")] = None,
    terrain_unit: Annotated[str | None, typer.Option(help="Of the terrain's heights: m or ft.")] = None,
    max_slope: _MaxSlope = None,
    other_mast: _OtherMasts = None,
    replace: _Replace = False,
    as_json: AsJson = False,
) -> None:
    """Add a farm from its layout, or search for one in an area, and work out its yield."""
    from windsite.services.farms.defining import FarmRequest, Upload

    def upload(path: Path) -> Upload:
        return Upload(path.name, read_bytes(path))

    machine = {"turbine": turbine, "hub_height_m": hub_height, "rotor_diameter_m": rotor_diameter}
    wakes = {"wake_model": _model(wake_model), "turbulence": turbulence}
    placing = {"count": count, "spacing_rotors": spacing, "seed": seed, "max_slope": max_slope}
    ground = {
        "terrain_crs": terrain_crs,
        "terrain_unit": terrain_unit,
        "other_masts": _masts(other_mast or []),
    }
    request = FarmRequest(
        name=name,
        site=site,
        options=_options(machine, wakes, placing, ground),
        layout=upload(layout) if layout else None,
        area=upload(area) if area else None,
        terrain=[upload(path) for path in terrain or ()],
        resource=[upload(path) for path in resource or ()],
        crs=crs,
        mast=None if mast_xy is None else _point(mast_xy, "--mast-xy"),
        replace=replace,
    )
    _add(request, as_json)


def _options(*groups: Mapping[str, object]) -> FarmOptions:
    given = {key: value for group in groups for key, value in group.items() if value is not None}
    return validated(FarmOptions, given, "The farm")


def _add(request: "FarmRequest", as_json: bool) -> None:
    from windsite.services.farms.defining import add_farm

    with open_store() as store:
        after_change(store)
        with share_bar("Searching" if request.area else "Computing wakes") as watch:
            farm = add_farm(store, request, broker_url() is None, watch)
        _show(with_cross_predictions(store, farm), as_json)


@app.command("list")
def list_(
    site: Annotated[str | None, typer.Option(help="Only this station's.")] = None, as_json: AsJson = False
) -> None:
    """Compare the farms."""
    with open_store() as store:
        farms = listing.farms(store, site)
    if as_json:
        print_json({"farms": [farm.document() for farm in farms]})
    else:
        print_farms(farms)


@app.command()
def show(name: str, as_json: AsJson = False) -> None:
    """Print a farm's yield, losses, uncertainty, turbines and history."""
    with open_store() as store:
        _show(with_cross_predictions(store, listing.farm(store, name)), as_json)


@app.command()
def search(
    name: str, count: _Count = None, spacing: _Spacing = None, seed: _Seed = None, as_json: AsJson = False
) -> None:
    """Choose a new layout in a farm's area, for today's wind."""
    from windsite.services.farms.defining import search_again

    with open_store() as store:
        after_change(store)
        with share_bar("Searching") as watch:
            farm = search_again(store, name, count, spacing, seed, broker_url() is None, watch)
    _show(farm, as_json)


@app.command()
def move(
    name: str,
    turbine: str,
    to: Annotated[str, typer.Option(help="X,Y in metres, as `farms show` gives them.")],
    as_json: AsJson = False,
) -> None:
    """Move one turbine."""
    from windsite.services.farms.defining import move_turbine

    with open_store() as store:
        after_change(store)
        _show(move_turbine(store, name, turbine, *_point(to, "--to"), broker_url() is None), as_json)


@app.command()
def export(
    name: str, file: Annotated[Path, typer.Argument(help="A .geojson, .kml, .csv, .tif or .wrg file.")]
) -> None:
    """Write a farm's layout, with each turbine's yield; or its wind map, as GeoTIFF or resource grid."""
    from windsite.services.farms.exports import layout_file

    kind = file.suffix.lower().removeprefix(".")
    with open_store() as store:
        is_map = kind in MAP_KINDS
        data = map_file(store, listing.farm(store, name), kind) if is_map else layout_file(store, name, kind)
        write_atomically(file, data)
    say(f"Wrote {file}.")


@app.command()
def remove(name: str) -> None:
    """Remove a farm and its history."""
    from windsite.services.farms.defining import remove_farm

    with open_store() as store:
        say(f"Removed {remove_farm(store, name)!r}.")


def _show(farm: Farm, as_json: bool) -> None:
    if as_json:
        print_json(farm.document())
    else:
        print_farm(farm)
        print_terrain(farm)


def _model(text: str) -> str:
    """A model's key, however its authors or PyWake are spelt."""
    letters = "".join(filter(str.isalpha, text.lower()))
    others = {"noj": "jensen", "park": "jensen", "nygaard": "turbopark"}
    return others.get(letters) or next((key for key in WAKE_MODELS if letters.startswith(key)), text)


def _masts(texts: list[str]) -> dict[str, Point]:
    return {
        name: _point(place, "--other-mast, after STATION=,")
        for name, _, place in (t.rpartition("=") for t in texts)
    }


def _point(text: str, flag: str) -> Point:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        x = y = float("nan")
    if not abs(x) + abs(y) < 1e8:
        raise UsageError(f"{flag} takes two numbers with a comma between them, as in 500,-120, not {text!r}.")
    return x, y
