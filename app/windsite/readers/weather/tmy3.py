"""NREL's typical meteorological years (TMY3): hour-ending, in local standard time."""

import re
from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.calendar import DAY_S
from windsite.readers.series.clock import mixes_years
from windsite.readers.series.stamps import parse_stamps
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.table import read_table
from windsite.readers.weather.headings import columns_like, header_row, times_like
from windsite.readers.weather.stations import (
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    plausible_elevation_m,
    read_stations,
)

_COLUMNS = {
    r"wspd \(m/s\)": Column("speed", unit="m/s"),
    r"wdir \(degrees\)": Column("direction", unit="degrees"),
    r"dry-bulb \(c\)": Column("temperature", unit="°C"),
    r"rhum \(%\)": Column("humidity", unit="%"),
    r"pressure \(mbar\)": Column("pressure", unit="hPa"),
}


def _header_row(source: Source) -> int | None:
    return header_row(source, r"wspd \(m/s\)", r"date \(mm/dd/yyyy\)", r"time \(hh:mm\)")


def _read(source: Source) -> list[Evidence]:
    row = _header_row(source) or 0
    table = read_table(source, row)
    info = _station(next((cells for cells in reversed(source.rows[:row]) if len(cells) >= 7), None))
    times = times_like(table, date=r"date \(.*", time=r"time \(.*")
    seconds = parse_stamps(table.columns[times["date"]], day_first=False).seconds
    # Other programs write real years in this layout. Too few months to tell by are NREL's if the station is.
    is_excerpt = np.nanmax(seconds, initial=-np.inf) - np.nanmin(seconds, initial=np.inf) < 62 * DAY_S
    is_typical = mixes_years(seconds) or (is_excerpt and _is_nrels(source.rows[:row]))
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        missing=(-9900,),
        height_m=STANDARD_HEIGHT_M,
        time_columns=times,
        stamps_offset_h=info.utc_offset_h,
        stamps_at_end=True,
        step_s=3600.0,
        info=replace(info, typical_year=bool(is_typical)),
    )
    return read_stations(source, table, hints)


def _is_nrels(above: list[list[str]]) -> bool:
    return any(len(cells) == 7 and re.fullmatch(r"\d{6}", cells[0]) for cells in above)


def _station(cells: list[str] | None) -> StationInfo:
    """The first line holds identifier, name, state, time zone, latitude, longitude and elevation."""
    if cells is None:
        return WEATHER_STATION
    offset_h, latitude, longitude, elevation_m = (
        to_number(cell, "," if "," in cell else ".") for cell in cells[3:7]
    )
    if (
        offset_h is None
        or latitude is None
        or longitude is None
        or abs(offset_h) > 14
        or abs(latitude) > 90
        or abs(longitude) > 180
    ):
        return WEATHER_STATION
    return StationInfo(
        cells[1] or None, latitude, longitude, plausible_elevation_m(elevation_m), offset_h, "weather_station"
    )


FORMAT = Format("TMY3", lambda source: _header_row(source) is not None, _read)
