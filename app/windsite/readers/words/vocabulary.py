"""What the words of headings mean. The words themselves are in `languages`."""

import re
from difflib import get_close_matches
from functools import lru_cache
from itertools import groupby
from math import isnan, nan

from windsite.domain.evidence import Statistic
from windsite.readers.hints import TimePart
from windsite.readers.words import lexicon
from windsite.readers.words.lexicon import pattern, words
from windsite.readers.words.units import fold, parse_unit

WIND, SPEED, WEAK_SPEED, DIRECTION = map(words, ("wind", "speed", "weak_speed", "direction"))
TEMPERATURE, PRESSURE, HUMIDITY, GUST = map(words, ("temperature", "pressure", "humidity", "gust"))
STATISTICS: dict[Statistic, frozenset[str]] = {
    "std": words("std"),
    "max": words("max", "gust"),
    "min": words("min"),
    "mean": words("mean"),
}
# Speeds that give way to a plain mean at the same height.
DERIVED = words("derived")
# A heading with one of these words is about a measurement, and is not the measurement.
ABOUT = words("about")
NOT_WIND, NOT_AIR, FILLER, CALM = map(words, ("not_wind", "not_air", "filler", "calm"))
# What weather sites report, and loggers do not.
SKY = words("sky")
# Words that tell one mast's instruments, or versions of one series, apart.
INSTRUMENTS = words("instrument")
COMPASS_POINTS = (
    "n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw",
)  # fmt: skip
COMPASS_DEG = {point: 22.5 * i for i, point in enumerate(COMPASS_POINTS)} | {
    "north": 0.0, "east": 90.0, "south": 180.0, "west": 270.0,
}  # fmt: skip
_OF_HEADINGS = (
    "wind", "speed", "direction", "temperature", "pressure", "humidity", "gust", *STATISTICS, "derived",
    "about", "not_wind", "not_air", "filler", "instrument",
)  # fmt: skip
# Words that are written joined to others, as in Windgeschwindigkeit, WINDSPEEDMAX or wsavg.
STEMS = re.compile(
    rf"({lexicon.any_of(lexicon.stems(*_OF_HEADINGS))}|^wind(?!s$|fahne|ow|sensor)"
    r"|^ff(?=km|kt|ms)|^(?:max|min|avg|mean|std)(?=w[sd]|wind|spd|temp)|(?:(?<=ws)|(?<=wd)|(?<=spd)|(?<=dir)|(?<=^[vt])|(?<=^ff))"
    r"(?:avg|mean|max|min|std|sd|deg(?:rees)?)$)"
)
_SHORTEST_RESPELLED = 7
_ALL_WORDS = words(*lexicon.languages()[0])
_KEY_WORDS = {
    start: list(alike)
    for start, alike in groupby(
        sorted(SPEED.union(DIRECTION, TEMPERATURE, HUMIDITY, STATISTICS["max"])), lambda w: w[:3]
    )
}
PHRASES = frozenset(word for word in words(*_OF_HEADINGS) if " " in word)
ZONE_OFFSETS_H = {
    "z": 0.0, "utc": 0.0, "gmt": 0.0, "ut": 0.0, "wet": 0.0, "west": 1.0, "bst": 1.0, "cet": 1.0, "mez": 1.0,
    "cest": 2.0, "mesz": 2.0, "eet": 2.0, "eest": 3.0, "est": -5.0, "edt": -4.0, "cst": -6.0, "cdt": -5.0,
    "mst": -7.0, "mdt": -6.0, "pst": -8.0, "pdt": -7.0, "brt": -3.0, "aest": 10.0, "aedt": 11.0,
    "akst": -9.0, "hst": -10.0, "jst": 9.0, "kst": 9.0, "nzst": 12.0, "nzdt": 13.0, "sast": 2.0, "msk": 3.0,
}  # fmt: skip
_POINT_LETTERS = [
    {ord(letter): point for point, letters in zip("nesw", language, strict=True) for letter in letters}
    for language in lexicon.in_order("points")
]
_POINT_OF = {
    word: point
    for language in lexicon.in_order("point_names")
    for point, spellings in zip("nesw", language, strict=True)
    for word in spellings
}
_WINDS_FROM = re.compile(lexicon.any_of(_POINT_OF))
_MONTHS = lexicon.in_order("months")
_PARTS: tuple[TimePart, ...] = (
    "year", "month", "day", "day_of_year", "hour", "minute", "second", "date", "time", "stamp"
)  # fmt: skip
_TIME_WORDS = {word: part for part in reversed(_PARTS) for word in words(part)}
_TIME_PATTERNS: dict[TimePart, str] = {
    "year": r"year .* yyyy",
    "minute": r"mi format.*",
    "stamp": r".*(?:time ?stamp|date|datum|\btime\b|zeit|horodat|fecha|data ?hora|epoch|unix|aaaammjj).*",
}
# As the whole heading of a column of times, these give its zone.
ZONE_NAMES = frozenset(ZONE_OFFSETS_H) - {"z", "wet", "west"}
_CLOCK_WORDS = r"\b(?:utc|gmt|local|locale|lst|lt|cet|mez|standard)\b"


@lru_cache(maxsize=4096)
def respelled(word: str) -> str:
    """A long word as the vocabulary has it, if it is one slip of the pen or an ending away from a key one."""
    if len(word) < _SHORTEST_RESPELLED or word in _ALL_WORDS:
        return word
    return next(iter(get_close_matches(word, _KEY_WORDS.get(word[:3], ()), 1, 0.87)), word)


@lru_cache(maxsize=4096)
def bare_words(heading: str) -> str:
    """A heading's words in lower case, without what stands in brackets."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub(r"[(\[].*[)\]]", " ", fold(heading))))


@lru_cache(maxsize=4096)
def time_part(heading: str) -> TimePart | None:
    if any(map(parse_unit, re.findall(r"[(\[].*?[)\]]", heading))):  # D (deg) is no day, nor M (m/s) a month.
        return None
    bare = bare_words(heading)
    if bare in ZONE_NAMES and bare not in ("utc", "gmt", "cet", "mez"):
        return "time"
    bare = " ".join(re.sub(rf"{_CLOCK_WORDS}(?: \d+)*", " ", bare).split()) or ("stamp" if bare else "")
    if len(parts := {_TIME_WORDS.get(word) for word in bare.split()}) == 1 and None not in parts:
        return parts.pop()  # Perhaps in two languages.
    return _TIME_WORDS.get(bare) or next(
        (part for part, spelling in _TIME_PATTERNS.items() if re.fullmatch(spelling, bare)), None
    )


def bearings_deg(points: list[str]) -> list[float]:
    """One column's folded compass points, in the language whose letters explain the most of them."""

    def read(letters: dict[int, str]) -> list[float]:
        return [COMPASS_DEG.get(_as_point(p, letters), nan) for p in points]

    # Where nothing shows that O is east (Ost), it is west (ouest, oeste).
    tried = sorted(_POINT_LETTERS, key=lambda letters: letters.get(ord("o")) == "e")
    return max(map(read, tried), key=lambda bearings: sum(not isnan(b) for b in bearings))


def _as_point(text: str, letters: dict[int, str]) -> str:
    if spelled := _WINDS_FROM.findall(text):
        return "".join(map(_POINT_OF.__getitem__, spelled))
    bare = re.sub(r"[- ]", "", text)
    if not all(ord(letter) in letters for letter in bare):
        return ""
    return re.sub(r"([ew])([ns])$", r"\2\1", bare.translate(letters))  # Chinese puts east and west first.


def announces_speeds(title: str) -> bool:
    """Whether a title says that the figures below it are mean wind speeds."""
    text = fold(title).replace("_", " ")
    if not any(word in text for word in WIND | SPEED):
        return False
    wind, speed = pattern("wind"), lexicon.any_of(w for w in SPEED if len(w) > 3)
    unspaced = lexicon.any_of(filter(lexicon.is_unspaced, SPEED))
    about_wind = rf"{wind} ?{speed}|{speed} (?:\w+ ){{0,2}}{wind}\b|{unspaced}"
    extremes = lexicon.any_of(w for w in STATISTICS["max"] if len(w) > 4 or not w.isascii())
    return bool(re.search(about_wind, text)) and not re.search(f"gust|max|freq|{extremes}", text)


@lru_cache(maxsize=4096)
def month_number(word: str) -> int | None:
    """The month that a folded word names or begins to name, in the first language where that is clear."""
    for language in _MONTHS if len(word) >= 3 else ():
        months = [i for i, names in enumerate(language, 1) if any(n.startswith(word) for n in names)]
        if len(months) == 1:
            return months[0]
    return None
