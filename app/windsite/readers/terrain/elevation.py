"""Elevation files brought into a farm's frame, as one square grid in metres."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.terrain import Box, GroundOptions, HeightUnit, Terrain
from windsite.readers.files.source import Source
from windsite.readers.terrain import contours, rasters
from windsite.readers.terrain.members import members
from windsite.readers.terrain.rasters import Raster
from windsite.readers.terrain.voids import mended
from windsite.science import geotiff, projections
from windsite.science.arrays import Floats, floats
from windsite.science.grids import Grid

COARSEST_M = 250.0
_COARSE_M = 50.0
_FINEST_M = 10.0
_MOST_NODES = 1000
_USUAL_NODES = 600
_MARGINS_M = (5000.0, 15000.0)
_STRIP_CELLS = 4_000_000
_METRES = {"m": 1.0, "ft": 0.3048}
_LOWEST_M, _HIGHEST_M = -450.0, 8900.0
# No-data marks that files use without declaring them.
_BLANKS = (9999.0, 32767.0, 65535.0)
_WIND_SPEEDS_MS = (3.0, 14.0)


def read_rasters(data: bytes, name: str, options: GroundOptions) -> list[Raster]:
    """The file's rasters, each with the projection and unit that it or the user states."""
    found = [_raster(source) for source in members(data, name, (".tif", ".tiff", ".asc", ".map", ".hgt"))]
    return [_settled(raster, options) for raster in found]


def _raster(source: Source) -> Raster:
    if source.data.startswith(geotiff.MAGIC):
        return rasters.read_geotiff(source)
    if source.suffix == ".hgt":
        return rasters.read_hgt(source)
    if rasters.is_asc(source):
        return rasters.read_asc(source)
    if contours.is_map(source):
        return contours.read_map(source)
    raise InputError("it is not an elevation model. Give a GeoTIFF, an .asc, an SRTM .hgt or a WAsP .map.")


def _settled(raster: Raster, options: GroundOptions) -> Raster:
    crs, notes = raster.crs or options.terrain_crs, raster.notes
    in_degrees = (np.abs(raster.outline) <= (360, 90)).all() and np.abs(raster.affine[:, :2]).max() < 0.1
    if crs is None and in_degrees:
        crs, notes = projections.DEGREES, (*notes, f"{raster.name} states no projection, and is in degrees.")
    unit = options.terrain_unit or raster.unit or _unit_of(crs)
    return replace(raster, crs=crs, unit=unit, notes=notes)


def _unit_of(crs: str | None) -> HeightUnit:
    """Maps in feet come with heights in either unit, so neither is a safe guess."""
    across, *up = (1.0,) if crs is None else projections.axis_units(crs)[1:]
    if up:
        return "ft" if abs(up[0] - _METRES["ft"]) < 0.01 else "m"
    if abs(across - _METRES["ft"]) < 0.01:
        raise InputError(
            "its projection is in feet, and it does not state the unit of its heights. "
            "Give --terrain-unit ft or --terrain-unit m."
        )
    return "m"


def terrain_around(tiles: Sequence[Raster], farm: Box, crs: str | None) -> Terrain:
    """The ground under a farm and at least 5 km around it, as far as the files reach. The first tile wins."""
    outlines = [Box.around(_moved(tile.outline, tile.crs, crs)) for tile in tiles]
    cell_m = min(_cell_m(tile, crs) for tile in tiles)
    margin_m = float(np.clip((_USUAL_NODES * cell_m - farm.size_m) / 2, *_MARGINS_M))
    corners = [((box.west_m, box.south_m), (box.east_m, box.north_m)) for box in outlines]
    covered = Box.around(floats(corners).reshape(-1, 2))
    window = covered.within(farm.widened(margin_m))
    if window is None or covered.widened(cell_m).within(farm) is None:
        raise InputError(
            f"it covers {covered}, and the farm lies at {farm}. If it has another projection than the "
            "farm, state that with --terrain-crs; otherwise give the right file."
        )
    grid = _nodes(window, covered, cell_m)
    terrain = _mosaic(tiles, grid, crs, grid.cell_m / cell_m)
    return replace(
        terrain,
        warnings=(*_doubts(terrain, cell_m), *terrain.warnings),
        assumptions=(
            *dict.fromkeys(note for tile in tiles for note in _notes(tile, crs)),
            *terrain.assumptions,
        ),
    )


def _mosaic(tiles: Sequence[Raster], grid: Grid, crs: str | None, coarsening: float) -> Terrain:
    heights_m, may_be_sea = grid.values.flatten(), np.zeros(grid.values.size, bool)
    for tile in tiles:
        empty = np.flatnonzero(np.isnan(heights_m))
        places = _moved(grid.points_m[empty], crs, tile.crs)
        if (inside := tile.holds(places)).any():
            heights_m[empty[inside]] = _sampled(tile, places[inside], coarsening)
            may_be_sea[empty[inside]] |= tile.blanks_may_be_sea
    name, shape = ", ".join(tile.name for tile in tiles), grid.values.shape
    return mended(name, grid.holding(heights_m.reshape(shape)), may_be_sea.reshape(shape))


def _moved(points: Floats, from_crs: str | None, to_crs: str | None) -> Floats:
    """A file without a projection is in the farm's, and a farm without one in the file's."""
    if from_crs is None or to_crs is None or from_crs == to_crs or not len(points):
        return points
    return projections.transform(points, from_crs, to_crs)


def _cell_m(tile: Raster, crs: str | None) -> float:
    """The side of a square as large as a cell in the middle of the tile."""
    corners = tile.places(tile.columns // 2 + floats([0, 1, 0]), tile.rows // 2 + floats([0, 0, 1]))
    placed = _moved(corners, tile.crs, crs)
    cell_m = round(float(np.sqrt(abs(np.linalg.det(placed[1:] - placed[0])))), 6)
    if not cell_m > 0:
        raise InputError(
            "it lies far from the farm, or is not in the projection stated. Give the right file."
        )
    if cell_m > COARSEST_M:
        raise InputError(
            f"its cells of {cell_m:.0f} m are too coarse to show hills; the limit is {COARSEST_M:.0f} m. "
            "Copernicus and SRTM tiles have 30 m."
        )
    return cell_m


def _nodes(window: Box, covered: Box, own_cell_m: float) -> Grid:
    """An empty grid that shares the file's own nodes where it can, so that nothing is smoothed away."""
    least_m = max(min(_FINEST_M, window.size_m / _USUAL_NODES), window.size_m / _MOST_NODES)
    cell_m = own_cell_m * max(ceil(least_m / own_cell_m - 1e-6), 1)

    def along(start: float, end: float, origin: float) -> tuple[float, int]:
        first = ceil((start - origin) / cell_m - 1e-4)
        return origin + first * cell_m, floor((end - origin) / cell_m + 1e-4) - first + 1

    west_m, columns = along(window.west_m, window.east_m, covered.west_m)
    south_m, rows = along(window.south_m, window.north_m, covered.south_m)
    if min(rows, columns) < 3:
        raise InputError("it has fewer than 3 × 3 cells near the farm. Give the ground for 5 km around it.")
    return Grid(np.full((rows, columns), np.nan), west_m, south_m, cell_m)


def _sampled(tile: Raster, places: Floats, coarsening: float) -> Floats:
    """Heights in metres. Where the grid is coarser than the file, they come from means of its cells."""
    cells, step = tile.cells(places), max(round(coarsening), 1)
    step -= 1 - step % 2
    low = np.maximum(np.round(cells.min(axis=0)).astype(int) - step - step // 2, 0)
    high = np.minimum(np.round(cells.max(axis=0)).astype(int) + 2 * step, (tile.columns, tile.rows))
    means = _block_means(tile, low, high, step)
    return Grid(means, low[0] + step // 2, low[1] + step // 2, step).at(*cells.T)


def _block_means(tile: Raster, low: np.ndarray, high: np.ndarray, step: int) -> Floats:
    """Read in strips, since a laser scan of a large farm would not fit in memory."""
    strip = step * max(_STRIP_CELLS // (step * int(high[0] - low[0])), 1)
    means = []
    for top in range(low[1], high[1], strip):
        values = _metres(tile, tile.read(slice(top, min(top + strip, high[1])), slice(low[0], high[0])))
        values = np.pad(values, [(0, -count % step) for count in values.shape], mode="edge")
        blocks = values.reshape(len(values) // step, step, -1, step)
        counts = np.isfinite(blocks).sum(axis=(1, 3))
        means.append(np.where(counts > 0, np.nansum(blocks, axis=(1, 3)) / np.maximum(counts, 1), np.nan))
    return np.vstack(means)


def _metres(tile: Raster, values: Floats) -> Floats:
    heights_m = values * _METRES[tile.unit or "m"]
    marked = np.isin(values, _BLANKS) & (heights_m > _HIGHEST_M)
    heights_m[marked | (heights_m < _LOWEST_M) | (heights_m > 1e30)] = np.nan
    if (heights_m > _HIGHEST_M).any():
        raise InputError(
            f"it has heights of {np.nanmax(heights_m):,.0f} m, above any on earth. "
            "If they are feet, give --terrain-unit ft."
        )
    return heights_m


def _notes(tile: Raster, crs: str | None) -> list[str]:
    unstated = f"{tile.name} states no projection, and is taken to be in the farm's."
    feet = f"The heights of {tile.name} are in feet."
    return [
        *tile.notes,
        *([unstated] if crs and not tile.crs else []),
        *([feet] if tile.unit == "ft" else []),
    ]


def _doubts(terrain: Terrain, cell_m: float) -> list[str]:
    doubts, heights_m = [], terrain.heights.values[terrain.known]
    if (used_m := max(cell_m, terrain.heights.cell_m)) > _COARSE_M:
        doubts.append(
            f"The terrain's cells of {used_m:.0f} m are coarse: they flatten hilltops and hide steep slopes. "
            "Cells of 30 m or less are better."
        )
    if _WIND_SPEEDS_MS[0] < heights_m.min() < heights_m.max() - 0.01 < _WIND_SPEEDS_MS[1]:
        doubts.append(
            f"All values of {terrain.name} lie between {heights_m.min():.1f} and {heights_m.max():.1f}, as "
            "those of a wind speed map do. Check that it holds the heights of the ground."
        )
    return doubts
