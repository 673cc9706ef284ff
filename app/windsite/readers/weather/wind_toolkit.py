"""NREL's WIND Toolkit as CSV, and the System Advisor Model's .srw files."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Kind
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.table import read_table
from windsite.readers.weather.headings import columns_like, header_row, simplified, times_like
from windsite.readers.weather.stations import model_point, read_stations, utc_unless_told
from windsite.readers.words.units import parse_unit

_AT = r" at (?P<height>\d+) ?m \((?P<unit>.*)\)"
_COLUMNS = {
    f"wind speed{_AT}": Column("speed"),
    f"wind direction{_AT}": Column("direction", unit="degrees"),
    f"(?:air )?temperature{_AT}": Column("temperature"),
    f"relative humidity{_AT}": Column("humidity", unit="%"),
    f"(?:air )?pressure{_AT}": Column("pressure"),
    r"surface air pressure \((?P<unit>.*)\)": Column("pressure"),
}
_SRW_KINDS: dict[str, Kind] = {
    "speed": "speed", "velocity": "speed", "direction": "direction", "dir": "direction",
    "temperature": "temperature", "temp": "temperature", "pressure": "pressure", "pres": "pressure",
}  # fmt: skip
_YEAR_H, _LEAP_YEAR_H = 8760, 8784
_TYPICAL_YEAR = 2001


def _csv_header(source: Source) -> int | None:
    if source.find_row(lambda row: simplified(row[0]) == "siteid", within=10) is None:
        return None
    return header_row(source, "year", "hour", f"wind speed{_AT}")


def _read_csv(source: Source) -> list[Evidence]:
    row = _csv_header(source) or 0
    table = read_table(source, row)
    facts = {
        simplified(key): _number(value)
        for cells in source.rows[:row]
        for key, value in zip(cells[::2], cells[1::2], strict=False)
    }
    clocks = {key: hours for key, hours in facts.items() if key.endswith("timezone") and abs(hours) <= 14}
    times = times_like(table, year="year", month="month", day="day", hour="hour", minute="minute")
    # An hourly value at half past stands for its whole hour.
    if "minute" in times and set(table.numbers(times["minute"])) & {0, 30} == {30}:
        del times["minute"]
    info = model_point(
        "WIND Toolkit", *(facts.get(key, np.nan) for key in ("latitude", "longitude", "elevation"))
    )
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        time_columns=times,
        stamps_offset_h=clocks.get("data timezone"),
        info=replace(info, utc_offset_h=clocks.get("site timezone")),
    )
    return read_stations(
        source, table, hints if "data timezone" in clocks else utc_unless_told(source, hints)
    )


def _srw_header(source: Source) -> int | None:
    """Rows of quantities, units and heights follow a line on the place and one of description."""

    def is_header(row: list[str]) -> bool:
        kinds = [_SRW_KINDS.get(cell.lower()) for cell in row]
        return all(kinds) and "speed" in kinds and len(row) > 1

    row = source.find_row(is_header, within=10)
    below = [] if row is None else [cells for cells in source.rows[row + 1 : row + 8] if cells]
    return row if len(below) > 1 and any(map(parse_unit, below[0])) else None


def _read_srw(source: Source) -> list[Evidence]:
    row = _srw_header(source) or 0
    units_row, heights_row = [i for i in range(row + 1, row + 8) if source.rows[i:] and source.rows[i]][:2]
    columns = _srw_columns(source.rows[row], source.rows[units_row], source.rows[heights_row])
    table = read_table(source, first_row=heights_row + 1, headings=list(columns))
    table = table.where(np.any([np.isfinite(table.numbers(heading)) for heading in columns], axis=0))
    place = [*next((cells for cells in source.rows[:row] if len(cells) > 6), []), *[""] * 10]
    year, latitude, longitude, elevation_m, _, declared = map(_number, place[4:10])
    is_dated = 1900 <= year <= 2100
    stamps, notes = _srw_stamps(int(year) if is_dated else _TYPICAL_YEAR, len(table), declared)
    info = model_point(
        "WIND Toolkit" if "toolkit" in source.head.lower() else "SRW", latitude, longitude, elevation_m
    )
    hints = Hints(
        columns=columns,
        time_columns={"stamp": "time"},
        info=replace(info, typical_year=not is_dated),
        assumptions=notes,
    )
    return read_stations(source, table.with_columns({"time": stamps}), hints)


def _srw_columns(names: list[str], units: list[str], heights: list[str]) -> dict[str, Column]:
    heights_m = [_number(height.removesuffix("m")) for height in heights]
    if not len(names) == len(units) == len(heights) or not all(
        0 <= height_m <= 1000 for height_m in heights_m
    ):
        raise InputError(
            "each column needs a unit and a height in the two rows below its name. Correct them."
        )
    columns = {}
    for name, unit, height_m in zip(names, units, heights_m, strict=True):
        kind = _SRW_KINDS[name.lower()]
        columns[f"{kind} at {height_m:g} m"] = Column(
            kind, height_m=height_m or None, unit=unit if parse_unit(unit, kind) else None
        )
    if len(columns) < len(names):
        raise InputError("two columns hold the same quantity at the same height. Correct the row of heights.")
    return columns


def _srw_stamps(year: int, rows: int, declared: float) -> tuple[Any, tuple[str, ...]]:
    """The rows fill one year at an even step, as a rule without 29 February."""
    whole = int(declared) if declared >= rows and declared % _YEAR_H == 0 else max(rows, _YEAR_H)
    hours = next((h for h in (_YEAR_H, _LEAP_YEAR_H) if whole % h == 0 and 3600 % (whole // h) == 0), None)
    if hours is None:
        raise InputError(
            f"it has no dates, and its {rows:,} rows do not fill a year at an even step. Download it again."
        )
    step_s = 3600 // (whole // hours)
    stamps = pd.date_range(str(year), periods=rows + 86_400 // step_s, freq=f"{step_s}s")
    if hours == _YEAR_H:
        stamps = stamps[(stamps.month != 2) | (stamps.day != 29)]
    note = f"The file has no dates, so its rows are taken to be {step_s / 60:g} minutes apart from 1 January."
    return stamps[:rows].to_numpy(), (note,)


def _number(text: str) -> float:
    number = to_number(text, "," if "," in text else ".")
    return np.nan if number is None else number


FORMATS = (
    Format("WIND Toolkit CSV", lambda source: _csv_header(source) is not None, _read_csv),
    Format("SAM wind resource (.srw)", lambda source: _srw_header(source) is not None, _read_srw),
)
