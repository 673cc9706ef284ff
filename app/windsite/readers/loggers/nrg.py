"""Text files of NRG Systems loggers, whose preamble describes each numbered channel.

Stamps mark the start of the interval. SymphoniePRO and Symphonie Data Retriever write the site's
time, and a LOGR writes UTC.
"""

import re
from dataclasses import replace

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Kind, StationInfo, Statistic
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.reader import read_series
from windsite.readers.tables.numbers import to_number
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import read_table
from windsite.readers.words.headings import describe_heading, stated_height_m
from windsite.readers.words.units import FOOT_M, parse_unit

_CHANNEL = re.compile(r"(?i)ch(\d+)(?:_.*?_|_)?(avg|sd|min|max|gust_?dir|gust|samples?|sum|total)(?:_(.*))?")
_STATISTICS: dict[str, Statistic] = {"avg": "mean", "sample": "mean", "samples": "mean", "sd": "std"}
_STATISTICS |= {"min": "min", "max": "max", "gust": "max"}
_PLACEHOLDERS = ("", "site description", "new", "site desc")
_FAULT_CODE = -1000.0
_Facts = dict[str, str]


def _header_row(source: Source) -> int | None:
    return source.find_row(lambda row: "stamp" in row[0].lower() and any(map(_CHANNEL.fullmatch, row[1:4])))


def _is_logr(source: Source) -> bool:
    return bool(
        re.search(r"(?i)sensor history", source.head) and re.search(r"\bLOGR|(?m:^Model Number)", source.head)
    )


def _read(source: Source) -> list[Evidence]:
    row = _header_row(source)
    if row is None:
        raise InputError("this NRG file has no table of channels. Export the measurements, not events.")
    table = read_table(source, row)
    site, *channels = _sections(source.rows[:row])
    by_number = {facts["channel"].lstrip("0"): facts for facts in channels}
    in_feet = "imperial" in site.get("site units", "").lower()
    columns = {
        heading: _column(match, by_number.get(match[1].lstrip("0"), {}), in_feet)
        for heading in table.columns
        if (match := _CHANNEL.fullmatch(heading))
    }
    info = _station(site, in_feet or any("ft" in facts.get("height", "") for facts in channels))
    offset_h = 0.0 if _is_logr(source) else info.utc_offset_h
    hints = Hints(columns, missing=(_FAULT_CODE,), stamps_offset_h=offset_h, stamps_at_end=False, info=info)
    return read_series(source, hints, replace(table, preamble=()))


def _sections(rows: list[list[str]]) -> list[_Facts]:
    """The site's facts, then each channel's. A channel that was changed is listed again."""
    sections: list[_Facts] = [{}]
    for row in filter(None, rows):
        key = row[0].lower().rstrip(": #")
        if key == "channel":
            sections.append({})
        sections[-1].setdefault(key, " ".join(row[1:]))
    return sections


def _column(heading: re.Match[str], facts: _Facts, in_feet: bool) -> Column:
    statistic, unit = _STATISTICS.get(heading[2].lower()), heading[3] or facts.get("units", "")
    kind = _kind(heading[0], facts, unit) if statistic else "other"
    height = facts.get("height", "")
    height_m = stated_height_m(heading[0]) or stated_height_m(height)
    height_m = height_m or max(to_number(height) or 0, 0) * (FOOT_M if in_feet else 1)
    height_m = height_m or _described_height_m(facts.get("description", ""))
    boom_deg = to_number(facts.get("bearing", "")) if kind in ("speed", "direction") else None
    return Column(
        kind=kind,
        statistic=statistic or "mean",
        height_m=height_m,
        unit=unit if parse_unit(unit, kind) else None,
        sensor=f"channel {heading[1]}",
        boom_deg=describe_heading(heading[0]).boom_deg if boom_deg is None else boom_deg % 360,
    )


def _described_height_m(description: str) -> float | None:
    """A LOGR's height is often left at 0 and typed into the description. 200M is a vane's model."""
    return stated_height_m(re.sub(r"\b200M\b", "", description))


def _kind(heading: str, facts: _Facts, unit_text: str) -> Kind:
    """The unit tells the quantity, and the description tells a cup from a vertical propeller."""
    unit = parse_unit(unit_text)
    described = " ".join(facts.get(key, "") for key in ("description", "measurand", "type", "sensor type"))
    words = f"{heading} {described}".lower()
    if unit is None or re.search(r"vert|w-prop|27106|no sensor|no scm|bom|module|panel|pvt|dew|soil", words):
        return "other"
    needs = {"direction": r"vane|dir|200[mp]", "humidity": r"rh|humi", "speed": r"^(?!.*(?:calc|shear))"}
    return unit.kind if re.search(needs.get(unit.kind, ""), f"{words} {unit_text.lower()}") else "other"


def _station(site: _Facts, in_feet: bool) -> StationInfo:
    place = Preamble([f"{key}\t{value}" for key, value in site.items()]).info()
    description = site.get("site description") or site.get("site desc") or ""
    number = site.get("site number") or site.get("site") or site.get("serial number") or ""
    name = " ".join(part for part in (description, number) if part.lower() not in _PLACEHOLDERS)
    elevation = site.get("elevation") or site.get("site elevation") or ""
    size = to_number(elevation.rstrip("mft "))
    in_feet = "ft" in elevation or (in_feet and "m" not in elevation)
    zone = site.get("time zone") or site.get("time offset (hrs)") or ""
    return StationInfo(
        name=(f"NRG {name}" if name.isdigit() else name) or None,
        latitude=place.latitude,
        longitude=place.longitude,
        elevation_m=size * FOOT_M if size and in_feet else size,
        utc_offset_h=Preamble([f"time zone\t{zone}"]).utc_offset_h(),
        origin="mast",
    )


FORMATS = (
    Format("NRG LOGR", _is_logr, _read),
    Format(
        "NRG SymphoniePRO",
        lambda source: re.search("Site Properties|SymphoniePRO Desktop", source.head),
        _read,
    ),
    Format("NRG Symphonie", lambda source: re.search(r"(?m)^\"?Channel #", source.head), _read),
)
