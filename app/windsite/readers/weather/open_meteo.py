"""Open-Meteo, as CSV or as the API's JSON, for one location or several."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any
from zoneinfo import available_timezones

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers import limits
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.clock import standard_offset_h
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, simplified
from windsite.readers.weather.lag import without_hours_to_come
from windsite.readers.weather.stations import is_unit_told, model_point, read_stations
from windsite.readers.words.vocabulary import time_part

_Place = Mapping[str, Any]
_SECTIONS = ("hourly", "minutely_15", "daily")
_HEIGHT = r"_(?P<height>\d+)m"
# With several models, each variable ends in the model's name.
_REST = r"(?!_(?:max|min|spread))(?:_\w+)?(?: \((?P<unit>.*)\))?"
_SPEED = rf"wind_?speed{_HEIGHT}{_REST}"
_COLUMNS = {
    _SPEED: Column("speed"),
    rf"wind_?gusts{_HEIGHT}(?:_max)?{_REST}": Column("speed", "max"),
    rf"wind_?speed{_HEIGHT}_max{_REST}": Column("speed", "max"),
    rf"wind_?direction{_HEIGHT}{_REST}": Column("direction", unit="degrees"),
    rf"temperature{_HEIGHT}{_REST}": Column("temperature"),
    rf"relative_?humidity{_HEIGHT}{_REST}": Column("humidity", unit="%"),
    rf"surface_pressure{_REST}": Column("pressure", unit="hPa"),
}
_OWN_VARIABLES = (
    r"wind_gusts_10m|pressure_msl|apparent_temperature|dew_point_2m|relative_humidity_2m|weather_code"
)
_OF_A_MAST = r".*_(?:std|sd|stdev|avg|ti)\b.*|wind_?speed_(?!(?:10|80|100|120|180|200)m)\d.*"
_HEADER_LINE = re.compile(rb'(?im)^(?!"?[-\d]).{0,5000}?\b(?:latitude|time|date|current_weather_time)\b.*\n?')
_UNIX_TIME_FROM = 1e6
_RECENT_S = 1.75e9


def _is_csv(source: Source) -> bool:
    """Without the table of locations, the headings must be Open-Meteo's and not a mast's."""
    if header_row(source, "latitude", "utc_offset_seconds", "timezone") is not None:
        return True
    row = header_row(source, "time|date", r"wind_?speed_\d+m.*")
    if row is None or heading_like(headings := source.rows[row], _OF_A_MAST):
        return False
    if sum(time_part(heading) is not None for heading in headings) > 1:
        return False
    with_unit = heading_like(headings, r"wind_?speed_\d+m\w* \((?:km/h|kn|mp/h)\)|temperature_2m \(.*")
    return bool(heading_like(headings, _OWN_VARIABLES) or (with_unit and headings[0] == "time"))


def _read_csv(source: Source) -> list[Evidence]:
    """A table of locations comes before its tables of current, hourly and daily values."""
    downloads: list[tuple[list[_Place], list[Table]]] = []
    for table in _tables(source):
        if heading_like(table.columns, "utc_offset_seconds") and not heading_like(table.columns, "time"):
            downloads.append((_places(table), []))
        elif heading_like(table.columns, "time|date"):
            downloads = downloads or [([], [])]
            downloads[-1][1].append(table)
    if not downloads or not all(tables for _, tables in downloads):
        raise InputError("it names a location but holds no values for it. Download it again.")
    return [
        station
        for places, tables in downloads
        for place, table in _by_location(_best(tables), places)
        for station in _read_place(source, table, place)
    ]


def _tables(source: Source) -> Iterator[Table]:
    headers = list(_HEADER_LINE.finditer(source.utf8))
    starts = [
        h.start() for i, h in enumerate(headers) if not i or h[0].strip() != headers[i - 1][0].strip()
    ] or [0]
    limits.check_count(len(starts), limits.MAX_STATIONS, "tables")
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        part = replace(source, data=source.utf8[start:end])
        row = header_row(part, "latitude|time|date")
        if row is not None:
            yield replace(read_table(part, row), first_line=source.utf8.count(b"\n", 0, start) + row + 2)


def _places(table: Table) -> list[_Place]:
    facts = {
        simplified(h): table.texts(h) if "timezone" in h.lower() else table.numbers(h).tolist()
        for h in table.columns
    }
    rows = [dict(zip(facts, row, strict=True)) for row in zip(*facts.values(), strict=True)]
    return [row for row in rows if np.isfinite(row["utc_offset_seconds"])]


def _by_location(table: Table, places: Sequence[_Place]) -> list[tuple[_Place, Table]]:
    heading = heading_like(table.columns, "location_id")
    if heading is None:
        return [(places[0] if len(places) == 1 else {}, table)]
    ids, known = table.numbers(heading), {place.get("location_id"): place for place in places}
    numbers = np.unique(ids[np.isfinite(ids)]).tolist()
    limits.check_count(len(numbers), limits.MAX_STATIONS, "locations")
    if not numbers:
        raise InputError("it has no rows of values. Download it again.")
    return [(known.get(n, {"name": f"{n:g}"}), table.where(ids == n)) for n in numbers]


def _documents(source: Source) -> list[Any]:
    return source.json if isinstance(source.json, list) else [source.json]


def _is_json(source: Source) -> bool:
    first = next(iter(_documents(source)), None)
    if not isinstance(first, dict):
        return False
    signs = ("utc_offset_seconds", *(f"{section}_units" for section in _SECTIONS))
    return any(sign in first for sign in signs) or first.keys() == {"error", "reason"}


def _read_json(source: Source) -> list[Evidence]:
    limits.check_count(len(_documents(source)), limits.MAX_STATIONS, "locations")
    stations = []
    for document in _documents(source):
        if "reason" in document:
            reason = str(document["reason"])[:300]
            raise InputError(f"it is a refusal by Open-Meteo, not data: {reason!r}. Correct the request.")
        tables = [_section(document, section) for section in _SECTIONS if section in document]
        if not tables:
            raise InputError("it has no hourly values. Ask Open-Meteo for hourly=wind_speed_100m.")
        stations += _read_place(source, _best(tables), document)
    return stations


def _section(document: Mapping[str, Any], section: str) -> Table:
    """The variables under the headings that they have in CSV."""
    units = {name: unit for name, unit in document.get(f"{section}_units", {}).items() if name != "time"}
    return Table.of(
        {f"{n} ({units[n]})" if n in units else n: values for n, values in document[section].items()}
    )


def _best(tables: Sequence[Table]) -> Table:
    """Of the tables with a mean speed, the one with the most rows."""
    return max(tables, key=lambda table: (bool(heading_like(table.columns, _SPEED)), len(table)))


def _read_place(source: Source, table: Table, place: _Place) -> list[Evidence]:
    """One offset holds for a whole download, even where the zone's clocks change within it."""
    time = heading_like(table.columns, "time", "date") or "time"
    offset_h = place["utc_offset_seconds"] / 3600 if "utc_offset_seconds" in place else None
    if offset_h is not None and not abs(offset_h) <= 14:
        raise InputError(f"its offset from UTC is {offset_h:g} hours. Download it again.")
    if offset_h is not None and (abs(seconds := table.numbers(time)) > _UNIX_TIME_FROM).mean() > 0.5:
        table = table.with_columns({time: (seconds + offset_h * 3600).astype("datetime64[s]")})
    columns = columns_like(table, _COLUMNS)
    _require_unit(columns, source)
    hints = Hints(
        columns={
            heading: replace(column, name=heading.split(" (")[0]) for heading, column in columns.items()
        },
        time_columns={"stamp": time},
        stamps_offset_h=offset_h,
        info=_info(place, offset_h),
        assumptions=_unused_speeds(table, columns),
    )
    stations = read_stations(source, table, hints)
    return list(map(without_hours_to_come, stations))


def _require_unit(columns: Mapping[str, Column], source: Source) -> None:
    bare = [h for h, c in columns.items() if (c.kind, c.statistic) == ("speed", "mean") and not c.unit]
    if bare and not is_unit_told(source):
        raise InputError(
            f"{bare[0]!r} has no unit, and the columns are named like Open-Meteo's, whose default is km/h. "
            "Add --unit km/h or --unit m/s."
        )


def _unused_speeds(table: Table, columns: Mapping[str, Column]) -> tuple[str, ...]:
    unused = heading_like([heading for heading in table.columns if heading not in columns], _SPEED)
    return (f"Of several models or runs, the first is used and {unused!r} is not.",) if unused else ()


def _info(place: _Place, offset_h: float | None) -> StationInfo:
    if "latitude" not in place or "longitude" not in place:
        return StationInfo(
            f"Open-Meteo location {place['name']}" if "name" in place else None, origin="model"
        )
    info = model_point("Open-Meteo", place["latitude"], place["longitude"], place.get("elevation"))
    zone = str(place.get("timezone"))
    if "/" in zone and not zone.startswith("Etc") and zone in available_timezones():
        return replace(info, utc_offset_h=standard_offset_h(zone, np.array([_RECENT_S])))
    return replace(info, utc_offset_h=offset_h or None)


FORMATS = (Format("Open-Meteo JSON", _is_json, _read_json), Format("Open-Meteo CSV", _is_csv, _read_csv))
