"""Station descriptions in the IEA Wind Task 43 WRA data model, which hold no values."""

from collections.abc import Iterator
from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Evidence, Kind, Origin, StationInfo, Statistic
from windsite.readers.files.source import Format, Source

_KINDS: dict[str, Kind] = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "air_temperature": "temperature",
    "temperature": "temperature",
    "air_pressure": "pressure",
    "relative_humidity": "humidity",
}
_STATISTICS: dict[str, Statistic] = {"avg": "mean", "sd": "std", "max": "max", "gust": "max", "min": "min"}
_ORIGINS: dict[str, Origin] = {"mast": "mast", "lidar": "lidar", "sodar": "lidar", "floating_lidar": "lidar"}
_ORIGINS |= {"reanalysis": "model", "virtual_met_mast": "model"}
_Entry = dict[str, Any]


def _read(source: Source) -> list[Evidence]:
    stations = [_station(location) for location in source.json["measurement_location"] or ()]
    if not stations:
        raise InputError("its measurement_location lists no station. Export the description again.")
    return stations


def _station(location: _Entry) -> Evidence:
    info = StationInfo(
        name=str(location.get("name") or "") or None,
        latitude=_number(location, "latitude_ddeg", -90, 90),
        longitude=_number(location, "longitude_ddeg", -180, 180),
        utc_offset_h=_number(_latest(location, "logger_main_config"), "offset_from_utc_hrs", -12, 14),
        origin=_ORIGINS.get(location.get("measurement_station_type_id", ""), "unknown"),
    )
    channels = {c.name: c for point in location.get("measurement_point") or () for c in _channels(point)}
    return Evidence(info, described_channels=tuple(channels.values()))


def _channels(point: _Entry) -> Iterator[Channel]:
    """The measurement point's height is the true one; the logger's may be a typing error."""
    kind = _KINDS.get(point.get("measurement_type_id", ""), "other")
    # A buoy has sensors under water, which get no height.
    height_m = max(_number(point, "height_m", -11_000, 1000) or 0, 0) or None
    boom_deg = _number(_latest(point, "mounting_arrangement"), "boom_orientation_deg", 0, 360)
    set_ups = point.get("logger_measurement_config") or point.get("sensor_config") or ()
    columns = [column for set_up in set_ups for column in set_up.get("column_name") or ()]
    statistics = {str(c["column_name"]): _STATISTICS.get(c.get("statistic_type_id")) for c in columns}
    ignored = {str(column["column_name"]) for column in columns if column.get("is_ignored")}
    sensor = next((name for name, statistic in statistics.items() if statistic == "mean"), str(point["name"]))
    for name, statistic in (statistics or {sensor: "mean"}).items():
        own_kind = kind if statistic and name not in ignored else "other"
        yield Channel(name, own_kind, statistic or "mean", height_m, sensor, boom_deg and boom_deg % 360)


def _latest(entry: _Entry, key: str) -> _Entry:
    latest: _Entry = max(entry.get(key) or [{}], key=lambda version: str(version.get("date_from") or ""))
    return latest


def _number(entry: _Entry, key: str, low: float, high: float) -> float | None:
    value = entry.get(key)
    if value is not None and not (isinstance(value, int | float) and low <= value <= high):
        raise InputError(f"{key} is {str(value)[:40]!r}, and must be from {low:g} to {high:g}. Correct it.")
    return None if value is None else float(value)


FORMAT = Format(
    "IEA Wind Task 43 description",
    lambda source: isinstance(source.json, dict) and "measurement_location" in source.json,
    _read,
)
