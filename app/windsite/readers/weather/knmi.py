"""Hourly and daily station data of KNMI, the Dutch weather service. Hours run from 1 to 24, in UTC."""

import re
from dataclasses import replace

from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.calendar import DAY_S
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, WEATHER_STATION, map_texts, read_stations

# FH is the hour's mean and FF that of its last ten minutes. P is reduced to sea level.
_COLUMNS = {
    "fh|fg": Column("speed", unit="0.1 m/s"),
    "ff": Column("speed", unit="0.1 m/s"),
    "fx|fxx": Column("speed", "max", unit="0.1 m/s"),
    "dd|ddvec": Column("direction", unit="degrees", missing=(0, 990)),
    "t|tg": Column("temperature", unit="0.1 °C"),
    "u|ug": Column("humidity", unit="%"),
}
_DECIMAL = r"\s+(-?\d+[.,]\d+)"
_STATION_LINE = re.compile(rf"(\d{{3}}):?{_DECIMAL * 3}\s+(\S.*)")
_CET_H = 1.0


def _header_row(source: Source) -> int | None:
    return header_row(source, "stn", "yyyymmdd")


def _read(source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(source))
    times = times_like(table, date="yyyymmdd", hour="hh?")
    station = heading_like(table.columns, "stn") or ""
    names = map_texts(table, station, lambda code: f"KNMI {code}" if code.isdigit() else "")
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        height_m=STANDARD_HEIGHT_M,
        time_columns=times,
        stamps_offset_h=0.0,
        stamps_at_end="hour" in times,
        step_s=3600.0 if "hour" in times else DAY_S,
        station_column=station,
        info=replace(WEATHER_STATION, utc_offset_h=_CET_H),
    )
    return [
        _placed(found, table) for found in read_stations(source, table.with_columns({station: names}), hints)
    ]


def _placed(station: Evidence, table: Table) -> Evidence:
    """Downloads by script list each station's longitude, latitude, elevation and name above the table."""
    for match in filter(None, map(_STATION_LINE.fullmatch, table.preamble)):
        if station.info.name == f"KNMI {match[1]}":
            longitude, latitude, elevation_m = (
                float(text.replace(",", ".")) for text in match.group(2, 3, 4)
            )
            if abs(latitude) <= 90 and abs(longitude) <= 180:
                info = replace(station.info, latitude=latitude, longitude=longitude, elevation_m=elevation_m)
                note = f"{info.name} is {match[5].strip()}."
                return replace(station, info=info, assumptions=(note, *station.assumptions))
    return station


FORMAT = Format("KNMI", lambda source: _header_row(source) is not None, _read)
