"""Units as files spell them, and their conversion to m/s, degrees, °C, hPa and percent."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import degrees

from windsite.domain.evidence import Kind
from windsite.readers.words import lexicon
from windsite.readers.words.lexicon import fold as fold
from windsite.readers.words.lexicon import plain as plain

FOOT_M = 0.3048
ASSUMED_UNIT = "The file gives no unit for speeds, so m/s is assumed (see --unit)."
SPEED_UNITS = "m/s, km/h, knots, mph, ft/s, cm/s and 0.1 m/s"


@dataclass(frozen=True)
class Unit:
    kind: Kind
    label: str
    factor: float = 1.0
    offset: float = 0.0


_PER = r"(?: ?/ ?|[ _.-]?per[ _.-]?| par | pro | por | an? )"
_SECOND = r"(?:s|se[ckg][a-z]*)"
_HOUR = r"(?:h|hrs?|hours?|heure|stunde|hora)"
_DEGREES = r"(?:°|deg(?:rees?|res?)?|grad(?:os)?|graus)"
_SPELLINGS = (
    (
        Unit("speed", "km/h", 1 / 3.6),
        rf"(?:kms?|kilomet(?:er|re|ro)s?){_PER}{_HOUR}|km[ ._*·-]?hr?(?: ?\^?-1)?|km?ph|k/h"
        rf"|{lexicon.pattern('km_h')}",
    ),
    (Unit("speed", "0.1 m/s", 0.1), rf"dm{_PER}{_SECOND}|dm[ .]?s\^?-1"),
    (Unit("speed", "cm/s", 0.01), rf"cm{_PER}{_SECOND}|cm[ .]?s\^?-1"),
    (
        Unit("speed", "mph", 0.44704),
        rf"mph|m\.p\.h|(?:mi|mill?[ae]s?){_PER}{_HOUR}|mp/h|mi[ ._]hr?(?:\^?-1)?",
    ),
    (Unit("speed", "km/day", 1 / 86.4), rf"km{_PER}(?:day|d)|km[ .]?d(?:ay)?\^?-1"),
    (Unit("speed", "miles/day", 0.44704 / 24), rf"(?:mi|miles){_PER}(?:day|d)"),
    (
        Unit("speed", "m/s"),
        rf"(?:m|met(?:er|re|ro)s?){_PER}{_SECOND}|m[ .*·]?s(?:\^|\*\*)?-1|m_?s|mps|{lexicon.pattern('m_s')}",
    ),
    (
        Unit("speed", "knots", 1852 / 3600),
        rf"knots?|kts?|kns?|knts?|noeuds?|nds|knoten|nudos?|nos|{lexicon.pattern('knots')}",
    ),
    (Unit("speed", "ft/s", FOOT_M), rf"(?:ft|feet){_PER}{_SECOND}|fps"),
    (Unit("temperature", "°C"), rf"{_DEGREES}[ _]?c|c°|(?:{_DEGREES} )?cel[sc]ius|c"),
    (Unit("temperature", "°F", 5 / 9, -160 / 9), rf"{_DEGREES}[ _]?f|(?:{_DEGREES} )?fahrenheit|f"),
    (Unit("temperature", "K", 1.0, -273.15), rf"{_DEGREES}[ _]?k|kelvin|k"),
    (Unit("direction", "degrees"), rf"{_DEGREES}(?: ?(?:t|n|true))?|gr"),
    (Unit("direction", "radians", degrees(1)), r"rad(?:ians?)?"),
    (Unit("pressure", "hPa"), r"hpa|mb|mbars?|millibars?|hectopascals?"),
    (Unit("pressure", "kPa", 10.0), r"kpa|kilopascals?"),
    (Unit("pressure", "Pa", 0.01), r"pa|pascals?"),
    (Unit("pressure", "atm", 1013.25), r"atm"),
    (Unit("pressure", "bar", 1000.0), r"bar"),
    (Unit("pressure", "inHg", 33.8639), r"in(?:ches)?[ _.]?hg"),
    (Unit("pressure", "mmHg", 1.33322), r"mm[ _]?hg|torr"),
    (Unit("humidity", "%"), r"% ?(?:rh)?|percent|pct"),
    (Unit("humidity", "fraction", 100.0), r"fraction"),
)
_SCALE = (
    r"(?:(?<![\d.])(?P<tenth>(?:0[.,]1|1/10|10\^?-1|0[.,]1 ?[x*×]|tenths?(?: of)?(?: an?)?|dixiemes? de"
    r"|zehntel|decim[oa]s? de)[ _]?)"
    r"|(?<![\d.])(?P<ten>(?:10'?s(?: of)?|tens of|dizaines? de|zehner|de[cz]enas de"
    r"|10(?= ?(?:°|deg)))[ _]?))?"
)
_TENFOLD = r"(?P<tenfold> ?[x*×] ?10\b| ?[x*×] ?0[.,]1| in tenths)?"
_PATTERNS = tuple(
    (unit, re.compile(rf"(?<![a-z]){_SCALE}(?:{spelling}){_TENFOLD}(?![a-z/^]|\d(?!\d))"))
    for unit, spelling in _SPELLINGS
)
# Short spellings that are also words, initials or compass points count only when they stand alone.
_WORDLIKE = frozenset({"c", "f", "k", "gr", "rad", "bar", "atm", "pa", "nos", "fraction"})


@lru_cache(maxsize=4096)
def parse_unit(text: str, kind: Kind | None = None) -> Unit | None:
    """The unit that a text consists of, such as "[0.1 m/s]"."""
    bare = fold(text).strip("()[]{} ").removeprefix("in ").removeprefix("en ").removeprefix("em ")
    for unit, pattern in _PATTERNS:
        if kind in (None, unit.kind) and (match := pattern.fullmatch(bare)):
            return _scaled(unit, match)
    return None


def find_unit(text: str, kind: Kind | None = None) -> Unit | None:
    """The first unit that a longer text mentions. One with a scale, such as tenths, comes before others."""
    mentions = [(unit, match) for unit, match in _mentions(fold(text)) if kind in (None, unit.kind)]
    ranked = [(_scaled(unit, match) is unit, match.start(), i) for i, (unit, match) in enumerate(mentions)]
    return _scaled(*mentions[min(ranked)[2]]) if mentions else None


def without_units(text: str) -> str:
    """A text with its speed units blanked, so that the m of m/s is not taken for a height's."""
    for unit, match in _mentions(text.lower()):
        if unit.kind == "speed" or (match["ten"] or "10").strip(" _") != "10":
            text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return text


def _mentions(text: str) -> Iterator[tuple[Unit, re.Match[str]]]:
    for unit, pattern in _PATTERNS:
        for match in pattern.finditer(text):
            is_south_boom = match[0] in ("ms", "m_s") and text[: match.start()][-1:].isdigit()
            if match[0] not in _WORDLIKE and not is_south_boom:
                yield unit, match


def _scaled(unit: Unit, match: re.Match[str]) -> Unit:
    if match["tenth"] or match["tenfold"]:
        return Unit(unit.kind, f"0.1 {unit.label}", unit.factor / 10, unit.offset)
    if match["ten"] and unit.kind == "direction":
        return Unit(unit.kind, f"10 {unit.label}", unit.factor * 10)
    return unit
