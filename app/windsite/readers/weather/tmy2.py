"""NREL's older typical years (TMY2): fixed-width records, hour-ending, in local standard time."""

import re

from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.table import Table
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, read_stations

_STATION = re.compile(
    r" *\d{5} +(.*?) +[A-Z]{2} +(-?\d+) +([NS]) +(\d+) +(\d+) +([EW]) +(\d+) +(\d+) +(-?\d+) *"
)
_RECORD = re.compile(
    r"(?m)^ *\d\d(?P<month>\d\d)(?P<day>\d\d)(?P<hour>\d\d).{58}(?P<temperature>[-\d]{4}).{8}"
    r"(?P<humidity>\d{3})..(?P<pressure>\d{4})..(?P<direction>\d{3})..(?P<speed>\d{3})"
)
_COLUMNS = {
    "speed": Column("speed", unit="0.1 m/s", missing=(999,)),
    "direction": Column("direction", unit="degrees", missing=(999,)),
    "temperature": Column("temperature", unit="0.1 °C", missing=(9999,)),
    "humidity": Column("humidity", unit="%", missing=(999,)),
    "pressure": Column("pressure", unit="hPa", missing=(9999,)),
}


def _station(source: Source) -> StationInfo | None:
    match = next(filter(None, map(_STATION.fullmatch, source.lines[:3])), None)
    if match is None or not _RECORD.search(source.head):
        return None
    latitude, longitude = (
        (int(match[i + 1]) + int(match[i + 2]) / 60) * (-1 if match[i] in "SW" else 1) for i in (3, 6)
    )
    return StationInfo(
        match[1].title(), latitude, longitude, float(match[9]), float(match[2]), "weather_station"
    )


def _read(source: Source) -> list[Evidence]:
    info = _station(source) or StationInfo()
    fields = zip(*_RECORD.findall(source.utf8.decode(errors="replace")), strict=True)
    hints = Hints(
        columns=_COLUMNS,
        height_m=STANDARD_HEIGHT_M,
        time_columns={"month": "month", "day": "day", "hour": "hour"},
        stamps_offset_h=info.utc_offset_h,
        stamps_at_end=True,
        step_s=3600.0,
        info=info,
    )
    return read_stations(source, Table.of(dict(zip(_RECORD.groupindex, fields, strict=True))), hints)


FORMAT = Format("TMY2", _station, _read)
