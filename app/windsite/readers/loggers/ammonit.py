"""Ammonit Meteo-40 files: columns named "sensor;evaluation;statistic", then the set-up in INI form."""

import re
from dataclasses import replace
from unicodedata import normalize

from windsite.domain.evidence import Channel, Evidence, Kind, Statistic
from windsite.domain.setups import Setup
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.loggers.scaling import in_standard_units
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
_WIND = re.compile(r"(?i);wind[_ ]speed;(?:avg|max|min|stddev)\b")
_SET_UP = re.compile(rb'\n[ ",]*\[')
_MAX_SET_UP_BYTES = 1_000_000
_Sections = dict[str, dict[str, str]]


def _read(source: Source) -> list[Evidence]:
    end = found.start() if (found := _SET_UP.search(source.utf8)) else len(source.utf8)
    sections = _sections(source.utf8[end : end + _MAX_SET_UP_BYTES].decode(errors="replace"))
    source = replace(source, data=source.utf8[:end] + b"\n")
    table = read_table(source, source.find_row(lambda row: any(map(_WIND.search, row))))
    columns = {h: _column(match, sections) for h in table.columns if (match := _HEADING.fullmatch(h))}
    system = sections.get("system", {})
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
    return [_with_setups(station, sections) for station in read_series(source, hints, table)]


def _with_setups(station: Evidence, sections: _Sections) -> Evidence:
    channels = station.series.channels if station.series else ()
    setups = [
        _setup(channel, _facts(heading, sections))
        for channel in channels
        if channel.statistic == "mean" and channel.kind in ("speed", "direction")
        if (heading := _HEADING.fullmatch(channel.name))
    ]
    return replace(station, setups=tuple(setups))


def _setup(channel: Channel, facts: dict[str, str]) -> Setup:
    setup = Setup(
        channel.name,
        height_m=channel.height_m,
        slope=to_number(facts.get("var_slope", "")),
        offset=to_number(facts.get("var_offset", "")),
        model=facts.get("sensor_model", ""),
        serial=next((value for key, value in facts.items() if "serial" in key), ""),
    )
    return in_standard_units(setup, parse_unit(channel.source_unit or "", channel.kind))


def _facts(heading: re.Match[str], sections: _Sections) -> dict[str, str]:
    """What the sections on a sensor say. Where it measures several things, this one's section counts."""
    sensor = _key(heading["sensor"])
    shared = {
        key: value
        for title, section in sections.items()
        if sensor
        in map(_key, (title.split(";")[0], section.get("sensor_label", ""), section.get("label", "")))
        for key, value in section.items()
        if not (key.startswith("var_") and ";" in title)
    }
    return shared | sections.get(_key(f"{sensor};{heading['what']}"), {})


def _key(name: str) -> str:
    return normalize("NFC", name).casefold().replace("_", " ")


def _sections(text: str) -> _Sections:
    """A spreadsheet that saved the file has left quotes around each line, and further cells after it."""
    sections: _Sections = {}
    section: dict[str, str] = {}
    for line in (re.sub(r",,.*", "", each).strip(' ",;\t') for each in normalize("NFC", text).splitlines()):
        if title := re.match(r"\[([^\]]*)\]", line):
            section = sections.setdefault(_key(title[1]), {})
        else:
            key, _, value = line.partition("=")
            section[key.strip().lower()] = value.strip(' "')
    return sections


def _column(heading: re.Match[str], sections: _Sections) -> Column:
    sensor, statistic = heading["sensor"], _STATISTICS.get(heading["how"].lower())
    what = (heading["what"] or "").lower().replace(" ", "_")
    if statistic is None or what not in _EVALUATIONS or re.search("(?i)vert", sensor):
        return Column("other")
    kind, unit = _EVALUATIONS[what]
    facts = _facts(heading, sections)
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
    lambda source: _WIND.search(source.head[:20_000]),
    _read,
)
