"""GeoTIFF in and out. The only module that imports rasterio; failures are `ValueError`."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from windsite.science.arrays import Floats, floats
from windsite.science.grids import Grid

MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_NO_DATA = -9999.0
_CACHE_MB = 64


@dataclass(frozen=True)
class Header:
    """`affine` is [2, 3], from the column, the row and 1 to x and y at the cell's corner, if it is placed."""

    rows: int
    columns: int
    bands: int
    block_cells: int
    affine: Floats | None
    crs: str | None
    unit: str


@contextmanager
def _library() -> Iterator[Any]:
    import rasterio
    import rasterio.errors
    import rasterio.io

    try:
        with warnings.catch_warnings(), rasterio.Env(GDAL_CACHEMAX=_CACHE_MB, GTIFF_REPORT_COMPD_CS=True):
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            yield rasterio
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
        raise ValueError("the TIFF cannot be decoded") from error


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    """Only as GeoTIFF: some of GDAL's other formats can name files and addresses to be read."""
    with _library() as rasterio, rasterio.io.MemoryFile(data) as file, file.open(driver="GTiff") as dataset:
        yield dataset


def header(data: bytes) -> Header:
    with _opened(data) as file:
        affine = None if file.transform.is_identity else floats(file.transform[:6]).reshape(2, 3)
        on_earth = file.crs and (file.crs.is_geographic or file.crs.is_projected)
        crs = file.crs.to_string() if on_earth else None
        block_cells = int(np.prod(file.block_shapes[0]))
        return Header(file.height, file.width, file.count, block_cells, affine, crs, file.units[0] or "")


def read(data: bytes, rows: slice, columns: slice) -> Floats:
    """A window of the first band, scaled as the file says, with NaN where it has no value."""
    with _opened(data) as file:
        window = (rows.start, rows.stop), (columns.start, columns.stop)
        values = file.read(1, window=window, masked=True, out_dtype="float64").filled(np.nan)
        return floats(values * file.scales[0] + file.offsets[0])


def write(grid: Grid, crs: str | None, description: str, unit: str) -> bytes:
    rows, columns = grid.values.shape
    west_m, north_m = grid.west_m - grid.cell_m / 2, grid.ys_m[-1] + grid.cell_m / 2
    layout = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "nodata": _NO_DATA}
    with _library() as rasterio, rasterio.io.MemoryFile() as file:
        affine = rasterio.Affine(grid.cell_m, 0, west_m, 0, -grid.cell_m, north_m)
        with file.open(driver="GTiff", crs=crs, transform=affine, compress="deflate", **layout) as dataset:
            dataset.write(np.nan_to_num(grid.values[::-1], nan=_NO_DATA).astype(np.float32), 1)
            dataset.descriptions, dataset.units = (description,), (unit,)
        return bytes(file.read())
