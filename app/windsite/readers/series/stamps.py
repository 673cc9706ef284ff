"""Dates and times of day in their usual spellings, as seconds since 1970 on the file's own clock."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windsite.domain.errors import InputError
from windsite.readers.files.cells import RESPELLINGS
from windsite.readers.series.calendar import (
    DAY_S,
    Clock,
    Stamps,
    century_note,
    days_since_1970,
    stamps_on,
    usual_step_s,
)
from windsite.readers.series.numeric_stamps import parse_numbers
from windsite.readers.tables.numbers import Cells, distinct, to_floats
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import ZONE_OFFSETS_H, month_number
from windsite.science.arrays import Floats

_MOST_OFFSETS = 4
_NO_DATE = (np.nan, np.nan, np.nan)
_DATE_THEN_TIME = (
    r"(?i)^(?P<date>.*?)(?:[ T_,-]+(?:at )?(?P<time>\d{1,2}(?:[:h]\d\d| ?[ap]m|h$).*?)(?P<year> \d{4})?)?$"
)
_LOOSE_TIME = (
    r"^(\d{8}|\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ T_:-]+(\d\d?)(?:[.-]?(\d\d))?(?:[.-]?(\d\d))?( ?[A-Z+].*)?$"
)
_REARRANGED = {
    r"^(\d\d?:\d\d(?::\d\d)?(?: ?[APap][Mm])?),? +(.*\d)$": r"\2 \1",
    r"^(\d\d?/?[A-Za-z]{3}/?\d{4}):": r"\1 ",
}
_TIME = re.compile(
    r"(?P<h>\d{1,2})(?:[:h.]?(?P<m>\d\d)(?:[:.]?(?P<s>\d\d(?:[.,]\d+)?))?|h)? ?"
    r"(?:(?P<half>[ap])(?:\.? ?m\.?|$))? ?"
    r"(?P<zone>[a-z]{1,4})? ?(?:(?P<sign>[-+])(?P<zone_h>\d\d?):?(?P<zone_m>\d\d)?(?: [a-z]{3,4})?)?"
)


def parse_stamps(
    cells: Cells, day_first: bool | None, clock: Clock | None = None, join_s: float | None = None
) -> Stamps:
    """A column of dates or stamps. `clock` holds the times of day from another column.

    Where day and month could be swapped, the order is the one in which more stamps run on from one
    day into the next, within `join_s` or about one time step.
    """
    if pa.types.is_timestamp(cells.type):
        return Stamps(_seconds(cells))
    if clock is None and (iso := _parse_iso(cells)) is not None:
        return Stamps(iso)
    numbers = to_floats(cells.slice(0, 200))
    if np.isfinite(numbers).sum() > 0.5 * (len(numbers) - cells.slice(0, 200).null_count):
        if not _ends_in_years(numbers):
            return parse_numbers(to_floats(cells), clock)
        cells = with_marks(cells, 8)
    dates, times = _split(cells)
    clock = clock or parse_clock(times, default_s=0.0)
    texts, positions = distinct(dates)
    spelled = [fold(text) for text in texts.to_pylist()]
    readings = {
        order: days_since_1970(*np.array([_date_parts(text, order) for text in spelled]).reshape(-1, 3).T)
        for order in ("dmy", "mdy", "ymd")
    }
    seconds = {order: days[positions] * DAY_S + clock.seconds for order, days in readings.items()}
    chosen, notes = _choose_order(seconds, spelled, day_first, join_s)
    if not any(re.search(r"\d{4}", text) for text in spelled):
        notes += century_note(chosen)
    return stamps_on(chosen, clock, notes)


def _ends_in_years(numbers: Floats) -> bool:
    """Dates such as 31012020, which cannot begin with the year, since no month is 19 or 20."""
    known = numbers[np.isfinite(numbers)]
    fits = (known > 1e6) & (known < 3.2e7) & np.isin(known // 100 % 100, (19, 20)) & (known % 1 == 0)
    return bool(len(known) and fits.all())


def with_marks(cells: Cells, digits: int) -> Cells:
    """Dates that were run together, with slashes after their first two pairs of digits."""
    padded = pc.utf8_lpad(pc.utf8_trim_whitespace(cells.cast(pa.string())), digits, "0")
    return pc.replace_substring_regex(padded, r"^(\d\d)(\d\d)(\d+)$", r"\1/\2/\3")


def parse_clock(cells: Cells, default_s: float = np.nan) -> Clock:
    """Times of day such as 13:10, 1:10 PM, 1310, 13 or a spreadsheet's fraction of a day."""
    texts, positions = distinct(cells)
    numbers = to_floats(texts)
    known = numbers[np.isfinite(numbers)]
    if len(known) > 0.5 * len(numbers):
        seconds = _numeric_clock(numbers, known, texts.to_pylist())[positions]
        return Clock(seconds, np.full(len(seconds), np.nan))
    spelled = _respelled(texts, RESPELLINGS).to_pylist()
    if len({text.partition("-")[2] for text in spelled}) > _MOST_OFFSETS:  # Spans, as in 13:00-14:00.
        spelled = [text.partition("-")[0] for text in spelled]
    parsed = np.array([_time_parts(text, default_s) for text in spelled]).reshape(-1, 2)
    return Clock(parsed[positions, 0], parsed[positions, 1])


def _seconds(stamps: Cells) -> Floats:
    ticks = to_floats(stamps.cast(pa.int64()))
    return np.round(ticks / {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[stamps.type.unit])


def _parse_iso(cells: Cells) -> Floats | None:
    try:
        return _seconds(cells.cast(pa.timestamp("ms"))) if pa.types.is_string(cells.type) else None
    except pa.ArrowInvalid:
        return None


def _split(cells: Cells) -> tuple[Cells, Cells]:
    texts = pc.utf8_trim(cells.cast(pa.string()).fill_null(""), " \t\"'")
    texts = _respelled(texts, RESPELLINGS)
    if pc.any(pc.match_substring_regex(texts.slice(0, 200), _LOOSE_TIME)).as_py():
        texts = pc.replace_substring_regex(texts, _LOOSE_TIME, r"\1 \2:\3:\4\5")
        texts = pc.replace_substring_regex(pc.replace_substring(texts, "::", ":00:"), r":( ?[A-Z+]|$)", r"\1")
    parts = pc.extract_regex(_respelled(texts, _REARRANGED), _DATE_THEN_TIME)
    date, time, year = (pc.struct_field(parts, name) for name in ("date", "time", "year"))
    return pc.binary_join_element_wise(date, year, ""), time


def _respelled(texts: Cells, spellings: dict[str, str]) -> Cells:
    """Only those spellings are replaced that the first cells show."""
    shown = _first_cells(texts)
    for pattern, plain in spellings.items():
        if re.search(f"(?m){pattern}", shown):
            texts = pc.replace_substring_regex(texts, pattern, plain)
            shown = _first_cells(texts)
    return texts


def _first_cells(texts: Cells) -> str:
    return "\n".join(texts.slice(0, 200).fill_null("").to_pylist())


def _numeric_clock(numbers: Floats, known: Floats, texts: list[str]) -> Floats:
    numbers = np.where((numbers >= 0) & (numbers <= 240_000), numbers, np.nan)
    top = np.quantile(known, 0.9, method="lower")
    if top <= 1 and (known % 1 != 0).any() and not any(text.startswith("00.") for text in texts):
        return np.round(numbers * DAY_S)
    width = max((len(text) for text in texts if text.isdigit()), default=0)
    if top <= 24 and width < 4:
        is_dotted = all(re.fullmatch(r"\d\d?\.[0-5]\d|", text) for text in texts)
        hours = numbers // 1 + numbers % 1 / 0.6 if is_dotted else numbers
        return np.where(hours <= 24, np.round(hours * 60) * 60, np.nan)
    digits = numbers if top > 2400 or width == 6 else numbers * 100
    seconds = digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100
    return np.where((seconds <= DAY_S) & (digits // 100 % 100 < 60), seconds, np.nan)


def _time_parts(text: str, default_s: float) -> tuple[float, float]:
    if not text:
        return default_s, np.nan
    # A spreadsheet may put its own day zero before a time of day.
    match = _TIME.fullmatch(re.sub(r"^(?:1899|1900|1970)-\d\d-\d\d[ t]", "", fold(text)))
    if not match:
        return np.nan, np.nan
    hour, minute = int(match["h"]), int(match["m"] or 0)
    if match["half"] and hour <= 12:
        hour = hour % 12 + 12 * (match["half"] == "p")
    seconds = hour * 3600 + minute * 60 + round(float((match["s"] or "0").replace(",", ".")))
    offset_h = ZONE_OFFSETS_H.get(match["zone"], np.nan)
    if match["sign"]:
        offset_h = int(f"{match['sign']}1") * (int(match["zone_h"]) + int(match["zone_m"] or 0) / 60)
    is_valid = seconds <= DAY_S and minute < 60 and not abs(offset_h) > 14
    return (seconds, offset_h) if is_valid else (np.nan, np.nan)


def _date_parts(text: str, order: str) -> tuple[float, float, float]:
    """Year, month and day. `order` counts only where the spelling leaves it open."""
    if len(text) > 50:
        return _NO_DATE
    digits = re.findall(r"[0-9]+", text)
    numbers = [float(part) for part in digits]
    months = [month for word in re.findall(r"[^\W\d_]+", text) if (month := month_number(word))]
    if len(digits) == 1 and len(digits[0]) == 8:
        return numbers[0] // 10_000, numbers[0] // 100 % 100, numbers[0] % 100
    if months and len(digits) == 2:
        year, day = numbers if len(digits[0]) == 4 else numbers[::-1]
        return year, months[-1], day
    if months and len(digits) == 1 and len(digits[0]) == 4:
        return numbers[0], months[-1], 1
    if [len(part) for part in digits] == [4, 3] and 1 <= numbers[1] <= 366 and 1800 <= numbers[0] <= 2200:
        date = datetime(int(numbers[0]), 1, 1, tzinfo=UTC) + timedelta(days=numbers[1] - 1)
        return date.year, date.month, date.day
    if len(digits) == 2 and 4 in map(len, digits):
        return max(numbers), min(numbers), 1
    if len(digits) != 3:
        return _NO_DATE
    if len(digits[0]) == 4:
        order = "ymd"
    elif len(digits[2]) == 4 and order == "ymd":
        return _NO_DATE
    return numbers[order.index("y")], numbers[order.index("m")], numbers[order.index("d")]


def _choose_order(
    readings: dict[str, Floats], spelled: list[str], day_first: bool | None, join_s: float | None
) -> tuple[Floats, tuple[str, ...]]:
    counts = {order: int(np.isfinite(seconds).sum()) for order, seconds in readings.items()}
    most = max(counts.values())
    # One wild date must not decide the order for a long record.
    fitting = [order for order, count in counts.items() if count >= most - (most > 50)]
    if all(np.array_equal(readings[order], readings[fitting[0]], equal_nan=True) for order in fitting):
        return readings[fitting[0]], ()
    if day_first is not None and (told := "dmy" if day_first else "mdy") in fitting:
        return readings[told], ()
    if (np.isnan(readings["dmy"]) != np.isnan(readings["mdy"])).sum() > 2 and fitting == ["dmy", "mdy"]:
        return readings["dmy"], ()  # The file mixes both orders, and is refused for the rows that fail.
    step_s = min(usual_step_s(readings[order]) or DAY_S for order in fitting)
    join_s = join_s or (max(1.5 * step_s, DAY_S / 4) if step_s < DAY_S else None)
    joins = {order: _joins(readings[order], join_s) for order in fitting}
    best = [order for order in fitting if joins[order] == max(joins.values())]
    best = [order for order in best if order != "ymd"] or best
    best = [order for order in best if counts[order] == max(counts[other] for other in best)]
    example = next((text for text in spelled if re.match(r"\d\d?\D", text)), spelled[0])
    if len(best) == 1 or np.array_equal(readings[best[0]], readings[best[1]], equal_nan=True):
        first = {"dmy": "day", "mdy": "month", "ymd": "year"}[best[0]]
        is_open = bool(re.match(r"\d\d?\D\d\d?\D\d", example))
        return readings[best[0]], (
            f"Dates are read {first} first, the order in which they run on.",
        ) * is_open
    if example.count(".") == 2:
        return readings["dmy"], ("Dates with dots are read day first.",)
    raise InputError(f"dates such as {example!r} fit both orders. Add --day-first or --month-first.")


def _joins(seconds: Floats, join_s: float | None) -> int:
    """How often the record runs on from one date into the next."""
    ordered = np.unique(seconds[np.isfinite(seconds)])
    reach_s = join_s or 1.5 * (usual_step_s(ordered) or 0)
    is_near = np.diff(ordered) <= reach_s
    # Midnight begins its day or, as 24:00, ends it.
    return sum(int((is_near & (np.diff((ordered - back_s) // DAY_S) > 0)).sum()) for back_s in (0, 1))
