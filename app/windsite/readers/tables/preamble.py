"""Facts in the lines above a table: place, clock, height, units and missing-value codes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from windsite.domain.evidence import Kind, Origin, StationInfo
from windsite.readers.files.cells import is_value, numbered_field
from windsite.readers.words.headings import stated_height_m
from windsite.readers.words.lexicon import pattern as spellings
from windsite.readers.words.units import FOOT_M, find_unit, fold
from windsite.readers.words.vocabulary import ZONE_OFFSETS_H

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_LINK = r"\s*(?P<unit>[(\[][^)\]]{0,24}[)\]])?[\s:=;,\"]*"
_ANGLE = (
    rf"(?P<before>[nsewo])?\s*(?P<degrees>{_NUMBER})"
    r"(?:\s*[°d?\ufffd :-]\s*(?P<minutes>[0-5]?\d(?:[.,]\d+)?)"
    r"(?:\s*['′’]|(?=(?:[ :-][\d.]+)? ?[nsewo](?![a-z])))"
    r"[\s:-]*(?:(?P<seconds>\d+(?:[.,]\d+)?)[\"'′”]*)?)?"
    r"\s*[°\ufffd]?\s*(?P<after>[nsewo](?![a-z]))?"
)
_PAIR = re.compile(r"lat\w*[,/\t] ?lon\w*[\s:=]+(-?\d+\.\d+)[,/\s]+(-?\d+\.\d+)")
_NAME_KEYS = rf"(?:{spellings('station')}|mast)(?:[ _]?name)?|{spellings('name')}"
_ELEVATION_KEYS = (
    rf"{spellings('elevation')}|alt|h(?:oe|o)he (?:ue|u)ber n\w+|hojd(?= .meter over havet)"
    r"|asl-height(?:\(.*?\))?"
)
_HEIGHT_WORDS = spellings("height")
_NOT_WIND_HEIGHT = (
    r"sea level|a\.?s\.?l|msl|station ?s? ?(?:h|height)|temp|baro|press|wave|cloud|boom|vane|ber n"
)
_KIND_WORDS: dict[Kind, tuple[str, ...]] = {
    "speed": (
        r"speed|vitesse|geschw|veloc|\bws\b",
        r"\bunit|einheit|unidad",
        r"wind|vent|viento|calm|anemo|values|/[sh]\b|mph|knots",
    ),
    "direction": (r"dire[ck]|richtung",),
    "temperature": (r"temp",),
    "pressure": (r"press|druck|presion",),
}
_AT_END = (
    r"end of (?:the |each )?(?:\S+ )?(?:time ?step|interval|period|hour)|(?:hour|period|interval)[- ]ending"
    r"|fin d(?:[eu]|el) (?:l'|la )?(?:interval|period)|intervallende|ende des intervalls"
    r"|f(?:im|inal) d\w+ (?:interval|period)|stamps?[^\n]{0,20}[:=\t] ?end\b"
)
_LEGEND = re.compile(
    r"(?:\d+-\d+ +)?(?:([A-Za-z]+\d+) (?=\w)|(.{1,60}?)(?:\s*[:=\t]|\s+-\s|\s\s))[\s:=-]*(\S.*)"
)
_QUOTED_PAIR = re.compile(r"""["']?(\w+)["']: ?["']?(-?[\d.]+)["']?""")
_VALUE_FIRST = re.compile(r"^(-?\d+\.\d+) +(?!m\b|ft\b)([^\W\d][^:=\t\d]{7,80})$")
_AT_START = r"(?:beginning|start) of (?:the |each )?(?:\S+ )?(?:time ?step|interval|period)"


@dataclass(frozen=True)
class Preamble:
    """Lines of text in which tabs part the cells."""

    lines: Sequence[str]

    def value(self, keys: str) -> str | None:
        """The text after a key that opens a line. `keys` is a pattern for the key in lower case."""
        for line in self._statements():
            parts = re.split(r"\s*[:=\t][\s:=]*", line, maxsplit=1)
            if len(parts) == 2 and parts[1] and re.fullmatch(keys, fold(parts[0])):
                return re.split(r"\t|  +\w+:", parts[1])[0].strip(' ";,')
        return None

    def info(self) -> StationInfo:
        name = self.value(_NAME_KEYS) or ""
        simulated = self.value(r"simulated|synthetic") or ""
        return StationInfo(
            name=name if re.search(r"\w", name) and not self._is_position(name) else None,
            latitude=self._coordinate(spellings("latitude"), "s", 90),
            longitude=self._coordinate(spellings("longitude"), "wo", 180),
            elevation_m=self._elevation_m(),
            origin=origin_of(self._text()),
            simulated=fold(simulated).startswith(("yes", "true", "1", "oui", "ja", "si")),
        )

    def lacks_hemispheres(self) -> bool:
        """Whether the longitude is in degrees and minutes, with neither a sign nor a letter."""
        pattern = rf"(?<![a-z])(?:{spellings('longitude')})\.?{_LINK}{_ANGLE}"
        angles = (match for line in self._folded() if (match := re.search(pattern, line)))
        return any(
            a["minutes"] and not (a["before"] or a["after"] or a["unit"] or "-" in a[0]) for a in angles
        )

    def utc_offset_h(self) -> float | None:
        for line in self._folded():
            if seconds := re.match(r"utc_offset_seconds\t(-?\d+)", line):
                return _within(int(seconds[1]) / 3600, -12, 14)
            if re.search(r"\btimes? (?:is |are )?in utc\b(?! ?[-+])", line):
                return 0.0
            about_time = re.search(r"time|zone|offset|stamp|date|zeit|heure|fuseau|hora|[hf]uso", line)
            if about_time and not re.search(r"creat|generat|export|download", line):
                offset_h = stated_offset_h(line)
                if offset_h is not None:
                    return offset_h
        return None

    def time_zone(self) -> str | None:
        zone = re.search(
            r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)/[\w/-]+", self._text()
        )
        return zone[0] if zone else None

    def stamps_at_end(self) -> bool | None:
        text = fold(self._text())
        return True if re.search(_AT_END, text) else False if re.search(_AT_START, text) else None

    def height_m(self) -> float | None:
        """The height of the wind measurement, if just one is given."""
        heights, in_feet = set(), self._is_imperial()
        # A large height with nothing said of wind is more likely the ground's, unless that is given too.
        top_m = 160 if self._elevation_m() is None else 350
        for line in self._folded():
            for part in re.split(r"[;|]|(?:[,\t] *|  )(?=[a-z]{3})", line):
                if not re.search(_NOT_WIND_HEIGHT, part) and (height_m := _height_in(part, in_feet, top_m)):
                    heights.add((bool(re.search(r"mast|tower|hub", part.split(":")[0])), height_m))
        nearest = {h for of_mast, h in heights if not of_mast} or {h for _, h in heights}
        return nearest.pop() if len(nearest) == 1 else None

    def unit(self, kind: Kind) -> str | None:
        """The unit of a quantity, from the line that speaks most plainly of it."""
        lines = sorted(self._folded(), key=lambda line: bool(re.search(r"gust|rafale|calm|=.*=", line)))
        for words in _KIND_WORDS.get(kind, ()):
            for line in lines:
                about = re.search(words, line)
                if about and (unit := find_unit(line[about.start() :], kind) or find_unit(line, kind)):
                    return unit.label
        return None

    def missing_codes(self) -> tuple[float, ...]:
        words = r"missing|no ?data|fill[ _]?value|invalid|manquant|fehlw|fehlk|faltante|ausente"
        pattern = rf"(?:{words})[^\d-]*(-\d+(?:\.\d+)?|[89]{{2,}}(?:\.\d+)?)(?![\d%])"
        return tuple(float(code[1]) for line in self._folded() if (code := re.search(pattern, line)))

    def legend(self, heading: str) -> str | None:
        """What a line such as "FF = wind speed (0.1 m/s)" or "5. Wind speed" says of a column."""
        return self._legends.get(_legend_key(heading))

    @cached_property
    def _legends(self) -> dict[str, str]:
        legends: dict[str, str] = {}
        for line in (text.replace("\xa0", " ") for text in self.lines):
            if field := numbered_field(line):
                legends.setdefault(f"column {field[0]}", field[1])
            elif entry := _LEGEND.match(line):
                legends.setdefault(_legend_key(entry[1] or entry[2]), entry[3].replace("\t", ", "))
        return legends

    def _text(self) -> str:
        return "\n".join(self.lines)

    def _statements(self) -> list[str]:
        """The lines, with keys above their values, or after them, turned into pairs."""
        rows = [line.split("\t") for line in self.lines[:200]]
        groups = [[_VALUE_FIRST.sub(r"\2: \1", line)] for line in self.lines]
        for i, (keys, values) in enumerate(pairwise(rows)):
            are_keys = len(set(keys)) == len(values) > 2 and not any(map(is_value, keys))
            if are_keys and len(keys) == len(values) and any(map(is_value, values)):
                groups[i], groups[i + 1] = [f"{k}	{v}" for k, v in zip(keys, values, strict=True)], []
        return [line for group in groups for line in group]

    def _is_imperial(self) -> bool:
        """Whether lengths with no unit are in feet."""
        return fold(self.value(r"(?:site )?units") or "") in ("english", "imperial", "us")

    def _folded(self) -> list[str]:
        """In lower case, and with the decimal commas that a comma separator split put back."""
        lines = (_QUOTED_PAIR.sub(r"; \1: \2", line) for line in self._statements())
        return [re.sub(r"([:=] ?-?\d+)\t(\d+)", r"\1.\2", fold(line)) for line in lines]

    @staticmethod
    def _is_position(text: str | None) -> bool:
        return bool(text and re.search(r"(?i)\blat(?:itude)?\b|\d[.,]\d{2}", text))

    def _coordinate(self, keys: str, negative: str, limit: float) -> float | None:
        for line in (_PAIR.sub(r"lat: \1 lon: \2", line) for line in self._folded()):
            if match := re.search(rf"(?<![a-z])(?:{keys})(?:_deg|\.)?{_LINK}{_ANGLE}", line):
                side = match["before"] or match["after"] or "+"
                is_east = side == "o" and bool(re.search(r"l(?:ae|a)nge", line))  # Ost, not ouest or oeste.
                is_negative = (side in negative and not is_east) or match["degrees"].startswith("-")
                value = -_angle_deg(match) if is_negative else _angle_deg(match)
                value = (
                    -abs(value)
                    if re.fullmatch(rf"\W*deg\w* [{negative[0]}]\W*", match["unit"] or "")
                    else value
                )
                return _within(value - 360 if limit == 180 < value <= 360 else value, -limit, limit)
        return None

    def _elevation_m(self) -> float | None:
        pattern = (
            rf"(?<![a-z])(?:{_ELEVATION_KEYS})(?:_m| \(z\))?{_LINK}(?P<value>{_NUMBER})\s*(?P<feet>ft|feet)?"
        )
        for line in self._folded():
            if match := re.search(pattern, line):
                in_feet = _is_in_feet(match, self._is_imperial())
                return _within(_float(match["value"]) * (FOOT_M if in_feet else 1), -450, 9000)
        return None


def _legend_key(heading: str) -> str:
    return heading.casefold().replace("_", " ")


def origin_of(text: str) -> Origin:
    """The kind of source that a title, a file name or headings give away."""
    words = " ".join(re.findall(r"[a-z]+|\d", fold(text)))
    if re.search(
        r"\b(?:merra|era 5|era interim|cfsr|reanalys\w+|wrf|mesoscale|vortex|wind toolkit|newa)\b", words
    ):
        return "model"
    return "lidar" if re.search(r"lidar|sodar", words) and "mast" not in words else "unknown"


def stated_offset_h(text: str) -> float | None:
    """The offset in a text such as "UTC-5:00", "Time zone: CET" or "Offset from UTC: 1"."""
    text = fold(text)
    key = r"(?:utc|gmt)[ _]offset|offset (?:from|to) (?:utc|gmt)|time[ _]?zone"
    after_utc = rf"(?:utc|gmt)[\s:=)\]]*(?=[-+])|{key}"
    number = r"(?P<sign>[-+]?) ?(?P<hours>\d{1,3}?(?:[.,]\d+)?)(?::?(?P<minutes>[0-5]\d))?(?!\d)"
    if match := re.search(rf"(?:{after_utc})(?:_h)?{_LINK}{number}", text):
        size_h = _float(match["hours"]) + int(match["minutes"] or 0) / 60
        if re.search(r"\bmin", text):
            size_h = _float(match["hours"] + (match["minutes"] or "")) / 60
        return _within(-size_h if match["sign"] == "-" else size_h, -12, 14)
    names = [word for word in re.findall(r"[a-z]+", text) if word in ("utc", "gmt", "cet", "mez")]
    return ZONE_OFFSETS_H[names[0]] if names and not re.search(r"local|cest|mesz", text) else None


def _height_in(text: str, is_imperial: bool, top_m: float) -> float | None:
    if match := re.search(
        rf"(?:{_HEIGHT_WORDS})[a-z' _.]{{0,30}}?{_LINK}(?P<value>{_NUMBER})\s*(?P<feet>ft|feet)?", text
    ):
        in_feet = _is_in_feet(match, is_imperial)
        top_m = (
            1000
            if re.search(r"anemo|wind|mess|mesur|measur|medi|sensor|ground|agl|hub|nabe", text)
            else top_m
        )
        return _within(_float(match["value"]) * (FOOT_M if in_feet else 1), 0.5, top_m)
    about_wind = r"(?:wind|speed|weibull|anemo|measured|vent|viento|mesur|gemessen|medid)"
    about_wind += r".*(?:\b(?:at|a|in|en|em)|[@:])\s*\d"
    about_wind += r"|(?:speed|geschwindigkeit|vitesse|velocidad)[^:=]*\d"
    return stated_height_m(text) if re.search(rf"{about_wind}|above ground|\bagl\b", text) else None


def _is_in_feet(length: re.Match[str], is_imperial: bool) -> bool:
    has_unit = length["unit"] or length.string[length.end() :].startswith("m")
    return bool(re.search(r"ft\b|feet", length[0])) or (is_imperial and not has_unit)


def _angle_deg(match: re.Match[str]) -> float:
    """Degrees, minutes and seconds, which may be run together as in 374027N."""
    if not re.fullmatch(r"[-+]?\d+", match["degrees"]):  # Decimal degrees have no minutes.
        return abs(_float(match["degrees"]))
    packed = re.fullmatch(r"(\d{2,3})([0-5]\d)([0-5]\d)", match["degrees"]) if match["after"] else None
    parts = packed.groups() if packed else (match["degrees"], match["minutes"], match["seconds"])
    return sum(abs(_float(part or "0")) / size for part, size in zip(parts, (1, 60, 3600), strict=True))


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def _within(value: float, low: float, high: float) -> float | None:
    return value if low <= value <= high else None
