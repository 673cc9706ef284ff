"""The wind and air variables of a NetCDF dataset, as arrays of times by points."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.hints import Column
from windsite.readers.words.units import parse_unit

if TYPE_CHECKING:
    import xarray as xr

MAX_POINTS = 400
MAX_VALUES = 100_000_000
_MAX_HEIGHTS = 50
_HEIGHT = r"_?(?P<height>\d+)_?m?"
# By the variable's name or its CF standard name.
_MEANINGS = {
    rf"(?:si|ws|wspd|wind_?speed)(?:{_HEIGHT})?|sfcwind": Column("speed"),
    rf"(?:wd|wdir|wind_?direction|wind_from_direction)(?:{_HEIGHT})?": Column("direction"),
    rf"(?:u|uwnd)(?:{_HEIGHT})?|uas|(?:eastward|x)_wind": Column("speed", component="u"),
    rf"(?:v|vwnd)(?:{_HEIGHT})?|vas|(?:northward|y)_wind": Column("speed", component="v"),
    r"i10fg|fg10": Column("speed", "max", height_m=10.0),
    r"t(?P<height>2|10)m?|tas|air_temperature": Column("temperature"),
    r"sp|ps|psfc|surface_air_pressure": Column("pressure"),
    r"rh(?P<height>2)m?|hurs|relative_humidity": Column("humidity"),
}
_MODELS = r"ecmwf|era-?5|merra|gmao|reanalys|\bwrf\b|newa|cerra|ncep|cmip|cordex|forecast|model|power"
_METRES = ("m", "meter", "meters", "metre", "metres")
_PRESSURE_LEVELS = r"pressure_level|isobaric\w*|plev|lev|level"


@dataclass(frozen=True)
class Grid:
    """Each of `values` has a row for each time and a column for each point."""

    times: Any
    latitudes: Any
    longitudes: Any
    columns: Mapping[str, Column]
    values: Mapping[str, Any]
    is_modelled: bool


def load_grid(dataset: xr.Dataset) -> Grid:
    """Sizes are checked before any values are loaded."""
    limits.check_count(max(dataset.sizes.values(), default=0), limits.MAX_ROWS, "steps along one dimension")
    times = _times(dataset)
    layers = [layer for layer in _layers(dataset) if set(times.dims) <= set(layer[2].dims)]
    speeds = [array for _, column, array in layers if column.kind == "speed"]
    if not speeds:
        names = ", ".join(repr(str(name)[:30]) for name in list(dataset.data_vars)[:12])
        raise InputError(
            f"no wind at a height above the ground was found among {names}. "
            "Download single levels such as u100 and v100, not pressure levels."
        )
    position = [_named(dataset, pattern) for pattern in ("lat|latitude|xlat", "lon|longitude|xlong?")]
    spatial = {dim for array in position if array is not None for dim in array.dims} - set(times.dims)
    sizes = {dim: size for dim, size in speeds[0].sizes.items() if dim in spatial}
    layers = [layer for layer in layers if set(layer[2].dims) & spatial == sizes.keys()]
    _check_size(math.prod(sizes.values()), sum(array.size for _, _, array in layers))
    latitudes, longitudes = (_per_point(array, sizes) for array in position)
    values = {name: _flat(name, array, times.dims, sizes) for name, _, array in layers}
    columns = {name: column for name, column, _ in layers}
    described = " ".join(map(str, dataset.attrs.values())).lower()
    is_modelled = (
        len(latitudes) > 1 or "u10" in columns or "u100" in columns or bool(re.search(_MODELS, described))
    )
    return Grid(_as_stamps(times), latitudes, longitudes, columns, values, is_modelled)


def _check_size(points: int, values: int) -> None:
    if not points or not values:
        raise InputError("it holds no values. Download it again.")
    if points > MAX_POINTS or values > MAX_VALUES:
        raise InputError(
            f"it has {points:,} grid points and {values:,} values, and the limits are {MAX_POINTS} and "
            f"{MAX_VALUES:,}. Each point becomes a station, so download a smaller area or fewer years."
        )


def _named(dataset: xr.Dataset, pattern: str) -> xr.DataArray | None:
    return next(
        (dataset[name] for name in dataset.variables if re.fullmatch(pattern, str(name).lower())), None
    )


def _times(dataset: xr.Dataset) -> xr.DataArray:
    """In files made from GRIB, `time` is when a forecast began and `valid_time` what it is for."""
    dated = [name for name, v in dataset.variables.items() if v.dtype.kind == "M" or "calendar" in v.encoding]
    found = min(
        dated, key=lambda name: (name != "valid_time", name != "time", dataset[name].ndim != 1), default=None
    )
    if found is None:
        raise InputError("it has no time coordinate with units such as 'hours since 1900-01-01'. Add one.")
    return dataset[found]


def _as_stamps(times: xr.DataArray) -> Any:
    stamps = times.to_numpy().ravel()
    if stamps.dtype.kind != "M":
        if times.encoding.get("calendar") not in ("noleap", "365_day", "standard", "gregorian"):
            raise InputError("its calendar is not the real one. Convert it to the standard calendar.")
        stamps = np.array([stamp.isoformat() for stamp in stamps], dtype="datetime64[ms]")
    return (stamps + np.timedelta64(500, "ms")).astype("datetime64[s]")


def _layers(dataset: xr.Dataset) -> Iterator[tuple[str, Column, xr.DataArray]]:
    """Each known variable, once for each height that it has."""
    for key, array in dataset.data_vars.items():
        name, column = str(key), _meaning(str(key), array.attrs)
        if column is None:
            continue
        axis = _height_axis(array)
        if axis is None:
            if not _is_aloft(name, column, array):
                yield name, column, array
        elif axis.ndim == 0:
            yield name, replace(column, height_m=column.height_m or _height_m(axis.item())), array
        else:
            limits.check_count(axis.size, _MAX_HEIGHTS, "heights")
            for i, height in enumerate(axis.to_numpy().tolist()):
                yield (
                    f"{name} at {height:g} m",
                    replace(column, height_m=_height_m(height)),
                    array.isel({axis.dims[0]: i}),
                )


def _meaning(name: str, attributes: Mapping[Hashable, Any]) -> Column | None:
    unit, title = str(attributes.get("units", "")), str(attributes.get("long_name", "")).lower()
    # Standard names are shared by a quantity's extremes, spread and neutral equivalent.
    is_derived = re.search(r"max|min(?!u)|std|deviation|gust|neutral|err", f"{name.lower()} {title}")
    for label in (name.lower(), "" if is_derived else str(attributes.get("standard_name", ""))):
        for pattern, column in _MEANINGS.items():
            if match := re.fullmatch(pattern, label):
                stated = re.search(r"(\d+)[ _-]?(?:m|met(?:er|re)s?)(?![a-z/])", title)
                height = match.groupdict().get("height") or (stated[1] if stated else 0)
                is_known = parse_unit(unit, column.kind) is not None
                if unit and not is_known and column.kind != "direction":
                    return None
                return replace(
                    column,
                    height_m=column.height_m or _height_m(float(height)),
                    unit=unit if is_known else None,
                )
    return None


def _height_m(height: float) -> float | None:
    return float(height) if 0 < height <= 1000 else None


def _height_axis(array: xr.DataArray) -> xr.DataArray | None:
    """A coordinate of heights among the variable's own dimensions, or one that it names."""
    own = {*array.dims, *str(array.encoding.get("coordinates", "")).split()}
    for name in array.coords:
        axis: xr.DataArray = array.coords[name]
        is_height = re.fullmatch(r"height\w*|z|lev|level", str(name).lower())
        in_metres = axis.attrs.get("units", "m" if "height" in str(name).lower() else "") in _METRES
        if name in own and is_height and in_metres and axis.ndim <= 1:
            return axis
    return None


def _is_aloft(name: str, column: Column, array: xr.DataArray) -> bool:
    """Whether a variable is on pressure or model levels, as MERRA-2's U850 is."""
    has_levels = any(re.fullmatch(_PRESSURE_LEVELS, str(axis).lower()) for axis in array.coords)
    in_title = re.search(r"\d[ _]?(?:hpa|mb)", str(array.attrs.get("long_name", "")).lower())
    in_name = re.fullmatch(r"[uv](?:250|500|700|850|925)", name.lower())
    return bool(in_title or in_name or (has_levels and column.height_m is None and column.kind != "pressure"))


def _per_point(array: xr.DataArray | None, sizes: Mapping[Hashable, int]) -> Any:
    if array is None:
        return np.full(math.prod(sizes.values()), np.nan)
    own: Any = array.variable.isel({dim: 0 for dim in array.dims if dim not in sizes})
    return own.set_dims(dict(sizes)).to_numpy().ravel()


def _flat(
    name: str, array: xr.DataArray, time_dims: tuple[Hashable, ...], sizes: Mapping[Hashable, int]
) -> Any:
    """ERA5's `expver` parts the final data from the preliminary, which fill its last months."""
    others = [dim for dim in array.dims if dim not in (*time_dims, *sizes)]
    if several := [dim for dim in others if array.sizes[dim] > 1 and dim != "expver"]:
        raise InputError(
            f"{name!r} has several values along {several[0]!r} at each time and place. Select one."
        )
    loaded = array.variable.load().transpose(*others, *time_dims, *sizes).to_numpy()
    versions = loaded.reshape(math.prod(array.sizes[dim] for dim in others), -1, math.prod(sizes.values()))
    merged = versions[0]
    for version in versions[1:]:
        merged = np.where(np.isnan(merged), version, merged)
    return merged
