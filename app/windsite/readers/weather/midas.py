"""The Met Office's MIDAS tables of hourly weather and mean wind, in knots and UTC."""

from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import read_table
from windsite.readers.weather.headings import columns_like, times_like
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, read_stations, station_names

_STAMP = "ob_(?:end_)?time"
_SPEED = "(?:mean_)?wind_speed"
_COLUMNS = {
    _SPEED: Column("speed", unit="knots"),
    "max_gust_speed|q10mnt_mxgst_spd": Column("speed", "max", unit="knots"),
    "mean_wind_dir|wind_direction": Column("direction", unit="degrees", missing=(0,)),
    "air_temperature": Column("temperature", unit="°C"),
    "rltv_hum": Column("humidity", unit="%"),
    "stn_pres": Column("pressure", unit="hPa"),
}


def _header_row(source: Source) -> int | None:
    return source.find_row(lambda row: "src_id" in row and {"ob_time", "ob_end_time"} & set(row))


def _read(source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(source))
    # Version 0 is a report before its correction, and some rows sum up a whole day.
    for heading in table.columns.keys() & {"version_num", "ob_hour_count"}:
        table = table.where(np.nan_to_num(table.numbers(heading), nan=1) == 1)
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        height_m=STANDARD_HEIGHT_M,
        time_columns=times_like(table, stamp=_STAMP),
        stamps_offset_h=0.0,
        stamps_at_end="ob_end_time" in table.columns,
        station_column="src_id",
        info=_place(table.preamble),
    )
    names = station_names(table, "src_id", None, "MIDAS")
    return read_stations(source, table.with_columns({"src_id": names}), hints)


def _place(preamble: tuple[str, ...]) -> StationInfo:
    """The lines whose second cell is G speak of the whole file."""
    facts = {key: cells for line in preamble for key, _, cells in [line.partition("\tG\t")]}
    latitude, _, longitude = facts.get("location", "").partition("\t")
    place = Preamble([f"lat: {latitude}", f"lon: {longitude}", f"elevation: {facts.get('height')}"]).info()
    return replace(place, name=facts.get("observation_station"), origin="weather_station")


FORMAT = Format("MIDAS", lambda source: _header_row(source) is not None, _read)
