"""What a column holds, judging by its heading alone."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from windsite.domain.evidence import Kind, Statistic
from windsite.readers.words import lexicon
from windsite.readers.words import vocabulary as known
from windsite.readers.words.units import FOOT_M, Unit, find_unit, parse_unit, plain, without_units

_STATISTIC = r"(?:std(?:ev)?|sd|avg|ave|mean|max|min|gust)?(?![a-z])"
_HEIGHT = re.compile(
    r"(?<![\d.])(?!0\dm)(?P<size>\d{1,4}(?:[.,p]\d{1,3})?)[ _]?"
    rf"(?:(?P<feet>ft|feet|foot|pieds|pies|fuss)|met(?:er|re|ro|ri)[sn]?"
    rf"|{lexicon.pattern('metres')}(?![/а-я])"
    rf"|m(?!/)(?=(?:[nsew]{{1,3}}|a|agl|asl)?{_STATISTIC}|(?-i:(?<=m)[A-Z])))"
    rf"(?:(?P<boom>[nsew]{{1,3}}?)(?={_STATISTIC}))?",
    re.IGNORECASE,
)
_HEIGHT_AND_BOOM = re.compile(r"(?<=W[SD]_)(\d{2,3})_\d{1,3}(?=_|$)")
_DURATION = re.compile(
    r"(?i)(?<![\d.])(?:1|2|5|10|15|30|60)"
    r"(?:[ -]?(?:min(?:ut[aeio]?[ns]?)?|mnt|sec|hr?|分[钟鐘]?|분)| mn)(?![a-z])"
)
_GUST_LENGTH = re.compile(r"(?i)(?<![\d.a-z])3[ -]?(?:s|sec|second)(?![a-z])")
_HOUR_OF_DAY = re.compile(r"(?i)(?<![\d.])(?:[01]?\d|2[0-3])(?: ?(?:[ap]m|utc|uhr|h|hrs)(?![a-z])|[:h]00)")
_NOT_SPEED_UNIT = re.compile(r"(?i)[(\[]\s*(?:%|v|mv|ma|db|k?w|m|km|mm|s|w/m.*|m/s2|m2/s2)\s*[)\]]")
_NUMBERING = frozenset(
    {"chan", "nr", "sensor", "kanal", "canal", "voie", "c", "anem", "anemo",
     "anemometer", "cup", "vane", "mast", "wt", "t", "column", "m"}
)  # fmt: skip
_COMPONENTS: dict[Literal["u", "v"], frozenset[str]] = {
    "u": frozenset({"u", "ugrd", "uwnd", "uwind", "ux", "eastward", "zonal", "vx"}),
    "v": frozenset({"v", "vgrd", "vwnd", "vwind", "uy", "northward", "meridional", "vy"}),
}
_LETTERS: dict[str, Kind] = {
    "t": "temperature",
    "p": "pressure",
    "d": "direction",
    "hr": "humidity",
    "pre": "pressure",
}
# FLUXNET's TA_F is filled, and not in Fahrenheit.
_UNIT_IN_NAME = {"ta_f": ["C"], "tmpf": ["F"], "tempf": ["F"], "sknt": ["knots"], "sped": ["mph"]}
_QUANTITIES = known.WIND.union(
    known.SPEED,
    known.DIRECTION,
    known.TEMPERATURE,
    known.PRESSURE,
    known.HUMIDITY,
    *known.STATISTICS.values(),
)
_NO_NAMES = _QUANTITIES.union(known.FILLER, known.INSTRUMENTS, known.DERIVED, known.COMPASS_DEG, ["standard"])
_NO_QUANTITIES = known.FILLER.union(*known.STATISTICS.values(), ("component", "comp", "of", "standard"))
_NOT_OF_SENSOR = frozenset({"standard", "wind", "type"}).union(*known.STATISTICS.values())
_STATIONS = lexicon.words("station")


@dataclass(frozen=True)
class Guess:
    """`number` may be a height or a channel's number. A `weak` guess rests on a letter or a unit."""

    kind: Kind
    statistic: Statistic = "mean"
    height_m: float | None = None
    unit: Unit | None = None
    number: float | None = None
    boom_deg: float | None = None
    sensor: str = ""
    component: Literal["u", "v"] | None = None
    weak: bool = False
    says_mean: bool = False


def stated_height_m(text: str) -> float | None:
    """A height that is written with its unit, as in Spd80mN or "at 33 ft"."""
    match = _HEIGHT.search(without_units(plain(text)))
    return _height_m(match) if match else None


@lru_cache(maxsize=8192)
def describe_heading(heading: str, details: tuple[str, ...] = ()) -> Guess:
    """`details` are the cells of further header rows, such as a unit or a height."""
    units_row = [cell for cell in details if parse_unit(cell)]
    text = plain(" ".join([heading[:200], *(cell[:200] for cell in details if cell not in units_row)]))
    text = re.sub(r"(?i)(?<![a-z])ten[ _-]?(?=met[er]{2})", "10 ", text)
    rest = _GUST_LENGTH.sub(" gust ", _DURATION.sub(" ", without_units(text)))
    rest = _HEIGHT_AND_BOOM.sub(r"\1m", _HOUR_OF_DAY.sub(" ", rest))
    height = _HEIGHT.search(rest)
    if height:
        rest = f"{rest[: height.start()]} {height['boom'] or ''} {rest[height.end() :]}"
    words = _split(rest)
    kind, weak = _kind(words, _unit(text, units_row, None), has_height=height is not None)
    if kind == "speed" and any(words_of(cell) <= known.DIRECTION for cell in details if words_of(cell)):
        kind = "direction"  # The direction of that speed, in a column that shares its heading.
    unit = _unit(text, units_row, kind)
    if (
        kind == "speed"
        and not unit
        and _NOT_SPEED_UNIT.search(" ".join([text, *(f"({d})" for d in details)]))
    ):
        kind = "other"
    is_wind = kind in ("speed", "direction")
    return Guess(
        kind=kind,
        statistic=_statistic(words),
        height_m=_height_m(height) if height else None,
        unit=unit,
        number=_bare_number(words),
        boom_deg=_boom_deg(words) if is_wind and (height or _bare_number(words)) else None,
        sensor=_sensor(words, height),
        component=_component(words) if kind == "speed" else None,
        weak=weak,
        says_mean=not known.STATISTICS["mean"].isdisjoint(words),
    )


@lru_cache(maxsize=8192)
def own_name(heading: str) -> str:
    """The words of a heading that are no part of a wind analyst's vocabulary, such as a town's name."""
    text = _HEIGHT.sub(" ", without_units(re.sub(r"[(\[].*?[)\]]", " ", heading[:200])))
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not parse_unit(word)]
    own = [word for word in words if any(map(_is_unknown, _split(plain(word))))]
    return " ".join(own) if any(len(word.encode()) > 2 for word in own) else ""


def _is_unknown(word: str) -> bool:
    return len(word) > 1 and word not in _NO_NAMES and not parse_unit(word)


def names_an_hour(heading: str) -> bool:
    """As in "9am wind speed". The 1 h of "wind (1 h)" is a duration."""
    return bool(_HOUR_OF_DAY.search(_DURATION.sub(" ", heading[:200])))


def numbered_station(heading: str) -> str:
    """The Station1 of Station1_WND."""
    labels = re.finditer(r"([^\W\d_]+)[ _-]?\d+(?![\d.]| ?m)", heading[:200])
    return next((label[0] for label in labels if plain(label[1]).lower() in _STATIONS), "")


def words_of(text: str) -> frozenset[str]:
    return frozenset(_split(plain(text[:200])))


def _height_m(match: re.Match[str]) -> float | None:
    size = float(re.sub("[,pP]", ".", match["size"])) * (FOOT_M if match["feet"] else 1)
    return round(size, 3) if 0 < size <= 1000 else None


def _split(text: str) -> list[str]:
    text = re.sub(r"(?<![A-Za-z])[Zz](?=\d)", " ", text)  # A level, and not the vertical wind.
    text = text.replace("hPa", " hpa").replace("kPa", " kpa")
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text.replace("#", " no ").replace("z=", " ")
    )
    words = re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", text.lower())
    words = [known.respelled(part) for word in words for part in known.STEMS.split(word) if part]
    joined = re.sub(r"above (?:ground|(?:mean )?sea)(?: level)?", "agl", " ".join(words))
    joined = re.sub(r"\b(air) (tc)\b|^([pw]) (temp)\b", r"\1\2\3\4", joined)
    for phrase in known.PHRASES:
        joined = joined.replace(phrase, phrase.replace(" ", "_"))
    return [word.replace("_", " ") for word in joined.split()]


def _unit(text: str, units_row: list[str], kind: Kind | None) -> Unit | None:
    apart = [*units_row, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)]
    if kind in ("temperature", "pressure", "direction"):
        apart += re.split(r"[\s_.]+|(?<=[a-z]{2})(?=[A-Z][a-zA-Z]?$)", text.strip(" ."))[1:][-1:]
    apart = _UNIT_IN_NAME.get(text.lower(), []) + apart
    spaced = known.STEMS.sub(r" \1 ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower())
    stated = next((unit for cell in apart if (unit := parse_unit(cell, kind))), None)
    return stated or find_unit(text, kind) or find_unit(spaced, kind)


def _kind(words: list[str], unit: Unit | None, has_height: bool) -> tuple[Kind, bool]:
    """The quantity, and whether the evidence for it is weak."""
    present = frozenset(words)
    unit_kind = unit.kind if unit else None
    if present & known.ABOUT:
        return "other", False
    for kind, names in _AIR:
        if present & names and unit_kind != "speed":
            is_indoors = "in" in (words[0], words[-1]) and not unit
            is_machine = "nacelle" in present and not present & {"ambient", "outside", "external"}
            is_decoy = present & (known.NOT_AIR - {"in"}) or words[0] == "in" or is_indoors or is_machine
            return "other" if is_decoy else kind, False
    if words == ["sp"]:  # Surface pressure, as reanalyses call it.
        return "pressure", False
    if present & known.NOT_WIND:
        return "other", False
    if present & known.DIRECTION and not (present & known.SPEED and unit_kind == "speed"):
        return "other" if present & known.GUST or "max" in words[:1] else "direction", False
    if present & known.WIND and unit_kind == "direction":
        return "direction", False
    if present & (known.SPEED | known.GUST) and unit_kind in (None, "speed", "temperature"):
        return "speed", bool(present & known.DERIVED)
    return _weak_kind(words, unit_kind, has_height), True


_AIR: tuple[tuple[Kind, frozenset[str]], ...] = (
    ("temperature", known.TEMPERATURE),
    ("pressure", known.PRESSURE),
    ("humidity", known.HUMIDITY),
)


def _weak_kind(words: list[str], unit_kind: Kind | None, has_height: bool) -> Kind:
    named = [
        word for word in words if word.isalpha() and word not in _NO_QUANTITIES and word not in _STATIONS
    ]
    if named[1:] and named[-1] in known.COMPASS_DEG and has_height:
        named.pop()
    if named[:1] == ["w"] and not named[1:]:
        return "other"
    if named and set(named) <= known.WIND | known.WEAK_SPEED | _COMPONENTS["u"] | _COMPONENTS["v"]:
        return "speed" if unit_kind in (None, "speed") else "other"
    if unit_kind == "speed":
        return "speed"
    letter = _LETTERS.get(named[0]) if named and all(map(parse_unit, named[1:])) else None
    if letter and (unit_kind == letter or (has_height and unit_kind is None)):
        return letter
    if set(words) & known.NOT_AIR or not all(map(parse_unit, named[2:])):
        return "other"
    return unit_kind if unit_kind in ("temperature", "pressure") and "analog" in words else "other"


def _statistic(words: list[str]) -> Statistic:
    return next((statistic for statistic, names in known.STATISTICS.items() if names & set(words)), "mean")


def _component(words: list[str]) -> Literal["u", "v"] | None:
    return next((axis for axis, names in _COMPONENTS.items() if names & set(words)), None)


def _bare_number(words: list[str]) -> float | None:
    """The one number that could be a height. After a word such as channel, a small one cannot."""
    numbers = [
        float(word)
        for before, word in pairwise(["", *words])
        if re.fullmatch(r"[1-9][0-9.]*|0[0-9]{2}", word) and (before not in _NUMBERING or float(word) > 32)
        if before not in ("ch", "channel", "no", "station", "site", "turbine", "wtg")
    ]
    return max(numbers) if 0 < len(numbers) < 3 and sum(number >= 10 for number in numbers) <= 1 else None


def _boom_deg(words: list[str]) -> float | None:
    return next((known.COMPASS_DEG[word] for word in words[1:] if word in known.COMPASS_DEG), None)


def _sensor(words: list[str], height: re.Match[str] | None) -> str:
    """The heading without its statistic, which an instrument's columns have in common."""
    return " ".join(
        [word for word in words if word not in _NOT_OF_SENSOR] + ([height["size"]] if height else [])
    )
