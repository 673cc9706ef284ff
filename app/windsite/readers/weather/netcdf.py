"""ERA5, MERRA-2 and similar NetCDF files, classic or HDF5: one station for each grid point."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Hints
from windsite.readers.series.calendar import DAY_S, usual_step_s
from windsite.readers.tables.table import Table
from windsite.readers.weather.netcdf_grid import Grid, load_grid
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, model_point, read_stations

if TYPE_CHECKING:
    import xarray as xr

_MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_NEAR_SURFACE = {"uas", "sfcWind"}
# The NetCDF and HDF5 libraries may not be entered from two threads at once.
_LIBRARY_LOCK = threading.Lock()


def _read(source: Source) -> list[Evidence]:
    with _opened(source.data) as dataset:
        grid = load_grid(dataset)
    grid, notes = _as_intervals(grid)
    hints = Hints(
        columns=grid.columns,
        height_m=STANDARD_HEIGHT_M if _NEAR_SURFACE & grid.columns.keys() else None,
        time_columns={"stamp": "time"},
        stamps_offset_h=0.0,
        assumptions=notes,
    )
    stations = []
    for point in _windy_points(grid) or [0]:
        table = Table.of({"time": grid.times, **{name: grid.values[name][:, point] for name in grid.columns}})
        stations += read_stations(source, table, replace(hints, info=_info(grid, point)))
    return stations


@contextmanager
def _opened(data: bytes) -> Iterator[xr.Dataset]:
    try:
        import netCDF4
        import xarray as xr
    except ImportError as error:
        raise InputError(
            "reading NetCDF needs an extra. Install it with: pip install 'windsite[netcdf]'"
        ) from error
    try:
        with (
            _LIBRARY_LOCK,
            warnings.catch_warnings(action="ignore"),
            netCDF4.Dataset("memory", memory=data) as file,
        ):
            store = xr.backends.NetCDF4DataStore(file)  # type: ignore[no-untyped-call]
            yield xr.open_dataset(store, decode_timedelta=False, create_default_indexes=False)
    except (OSError, RuntimeError, MemoryError) as error:
        raise InputError(f"it is damaged or cut short ({error}). Download it again.") from error


def _as_intervals(grid: Grid) -> tuple[Grid, tuple[str, ...]]:
    """Settle what each value stands for, from the step between the stamps."""
    seconds = grid.times[~np.isnat(grid.times)].astype(float)
    step_s = usual_step_s(seconds) or 0.0
    if step_s == 3600 and (seconds % 3600 == 1800).all():
        note = "Stamps mark the middle of each hour and were moved to its start."
        return replace(grid, times=grid.times - np.timedelta64(30, "m")), (note,)
    if step_s < DAY_S or not any(column.component for column in grid.columns.values()):
        return grid, ()
    scalars = {name: column for name, column in grid.columns.items() if not column.component}
    if any((column.kind, column.statistic) == ("speed", "mean") for column in scalars.values()):
        return replace(grid, columns=scalars), (
            "Daily or monthly means of the wind's components were not used.",
        )
    if step_s > DAY_S:
        raise InputError(
            "it has only long means of the wind's components, in which opposite winds cancel. "
            "Download hourly values, or the mean wind speed."
        )
    return grid, ("If the daily components are means, opposite winds cancel in them and speeds are too low.",)


def _windy_points(grid: Grid) -> list[int]:
    """The points that have a speed or both components. Land-only products leave the sea empty."""
    filled: dict[object, Any] = {}
    for name, column in grid.columns.items():
        if (column.kind, column.statistic) == ("speed", "mean"):
            level = (column.height_m, bool(column.component))
            filled[level] = filled.get(level, True) & np.isfinite(grid.values[name])
    return (
        [int(point) for point in np.flatnonzero(np.any(list(filled.values()), axis=(0, 1)))] if filled else []
    )


def _info(grid: Grid, point: int) -> StationInfo:
    info = model_point("", float(grid.latitudes[point]), float(grid.longitudes[point]))
    name = info.name or (f"point {point + 1}" if len(grid.latitudes) > 1 else None)
    return replace(info, name=name, origin="model" if grid.is_modelled else "unknown")


FORMAT = Format("NetCDF", lambda source: source.data.startswith(_MAGIC), _read)
