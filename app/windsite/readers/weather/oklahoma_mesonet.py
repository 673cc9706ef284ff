"""The Oklahoma Mesonet's .mts and .mdf files, whose times are minutes since the UTC time in line 2."""

import re

import numpy as np

from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.table import read_table
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, WEATHER_STATION, read_stations

_START = re.compile(r"(?m)^ *\d+ +(\d{4}) +(\d\d) +(\d\d) +(\d\d) +(\d\d) +\d\d *\n *STID +STNM +TIME\b")
_COLUMNS = {
    "WSPD": Column("speed", height_m=STANDARD_HEIGHT_M, unit="m/s"),
    "WSSD": Column("speed", "std", STANDARD_HEIGHT_M, "m/s"),
    "WMAX": Column("speed", "max", STANDARD_HEIGHT_M, "m/s"),
    "WS2M": Column("speed", height_m=2, unit="m/s"),
    "WDIR": Column("direction", height_m=STANDARD_HEIGHT_M, unit="degrees"),
    "TAIR": Column("temperature", unit="°C"),
    "RELH": Column("humidity", unit="%"),
    "PRES": Column("pressure", unit="hPa"),
}


def _read(source: Source) -> list[Evidence]:
    (start,) = _START.findall(source.head)
    table = read_table(source, source.find_row(lambda row: row[0] == "STID"))
    minutes = table.numbers("TIME").astype("timedelta64[m]")
    stamps = np.datetime64("{}-{}-{}T{}:{}:00".format(*start)) + minutes
    hints = Hints(
        columns={heading: column for heading, column in _COLUMNS.items() if heading in table.columns},
        missing=tuple(range(-999, -993)),
        time_columns={"stamp": "TIME"},
        stamps_offset_h=0.0,
        stamps_at_end=True,
        station_column="STID",
        info=WEATHER_STATION,
    )
    return read_stations(source, table.with_columns({"TIME": stamps}), hints)


FORMAT = Format("Oklahoma Mesonet", lambda source: _START.search(source.head), _read)
