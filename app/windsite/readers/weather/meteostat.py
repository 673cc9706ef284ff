"""Meteostat, in km/h: the bulk files with or without a header, and exports from its site and library."""

import re
from dataclasses import replace

from windsite.domain.evidence import Evidence
from windsite.readers.files.cells import cell_type
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.time_columns import find_time_columns
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like
from windsite.readers.weather.stations import (
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    map_texts,
    read_stations,
    station_names,
    utc_unless_told,
    without_values,
)

# pres is reduced to sea level.
_COLUMNS = {
    "wspd": Column("speed", unit="km/h"),
    "wpgt": Column("speed", "max", unit="km/h"),
    "wdir": Column("direction", unit="degrees"),
    "temp|tavg": Column("temperature", unit="°C"),
    "rhum": Column("humidity", unit="%"),
}
_HOURLY = (
    "date",
    "hour",
    "temp",
    "dwpt",
    "rhum",
    "prcp",
    "snow",
    "wdir",
    "wspd",
    "wpgt",
    "pres",
    "tsun",
    "coco",
)
_DAILY = ("date", "tavg", "tmin", "tmax", "prcp", "snow", "wdir", "wspd", "wpgt", "pres", "tsun")
_RANGES = {
    "hour": (0, 23),
    "rhum": (0, 100),
    "wdir": (0, 360),
    "wspd": (0, 400),
    "pres": (850, 1100),
    "coco": (0, 27),
}
_RANGES |= dict.fromkeys(("temp", "dwpt", "tavg", "tmin", "tmax"), (-90, 60))
_FORECASTS = {"dwd_mosmix", "metno_forecast"}


def _header_row(source: Source) -> int | None:
    return header_row(source, "wspd", "wpgt|tsun|coco|wspd_source")


def _bulk_headings(source: Source) -> tuple[str, ...] | None:
    """A file without a header is known by the number of its cells and the range of each."""
    filled = [(line, row) for line, row in zip(source.lines[:200], source.rows, strict=False) if len(row) > 1]
    if not filled or cell_type(filled[0][1][0]) != "date":
        return None
    width = filled[0][0].count(source.separator) + 1
    headings = next(
        (h for h in (_HOURLY, _DAILY) if max(len(row) for _, row in filled) <= len(h) <= width), None
    )
    if headings is None:
        return None
    records = [dict(zip(headings, row, strict=False)) for _, row in filled]
    is_signed = _station_name(source) or any(record.get("pres") for record in records)
    return headings if is_signed and sum(map(_is_bulk_record, records)) >= 0.9 * len(records) else None


def _is_bulk_record(record: dict[str, str]) -> bool:
    cells = {name: cell.replace(",", ".") for name, cell in record.items() if cell and name in _RANGES}
    if not all(re.fullmatch(r"-?\d+(?:\.\d+)?", cell) for cell in cells.values()):
        return False
    return all(_RANGES[name][0] <= float(cell) <= _RANGES[name][1] for name, cell in cells.items())


def _station_name(source: Source) -> str | None:
    return f"Meteostat {source.stem}" if re.fullmatch(r"(?=.*\d)[A-Z\d]{5}", source.stem) else None


def _read(source: Source) -> list[Evidence]:
    row = _header_row(source)
    table = read_table(source, headings=_bulk_headings(source)) if row is None else read_table(source, row)
    columns = columns_like(table, _COLUMNS)
    table, notes = _without_forecasts(table)
    station = heading_like(table.columns, "station")
    if station:
        table = table.with_columns({station: station_names(table, station, None, "Meteostat")})
    # The library and the site convert to other units on request, and do not say so.
    unit = source.options.unit or "km/h"
    hints = Hints(
        columns={
            heading: replace(c, unit=unit) if c.kind == "speed" else c for heading, c in columns.items()
        },
        height_m=STANDARD_HEIGHT_M,
        time_columns=find_time_columns(table, source.options.time_column),
        station_column=station,
        info=replace(WEATHER_STATION, name=None if station else _station_name(source)),
        assumptions=(
            *notes,
            *["Speeds are taken as km/h, Meteostat's default (see --unit)."] * (not source.options.unit),
        ),
    )
    return read_stations(source, table, utc_unless_told(source, hints))


def _without_forecasts(table: Table) -> tuple[Table, tuple[str, ...]]:
    if "wspd_source" not in table.columns:
        return table, ("Meteostat fills gaps with forecasts, which this file does not mark.",)
    forecast = {
        name: map_texts(table, f"{name}_source", lambda text: bool(text) and set(text.split()) <= _FORECASTS)
        for name in ("wspd", "wpgt", "wdir")
        if f"{name}_source" in table.columns and name in table.columns
    }
    note = "Speeds that Meteostat filled in from forecasts were left out."
    return without_values(table, forecast), (note,) * bool(forecast["wspd"].any())


FORMAT = Format("Meteostat", lambda source: _header_row(source) is not None or _bulk_headings(source), _read)
