"""SMET, the station format of MeteoIO: keys above the values, which are in SI units once they are scaled."""

from dataclasses import replace

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import read_table
from windsite.readers.weather.stations import read_stations

_COLUMNS = {
    "VW": Column("speed", unit="m/s"),
    "VW_MAX": Column("speed", "max", unit="m/s"),
    "DW": Column("direction", unit="degrees"),
    "TA": Column("temperature", unit="K"),
    "RH": Column("humidity", unit="fraction"),
    "P": Column("pressure", unit="Pa"),
}


def _read(source: Source) -> list[Evidence]:
    start = next((i + 1 for i, line in enumerate(source.lines) if line.strip() == "[DATA]"), 0)
    keys = Preamble([line.partition("#")[0].strip() for line in source.lines[:start]])
    fields = (keys.value("fields") or "").split()
    if "timestamp" not in fields:
        raise InputError("its header lists no timestamp among its fields. Export it again with one.")
    table = read_table(source, first_row=start, headings=fields)
    nodata = to_number(keys.value("nodata") or "")
    factors, offsets = (
        dict(zip(fields, map(float, (keys.value(key) or "").split()), strict=False))
        for key in ("units_multiplier", "units_offset")
    )
    scaled = {}
    for field in _COLUMNS.keys() & fields:
        raw = table.numbers(field)
        scaled[field] = raw * factors.get(field, 1.0) + offsets.get(field, 0.0)
        scaled[field][raw == nodata] = float("nan")
    offset_h = to_number(keys.value("tz") or "") or 0.0
    hints = Hints(
        columns={field: column for field, column in _COLUMNS.items() if field in fields},
        time_columns={"stamp": "timestamp"},
        stamps_offset_h=offset_h,
        info=replace(keys.info(), utc_offset_h=offset_h or None, origin="weather_station"),
    )
    return read_stations(source, table.with_columns(scaled), hints)


FORMAT = Format("SMET", lambda source: source.head.startswith("SMET 1."), _read)
