"""Services whose tables are plain but for their coded headings, which state no unit."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.stations import (
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    is_unit_told,
    read_stations,
    station_names,
)
from windsite.science.arrays import Floats


@dataclass(frozen=True)
class _Service:
    """Headings are patterns. `signs` are the further headings by which the file is known.

    `units` names the units of speed among which a user chose, where the file does not record it.
    """

    name: str
    stamp: str
    station: str
    signs: tuple[str, ...]
    columns: Mapping[str, Column]
    station_name: str = "name"
    in_utc: bool = True
    stamps_at_end: bool = False
    units: str = ""
    likely_unit: Callable[[Table], str | None] = lambda table: None
    local_offsets_h: Callable[[Table], Floats] | None = None


_FEWEST_DISTINCT = 12
# By the first digits of the station's number. Those of the southern lands follow from their longitudes.
_OVERSEAS_H = {971: -4, 972: -4, 973: -3, 974: 4, 975: -3, 976: 3, 977: -4, 978: -4, 985: 3, 986: 12, 988: 11}


def _french_offsets_h(table: Table) -> Floats:
    """Mainland stations are stamped in UTC, and those overseas in the time of their zone."""
    numbers = pd.Series(table.numbers(heading_like(table.columns, "num.poste") or ""))
    departments = numbers.ffill().bfill() // 100_000
    longitude = heading_like(table.columns, "lon")
    nearest_h = (pd.Series(table.numbers(longitude)).ffill().bfill() / 15).round() if longitude else np.nan
    listed_h = departments.map(_OVERSEAS_H).to_numpy(dtype=float)
    return np.where(departments > 970, np.where(np.isnan(listed_h), nearest_h, listed_h), 0.0)


def _ghcn_unit(table: Table) -> str | None:
    """The archive holds whole tenths of m/s. An order divides them by ten, or turns them into mph."""
    speeds = table.numbers(heading_like(table.columns, "awnd") or "")
    if len(speeds := np.unique(speeds[speeds > 0])) < _FEWEST_DISTINCT:
        return None
    for unit, tenths in (("0.1 m/s", speeds), ("m/s", speeds * 10), ("mph", speeds * 4.4704)):
        if (abs(tenths - tenths.round()) < 0.03).all():
            return unit if 10 <= np.median(tenths) <= 150 else None
    return None


def _meteoswiss(step: str, stamps_at_end: bool) -> _Service:
    """The last letter of a parameter's code is its step: ten minutes, an hour, a day or a month."""
    return _Service(
        "MeteoSwiss",
        stamp="reference.timestamp|time|date",
        station="station.abbr|stn|station/location",
        signs=(f"f(?:kl|u3|ve)010{step}0",),
        columns={
            f"fkl010{step}0": Column("speed", unit="m/s"),
            f"fu3010{step}0": Column("speed", unit="km/h"),
            f"fve010{step}0": Column("speed", unit="m/s"),
            f"fkl010{step}1": Column("speed", "max", unit="m/s"),
            f"fu3010{step}1": Column("speed", "max", unit="km/h"),
            f"dkl010{step}0": Column("direction", unit="degrees"),
            f"tre200{step}0": Column("temperature", unit="°C"),
            f"ure200{step}0": Column("humidity", unit="%"),
            f"presta{step}0": Column("pressure", unit="hPa"),
        },
        stamps_at_end=stamps_at_end,
    )


_SERVICES = (
    _Service(
        "Météo-France",
        stamp="aaaammjj(?:hh)?",
        station="num.poste",
        station_name="nom.usuel",
        signs=("ffm?",),
        columns={
            "ffm?": Column("speed", height_m=10, unit="m/s"),
            "fxi": Column("speed", "max", 10, "m/s"),
            "dd": Column("direction", height_m=10, unit="degrees", missing=(0,)),
            "tm?": Column("temperature", unit="°C"),
            "um?": Column("humidity", unit="%"),
            "pstat": Column("pressure", unit="hPa"),
        },
        local_offsets_h=_french_offsets_h,
    ),
    _meteoswiss("[zhs]", stamps_at_end=True),
    _meteoswiss("[dm]", stamps_at_end=False),
    _Service(
        "AEMET",
        stamp="fint",
        station="idema",
        station_name="ubi",
        signs=("vv",),
        columns={
            "vv": Column("speed", unit="m/s"),
            "vmax": Column("speed", "max", unit="m/s"),
            "dv": Column("direction", unit="degrees"),
            "ta": Column("temperature", unit="°C"),
            "hr": Column("humidity", unit="%"),
            "pres": Column("pressure", unit="hPa"),
        },
    ),
    # The direction in AEMET's daily table is that of the highest gust.
    _Service(
        "AEMET",
        stamp="fecha",
        station="indicativo",
        station_name="nombre",
        signs=("velmedia",),
        columns={
            "velmedia": Column("speed", unit="m/s"),
            "racha": Column("speed", "max", unit="m/s"),
            "tmed": Column("temperature", unit="°C"),
        },
    ),
    # The summary's station pressure lacks its thousands digit.
    _Service(
        "NOAA GSOD",
        stamp="date",
        station="station",
        signs=("wdsp", "mxspd"),
        columns={
            "wdsp": Column("speed", unit="knots", missing=(999.9,)),
            "gust": Column("speed", "max", unit="knots", missing=(999.9,)),
            "temp": Column("temperature", unit="°F", missing=(9999.9,)),
        },
    ),
    _Service(
        "NOAA GHCN-Daily",
        stamp="date",
        station="station",
        signs=("awnd",),
        columns={"awnd": Column("speed"), "wsf5": Column("speed", "max")},
        in_utc=False,
        units="mph (a standard order), m/s (a metric order) or 0.1 m/s (the archive's own files)",
        likely_unit=_ghcn_unit,
    ),
    # In a daily table, windspeed is the day's highest.
    _Service(
        "Visual Crossing",
        stamp="datetime",
        station="name",
        signs=("windspeed", "winddir", "feelslike|sealevelpressure"),
        columns={
            "windspeedmean": Column("speed"),
            "windspeed": Column("speed"),
            "windgust": Column("speed", "max"),
            "winddir": Column("direction", unit="degrees"),
            "temp": Column("temperature"),
            "humidity": Column("humidity", unit="%"),
        },
        in_utc=False,
        units="km/h (metric) or mph (US and UK)",
    ),
)


def _header_row(service: _Service, source: Source) -> int | None:
    if not re.search(service.signs[0], source.head.lower()) or source.json is not None:
        return None
    row = header_row(source, *service.signs, service.stamp, service.station)
    is_unmistakable = service.name == "MeteoSwiss"
    return header_row(source, *service.signs, service.stamp) if row is None and is_unmistakable else row


def _read(service: _Service, source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(service, source))
    columns = columns_like(table, service.columns)
    unit: str | None = None
    notes: tuple[str, ...] = ()
    if "windspeed" in columns and "tempmax" in table.columns:
        columns["windspeed"] = replace(columns["windspeed"], statistic="max")
    elif service.units and not is_unit_told(source):
        if (unit := service.likely_unit(table)) is None:
            raise InputError(
                f"{service.name} gives speeds in {service.units}, without saying which. Add --unit."
            )
        notes = (f"Going by how {service.name} writes its values, the speeds are in {unit} (see --unit).",)
    station, name = (heading_like(table.columns, key) for key in (service.station, service.station_name))
    offsets_h = service.local_offsets_h(table) if service.local_offsets_h else np.zeros(len(table))
    if station:
        table = table.with_columns({station: station_names(table, station, name, service.name)})
    if "ALTI" in table.columns:  # Météo-France's elevation. Elsewhere the word is an altimeter's setting.
        table = table.with_columns({"elevation": table.numbers("ALTI")})
    hints = Hints(
        columns=columns,
        speed_unit=unit,
        height_m=STANDARD_HEIGHT_M,
        time_columns=times_like(table, stamp=service.stamp),
        stamps_offset_h=0.0 if service.in_utc else None,
        stamps_at_end=service.stamps_at_end,
        station_column=station,
        info=WEATHER_STATION,
        assumptions=notes,
    )
    if not offsets_h.any():
        return read_stations(source, table, hints)
    return [
        found
        for offset_h in np.unique(offsets_h)
        for found in read_stations(
            source, table.where(np.isclose(offsets_h, offset_h, equal_nan=True)), _on_clock(hints, offset_h)
        )
    ]


def _on_clock(hints: Hints, offset_h: float) -> Hints:
    if not offset_h or np.isnan(offset_h):
        return replace(hints, stamps_offset_h=None if offset_h else 0.0)
    note = f"Overseas stations are stamped in local time, which is taken as UTC{offset_h:+g}."
    info = replace(hints.info, utc_offset_h=float(offset_h))
    return replace(hints, stamps_offset_h=float(offset_h), info=info, assumptions=(note,))


def _matches(service: _Service, source: Source) -> bool:
    return _header_row(service, source) is not None


FORMATS = tuple(Format(s.name, partial(_matches, s), partial(_read, s)) for s in _SERVICES)
