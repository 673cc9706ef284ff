"""NOAA's Global Historical Climatology Network hourly (GHCNh), the successor of ISD."""

import re
from typing import Any

import numpy as np

from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.numbers import distinct
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, simplified, times_like
from windsite.readers.weather.stations import (
    ERRONEOUS_NOTE,
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    read_stations,
    station_names,
    without_values,
)

_COLUMNS = {
    "wind_speed": Column("speed", unit="m/s"),
    "wind_gust": Column("speed", "max", unit="m/s"),
    "wind_direction": Column("direction", unit="degrees", missing=(0, 999)),
    "temperature": Column("temperature", unit="°C"),
    "relative_humidity": Column("humidity", unit="%"),
    "station_level_pressure": Column("pressure", unit="hPa"),
}
# Table 3 of the GHCNh documentation: 5 means "removed" for these sources, and "passed" for the others.
_ERRONEOUS = (3, 7)
# Letters name the checks that a value failed, but for those capitals that ISD gave to accepted values.
_FAILED_CHECK = r"[a-zBD-HJ-LNOQSTV-Z]"
_BLANKS = ("na", "nan", "null", "none", "n/a")
_REMOVED, _SOURCES_THAT_REMOVE = 5, (220, 221, 222, 223, 347, 348)


def _header_row(source: Source) -> int | None:
    return header_row(source, "wind_speed", "wind_speed_(?:quality|measurement|source)_code", "date|year")


def _read(source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(source))
    columns = columns_like(table, _COLUMNS)
    erroneous = {heading: _erroneous(table, simplified(heading)) for heading in columns}
    station = heading_like(table.columns, "station|station_id")
    if station:
        names = station_names(table, station, heading_like(table.columns, "station_name|name"), "GHCNh")
        table = table.with_columns({station: names})
    parts = times_like(table, year="year", month="month", day="day", hour="hour", minute="minute")
    hints = Hints(
        columns=columns,
        height_m=STANDARD_HEIGHT_M,
        time_columns=parts if "minute" in parts else times_like(table, stamp="date") or parts,
        stamps_offset_h=0.0,
        station_column=station,
        info=WEATHER_STATION,
        assumptions=(ERRONEOUS_NOTE,) * any(rows.any() for rows in erroneous.values()),
    )
    return read_stations(source, without_values(table, erroneous), hints)


def _erroneous(table: Table, element: str) -> Any:
    def codes(kind: str) -> Any:
        heading = heading_like(table.columns, f"{element}_{kind}_code")
        return table.numbers(heading) if heading else np.zeros(len(table))

    quality = codes("quality")
    is_removed = (quality == _REMOVED) & np.isin(codes("source"), _SOURCES_THAT_REMOVE)
    return np.isin(quality, _ERRONEOUS) | is_removed | _failed_a_check(table, element)


def _failed_a_check(table: Table, element: str) -> Any:
    heading = heading_like(table.columns, f"{element}_quality_code")
    if heading is None:
        return False
    texts, positions = distinct(table.columns[heading])
    letters = [text if text.lower() not in _BLANKS else "" for text in texts.to_pylist()]
    return np.array([bool(re.search(_FAILED_CHECK, text)) for text in letters], dtype=bool)[positions]


FORMAT = Format("NOAA GHCNh", lambda source: _header_row(source) is not None, _read)
