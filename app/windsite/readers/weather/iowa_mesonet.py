"""Airport reports (METAR and one-minute ASOS) from the Iowa Environmental Mesonet."""

import re
from dataclasses import replace
from zoneinfo import available_timezones

from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.table import read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.stations import (
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    read_stations,
    utc_unless_told,
)

_STAMP = r"valid ?(?:\(.*\))?"
# Neither alti nor mslp is the pressure at the site. North is 360, and 0 is calm or variable.
_COLUMNS = {
    "sknt": Column("speed", unit="knots"),
    "sped": Column("speed", unit="mph"),
    "gust|gust_sknt": Column("speed", "max", unit="knots"),
    "gust_mph": Column("speed", "max", unit="mph"),
    "drct": Column("direction", unit="degrees", missing=(0,)),
    "tmpc": Column("temperature", unit="°C"),
    "tmpf": Column("temperature", unit="°F"),
    "relh": Column("humidity", unit="%"),
}


def _header_row(source: Source) -> int | None:
    return header_row(source, _STAMP, "sknt|sped|drct|tmpf|tmpc")


def _read(source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(source))
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        height_m=STANDARD_HEIGHT_M,
        time_columns=times_like(table, stamp=_STAMP),
        station_column=heading_like(table.columns, "station"),
        info=WEATHER_STATION,
    )
    stated = re.search(
        r"(?:Time Zone\s*->\s*|valid ?\()([\w/+-]+)", "\n".join([*table.preamble, *table.columns])
    )
    if stated and stated[1].upper() in ("UTC", "ETC/UTC", "GMT"):
        return read_stations(source, table, replace(hints, stamps_offset_h=0.0))
    if stated and stated[1] in available_timezones():
        source = replace(source, options=source.options.model_copy(update={"time_zone": stated[1]}))
    return read_stations(source, table, utc_unless_told(source, hints))


FORMAT = Format("Iowa Mesonet METAR", lambda source: _header_row(source) is not None, _read)
