"""Open data of the Deutscher Wetterdienst: 10-minute, hourly and daily files, alone or in their zip."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.stamps import parse_stamps
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.dwd_metadata import Metadata
from windsite.readers.weather.headings import columns_like, header_row, heading_like, simplified
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, map_texts, read_stations, without_values
from windsite.science.arrays import Floats

_COLUMNS = {
    "f|ff|ff_10|fm|windgeschwindigkeit": Column("speed", unit="m/s"),
    "fx|fx_10|fx_911": Column("speed", "max", unit="m/s"),
    "d|dd|dd_10|windrichtung": Column("direction", unit="degrees", missing=(990,)),
    "tt_tu|tt_10|tmk": Column("temperature", unit="°C"),
    "rf_tu|rf_10|upm": Column("humidity", unit="%"),
    "p0|pp_10|pm": Column("pressure", unit="hPa"),
}
# Means over these intervals are stamped at their end.
_STEPS_S = {"ff_10": 600.0, "f": 3600.0, "windgeschwindigkeit": 3600.0}
_YEAR_2000_S = 946_684_800
_CET_H = 1.0
_UNKNOWN_CLOCK = (
    "Times are taken as UTC, though DWD's hours may be in CET, above all the older ones. "
    "Give the whole zip, which says, or add --time-zone Etc/GMT-1."
)
_SAME_HEIGHT = 0.03


def _header_row(source: Source) -> int | None:
    return header_row(source, "stations.id", "mess.datum")


def _is_metadata(name: str) -> bool:
    return PurePosixPath(name).name.startswith(("Metadaten_", "Stationsmetadaten_", "Beschreibung_"))


def _has_product_beside(source: Source) -> bool:
    return any("produkt" in name for name in source.siblings)


def _matches(source: Source) -> bool:
    if _is_metadata(source.name) and (_has_product_beside(source) or "stations_id" in source.head.lower()):
        return True
    return _header_row(source) is not None


def _read(source: Source) -> list[Evidence]:
    if _header_row(source) is None:
        if _has_product_beside(source):
            return []
        raise InputError("it describes a DWD station but has no measurements. Give the whole zip file.")
    table = read_table(source, _header_row(source))
    stamp, station = (heading_like(table.columns, name) or name for name in ("mess.datum", "stations.id"))
    names = map_texts(table, station, lambda code: f"DWD {int(code):05}" if code.isdecimal() else "")
    # The metadata of an archive describe its one station.
    described = Metadata(source, next((name[4:] for name in names if name), ""))
    columns = columns_like(table, _COLUMNS)
    speed = next(
        (simplified(h) for h, c in columns.items() if (c.kind, c.statistic) == ("speed", "mean")), ""
    )
    seconds = parse_stamps(table.columns[stamp], day_first=None).seconds
    in_cet, clock_notes = _in_cet(seconds, speed, described, source.options.time_zone)
    if in_cet.any():
        table = table.with_columns({stamp: (seconds - in_cet * _CET_H * 3600).astype("datetime64[s]")})
    table, columns, height_notes = _by_height(table, columns, described.heights_m(seconds))
    hints = Hints(
        columns=columns,
        missing=(-999,),
        height_m=STANDARD_HEIGHT_M,
        time_columns={"stamp": stamp},
        stamps_offset_h=None if source.options.time_zone else 0.0,
        stamps_at_end=speed in _STEPS_S,
        step_s=_STEPS_S.get(speed),
        station_column=station,
        info=replace(described.place(), origin="weather_station", utc_offset_h=_CET_H),
        assumptions=(*described.notes(), *clock_notes, *height_notes),
    )
    return read_stations(source, table.with_columns({station: names}), hints)


def _in_cet(
    seconds: Floats, speed: str, described: Metadata, zone: str | None
) -> tuple[Any, tuple[str, ...]]:
    """The rows in Central European Time: 10-minute data before 2000, and hours by the metadata."""
    none = np.zeros(len(seconds), dtype=bool)
    if zone or speed not in _STEPS_S:
        return none, ()
    rows = seconds < _YEAR_2000_S if speed == "ff_10" else described.in_cet(seconds)
    if rows is None:
        return none, (_UNKNOWN_CLOCK,)
    return rows, ("The older stamps are in Central European Time and were moved to UTC.",) * bool(rows.any())


def _by_height(
    table: Table, columns: Mapping[str, Column], heights_m: Floats | None
) -> tuple[Table, dict[str, Column], tuple[str, ...]]:
    """If the anemometer was moved, the height with the most rows counts and the rest are kept aside.

    As levels of their own, speeds from different years would pass for a mast's.
    """
    if heights_m is None or not len(heights_m):
        return table, dict(columns), ()
    rows_at = {float(h): abs(heights_m / h - 1) <= _SAME_HEIGHT for h in pd.unique(heights_m[::-1])}
    height_m = max(rows_at, key=lambda h: rows_at[h].sum())
    rows = rows_at[height_m]
    placed = {
        h: replace(c, height_m=height_m) if c.kind in ("speed", "direction") else c
        for h, c in columns.items()
    }
    if rows.all():
        return table, placed, ()
    speeds = [heading for heading, column in columns.items() if column.kind == "speed"]
    aside = {f"{h} at other heights": np.where(rows, np.nan, table.numbers(h)) for h in speeds}
    table = without_values(table, dict.fromkeys(speeds, ~rows)).with_columns(aside)
    note = (
        f"The anemometer was moved. Only the {rows.mean():.0%} of the records taken at {height_m:g} m, "
        "its height for the longest, are assessed."
    )
    return table, placed | dict.fromkeys(aside, Column("other")), (note,)


FORMAT = Format("DWD", _matches, _read)
