"""IEA Wind Task 43's file for floating lidars: a JSON header, then CSV with coded headings."""

import re
from dataclasses import replace

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Kind, StationInfo, Statistic
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.reader import read_series
from windsite.readers.tables.table import read_table
from windsite.readers.words.units import parse_unit

_HEADING = re.compile(
    r"(?P<what>\w+?)__(?P<how>[a-z_]+?)__(?P<height>[\d.]+)__(?P<sensor>.+?)__(?P<serial>.*?)__(?P<unit>.+?)"
    r"(?P<remark>__.*)?"
)
_KINDS: dict[str, Kind] = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "air_temperature": "temperature",
    "air_pressure": "pressure",
    "relative_humidity": "humidity",
}
_STATISTICS: dict[str, Statistic] = {"avg": "mean", "sd": "std", "max": "max", "min": "min"}
_TABLE = re.compile(r"(?m)^timestamp,.*\bwind_speed__avg__")


def _read(source: Source) -> list[Evidence]:
    text = "\n".join(source.lines)
    start = next(_TABLE.finditer(text)).start()
    header = replace(source, data=text[:start].encode()).json or {}
    logger = next(iter(header.get("logger_main_config") or [{}]))
    table = read_table(replace(source, data=source.utf8.split(b"\n", text.count("\n", 0, start))[-1]), 0)
    info = StationInfo(header.get("name"), header.get("latitude_ddeg"), header.get("longitude_ddeg"))
    hints = Hints(
        columns={
            h: column
            for h in table.columns
            if (match := _HEADING.fullmatch(h)) and (column := _column(match))
        },
        only_these_columns=True,
        time_columns={"stamp": "timestamp"},
        stamps_offset_h=logger.get("offset_from_utc_hrs"),
        stamps_at_end=logger.get("timestamp_is_end_of_period"),
        info=replace(
            info, origin="lidar", offshore=header.get("measurement_station_type") == "floating_lidar"
        ),
    )
    return read_series(source, hints, table)


def _column(heading: re.Match[str]) -> Column | None:
    """A buoy turns, so its own vane is of no use."""
    kind, statistic = _KINDS.get(heading["what"]), _STATISTICS.get(heading["how"])
    if kind is None or statistic is None or heading["sensor"] == "wind_vane":
        return None
    if not parse_unit(heading["unit"], kind):
        raise InputError(f"{heading[0]!r} is in a unit that is not known. Export it in SI units.")
    sensor = f"{heading['sensor']} {heading['serial']}"
    return Column(kind, statistic, float(heading["height"]) or None, heading["unit"], sensor=sensor)


FORMAT = Format(
    "IEA Task 43 floating lidar", lambda source: any(map(_TABLE.match, source.lines[:500])), _read
)
