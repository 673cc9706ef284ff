"""Ammonit Meteo-40 files: columns named "sensor;evaluation;statistic", then the set-up in INI form."""

import re
from dataclasses import replace

from windsite.domain.evidence import Evidence, Kind, Statistic
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.reader import read_series
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import read_table
from windsite.readers.words.headings import describe_heading, stated_height_m
from windsite.readers.words.units import parse_unit

_HEADING = re.compile(r"(?P<sensor>[^;]*);(?:(?P<what>[^;]*);)?(?P<how>\w+)(?: \((?P<unit>.*)\))?")
_EVALUATIONS: dict[str, tuple[Kind, str]] = {
    "wind_speed": ("speed", "m/s"),
    "wind_direction": ("direction", "degrees"),
    "temperature": ("temperature", "°C"),
    "air_pressure": ("pressure", "hPa"),
    "humidity": ("humidity", "%"),
}
_STATISTICS: dict[str, Statistic] = {"avg": "mean", "stddev": "std", "max": "max", "min": "min"}
_MAX_SET_UP_BYTES = 1_000_000
_Sections = dict[str, dict[str, str]]


def _read(source: Source) -> list[Evidence]:
    values, _, set_up = source.utf8.partition(b"\n[")
    sections = _sections("[" + set_up[:_MAX_SET_UP_BYTES].decode(errors="replace"))
    source = replace(source, data=values + b"\n")
    table = read_table(source, source.find_row(lambda row: any(";wind_speed;" in cell for cell in row)))
    columns = {h: _column(match, sections) for h in table.columns if (match := _HEADING.fullmatch(h))}
    system = sections.get("System", {})
    facts = Preamble([f"{key.removeprefix('gps_')}\t{value}" for key, value in system.items()])
    serial = system.get("serial") or "".join(re.findall(r"^[A-Z]\d{6}(?=_)", source.stem))
    name = " ".join(filter(None, (system.get("name"), serial)))
    offset_h = facts.utc_offset_h()
    hints = Hints(
        columns,
        only_these_columns=True,
        stamps_offset_h=offset_h,
        info=replace(facts.info(), name=name or None, utc_offset_h=offset_h, origin="mast"),
        assumptions=("Stamps are taken as the start of each interval (see --stamps-at-end).",)
        * (source.options.stamps_at_end is None),
    )
    return read_series(source, hints, table)


def _sections(text: str) -> _Sections:
    sections: _Sections = {}
    for title, body in re.findall(r"(?m)^\[([^\n\]]*)\].*\n((?:[^\[\n].*\n?|\n)*)", text):
        pairs = (line.partition("=") for line in body.splitlines())
        sections[title] = {key.strip().lower(): value.strip(' "') for key, _, value in pairs}
    return sections


def _column(heading: re.Match[str], sections: _Sections) -> Column:
    sensor, statistic = heading["sensor"], _STATISTICS.get(heading["how"].lower())
    if statistic is None or heading["what"] not in _EVALUATIONS or re.search("(?i)vert", sensor):
        return Column("other")
    kind, unit = _EVALUATIONS[heading["what"]]
    facts = {
        key: value
        for title, section in sections.items()
        if sensor in (title.split(";")[0], section.get("sensor_label"), section.get("label"))
        for key, value in section.items()
    }
    height_m = to_number(facts.get("sensor_height") or facts.get("height") or "")
    return Column(
        kind,
        statistic,
        height_m if height_m and height_m > 0 else stated_height_m(sensor),
        next(
            (text for text in (heading["unit"], facts.get("unit")) if text and parse_unit(text, kind)), unit
        ),
        sensor=sensor,
        boom_deg=describe_heading(f"speed {sensor}").boom_deg if kind == "speed" else None,
    )


FORMAT = Format(
    "Ammonit CSV",
    lambda source: re.search(r"(?i);wind_speed;(?:avg|max|min|stddev)\b", source.head[:20_000]),
    _read,
)
