"""Ten-minute statistics of the WindCube and ZX profiling lidars."""

import re
from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.reader import read_series
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table, read_table

_WINDCUBE_AIR = r"Ext Temp|Pressure|Rel Humidity"
_NUMBERED = {
    "Vhm": "Wind Speed (m/s)",
    "dVh": "Wind Speed Dispersion (m/s)",
    "VhMax": "Wind Speed max (m/s)",
    "VhMin": "Wind Speed min (m/s)",
    "Azim": "Wind Direction (°)",
    "wm": "Z-wind (m/s)",
    "CNRm": "CNR (dB)",
    "Avail": "Data Availability (%)",
}
_ZX_FAULT_CODES = tuple(map(float, range(9990, 10_000)))
_ZX_HOUSEKEEPING = (
    r"(?i)(?:Met Wind|Met Direction|Met Compass|Met Tilt|Upper Temp|Lower Temp|Pod |Generator|Timestamp).*"
)


def _read_windcube(source: Source) -> list[Evidence]:
    table = read_table(
        source, source.find_row(lambda row: len(row) > 5 and row[0].startswith(("Timestamp", "Date")))
    )
    facts = Preamble(table.preamble)
    table = _with_named_columns(table)
    name = " ".join(filter(None, (facts.value("location|localisation"), facts.value("id system"))))
    gps = facts.value("gps loca.*") or ""
    if unlabelled := re.match(r"(\d\S*[NS]) +(\d\S*[EW])", gps):
        gps = f"Lat: {unlabelled[1]}, Long: {unlabelled[2]}"
    place = Preamble([gps, *(line for line in table.preamble if line.startswith("GPS"))]).info()
    offset_h = facts.utc_offset_h()
    hints = Hints(
        stamps_offset_h=offset_h,
        stamps_at_end=True,
        day_first=True,
        info=replace(place, name=name or None, utc_offset_h=offset_h or None, origin="lidar"),
    )
    return read_series(source, hints, replace(_without_absent_probe(table), preamble=()))


def _with_named_columns(table: Table) -> Table:
    """The first WindCubes number their columns, and list the heights above. They get today's headings."""
    listed = next((line for line in table.preamble if line.startswith("Altitudes")), "")
    heights = dict(enumerate(re.findall(r"\d+(?:\.\d+)?", listed), 1))
    if "Vhm1" not in table.columns:
        return table
    columns, number = {"Date": table.columns[next(iter(table.columns))]}, 0
    for heading in table.columns:
        code, digits = re.findall(r"^([A-Za-z_]*)\.?(\d*)", heading)[0]
        number = int(digits or number)
        if code in _NUMBERED and number in heights:
            columns[f"{heights[number]}m {_NUMBERED[code]}"] = table.columns[heading]
    return replace(table, columns=columns, details={})


def _without_absent_probe(table: Table) -> Table:
    """With no weather probe plugged in, the lidar writes zeros for temperature, pressure and humidity."""
    air = {heading: table.numbers(heading) for heading in table.columns if re.match(_WINDCUBE_AIR, heading)}
    is_absent = np.all([values == 0 for values in air.values()], axis=0)
    return table.with_columns(
        {heading: np.where(is_absent, np.nan, values) for heading, values in air.items()}
    )


def _zx_header_row(source: Source) -> int | None:
    if "horizontal wind speed (m/s) at" not in source.head.lower():
        return None
    return source.find_row(lambda row: "time and date" in map(str.lower, row), within=20)


def _read_zx(source: Source) -> list[Evidence]:
    table = read_table(source, _zx_header_row(source))
    facts = Preamble([cell for line in table.preamble for cell in line.split("\t")])
    unit = facts.value("unit")
    position = re.match(
        r"(-?\d\d?\.\d+) +(-?1?\d?\d\.\d+)$",
        _usual_text(table, next((h for h in table.columns if h.upper() == "GPS"), "")),
    )
    latitude, longitude = map(float, position.groups()) if position else (None, None)
    hints = Hints(
        columns={
            heading: Column("other") for heading in table.columns if re.fullmatch(_ZX_HOUSEKEEPING, heading)
        },
        missing=_ZX_FAULT_CODES,
        day_first=True,
        stamps_offset_h=facts.utc_offset_h(),
        stamps_at_end=facts.stamps_at_end(),
        info=StationInfo(unit and f"ZX {unit}", latitude, longitude, origin="lidar"),
    )
    return read_series(source, hints, replace(table, preamble=()))


def _usual_text(table: Table, heading: str) -> str:
    spelled = (text.replace(",", ".") for text in table.texts(heading)) if heading in table.columns else ()
    texts = sorted(text for text in spelled if "." in text)
    return texts[len(texts) // 2] if texts else ""


FORMATS = (
    Format(
        "WindCube",
        lambda source: re.search(r"(?m)^\"?Header(?:Size|Length)=", source.head[:200]),
        _read_windcube,
    ),
    Format("ZX lidar", lambda source: _zx_header_row(source) is not None, _read_zx),
)
