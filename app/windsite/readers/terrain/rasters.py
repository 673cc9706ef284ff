"""Elevation models as they lie in their files: GeoTIFF, ESRI's .asc and SRTM's .hgt."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from windsite.domain.errors import InputError
from windsite.domain.terrain import HeightUnit
from windsite.readers.files.source import Source
from windsite.readers.terrain.members import numbers, text_lines
from windsite.science import geotiff
from windsite.science.arrays import Floats, floats
from windsite.science.projections import DEGREES

MAX_CELLS = 400_000_000
_MAX_BLOCK_CELLS = 50_000_000
_HGT_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)", re.I)


@dataclass(frozen=True, eq=False)
class Raster:
    """`affine` is [2, 3], from the column, the row and 1 to x and y at the cell's centre.

    `read` gives a window of rows and columns, with NaN where there is no height.
    """

    name: str
    rows: int
    columns: int
    affine: Floats
    read: Callable[[slice, slice], Floats]
    crs: str | None = None
    unit: HeightUnit | None = None
    notes: tuple[str, ...] = ()
    blanks_may_be_sea: bool = True

    def places(self, columns: Floats, rows: Floats) -> Floats:
        return floats(np.column_stack([columns, rows, np.ones(len(rows))]) @ self.affine.T)

    def cells(self, places: Floats) -> Floats:
        """The column and row of each place, as fractions."""
        return floats((places - self.affine[:, 2]) @ np.linalg.inv(self.affine[:, :2]).T)

    def holds(self, places: Floats) -> NDArray[np.bool_]:
        cells = self.cells(np.nan_to_num(places, nan=1e30, posinf=1e30, neginf=1e30))
        return np.asarray(((cells >= -0.5) & (cells <= (self.columns - 0.5, self.rows - 0.5))).all(axis=1))

    @property
    def outline(self) -> Floats:
        """The centres of cells at the corners, along the edges and within."""
        columns, rows = np.meshgrid(np.linspace(0, self.columns - 1, 9), np.linspace(0, self.rows - 1, 9))
        return self.places(columns.ravel(), rows.ravel())


def read_geotiff(source: Source) -> Raster:
    head = geotiff.header(source.data)
    if head.bands > 2:
        raise InputError(f"it has {head.bands} bands, as a picture has. Give an elevation model, with one.")
    if head.affine is None:
        raise InputError("it does not say where its cells lie. Export it from your GIS as a GeoTIFF.")
    if head.rows * head.columns > MAX_CELLS or head.block_cells > _MAX_BLOCK_CELLS:
        raise InputError(
            f"it has {head.columns:,} × {head.rows:,} cells, and the limit is {MAX_CELLS:,}, or "
            f"{_MAX_BLOCK_CELLS:,} in one piece. Cut it to the farm and 5 km around it."
        )
    affine = np.column_stack([head.affine[:, :2], head.affine @ [0.5, 0.5, 1]])
    read = partial(geotiff.read, source.data)
    return Raster(source.name, head.rows, head.columns, affine, read, head.crs, _unit(head.unit))


def _unit(text: str) -> HeightUnit | None:
    if re.search(r"f(oo|ee)?t", text, re.I):
        return "ft"
    if re.fullmatch(r"m|met(er|re)s?", text.strip(), re.I):
        return "m"
    if re.search(r"/|s-1|deg", text):
        raise InputError(
            f"its values are in {text[:20]!r}, so they are not heights. Give an elevation model."
        )
    return None


def is_asc(source: Source) -> bool:
    return re.search(r"^\s*ncols\s", source.head[:500], re.I | re.M) is not None


def read_asc(source: Source) -> Raster:
    """Keys and values, then the heights from the northern row on. A .prj beside it is its projection."""
    lines, head = text_lines(source), {}
    while lines and (match := re.fullmatch(r"\s*([a-z_]{2,})\s+(\S+)\s*", lines[0][1].lower())):
        head[match[1]] = float(numbers(lines.pop(0)[0], match[2])[0])
    try:
        rows, columns = int(head["nrows"]), int(head["ncols"])
        dx, dy = (head.get(key) or head["cellsize"] for key in ("dx", "dy"))
        west = head["xllcenter"] if "xllcenter" in head else head["xllcorner"] + dx / 2
        south = head["yllcenter"] if "yllcenter" in head else head["yllcorner"] + dy / 2
    except KeyError as error:
        raise InputError(
            f"its header lacks {error.args[0]}. Export it again as an ESRI ASCII grid."
        ) from None
    values = np.concatenate([np.empty(0), *(numbers(*line) for line in lines)])
    if len(values) != rows * columns or min(rows, columns, dx, dy) <= 0:
        raise InputError(
            f"its header promises {columns} × {rows} cells of {dx:g}, and it has {len(values):,} values. "
            "It may be cut short: copy it again."
        )
    values[values == head.get("nodata_value")] = np.nan
    affine = floats([[dx, 0, west], [0, -dy, south + (rows - 1) * dy]])
    projection = source.siblings.get(f"{source.name.rpartition('.')[0]}.prj")
    crs = projection().decode(errors="replace").strip() if projection else None
    return _held(source.name, values.reshape(rows, columns), affine, crs, None)


def read_hgt(source: Source) -> Raster:
    """A square degree of big-endian metres, whose name gives its south-west corner."""
    corner, side = _HGT_NAME.search(source.stem), isqrt(len(source.data) // 2)
    if corner is None or 2 * side**2 != len(source.data) or side < 2:
        raise InputError("an SRTM tile is a square, named as N57W008.hgt is. Download it again.")
    south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
    west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)
    affine = floats([[1 / (side - 1), 0, west], [0, -1 / (side - 1), south + 1]])
    return _held(source.name, np.frombuffer(source.data, ">i2").reshape(side, side), affine, DEGREES, "m")


def _held(name: str, values: np.ndarray, affine: Floats, crs: str | None, unit: HeightUnit | None) -> Raster:
    rows, columns = values.shape
    return Raster(name, rows, columns, affine, lambda j, i: floats(values[j, i]), crs, unit)
