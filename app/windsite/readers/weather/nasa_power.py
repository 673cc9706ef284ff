"""NASA POWER: hourly, daily, monthly and climatological values, as CSV or as the API's JSON."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers import limits
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.lag import without_hours_to_come
from windsite.readers.weather.stations import model_point, nearest_offset_h, read_stations
from windsite.readers.words.units import parse_unit

_SERVICE = "NASA POWER"
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_CLIMATOLOGY_YEAR = 2001
_FILL_VALUE = -999.0
# WSC and PSC are left out: they are adjusted to a height and a surface that the file may not state.
_COLUMNS = {
    r"ws(?P<height>\d+)m": Column("speed"),
    r"ws(?P<height>\d+)m_max": Column("speed", "max"),
    r"wd(?P<height>\d+)m": Column("direction"),
    r"t(?P<height>2|10)m": Column("temperature"),
    r"rh(?P<height>2)m": Column("humidity"),
    r"ps": Column("pressure"),
}
_COMPONENTS = {
    r"u(?P<height>\d+)m": Column("speed", component="u"),
    r"v(?P<height>\d+)m": Column("speed", component="v"),
}


@dataclass(frozen=True)
class _Header:
    """`time_standard` is UTC, LST (local solar time) or, where the file does not say, empty."""

    units: Mapping[str, str]
    time_standard: str
    fill_value: float = _FILL_VALUE


def _header_row(source: Source) -> int | None:
    if "NASA/POWER" in source.head:
        return header_row(source, "year|parameter", "mo|mm|doy|jan")
    row = header_row(source, "year", "mo|doy", r"ws\d+m")
    is_bare = row is not None and "YEAR" in source.rows[row] and {"DY", "DOY"} & set(source.rows[row])
    return row if is_bare else None


def _read_csv(source: Source) -> list[Evidence]:
    table = read_table(source, _header_row(source))
    text = "\n".join(table.preamble)
    standard = re.search(r"\bin (UTC|LST)\b", text)
    units = dict(re.findall(r"(?m)^(\w+)\s.*\(([^()]*)\)\s*$", text))
    header = _Header(units, standard[1] if standard else "")
    stations = []
    for info, own in _points(table):
        is_monthly = heading_like(own.columns, "parameter")
        stations += _read_point(source, _by_month(own) if is_monthly else own, info, header)
    return stations


def _points(table: Table) -> list[tuple[StationInfo, Table]]:
    """A regional file has columns of positions, and a point's file has one in its header."""
    latitude, longitude = (heading_like(table.columns, name) for name in ("lat", "lon"))
    text = "\n".join(table.preamble)
    if latitude and longitude:
        places = table.numbers(latitude) + 1j * table.numbers(longitude)
        points = pd.unique(places[np.isfinite(places)])
        limits.check_count(len(points), limits.MAX_STATIONS, "points")
        if len(points):
            return [
                (model_point(_SERVICE, float(p.real), float(p.imag)), table.where(places == p))
                for p in points
            ]
    stated = Preamble(table.preamble).info()
    if stated.latitude is None or stated.longitude is None:
        return [(StationInfo(origin="model"), table)]
    elevation = re.search(r"(?m)^Elevation.*= *(-?\d+(?:[.,]\d+)?) meters", text)
    elevation_m = float(elevation[1].replace(",", ".")) if elevation else None
    return [(model_point(_SERVICE, stated.latitude, stated.longitude, elevation_m), table)]


def _by_month(table: Table) -> Table:
    """From a row for each parameter and year to a row for each month."""
    year = heading_like(table.columns, "year")
    years = table.numbers(year) if year else np.zeros(len(table))
    names = table.texts(heading_like(table.columns, "parameter") or "")
    parameters: dict[str, dict[str, float]] = {}
    for number, month in enumerate(_MONTHS, 1):
        values = table.numbers(heading_like(table.columns, month.lower()) or month)
        for name, in_year, value in zip(names, years, values, strict=True):
            if np.isfinite(in_year):
                parameters.setdefault(name, {})[f"{in_year:.0f}{number:02}" if year else month] = value
    return _by_key(parameters)


def _by_key(parameters: Mapping[str, Mapping[str, Any]]) -> Table:
    """Keys are YYYYMMDDHH, YYYYMMDD, YYYYMM with 13 for the whole year, or a month's name."""
    frame = pd.DataFrame(parameters, dtype=float)
    keys = frame.index.astype(str)
    if keys.isin(_MONTHS).any():
        frame = frame.reindex(_MONTHS)
        return Table.of({"MO": np.arange(1, 13), **{name: frame[name] for name in parameters}})
    frame = frame[keys.str.fullmatch(r"\d{4}(?:0\d|1[012])(?:\d\d){0,2}")]
    if frame.empty:
        raise InputError("it holds no values. Download it again, for another period if need be.")
    spans = {"YEAR": (0, 4), "MO": (4, 6), "DY": (6, 8), "HR": (8, 10)}
    width = frame.index.str.len().max()
    times = {h: frame.index.str[a:b].tolist() for h, (a, b) in spans.items() if b <= width}
    return Table.of({**times, **{name: frame[name] for name in parameters}})


def _is_json(source: Source) -> bool:
    if not isinstance(document := source.json, dict):
        return False
    properties = document.get("properties")
    has_values = isinstance(properties, dict) and "parameter" in properties and "geometry" in document
    return has_values or ("header" in document and ("messages" in document or "features" in document))


def _read_json(source: Source) -> list[Evidence]:
    document = source.json
    features = document.get("features") or [document]
    if "properties" not in features[0]:
        reasons = " ".join(map(str, document.get("messages") or ()))[:300]
        raise InputError(f"it is a refusal by NASA POWER, not data: {reasons!r}. Correct the request.")
    limits.check_count(len(features), limits.MAX_STATIONS, "points")
    stated = document.get("header") or {}
    header = _Header(
        units={name: str(facts.get("units")) for name, facts in (document.get("parameters") or {}).items()},
        time_standard=str(stated.get("time_standard") or "").upper(),
        fill_value=float(stated.get("fill_value", _FILL_VALUE)),
    )
    stations = []
    for feature in features:
        longitude, latitude, *elevation_m = feature["geometry"]["coordinates"]
        info = model_point(_SERVICE, latitude, longitude, *elevation_m[:1])
        stations += _read_point(source, _by_key(feature["properties"]["parameter"]), info, header)
    return stations


def _read_point(source: Source, table: Table, info: StationInfo, header: _Header) -> list[Evidence]:
    if not heading_like(table.columns, "year"):
        table = table.with_columns({"YEAR": np.full(len(table), _CLIMATOLOGY_YEAR)})
        info = replace(info, typical_year=True)
    times = times_like(table, year="year", month="mo|mm", day="dy|dd", day_of_year="doy", hour="hr")
    # Over a day or more, the mean of the components is far below the mean speed.
    columns = columns_like(table, _COLUMNS | (_COMPONENTS if "hour" in times else {}))
    hints = Hints(
        columns={
            heading: _with_unit(column, header.units.get(heading, "")) for heading, column in columns.items()
        },
        missing=(header.fill_value,),
        time_columns=times,
        stamps_at_end=False,
        step_s=3600.0 if "hour" in times else 86_400.0 if {"day", "day_of_year"} & times.keys() else None,
        info=info,
    )
    stations = read_stations(source, table, _with_clock(hints, header.time_standard))
    return list(map(without_hours_to_come, stations))


def _with_unit(column: Column, stated: str) -> Column:
    return replace(column, unit=stated if parse_unit(stated, column.kind) else None)


def _with_clock(hints: Hints, time_standard: str) -> Hints:
    """POWER's local solar time is the whole hour nearest to the longitude."""
    if time_standard == "UTC" or "hour" not in hints.time_columns:
        return replace(hints, stamps_offset_h=0.0)
    if hints.info.longitude is None:
        return hints
    offset_h = nearest_offset_h(hints.info.longitude)
    said = "are in" if time_standard else "are taken to be in NASA POWER's default,"
    note = f"Times {said} local solar time, which is UTC{offset_h:+g} here."
    info = replace(hints.info, utc_offset_h=offset_h)
    return replace(hints, stamps_offset_h=offset_h, info=info, assumptions=(note,))


FORMATS = (
    Format("NASA POWER JSON", _is_json, _read_json),
    Format("NASA POWER CSV", lambda source: _header_row(source) is not None, _read_csv),
)
