"""Brazil's INMET, in UTC: the yearly archives, BDMEP downloads and the portal's station tables."""

import re
from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.grouping import place_of
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import read_table
from windsite.readers.weather.headings import columns_like, header_row, times_like
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, read_stations

_DATE = r"data(?: medicao| \(yyyy-mm-dd\))?"
_SPEED = r"(?:vento, velocidade (?:horaria|media)|vel\. vento).*\(m/s\)"
# The portal's tables label the direction m/s. Manned stations give it as a code in tens of degrees.
_COLUMNS = {
    _SPEED: Column("speed", unit="m/s", name="VENTO, VELOCIDADE"),
    r"(?:vento, rajada|raj\. vento).*": Column("speed", "max", unit="m/s", name="VENTO, RAJADA"),
    r"vento, dire.*\(gr\).*|dir\. vento.*": Column("direction", unit="degrees", name="VENTO, DIRECAO"),
    r"vento, dire.*\(c\w*digo\)": Column("direction", unit="10 deg", missing=(0, 99), name="VENTO, DIRECAO"),
    r"temperatura do ar.*|temperatura media.*|temp\. (?:ins\.|\[hora\]).*": Column(
        "temperature", unit="°C", name="TEMPERATURA"
    ),
    r"umidade relativa do ar, (?:horaria|media).*|umi\.(?: ins\.)? \(%\)": Column(
        "humidity", unit="%", name="UMIDADE"
    ),
    r"pressao atmosferica ao nivel da estacao.*|pressao(?: ins\.)? \(hpa\)": Column(
        "pressure", unit="hPa", name="PRESSAO"
    ),
}
_PLACE = {"latitude": "latitude", "longitude": "longitude", "elevation_m": "altitude"}


def _header_row(source: Source) -> int | None:
    return header_row(source, _SPEED, _DATE)


def _read(source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(source))
    preamble = Preamble(table.preamble)
    code = preamble.value(r"codigo \(wmo\)|codigo estacao") or ""
    columns = columns_like(table, _COLUMNS)
    times = times_like(table, date=_DATE, time=r"hora\b.*")
    is_automatic = bool(re.match("[A-Z]", code)) or any(c.statistic == "max" for c in columns.values())
    is_hourly = is_automatic and "time" in times
    hints = Hints(
        columns=columns,
        missing=(-9999,),
        height_m=STANDARD_HEIGHT_M,
        time_columns=times,
        stamps_offset_h=0.0,
        stamps_at_end=is_hourly,
        step_s=3600.0 if is_hourly else None,
        info=_info(preamble, code),
    )
    return read_stations(source, table, hints)


def _info(preamble: Preamble, code: str) -> StationInfo:
    """Numbers below one are written without their zero, as in -,72."""
    name = preamble.value(r"esta\S*o|nome")
    numbers = {fact: to_number(preamble.value(key) or "", ",") for fact, key in _PLACE.items()}
    place = place_of({fact: np.array([n]) for fact, n in numbers.items() if n is not None}, [0])
    return replace(place, name=f"{name} ({code})" if name and code else name, origin="weather_station")


FORMAT = Format("INMET", lambda source: _header_row(source) is not None, _read)
