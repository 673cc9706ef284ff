"""Cells that hold the direction and the speed together, as in "NW 12 km/h" or a METAR's 31012KT."""

import re
from collections.abc import Callable

import numpy as np

from windsite.readers.tables.numbers import distinct
from windsite.readers.tables.table import Table
from windsite.readers.words import vocabulary as known
from windsite.readers.words.headings import describe_heading, words_of
from windsite.readers.words.units import find_unit, fold

_SPEED = r"(?P<speed>\d+(?:[.,]\d+)?(?: ?(?:m/s|km/h|mph|kts?|kn|knots))?)"
_POINT = r"(?P<direction>[^\W\d_][^\d]{0,15}?|\d{1,3} ?°)"
_PAIRS = (
    re.compile(rf"{_POINT}(?: at | ?[/@,] ?| ){_SPEED}", re.IGNORECASE),
    re.compile(rf"{_SPEED}(?: from | ?[/@,] ?| )\(?(?!m/s|km/h|mph|kt|kn){_POINT}\)?", re.IGNORECASE),
)
_TWO_NUMBERS = re.compile(rf"(?P<direction>\d{{1,3}})(?:[.,]0)?(?: +| ?/ ?){_SPEED}")
_METAR = re.compile(r"(?<!\S)(?P<direction>\d{3}|VRB)(?P<speed>\d{2,3})(?:G\d{2,3})?(?P<unit>KT|MPS)(?!\S)")
_GUST = re.compile(r"(?i)[\s,(]+(?:gust|g ?\d).*")
_Parts = tuple[str, str] | None


def with_winds_parted(table: Table) -> Table:
    """Two columns take the place of each such one, unless another gives the speed as a number."""
    texts = {h: table.sample(h) for h in table.columns if table.content_type(h) == "text"}
    numeric = (describe_heading(h) for h in table.columns if h not in texts or _are_speeds(texts[h]))
    if not texts or any((guess.kind, guess.statistic) == ("speed", "mean") for guess in numeric):
        return table
    for heading, sample in texts.items():
        for part in _ways_to_part(table.header(heading), sample):
            parts = [found for text in sample if (found := part(text))]
            if 2 * len(parts) > len(sample) and _has_directions(parts):
                table = _parted(table, heading, part)
                break
    return table


def _are_speeds(sample: list[str]) -> bool:
    return any(re.fullmatch(_SPEED, text, re.IGNORECASE) for text in sample) and not any(
        pattern.fullmatch(text) for text in sample for pattern in (*_PAIRS, _TWO_NUMBERS)
    )


def _ways_to_part(header: str, sample: list[str]) -> list[Callable[[str], _Parts]]:
    """With neither a unit nor the word speed, the 4 of "NW 4" may be a force."""
    words, guess = words_of(header), describe_heading(header)
    is_speed = words & known.SPEED or any(find_unit(text, "speed") for text in (header, *sample))
    if guess.kind not in ("speed", "direction") or guess.statistic != "mean" or not is_speed:
        return [] if words & {"taf", *known.DERIVED} else [_from_report]
    patterns = [*_PAIRS, *[_TWO_NUMBERS] * bool(words & known.DIRECTION and words & known.SPEED)]

    def from_pair(text: str) -> _Parts:
        bare = _GUST.sub("", text[:100])
        match = next(filter(None, (pattern.fullmatch(bare) for pattern in patterns)), None)
        return (match["speed"], match["direction"]) if match else None

    return [_from_report, from_pair]


def _from_report(text: str) -> _Parts:
    """Unless it is a forecast, the first wind group is the one observed. A calm has no direction."""
    if re.search(r"\bTAF\b|Z \d{4}/\d{4} ", text) or not (
        match := _METAR.search(re.split(r" (?:TEMPO|BECMG|RMK)\b", text)[0])
    ):
        return None
    unit = "knots" if match["unit"] == "KT" else "m/s"
    return f"{int(match['speed'])} {unit}", match["direction"] if int(match["speed"]) else ""


def _has_directions(parts: list[tuple[str, str]]) -> bool:
    """Which tells "NW 12" from "Force 5", and "310 4" from "4 310"."""
    bearings = known.bearings_deg([fold(direction) for _, direction in parts])
    numbers = [int(match[0]) for _, direction in parts if (match := re.match(r"\d+", direction))]
    return bool(np.isfinite(bearings).any()) or 45 < max(numbers, default=0) <= 360


def _parted(table: Table, heading: str, part: Callable[[str], _Parts]) -> Table:
    texts, positions = distinct(table.columns[heading])
    # What cannot be parted is left for the check of speeds, but a report may well be without its wind.
    spelled = [part(text) or (text * (part is not _from_report), "") for text in texts.to_pylist()]
    pairs = np.array(spelled, dtype=object)
    header = table.header(heading)
    height_m, unit = describe_heading(header).height_m, find_unit(header, "speed")
    level = f" {height_m:g} m" if height_m else ""
    level += f" #{len(table.columns)}" * (f"wind direction{level}" in table.columns)
    speed = f"wind speed{level}" + (f" ({unit.label})" if unit else "")
    columns = {speed: pairs[positions, 0], f"wind direction{level}": pairs[positions, 1]}
    return table.without(heading).with_columns(columns)
