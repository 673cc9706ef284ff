"""Which stations may serve as a site's long-term reference."""

from collections.abc import Iterable, Mapping
from math import asin, cos, radians, sin, sqrt
from typing import Any

from windsite.domain.evidence import StationInfo
from windsite.store.models.stations import StationRow

_EARTH_RADIUS_KM = 6371.0
_REACH_KM = 150.0
_MOST = 4


def distance_km(a: StationInfo | StationRow, b: StationInfo | StationRow) -> float | None:
    """The great-circle distance by the haversine formula, where both positions are known."""
    if a.latitude is None or a.longitude is None or b.latitude is None or b.longitude is None:
        return None
    north, east = radians(b.latitude - a.latitude), radians(b.longitude - a.longitude)
    haversine = sin(north / 2) ** 2 + cos(radians(a.latitude)) * cos(radians(b.latitude)) * sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * asin(min(1.0, sqrt(haversine)))


def nearest(site: StationRow, marked: Iterable[StationRow]) -> list[StationRow]:
    """Up to four that are not known to be out of reach; those at an unknown distance come last."""
    distances = ((distance_km(site, row), row) for row in marked if row.id != site.id)
    near = [(_REACH_KM if km is None else km, row) for km, row in distances if km is None or km <= _REACH_KM]
    return [row for _, row in sorted(near, key=lambda pair: (pair[0], pair[1].name))[:_MOST]]


def stations_named(settings: Mapping[str, Any]) -> list[str]:
    """The other stations whose data these settings draw on."""
    return [*settings.get("references", ()), *filter(None, [settings.get("lidar")])]
