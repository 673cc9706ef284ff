"""Buoys and coastal stations of NOAA's National Data Buoy Center. Their anemometers' heights vary."""

import re
from dataclasses import replace

from windsite.domain.evidence import Evidence
from windsite.readers.files.cells import SPACES
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.table import read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.stations import WEATHER_STATION, read_stations, station_names

# PRES and BAR are reduced to sea level, which matters on the Great Lakes and on towers.
_COLUMNS = {
    "wspd|spd": Column("speed", unit="m/s", missing=(99,), name="WSPD"),
    "gst|gsp": Column("speed", "max", unit="m/s", missing=(99,), name="GST"),
    "wdir|wd|dir": Column("direction", unit="degrees", missing=(999,), name="WDIR"),
    "atmp": Column("temperature", unit="°C", missing=(99, 999)),
}
_AT_SEA_NOTE = (
    "Like most NDBC stations, this one is taken to stand in open water, where the wind grows less with "
    "height. If it is on land, give --roughness."
)
_STATION_IN_NAME = r"(?i)(\d{5}|\d\d[a-z]\d\d|[a-z]{4}\d)(?:[a-z\d]\d{4}.*|_.*)?"


def _header_row(source: Source) -> int | None:
    return header_row(source, "yy|yyyy", "dd", "hh|hhmm", "wspd|spd", "gst|gsp|wvht")


def _read(source: Source) -> list[Evidence]:
    row = _header_row(source) or 0
    headings = [cell.lstrip("# ") for cell in source.rows[row] if cell != "#"]
    # The month and the minute differ only in case.
    months = [i for i, heading in enumerate(headings) if heading.lower() == "mm"]
    for i, name in zip(months, ("month", "minute"), strict=False):
        headings[i] = name
    table = read_table(_with_tides(source, headings), first_row=row + 1, headings=headings)
    times = times_like(
        table, year="yy|yyyy", month="month", day="dd", time="hhmm", hour="hh", minute="minute"
    )
    station = heading_like(table.columns, "stn")
    if station:
        table = table.with_columns({station: station_names(table, station, None, "NDBC")})
    named = None if station else re.fullmatch(_STATION_IN_NAME, source.stem)
    is_continuous = heading_like(table.columns, "gtime|gmn") is not None
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        time_columns=times,
        stamps_offset_h=0.0,
        stamps_at_end=is_continuous,
        step_s=600.0 if is_continuous else None,
        station_column=station,
        info=replace(WEATHER_STATION, offshore=True, name=f"NDBC {named[1].upper()}" if named else None),
        assumptions=(_AT_SEA_NOTE,),
    )
    return read_stations(source, table, hints)


def _with_tides(source: Source, headings: list[str]) -> Source:
    """Files of the year 2000 gain their last column part of the way through."""
    if source.separator != SPACES or headings[-1] != "TIDE":
        return source
    short_row = rb"(?m)^( *\d+(?: +\S+){%d}) *\n" % (len(headings) - 2)
    return replace(source, data=re.sub(short_row, rb"\1 99.00\n", source.utf8))


FORMAT = Format("NOAA NDBC", lambda source: _header_row(source) is not None, _read)
