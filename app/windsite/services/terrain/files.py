"""Reads a farm's terrain and resource files, from the store or from an upload that is not stored yet."""

from collections.abc import Iterator, Mapping
from functools import partial

from windsite.analysis.terrain.resources import ResourceFlow
from windsite.domain.errors import InputError, UsageError
from windsite.domain.farms import FarmPlan, Point
from windsite.domain.terrain import Box, Terrain
from windsite.readers.registry import naming
from windsite.readers.terrain.elevation import read_rasters, terrain_around
from windsite.readers.terrain.rasters import Raster
from windsite.readers.terrain.resources import read_resources
from windsite.science import projections
from windsite.science.arrays import floats
from windsite.store import files
from windsite.store.database import Store

Fresh = Mapping[str, bytes]
"""Bytes by their SHA-256."""


def terrain_of(store: Store, plan: FarmPlan, view: Box, fresh: Fresh) -> Terrain | None:
    if not (tiles := _tiles(store, plan, fresh)):
        return None
    with naming(", ".join(each.name for each in plan.files if each.role == "terrain")):
        return terrain_around(tiles, view, plan.crs)


def resource_of(store: Store, plan: FarmPlan, fresh: Fresh) -> ResourceFlow | None:
    layers = []
    for name, data in _contents(store, plan, "resource", fresh):
        with naming(name):
            layers += read_resources(data, name)
    if plan.crs and plan.terrain_crs:
        placing = partial(projections.transform, from_crs=plan.crs, to_crs=plan.terrain_crs)
        return ResourceFlow(layers, placing) if layers else None
    return ResourceFlow(layers) if layers else None


def on_earth(store: Store, plan: FarmPlan, position: Point | None, fresh: Fresh) -> FarmPlan:
    """A plan in plain metres takes its projection from its terrain. `position` is the station's."""
    try:
        stated = plan.terrain_crs and projections.named_crs(plan.terrain_crs)
    except ValueError as error:
        raise UsageError(f"--terrain-crs: {error}.") from None
    tiles = [] if plan.crs else [tile for tile in _tiles(store, plan, fresh) if tile.crs]
    if plan.crs or not (own := tiles[0].crs if tiles else stated):
        return plan
    with naming(tiles[0].name if tiles else "--terrain-crs"):
        crs, note = _frame(plan, own, tiles, position)
    return plan.model_copy(update={"crs": crs, "notes": (*plan.notes, note)})


def _frame(plan: FarmPlan, own: str, tiles: list[Raster], position: Point | None) -> tuple[str, str]:
    """The terrain's own projection or its UTM zone, if the farm then lies on it; else one about the mast."""
    middle = floats(plan.points).mean(axis=0)
    centre = tiles[0].outline.mean(axis=0) if tiles else middle
    usable = projections.keeps_distances(own, centre)
    guess = (
        own if usable else projections.utm_zone(*projections.transform(centre, own, projections.DEGREES)[0])
    )
    on_it = any(tile.holds(projections.transform(middle, guess, tile.crs or own))[0] for tile in tiles)
    if on_it or (usable and not (tiles and plan.mast and position)):
        return guess, f"The farm's x and y are taken to be in the terrain's projection, {guess[:60]}."
    if plan.mast and position:
        centred = f"+lat_0={position[1]} +lon_0={position[0]} +x_0={plan.mast[0]} +y_0={plan.mast[1]}"
        note = "The farm's x and y are taken as metres east and north, placed on earth by the mast."
        return f"+proj=aeqd {centred} +datum=WGS84", note
    raise InputError(
        "it is not in the plain metres of the farm, whose place on earth is not known. Give the farm's "
        "projection with --crs, or --mast-xy at a station that has a position."
    )


def _tiles(store: Store, plan: FarmPlan, fresh: Fresh) -> list[Raster]:
    tiles = []
    for name, data in _contents(store, plan, "terrain", fresh):
        with naming(name):
            tiles += read_rasters(data, name, plan)
    return tiles


def _contents(store: Store, plan: FarmPlan, role: str, fresh: Fresh) -> Iterator[tuple[str, bytes]]:
    for each in plan.files:
        if each.role == role:
            yield each.name, fresh[each.sha256] if each.sha256 in fresh else _stored(store, each.sha256)


def stored_files(store: Store, plan: FarmPlan) -> Fresh:
    return {each.sha256: _stored(store, each.sha256) for each in plan.files}


def _stored(store: Store, sha256: str) -> bytes:
    with store.read() as tx:
        if (row := files.with_hash(tx, sha256)) is None:
            raise InputError("The farm's files have just been replaced or removed. Look at it again.")
    return files.load(store, row.id)
