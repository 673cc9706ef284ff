"""Map projections. This is the only module that imports pyproj, and it does so on first use."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

DEGREES = "EPSG:4326"
_STEP_DEG = 0.001
_MOST_STRETCH = 0.005


def named_crs(text: str) -> str:
    """The usual name of a coordinate system, such as "EPSG:32632". An unknown one raises `ValueError`.

    Range: a code, a PROJ string or WKT, of a system that is geographic or projected.
    Source: the EPSG registry, through PROJ.
    """
    return _crs(text).to_string()


def is_geographic(crs: str) -> bool:
    """Whether positions are in degrees.

    Range: as for `named_crs`.
    Source: the EPSG registry, through PROJ.
    """
    return _crs(crs).is_geographic


def axis_units(crs: str) -> list[float]:
    """Each axis's unit in metres or radians. A third is that of heights.

    Range: as for `named_crs`.
    Source: the EPSG registry, through PROJ.
    """
    return [axis.unit_conversion_factor for axis in _crs(crs).axis_info]


def transform(points: ArrayLike, from_crs: str, to_crs: str) -> Floats:
    """Rows of east and north, or longitude and latitude, in another system.

    Range: a point that has no place there becomes infinite.
    Source: PROJ.
    """
    east, north = floats(points).reshape(-1, 2).T
    return floats(_transformer(from_crs, to_crs).transform(east.tolist(), north.tolist())).T


def utm_zone(longitude: float, latitude: float) -> str:
    """The UTM zone of a place, on WGS 84: zone = ⌊(longitude + 180)/6⌋ + 1.

    Range: meant for 80° S to 84° N. The special zones of Norway are not used.
    Source: the EPSG registry.
    """
    return f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6)}"


def north_deg(crs: str, point: ArrayLike) -> float:
    """The bearing of true north at a projected point, clockwise from the grid's y axis.

    Range: away from the poles.
    Source: PROJ, by a small step north.
    """
    east, north = _steps(crs, point)[1]
    return float(np.degrees(np.arctan2(east, north)))


def keeps_distances(crs: str, point: ArrayLike) -> bool:
    """Whether the axes at a point are metres east and north on the ground, to within 0.5%.

    Range: false for degrees, feet, mirrored axes, and Web Mercator away from the equator.
    Source: PROJ, by small steps east and north.
    """
    if is_geographic(crs):
        return False
    steps = _steps(crs, point)
    true = np.allclose(np.linalg.svd(steps, compute_uv=False), 1, atol=_MOST_STRETCH)
    return bool(true and np.linalg.det(steps) > 0)


def distance_m(first_deg: ArrayLike, second_deg: ArrayLike) -> float:
    """The distance between two places, each a longitude and a latitude.

    Range: anywhere on earth.
    Source: the geodesic on WGS 84, through PROJ.
    """
    from pyproj import Geod

    return float(Geod(ellps="WGS84").inv(*floats(first_deg).tolist(), *floats(second_deg).tolist())[2])


def _steps(crs: str, point: ArrayLike) -> Floats:
    """What a metre east and a metre north on the ground become on the grid."""
    here = transform(point, crs, DEGREES)[0]
    beside = here + _STEP_DEG * np.eye(2)
    lengths_m = floats([[distance_m(here, each)] for each in beside])
    return floats((transform(beside, DEGREES, crs) - transform(here, DEGREES, crs)) / lengths_m)


@lru_cache(maxsize=32)
def _crs(text: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_user_input(int(text) if text.strip().isdecimal() else text)
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise ValueError(f"{text[:80]!r} is not a known coordinate system. Give a code such as EPSG:32632")
    return crs


@lru_cache(maxsize=32)
def _transformer(from_crs: str, to_crs: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(_crs(from_crs), _crs(to_crs), always_xy=True)
