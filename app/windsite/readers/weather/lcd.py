"""NOAA's Local Climatological Data, in local standard time: version 1 in mph, version 2 metric."""

import re
from dataclasses import replace

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Kind
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.isd import without_summaries
from windsite.readers.weather.stations import (
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    map_texts,
    read_stations,
    station_names,
)

_COLUMNS = {
    "hourly.?wind.?speed": Column("speed"),
    "hourly.?wind.?gust.?speed": Column("speed", "max"),
    "hourly.?wind.?direction": Column("direction", unit="degrees", missing=(0, 999)),
    "hourly.?dry.?bulb.?temp(?:erature|f)": Column("temperature"),
    "hourly.?relative.?humidity": Column("humidity", unit="%"),
    "hourly.?station.?pressure": Column("pressure"),
}
_METRIC: dict[Kind, str] = {"speed": "m/s", "temperature": "°C", "pressure": "hPa"}
_CUSTOMARY: dict[Kind, str] = {"speed": "mph", "temperature": "°F", "pressure": "inHg"}
_PRESSURES = "hourly.?(?:station.?pressure|altimeter.?setting|sea.?level.?pressure)"
_MAX_INCHES_HG = 40


def _header_row(source: Source) -> int | None:
    row = header_row(source, "hourlywindspeed", "date")
    return header_row(source, "hourly.wind.speed", "date", "report.type") if row is None else row


def _read(source: Source) -> list[Evidence]:
    table = without_summaries(read_table(source, _header_row(source)))
    columns = columns_like(table, _COLUMNS)
    # A trailing s marks a value as suspect. It is kept, and screened like any other.
    table = table.with_columns({h: map_texts(table, h, lambda text: text.removesuffix("s")) for h in columns})
    station = heading_like(table.columns, "station")
    units, notes = _units(source, table, station)
    if station:
        names = station_names(table, station, heading_like(table.columns, "name|station_name"), "LCD")
        table = table.with_columns({station: names})
    hints = Hints(
        columns={heading: replace(c, unit=c.unit or units.get(c.kind)) for heading, c in columns.items()},
        height_m=STANDARD_HEIGHT_M,
        time_columns=times_like(table, stamp="date"),
        station_column=station,
        info=WEATHER_STATION,
        assumptions=notes,
    )
    return read_stations(source, table, hints)


def _units(source: Source, table: Table, station: str | None) -> tuple[dict[Kind, str], tuple[str, ...]]:
    """The file states no units. Its pressures give them away, and failing that the kind of identifier."""
    if source.options.unit:
        return {}, ()
    pressures = [table.numbers(h) for h in table.columns if heading_like([h], _PRESSURES)]
    known = np.concatenate([[], *(values[values > 0] for values in pressures)])
    ids = set(table.texts(station)) - {""} if station else set()
    if len(known):
        is_metric, sign = bool(np.median(known) > _MAX_INCHES_HG), "pressures"
        if min((known > _MAX_INCHES_HG).mean(), (known <= _MAX_INCHES_HG).mean()) > 0.01:
            raise InputError("it mixes metric rows with rows in US units. Give each version as its own file.")
    elif ids:
        is_metric, sign = any(re.fullmatch(r"[A-Z]{2}[\w-]{9}", code) for code in ids), "station identifier"
    else:
        raise InputError(
            "LCD speeds are in mph (version 1) or m/s (version 2), and it does not show which. Add --unit."
        )
    units = _METRIC if is_metric else _CUSTOMARY
    return units, (f"Judging by the {sign}, speeds are in {units['speed']} (see --unit).",)


FORMAT = Format("NOAA LCD", lambda source: _header_row(source) is not None, _read)
