"""Tables that give each station columns of its own, as in "Thala wind speed" and "Sfax wind speed"."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from windsite.readers.series.values import Reading
from windsite.readers.words.headings import numbered_station, own_name
from windsite.readers.words.units import fold
from windsite.science.arrays import Floats

_NOTE = "The headings name different places, so each is taken as a station of its own."
_MIN_COMMON_ROWS = 24
_MAX_COMPARED = 12
_SAME_MAST_CORRELATION = 0.9


def by_station(
    readings: Sequence[Reading], rows: Any, notes: list[str]
) -> dict[str | None, Sequence[Reading]]:
    """Each station's channels, judged on the dated `rows`. One that names no station is shared."""
    names = [numbered_station(channel.name) or own_name(channel.name) for channel, _ in readings]
    speeds = {
        name: (channel, values[rows])
        for name, (channel, values) in zip(names, readings, strict=True)
        if (channel.kind, channel.statistic) == ("speed", "mean")
    }
    if len(speeds) < 2 or "" in speeds or not _are_apart(speeds):
        return {None: readings}
    notes.append(_NOTE)
    longest_first = sorted(speeds, key=len, reverse=True)
    owners = [next((p for p in longest_first if f" {fold(p)} " in f" {fold(name)} "), None) for name in names]
    return {
        place: [reading for reading, owner in zip(readings, owners, strict=True) if owner in (None, place)]
        for place in speeds
    }


def is_only_a_name(heading: str) -> bool:
    return re.findall(r"\w+", heading) == re.findall(r"\w+", own_name(heading))


def _are_apart(speeds: dict[str, Reading]) -> bool:
    """Headings that are nothing but names are places. Other names may be those of one mast's cups."""
    if all(is_only_a_name(channel.name) or numbered_station(channel.name) for channel, _ in speeds.values()):
        return True
    pairs = combinations([values for _, values in speeds.values()][:_MAX_COMPARED], 2)
    return bool(np.median([correlation(*pair) for pair in pairs]) < _SAME_MAST_CORRELATION)


def correlation(one: Floats, other: Floats) -> float:
    """Over the rows in which both cups turn. It is 1 where there are too few to tell."""
    both = (one > 1) & (other > 1)
    if both.sum() < _MIN_COMMON_ROWS or not (np.ptp(one[both]) and np.ptp(other[both])):
        return 1.0
    return float(np.corrcoef(one[both], other[both])[0, 1])
