"""Text files of NRG Systems loggers, whose preamble describes each numbered channel.

Stamps mark the start of the interval. SymphoniePRO and Symphonie Data Retriever write the site's
time, and a LOGR writes UTC.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta, timezone

from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Evidence, Kind, StationInfo, Statistic
from windsite.domain.setups import Setup
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.loggers.scaling import in_standard_units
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
    history: dict[str, list[_Facts]] = {}
    for facts in sorted(channels, key=lambda facts: str(_effective(facts) or "")):
        history.setdefault(facts["channel"].lstrip("0"), []).append(facts)
    in_feet = "imperial" in site.get("site units", "").lower()
    columns = {
        heading: _column(match, history.get(match[1].lstrip("0"), [{}])[-1], in_feet)
        for heading in table.columns
        if (match := _CHANNEL.fullmatch(heading))
    }
    info = _station(site, in_feet or any("ft" in facts.get("height", "") for facts in channels))
    offset_h = 0.0 if _is_logr(source) else info.utc_offset_h
    hints = Hints(columns, missing=(_FAULT_CODE,), stamps_offset_h=offset_h, stamps_at_end=False, info=info)
    stations = read_series(source, hints, replace(table, preamble=()))
    return [replace(each, setups=tuple(_setups(each, history, offset_h, in_feet))) for each in stations]


def _effective(facts: _Facts) -> datetime | None:
    try:
        return datetime.fromisoformat(facts.get("effective date", "").strip())
    except ValueError:
        return None


def _setups(
    station: Evidence, history: dict[str, list[_Facts]], offset_h: float | None, in_feet: bool
) -> Iterator[Setup]:
    """Each cup's and vane's versions. The first holds for any earlier records in the file, too."""
    clock = timezone(timedelta(hours=(station.info.utc_offset_h or 0) if offset_h is None else offset_h))
    channels = station.series.channels if station.series else ()
    means = [c for c in channels if c.statistic == "mean" and c.kind in ("speed", "direction")]
    numbers = {c.name: match[1].lstrip("0") for c in means if (match := _CHANNEL.fullmatch(c.name))}
    for channel in (c for c in means if numbers.get(c.name) in history):
        versions = history[numbers[channel.name]]
        if not all(map(_effective, versions[1:])):
            versions = versions[-1:]
        dates = [day.replace(tzinfo=clock) for facts in versions[1:] if (day := _effective(facts))]
        # An export that gives each height a column of its own has parted them already.
        alone = list(numbers.values()).count(numbers[channel.name]) == 1
        moved = alone and len({_height_m(facts, in_feet) for facts in versions}) > 1
        for facts, start, end in zip(versions, [None, *dates], [*dates, None], strict=True):
            height_m = (_height_m(facts, in_feet) if moved else None) or channel.height_m
            yield replace(_setup(channel, facts), start=start, end=end, height_m=height_m)


def _setup(channel: Channel, facts: _Facts) -> Setup:
    bearing = to_number(facts.get("bearing", ""))
    setup = Setup(
        channel.name,
        boom_deg=None if bearing is None else bearing % 360,
        slope=to_number(facts.get("scale factor") or facts.get("slope", "")),
        offset=to_number(facts.get("total direction offset") or facts.get("offset", "")),
        model=facts.get("description", "").strip(),
        serial=facts.get("serial number", "").strip(),
    )
    unit = parse_unit(facts.get("units", ""), channel.kind) or parse_unit(channel.source_unit or "")
    return in_standard_units(setup, unit)


def _height_m(facts: _Facts, in_feet: bool) -> float | None:
    height = facts.get("height", "")
    height_m = stated_height_m(height) or max(to_number(height) or 0, 0) * (FOOT_M if in_feet else 1)
    return height_m or _described_height_m(facts.get("description", ""))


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
    boom_deg = to_number(facts.get("bearing", "")) if kind in ("speed", "direction") else None
    return Column(
        kind=kind,
        statistic=statistic or "mean",
        height_m=stated_height_m(heading[0]) or _height_m(facts, in_feet),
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
