"""Splitting lines into cells, and telling values from words."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from windsite.readers import limits
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import month_number

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,' \u00a0\u202f]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_CLOCK = r"\d{1,2}(?:[:h]\d\d(?::\d\d(?:[.,]\d+)?)?|\.\d\d(?:\.\d\d)?|\d\d(?:\d\d)?|h)?"
_ZONE = r"(?: ?[ap]\.? ?m?\.?)?(?: ?(?:z|[a-z]{2,4}))?(?: ?[-+]\d\d?(?::?\d\d)?(?: [a-z]{3,4})?)?"
_MONTH = r"[^\W\d_]{3,10}\.?"
_DATE = (
    r"\d{1,4}[-/. ]\d{1,2}[-/. ]\d{4}\.?|\d{4}[-/.] ?\d{1,2}[-/.] ?\d{1,2}\.?"
    r"|\d\d?(?P<mark>[-/.])\d\d?(?P=mark)\d\d?"
    r"|\d{4}[-/]\d\d?|(?:19|20)\d\d-[0-3]\d\d|\d\d?/\d{4}|\d{8}"
    rf"|\d{{1,4}}(?:st|nd|rd|th|er)?\.?[-/ ]?(?:de )?{_MONTH}[-/, ]*(?:de )?\d{{2,4}}"
    rf"|{_MONTH}[-/ ]\d{{1,2}}(?:st|nd|rd|th)?(?: {_CLOCK})?[-/, ]+\d{{2,4}}|{_MONTH}[-/ ]\d{{4}}"
)
_STAMP = re.compile(
    rf"(?:{_MONTH},? )?(?:{_DATE})(?:[ t_,:-]+(?:{_MONTH} )?(?:at )?{_CLOCK}{_ZONE})?", re.IGNORECASE
)
# Less usual stamps, and how they are written plainly. Of a span, the start is kept.
RESPELLINGS = {
    r"(\d+)[年년] ?(\d+)[月월] ?(\d+)[日일] ?(\d)": r"\1-\2-\3 \4",
    r"(\d+)[年년] ?(\d+)[月월] ?(\d+)[日일]": r"\1-\2-\3",
    r"(\d+)[年년] ?(\d+)[月월]": r"\1-\2",
    r"(\d+)[時时시] ?(\d\d)[分분]": r"\1:\2",
    r"(\d+)[時时시]": r"\1:00",
    r"(?:오전|上午|午前) ?(\d+:[\d:]+)": r"\1 AM",
    r"(?:오후|下午|午後) ?(\d+:[\d:]+)": r"\1 PM",
    r"^(\d{4})[_ ](\d\d?)[_ ](\d\d?)[_ ](\d\d?)[_ ](\d\d)(?:[_ ]00)?$": r"\1-\2-\3 \4:\5",
    r"^(\d{4})[_ ](\d\d?)[_ ](\d\d?)([_ ]\d\d?(?::[\d:]+)?)?$": r"\1-\2-\3\4",
    r"^(\d\d?)\. (\d\d?)\. (\d{4})": r"\1.\2.\3",
    r"(\.\d{4}) ?[гr]\.?( |$)": r"\1\2",
    r"^(\d\d)Z(\d\d[A-Za-z]{3}\d{4})$": r"\2 \1:00Z",
    r"^(.*) (\d\d:\d\d:\d\d [A-Z]{3,4}) (\d{4})$": r"\1 \3 \2",
    r"^(\S+ \d\d)\.(\d\d)\.(\d\d)\.\d+ ": r"\1:\2:\3 ",
    r"^0 days (\d\d:)": r"\1",
    r"(:\d\d) ?(?:\((?:UTC|GMT)\)|Etc/(?:UTC|GMT))$": r"\1 UTC",
    r"(:\d\dZ|[-+]\d\d:?\d\d) ?(?:\([A-Za-z ]+\)|\[[\w/]+\])$": r"\1",
    r"(\d:\d\d) (?:Uhr|hrs?|hs)\.?$": r"\1",
    r"(\d:\d\d(?::\d\d)?) (?:-|–|~|to) (?:[\d./-]+ )?\d\d?:\d\d(?::\d\d)?(?: \((\w+)\))?$": r"\1 \2",
}
_UNUSUAL_STAMP = re.compile("|".join(RESPELLINGS))
_FIELD = re.compile(
    r"(?i)[#*\s]*(?:(?:col(?:umn)?|field)\.? ?#?(\d{1,3})[.):=-]?|(\d{1,3})(?: ?[.):=-]|(?=   )))"
    r"[\s:=,-]+([^\W\d].*)"
)
_TIME_OF_DAY = re.compile(rf"\d{{1,2}}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?{_ZONE}", re.IGNORECASE)


@lru_cache(maxsize=1 << 16)
def cell_type(cell: str) -> str:
    """One of "number", "date", "time", "text" and, for an empty cell, ""."""
    if not cell or len(cell) > 80:
        return cell and "text"
    if _NUMBER.fullmatch(cell):
        return "number"
    if _UNUSUAL_STAMP.search(cell):
        for spelling, plain in RESPELLINGS.items():
            cell = re.sub(spelling, plain, cell)
    if _STAMP.fullmatch(
        re.sub(r"^\d\d?:\d\d(?::\d\d)?(?: ?[APap][Mm])?,? (?=\d)", "", " ".join(cell.split()))
    ):
        return "date" if _has_month(cell) else "text"
    return "time" if _TIME_OF_DAY.fullmatch(cell) else "text"


def _has_month(cell: str) -> bool:
    """Tells "Mar 2019" from "Mast 2019"."""
    in_digits = re.search(r"\d[-/. ] ?\d\d?[-/. ] ?\d|^\d{4}[-/]\d|^\d\d?/\d{4}|^\d{8}", cell)
    return bool(in_digits) or any(map(month_number, re.findall(r"[^\W\d_]+", fold(cell))))


def is_value(cell: str) -> bool:
    return cell_type(cell) not in ("", "text")


def numbered_field(line: str) -> tuple[int, str] | None:
    """The number and the words of a line such as "5. Wind speed" or "Column 5: wind speed"."""
    match = _FIELD.match(line[:300])
    return (int(match[1] or match[2]), match[3].replace("\t", ", ")) if match else None


def split_line(line: str, separator: str) -> list[str]:
    """Trimmed cells, without the empty ones at the end. An overlong line is cut after the limit."""
    if '"' in line:
        cells = _split_quoted(" ".join(line.split()) if separator == SPACES else line, separator)
    else:
        cells = line.split(None if separator == SPACES else separator, 4 * limits.MAX_COLUMNS)
    cells = [cell.strip() for cell in cells]
    if "'" in line:
        cells = [cell[1:-1] if cell[:1] == cell[1:][-1:] == "'" else cell for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def tab_separated(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def find_separator(lines: list[str]) -> str:
    """The separator under which most of the text falls into clean numbers and dates."""
    if lines and (declared := re.fullmatch(r'"?sep=([\t;|,])"?', lines[0].strip(" "))):
        return declared[1]
    filled = [line[:2000] for line in lines if line.strip()]
    sample = filled[:: len(filled) // 40 + 1] + filled[-5:]
    scores = {separator: sum(_clean_length(line, separator) for line in sample) for separator in _SEPARATORS}
    best = max(scores.values())
    for separator in _SEPARATORS[:-1]:
        if best and scores[separator] >= 0.7 * best:
            return separator
    counts = Counter({s: sum(s in line for line in sample) for s in _SEPARATORS[:-1]})
    separator, lines_with_it = counts.most_common(1)[0]
    in_every_line = lines_with_it == len(sample) > 0
    return separator if in_every_line or (lines_with_it and not best) else SPACES


def _clean_length(line: str, separator: str) -> int:
    cells = split_line(line, separator)
    values = list(filter(is_value, cells))
    is_prose = separator == SPACES and len(values) < len(cells) / 2
    return 0 if separator not in line or is_prose else sum(map(len, values))


def _split_quoted(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=separator != SPACES))
    except csv.Error:
        return [line]
