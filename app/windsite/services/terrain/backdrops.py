"""What an area is drawn on before there is a farm: the terrain about the mast, or a plain grid."""

from collections.abc import Sequence
from dataclasses import dataclass

from windsite.domain.errors import UsageError
from windsite.domain.extras import farm_extra
from windsite.domain.farms import Point
from windsite.domain.terrain import Box, GroundOptions
from windsite.readers.registry import naming
from windsite.readers.terrain.elevation import read_rasters, terrain_around
from windsite.readers.terrain.rasters import Raster
from windsite.results.terrain import TerrainMap
from windsite.science import projections
from windsite.science.arrays import floats
from windsite.science.projections import DEGREES


@dataclass(frozen=True)
class Backdrop:
    """`box` and `mast` are in metres in `crs`, or in plain metres."""

    box: Box
    crs: str | None = None
    mast: Point | None = None
    map: TerrainMap | None = None


def plain_grid(width_m: float, mast: Point = (0.0, 0.0), crs: str | None = None) -> Backdrop:
    return Backdrop(Box.around(floats([mast])).widened(width_m / 2), crs, mast)


@farm_extra()
def backdrop(
    terrain: Sequence[tuple[str, bytes]],
    options: GroundOptions,
    crs: str | None,
    mast: Point | None,
    position: Point | None,
    width_m: float,
) -> Backdrop:
    """`terrain` holds names and contents, and `position` is the station's longitude and latitude."""
    tiles = []
    for name, data in terrain:
        with naming(name):
            tiles += read_rasters(data, name, options)
    crs = _frame(crs, tiles)
    if mast is None and crs and position:
        ((x_m, y_m),) = projections.transform(position, DEGREES, crs).tolist()
        mast = x_m, y_m
    if tiles:
        with naming(", ".join(name for name, _ in terrain)):
            return _on_terrain(tiles, crs, mast, width_m)
    if crs and mast is None:
        raise UsageError("The station has no exact position. Give the mast's place with --mast-xy.")
    return plain_grid(width_m, mast or (0.0, 0.0), crs)


def _frame(stated: str | None, tiles: Sequence[Raster]) -> str | None:
    try:
        if stated and projections.is_geographic(stated):
            raise UsageError("An area is drawn in metres. Leave --crs empty, or give a projection in metres.")
        tile = next((each for each in tiles if each.crs), None)
        if stated or tile is None or tile.crs is None:
            return stated and projections.named_crs(stated)
        centre = tile.outline.mean(axis=0)
        if projections.keeps_distances(tile.crs, centre):
            return projections.named_crs(tile.crs)
        return projections.utm_zone(*projections.transform(centre, tile.crs, DEGREES)[0])
    except ValueError as error:
        raise UsageError(f"{error}.") from None


def _on_terrain(tiles: Sequence[Raster], crs: str | None, mast: Point | None, width_m: float) -> Backdrop:
    from windsite.analysis.terrain.linear import cut
    from windsite.analysis.terrain.maps import relief_map, thinned
    from windsite.analysis.terrain.relief import Relief

    middle = floats([tiles[0].outline.mean(axis=0)])
    if crs and tiles[0].crs:
        middle = projections.transform(middle, tiles[0].crs, crs)
    box = Box.around(floats([mast]) if mast else middle).widened(width_m / 2)
    terrain = terrain_around(tiles, box, crs)
    nodes = thinned(cut(terrain.heights, box))
    return Backdrop(Box.around(nodes.points_m), crs, mast, relief_map(Relief(terrain), nodes))
