"""EnergyPlus weather files (EPW): hourly, in local standard time, with hour 1 ending at 01:00."""

from dataclasses import replace

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.calendar import DAY_S, days_since_1970
from windsite.readers.series.clock import mixes_years
from windsite.readers.series.reader import read_series
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.table import Table, read_table

_FIELDS = {0: "year", 1: "month", 2: "day", 3: "hour", 4: "minute"} | {
    6: "Dry Bulb Temperature",
    8: "Relative Humidity",
    9: "Atmospheric Station Pressure",
    20: "Wind Direction",
    21: "Wind Speed",
}
_COLUMNS = {
    "Wind Speed": Column("speed", unit="m/s", missing=(999,)),
    "Wind Direction": Column("direction", unit="degrees", missing=(999,)),
    "Dry Bulb Temperature": Column("temperature", unit="°C", missing=(99.9,)),
    "Relative Humidity": Column("humidity", unit="%", missing=(999,)),
    "Atmospheric Station Pressure": Column("pressure", unit="Pa", missing=(999999,)),
}


def _location_row(source: Source) -> int | None:
    if "DATA PERIODS" not in source.head.upper():
        return None
    return source.find_row(lambda row: row[0].upper() == "LOCATION", within=10)


def _read(source: Source) -> list[Evidence]:
    first_row = source.find_row(lambda row: len(row) > 21 and row[0].isdigit())
    if first_row is None:
        raise InputError("the EPW header is followed by no hourly rows. Download the file again.")
    table = read_table(source, first_row=first_row, headings=[_FIELDS.get(i, "") for i in range(22)])
    months = days_since_1970(table.numbers("year"), table.numbers("month"), np.ones(len(table)))
    is_typical = mixes_years(months * DAY_S) or _says_typical(source)
    info = replace(_station(source.rows[_location_row(source) or 0]), typical_year=is_typical)
    hints = Hints(
        columns=_COLUMNS,
        only_these_columns=True,
        height_m=10.0,
        time_columns={"year": "year", "month": "month", "day": "day", "hour": "hour", "minute": "minute"},
        stamps_offset_h=info.utc_offset_h,
        stamps_at_end=False,
        station_column="",
        info=info,
    )
    return read_series(source, hints, replace(_with_starts(table), preamble=()))


def _says_typical(source: Source) -> bool:
    location = " ".join(source.rows[_location_row(source) or 0][4:5]).upper()
    return any(mark in location for mark in ("TMY", "IWEC", "TRY", "CWEC", "SWERA", "RMY", "TYPICAL"))


def _with_starts(table: Table) -> Table:
    """The minute field ends an interval too, but hourly files fill it with 0 or 60 at will."""
    minutes = table.numbers("minute")
    per_hour = len(np.unique(minutes[np.isfinite(minutes)] % 60))
    starts = (minutes - 60 / per_hour) % 60 if per_hour > 1 else np.zeros(len(table))
    return table.with_columns({"hour": table.numbers("hour") - 1, "minute": starts})


def _station(location: list[str]) -> StationInfo:
    latitude, longitude, offset_h, elevation_m = (to_number(cell) for cell in [*[""] * 4, *location][-4:])
    if (
        latitude is None
        or longitude is None
        or offset_h is None
        or abs(latitude) > 90
        or abs(longitude) > 180
        or abs(offset_h) > 14
    ):
        raise InputError(
            "its LOCATION line must end in latitude, longitude, time zone and elevation. Correct it."
        )
    name = location[1].title() if location[1].isupper() else location[1]
    return StationInfo(name or None, latitude, longitude, elevation_m, offset_h, "weather_station")


FORMAT = Format("EPW", lambda source: _location_row(source) is not None, _read)
