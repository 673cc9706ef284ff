"""Campbell Scientific TOA5 tables: a line on the logger, then names, units and processing.

The logger stamps each record when it stores it, which is the end of the interval.
"""

import re

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Kind, StationInfo, Statistic
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.reader import read_series
from windsite.readers.tables.table import Table, read_table
from windsite.readers.words.headings import describe_heading, stated_height_m
from windsite.readers.words.units import parse_unit

_NOT_MEASUREMENTS = frozenset({"TMx", "TMn", "SMM", "Tot", "Hst"})
_OVER_RANGE = (-7999.0, 7999.0, -6999.0, 6999.0)
# The outputs of the WindVector instruction, by their suffix and by their place in an array.
_VECTOR_PARTS: dict[str, tuple[Kind, Statistic]] = {
    "S": ("speed", "mean"),
    "U": ("other", "mean"),
    "D1": ("direction", "mean"),
    "DU": ("direction", "mean"),
    "SD1": ("direction", "std"),
    "SDU": ("direction", "std"),
}
_ARRAYS = {2: ("S", "D1"), 3: ("S", "D1", "SD1"), 4: ("S", "U", "DU", "SDU")}


def _first_row(source: Source) -> int | None:
    return source.find_row(lambda row: row[0] == "TOA5", within=5)


def _read(source: Source) -> list[Evidence]:
    top = _first_row(source) or 0
    _, name, model, serial, *_ = [*source.rows[top], "", "", ""]
    header = [i for i in range(top + 1, len(source.rows)) if source.rows[i]][:3]
    if len(header) < 3:
        raise InputError("its TOA5 header is cut short. Collect the table from the logger again.")
    table = read_table(source, header[0], first_row=header[-1] + 1)
    columns = {heading: column for heading in table.columns if (column := _column(table, heading))}
    # A logger that nobody named calls itself after its model.
    info = StationInfo(
        name=(f"{name} {serial}".strip() if name in (model, "") else name) or None, origin="mast"
    )
    hints = Hints(columns, missing=_OVER_RANGE, stamps_at_end=True, station_column="", info=info)
    return read_series(source, hints, table)


def _column(table: Table, heading: str) -> Column | None:
    details = table.details[heading]
    is_averaged_too = f"{heading}_Avg" in table.columns or f"{heading}_S_WVT" in table.columns
    if _NOT_MEASUREMENTS & set(details[-1:]) or is_averaged_too:
        return Column("other")
    if array := re.fullmatch(r"(.*_WVc)\((\d)\)", heading):
        parts = _ARRAYS.get(sum(other.startswith(f"{array[1]}(") for other in table.columns), ())
        sensor, part = array[1], "".join(parts[int(array[2]) - 1 :][:1])
    elif named := re.fullmatch(r"(.*)_([A-Z]+1?)_WVT", heading):
        sensor, part = named[1], named[2]
    else:
        return None
    kind, statistic = _VECTOR_PARTS.get(part, ("other", "mean"))
    unit = next((cell for cell in details if parse_unit(cell, kind)), None)
    guess = describe_heading(sensor)
    return Column(
        kind, statistic, stated_height_m(sensor), unit, sensor=guess.sensor, boom_deg=guess.boom_deg
    )


FORMAT = Format("Campbell TOA5", lambda source: _first_row(source) is not None, _read)
