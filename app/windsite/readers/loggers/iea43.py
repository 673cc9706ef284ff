"""Station descriptions in the IEA Wind Task 43 WRA data model, which hold no values."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Evidence, FlagPeriod, Kind, Origin, StationInfo, Statistic
from windsite.domain.setups import Clock, Setup
from windsite.readers.files.source import Format, Source
from windsite.readers.loggers.iea43_unapplied import unapplied
from windsite.readers.loggers.scaling import in_standard_units
from windsite.readers.words.units import fold, parse_unit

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
_EARLIEST, _OPEN_END = datetime(1800, 1, 1), datetime(2100, 1, 1)  # noqa: DTZ001 (the logger's clock)
_LARGEST = 1e9
_MOST_COLUMNS_NAMED = 4
_Entry = dict[str, Any]


@dataclass(frozen=True)
class _Version:
    """An entry with the period in which it holds."""

    entry: _Entry
    start: datetime
    end: datetime


@dataclass(frozen=True)
class _Use:
    """What a column held over one period."""

    channel: Channel
    version: _Version
    point: _Entry


def _read(source: Source) -> list[Evidence]:
    written_on = str(source.json.get("date") or "")[:10]
    stations = [_station(location, written_on) for location in source.json["measurement_location"] or ()]
    if not stations:
        raise InputError("its measurement_location lists no station. Export the description again.")
    return stations


def _station(location: _Entry, written_on: str) -> Evidence:
    clocks = [
        _clock(v) for v in _versions(location.get("logger_main_config") or location.get("model_config"))
    ]
    info = StationInfo(
        name=str(location.get("name") or "") or None,
        latitude=_number(location, "latitude_ddeg", -90, 90),
        longitude=_number(location, "longitude_ddeg", -180, 180),
        utc_offset_h=clocks[-1].utc_offset_h if clocks else None,
        origin=_ORIGINS.get(location.get("measurement_station_type_id", ""), "unknown"),
    )
    uses = [use for point in location.get("measurement_point") or () for use in _uses(point)]
    # A column is what it last was while in use.
    uses.sort(key=lambda use: (use.channel.kind != "other", use.version.start))
    channels = {use.channel.name: use.channel for use in uses}
    kept = [use for use in uses if use.channel.kind == channels[use.channel.name].kind]
    unused = [name for name, channel in channels.items() if channel.kind == "other"]
    notes = [f"what it says of the column {name}" for name in unused[:_MOST_COLUMNS_NAMED]]
    notes += [f"what it says of {len(unused) - len(notes)} more columns"] * (len(unused) > len(notes))
    setups = [setup for use in kept for setup in _setups(use, notes)]
    return Evidence(
        info,
        described_channels=tuple(channels.values()),
        setups=_in_turn(setups),
        clocks=tuple(c for c in clocks if (c.utc_offset_h, c.stamps_at_end) != (None, None)),
        flags=tuple(_unused(use) for use in uses if use.channel.kind != channels[use.channel.name].kind),
        described_on=written_on,
        assumptions=tuple(unapplied(location, notes)),
    )


def _clock(version: _Version) -> Clock:
    at_end = version.entry.get("timestamp_is_end_of_period")
    if not isinstance(at_end, bool | None):
        raise InputError(f"timestamp_is_end_of_period is {str(at_end)[:40]!r}. Make it true or false.")
    offset_h = _number(version.entry, "offset_from_utc_hrs", -12, 14)
    return Clock(_closed(version.start), _closed(version.end), offset_h, at_end)


def _unused(use: _Use) -> FlagPeriod:
    reason = "ignored, or put to another use, by the description"
    return FlagPeriod(use.channel.name, use.version.start, _closed(use.version.end), reason)


def _uses(point: _Entry) -> Iterator[_Use]:
    """The measurement point's height is the true one; the logger's may be a typing error."""
    kind = _KINDS.get(_word(point, "measurement_type_id"), "other")
    mountings = _versions(point.get("mounting_arrangement"))
    boom_deg = _bearing(mountings[-1].entry, "boom_orientation_deg") if mountings else None
    for config in _dated(point.get("logger_measurement_config") or point.get("sensor_config") or [{}]):
        placed = config.entry if point.get("height_m") is None else point
        # A buoy has sensors under water, which get no height.
        height_m = max(_number(placed, "height_m", -11_000, 1000) or 0, 0) or None
        columns = config.entry.get("column_name") or [
            {"column_name": point["name"], "statistic_type_id": "avg"}
        ]
        means = [c for c in columns if _word(c, "statistic_type_id") == "avg" and not c.get("is_ignored")]
        sensor = str(means[0]["column_name"] if means else point["name"])
        for column in columns:
            statistic = _STATISTICS.get(_word(column, "statistic_type_id"))
            own_kind = kind if statistic and not column.get("is_ignored") else "other"
            name = str(column["column_name"])
            yield _Use(
                Channel(name, own_kind, statistic or "mean", height_m, sensor, boom_deg), config, point
            )


def _setups(use: _Use, notes: list[str]) -> Iterator[Setup]:
    """One for each period in which the logger's program, the sensor and its mounting all stayed the same."""
    channel, config = use.channel, use.version
    if channel.kind == "other" or channel.statistic != "mean":
        return
    spelled = str(config.entry.get("measurement_units_id") or "-")
    if (unit := parse_unit(spelled, channel.kind)) is None and spelled != "-":
        notes.append(f"the unit {spelled[:20]!r} of {channel.name}")
    sensors, mountings = (_versions(use.point.get(key)) for key in ("sensor", "mounting_arrangement"))
    inner = {t for v in (*sensors, *mountings) for t in (v.start, v.end) if config.start < t < config.end}
    for start, end in pairwise([config.start, *sorted(inner), config.end]):
        sensor, mounting = _at(sensors, start), _at(mountings, start)
        setup = Setup(
            channel.name,
            _closed(start),
            _closed(end),
            described=True,
            height_m=channel.height_m,
            boom_deg=_bearing(mounting, "boom_orientation_deg"),
            slope=_number(config.entry, "slope"),
            offset=_number(config.entry, "offset"),
            model=" ".join(str(sensor[key]) for key in ("oem", "model") if sensor.get(key)),
            serial=str(sensor.get("serial_number") or ""),
        )
        yield in_standard_units(_with_truth(setup, use, sensor, mounting, notes), unit)


def _with_truth(setup: Setup, use: _Use, sensor: _Entry, mounting: _Entry, notes: list[str]) -> Setup:
    certificate = _certificate(sensor, use, notes)
    if use.channel.kind == "direction":
        notes += [f"the calibration of the vane {setup.column}"] * bool(certificate)
        return replace(setup, true_offset=_bearing(mounting, "vane_dead_band_orientation_deg"))
    return replace(
        setup, true_slope=_number(certificate, "slope"), true_offset=_number(certificate, "offset")
    )


def _certificate(sensor: _Entry, use: _Use, notes: list[str]) -> _Entry:
    """The last from before the sensor went up. A later one checks for wear, and does not replace it."""
    kind = use.channel.kind
    own = [c for c in sensor.get("calibration") or () if _KINDS.get(_word(c, "measurement_type_id")) == kind]
    own = own or [c for c in sensor.get("calibration") or () if not c.get("measurement_type_id")]
    own.sort(key=lambda entry: _time(entry, "date_of_calibration") or _EARLIEST)
    installed = _time(sensor, "date_from") or _OPEN_END
    earlier = [entry for entry in own if (_time(entry, "date_of_calibration") or _EARLIEST) <= installed]
    chosen: _Entry = earlier[-1] if earlier else own[0] if own else {}
    if any((c.get("slope"), c.get("offset")) != (chosen.get("slope"), chosen.get("offset")) for c in own):
        notes.append(f"the other calibrations of {use.channel.name}, beside the one it went up with")
    return chosen


def _in_turn(setups: Iterable[Setup]) -> tuple[Setup, ...]:
    """A column's set-up ends, at the latest, where its next begins."""
    ordered = sorted(setups, key=lambda setup: (setup.column, setup.start or _EARLIEST))
    for index, (setup, following) in enumerate(pairwise(ordered)):
        if setup.column == following.column:
            ordered[index] = replace(setup, end=min(setup.end or _OPEN_END, following.start or _EARLIEST))
    return tuple(setup for setup in ordered if (setup.start or _EARLIEST) < (setup.end or _OPEN_END))


def _dated(entries: Iterable[_Entry] | None) -> list[_Version]:
    versions = [
        _Version(entry, _time(entry, "date_from") or _EARLIEST, _time(entry, "date_to") or _OPEN_END)
        for entry in entries or ()
    ]
    for version in versions:
        if version.end < version.start:
            raise InputError(f"date_to {version.end} is before date_from {version.start}. Correct them.")
    return sorted(versions, key=lambda version: version.start)


def _versions(entries: Iterable[_Entry] | None) -> list[_Version]:
    """Dated entries of which only one holds at a time."""
    versions = _dated(entries)
    return [replace(v, end=min(v.end, later.start)) for v, later in pairwise(versions)] + versions[-1:]


def _at(versions: list[_Version], moment: datetime) -> _Entry:
    return next((version.entry for version in versions if version.start <= moment < version.end), {})


def _closed(moment: datetime) -> datetime | None:
    return moment if _EARLIEST < moment < _OPEN_END else None


def _time(entry: _Entry, key: str) -> datetime | None:
    """Any zone is dropped, since the standard requires it to be the logger's."""
    if not entry.get(key):
        return None
    try:
        moment = datetime.fromisoformat(str(entry[key]).strip()).replace(tzinfo=None)
    except ValueError:
        raise InputError(f"{key} is {str(entry[key])[:40]!r}. Write it like 2024-03-01T06:00:00.") from None
    return min(max(moment, _EARLIEST), _OPEN_END)


def _word(entry: _Entry, key: str) -> str:
    return fold(str(entry.get(key) or "")).strip(" .")


def _bearing(entry: _Entry, key: str) -> float | None:
    degrees = _number(entry, key, 0, 360)
    return degrees and degrees % 360


def _number(entry: _Entry, key: str, low: float = -_LARGEST, high: float = _LARGEST) -> float | None:
    value = entry.get(key)
    if value is not None and not (isinstance(value, int | float) and low <= value <= high):
        raise InputError(f"{key} is {str(value)[:40]!r}, and must be from {low:g} to {high:g}. Correct it.")
    return None if value is None else float(value)


FORMAT = Format(
    "IEA Wind Task 43 description",
    lambda source: isinstance(source.json, dict) and "measurement_location" in source.json,
    _read,
)
