"""NOAA's Integrated Surface Database: global-hourly CSV, the fixed-width records, and ISD-Lite."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.readers import limits
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.numbers import Cells, to_floats
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import header_row, heading_like
from windsite.readers.weather.stations import (
    ERRONEOUS_NOTE,
    STANDARD_HEIGHT_M,
    WEATHER_STATION,
    map_texts,
    read_stations,
    station_names,
)
from windsite.science.arrays import Floats

_COLUMNS = {
    "wind speed": Column("speed", unit="0.1 m/s", missing=(9999,)),
    "wind gust": Column("speed", "max", unit="0.1 m/s", missing=(9999,)),
    "wind direction": Column("direction", unit="degrees", missing=(0, 999)),
    "air temperature": Column("temperature", unit="0.1 °C", missing=(9999,)),
    "station pressure": Column("pressure", unit="0.1 hPa", missing=(99999,)),
}
# The group that holds each quantity, and where its value and quality code stand, with or without commas.
_PACKING = {
    "wind speed": ("WND", r"^\d{3},?\w,?\w,?(?P<value>\d{4}),?(?P<quality>\w)$"),
    "wind gust": ("OC1", r"^(?P<value>\d{4}),?(?P<quality>\w)$"),
    "wind direction": ("WND", r"^(?P<value>\d{3}),?(?P<quality>\w),?\w,?\d{4},?\w$"),
    "air temperature": ("TMP", r"^(?P<value>[-+]\d{4}),?(?P<quality>\w)$"),
    "station pressure": ("MA1", r"^\d{5},?\w,?(?P<value>\d{5}),?(?P<quality>\w)$"),
}
_CALM = r"^\d{3},?\w,?C,?9999"
# The report as it was sent, with slashes for its speed. ISD codes that as a calm too.
_UNMEASURED = r"SYN\d{3}(?:AAXX +\d{5} +)?\d{5} +\S{5} +\S{3}//|/////(?:KT|MPS)"
_ERRONEOUS = ("3", "7")
_SUMMARIES = ("SOD", "SOM")
_RECORD = (
    r'^[ "]*\d{4}(?P<usaf>\w{6})(?P<wban>\d{5})(?P<DATE>\d{12}).'
    r"(?P<LATITUDE>[-+]\d{5})(?P<LONGITUDE>[-+]\d{6})"
    r"(?P<REPORT_TYPE>.{5})(?P<ELEVATION>[-+]\d{4}).{9}(?P<WND>.{10}).{17}(?P<TMP>.{6}).{12}(?P<rest>.*)"
)
_LITE_FIELDS = (
    "year", "month", "day", "hour", "air temperature", "dew point", "sea-level pressure", "wind direction",
    "wind speed",
)  # fmt: skip
_LITE_ROW = re.compile(
    r"(?:19|20)\d\d(?: \d\d?){3}(?: -?\d{1,4}){2} (?:-9999|[89]\d{3}|10\d{3})(?: -?\d{1,4}){5}"
)


def without_summaries(table: Table) -> Table:
    """NOAA mixes summaries of the day and the month among the observations."""
    heading = heading_like(table.columns, "report.type")
    return (
        table.where(map_texts(table, heading, lambda kind: kind not in _SUMMARIES))
        if heading and len(table)
        else table
    )


def _csv_header(source: Source) -> int | None:
    return header_row(source, "wnd", "date", "station|tmp|report_type")


def _read_csv(source: Source) -> list[Evidence]:
    table = read_table(source, _csv_header(source))
    table = replace(table, columns={heading.upper(): cells for heading, cells in table.columns.items()})
    if "STATION" in table.columns:
        names = station_names(table, "STATION", heading_like(table.columns, "name"), "ISD")
        table = table.with_columns({"STATION": names})
    return _read_packed(source, table)


def _read_fixed(source: Source) -> list[Evidence]:
    limits.check_shape(source.utf8.count(b"\n"), len(_COLUMNS))
    lines = pc.list_flatten(pc.split_pattern(pa.array([source.utf8], pa.large_string()), "\n")).cast(
        pa.string()
    )
    records = pc.extract_regex(lines, _RECORD).drop_null()
    fields = {field.name: pc.struct_field(records, field.name) for field in records.type}
    fields["REM"] = fields.pop("rest")
    additional = pc.replace_substring_regex(fields["REM"], "(?:REM|EQD).*", "")
    columns = {
        **fields,
        "STATION": pc.binary_join_element_wise("ISD ", fields["usaf"], fields["wban"], ""),
        "LATITUDE": to_floats(fields["LATITUDE"]) / 1000,
        "LONGITUDE": to_floats(fields["LONGITUDE"]) / 1000,
        "MA1": _part(additional, r"MA1(?P<value>\d{5}\w\d{5}\w)"),
        "OC1": _part(additional, r"OC1(?P<value>\d{4}\w)"),
    }
    has_misfits = len(records) < pc.sum(pc.match_substring_regex(lines, r"^\d")).as_py()
    notes = ("Lines that are cut short or are not ISD records were left out.",) * has_misfits
    return _read_packed(source, replace(Table.of(columns), notes=notes))


def _read_packed(source: Source, table: Table) -> list[Evidence]:
    if len(table) and not len(_part(table.columns["WND"], _PACKING["wind speed"][1]).drop_null()):
        raise InputError("its WND cells are not packed like 330,1,N,0021,1. Download the file again.")
    values, any_erroneous = {}, False
    for name, (group, pattern) in _PACKING.items():
        if group in table.columns:
            cells = table.columns[group]
            erroneous = _true(pc.is_in(_part(cells, pattern, "quality"), pa.array(_ERRONEOUS)))
            numbers = to_floats(_part(cells, pattern))
            if name == "wind speed":
                numbers = _with_calms(table, numbers)
            values[name] = np.where(erroneous, np.nan, numbers)
            any_erroneous |= bool(erroneous.any())
    hints = Hints(
        columns={name: _COLUMNS[name] for name in values},
        height_m=STANDARD_HEIGHT_M,
        time_columns={"stamp": "DATE"},
        stamps_offset_h=0.0,
        station_column="STATION" if "STATION" in table.columns else None,
        info=WEATHER_STATION,
        assumptions=(ERRONEOUS_NOTE,) * any_erroneous,
    )
    return read_stations(source, without_summaries(table.with_columns(values)), hints)


def _with_calms(table: Table, speeds: Floats) -> Floats:
    is_calm = _true(pc.match_substring_regex(table.columns["WND"], _CALM))
    if "REM" in table.columns and is_calm.any():
        is_calm &= ~_true(pc.match_substring_regex(table.columns["REM"], _UNMEASURED))
        if not is_calm.any() and not (speeds < 9999).any():
            raise InputError(
                "it has no wind speeds: the reports say that none was measured. Choose another station."
            )
    return np.where(is_calm, 0.0, speeds)


def _part(cells: Cells, pattern: str, group: str = "value") -> Cells:
    return pc.struct_field(pc.extract_regex(pc.utf8_trim(cells, " \u00a0\"'"), pattern), group)


def _true(flags: Cells) -> Any:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def _is_fixed(source: Source) -> bool:
    return any(re.match(_RECORD, line) for line in source.lines[:5])


def _first_lite_row(source: Source) -> int | None:
    """Twelve whole numbers a row, with a sea-level pressure in tenths as the seventh, and no headings."""
    rows = [(i, row) for i, row in enumerate(source.rows[:20]) if len(row) > 8]
    fitting = [i for i, row in rows if _LITE_ROW.fullmatch(" ".join(row))]
    return rows[0][0] if len(fitting) > len(rows) / 2 and rows[0][1][0].isdigit() else None


def _read_lite(source: Source) -> list[Evidence]:
    """Only the file's name, USAF-WBAN-year, tells the station."""
    station = re.match(r"(\w\d{5})(?:-(\d{5}))?-\d{4}", source.stem)
    hints = Hints(
        columns={name: column for name, column in _COLUMNS.items() if name in _LITE_FIELDS},
        missing=(-9999,),
        height_m=STANDARD_HEIGHT_M,
        time_columns={"year": "year", "month": "month", "day": "day", "hour": "hour"},
        stamps_offset_h=0.0,
        info=replace(WEATHER_STATION, name=f"ISD {station[1]}{station[2] or ''}" if station else None),
    )
    return read_stations(
        source, read_table(source, first_row=_first_lite_row(source), headings=_LITE_FIELDS), hints
    )


FORMATS = (
    Format("NOAA ISD CSV", lambda source: _csv_header(source) is not None, _read_csv),
    Format("NOAA ISD", _is_fixed, _read_fixed),
    Format("NOAA ISD-Lite", lambda source: _first_lite_row(source) is not None, _read_lite),
)
