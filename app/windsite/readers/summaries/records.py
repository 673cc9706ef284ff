"""Small tables whose columns are known by name, read row by row."""

import re
from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files.cells import cell_type, is_value
from windsite.readers.files.source import Source
from windsite.readers.series.grouping import lengths_m
from windsite.readers.summaries.speed_classes import parse_span
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table, read_table
from windsite.readers.words.units import find_unit, fold, parse_unit
from windsite.readers.words.vocabulary import bare_words, month_number, time_part
from windsite.science.periods import MONTHS, PERIODS

SPEED_UNIT = r"(?: ?(?:m ?s|mps|km ?h|kts?|kn|knots|mph))?"
SPEED = (
    r"(?:(?:hub height |hub )?(?:wind ?)?(?:speed|velocity)s?|wind|ws|v|u|vitesses?(?: du vent)?"
    r"|(?:wind)?geschwindigkeit(?:sklasse)?|velocidade?(?: del viento| do vento)?|bin|classe?|klasse)"
    r"(?: (?:bin|class|range|interval))?(?: (?:cent(?:er|re)|mid(?:point)?|at least|above))?"
    rf"(?: at)?(?: \d+ m| hub height)?{SPEED_UNIT}"
)
TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|summe|somme|average|mean):?")
_HEADER_WITHIN = 80
MAX_RECORDS = 200_000
_BLANKS = frozenset({"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "?"})
_PERIOD_NAMES = {
    "annual": r"|annuel(?:le)?|anual|year(?:ly)?|all|total|annee|jahr|ano|ann",
    "winter": r"djf|hiver|invierno|inverno",
    "spring": r"mam|printemps|fr(?:ue|u)hling|primavera",
    "summer": r"jja|ete|sommer|verano|verao",
    "autumn": r"son|fall|automne|herbst|otono|outono",
}

Fields = Mapping[str, str]
"""Patterns for the words of headings, by the name of the field."""


def fields_in(row: list[str], fields: Fields) -> dict[str, int]:
    """The position of each field that a row of headings names."""
    found: dict[str, int] = {}
    for position, cell in enumerate(row[:100]):
        words = bare_words(cell[:100])
        name = next(
            (name for name, pattern in fields.items() if words and re.fullmatch(pattern, words)), None
        )
        if name:
            found.setdefault(name, position)
    return found


def header_row(source: Source, fields: Fields, is_enough: Callable[[Set[str]], object]) -> int | None:
    def is_header(row: list[str]) -> object:
        return not any(map(is_value, row[:3])) and is_enough(fields_in(row, fields).keys())

    return source.find_row(is_header, _HEADER_WITHIN)


def is_timed(source: Source, row: int) -> bool:
    """Whether a header, or one just below it, is that of a time series, whatever else it names."""
    below = source.rows[row + 1 : row + 200]
    has_stamps = any(cell_type(cell) in ("date", "time") for cells in below[:3] for cell in cells[:100])
    has_many_dates = sum("date" in map(cell_type, cells[:3]) for cells in below) > 10
    return has_stamps or has_many_dates or any(map(_names_times, source.rows[row : row + 8]))


def _names_times(row: list[str]) -> bool:
    parts = {time_part(cell) for cell in row[:100]}
    is_stamped = any(
        re.search(r"\b(?:date(?:time)?|timestamp|datum|fecha|epoch)\b|^(?:time|dt)$", bare_words(cell))
        for cell in row[:3]
    )
    return bool(
        {"year", "month"} <= parts
        or {"year", "day_of_year"} <= parts
        or {"month", "day"} <= parts
        or is_stamped
    )


def untimed_header_row(source: Source, fields: Fields, is_enough: Callable[[Set[str]], object]) -> int | None:
    row = header_row(source, fields, is_enough)
    return None if row is None or is_timed(source, row) else row


def period_named(text: str) -> str | None:
    word = fold(text).strip(". ")
    month = int(word) if word.isascii() and word.isdigit() and len(word) < 3 else month_number(word)
    if month and 1 <= month <= 12:
        return MONTHS[month - 1]
    return (
        word
        if word in PERIODS
        else next((p for p, names in _PERIOD_NAMES.items() if re.fullmatch(names, word)), None)
    )


@dataclass(frozen=True)
class Records:
    """A table with the heading of each field that it has."""

    table: Table
    headings: Mapping[str, str]

    @classmethod
    def read(cls, source: Source, row: int, fields: Fields) -> "Records":
        below = source.rows[row + 1] if source.rows[row + 1 :] else []
        is_unit = [
            parse_unit(cell) or re.fullmatch(r"[(\[]?(?:m|ft|[kM]?W|W/m.*|-)[)\]]?", cell) for cell in below
        ]
        has_units = (
            any(is_unit)
            and not any(map(is_value, below))
            and sum(map(bool, is_unit)) >= sum(map(bool, below)) / 2
        )
        table = read_table(source, row, first_row=row + 1 + has_units)
        limits.check_count(len(table), MAX_RECORDS, "rows")
        names = list(table.columns)
        return cls(table, {field: names[position] for field, position in fields_in(names, fields).items()})

    def __iter__(self) -> Iterator["Record"]:
        """The rows, without a last one of totals."""
        rows = list(self.with_totals())
        has_total = len(rows) > 1 and any(
            TOTAL.fullmatch(cells[rows[-1].index])
            for heading, cells in self.texts.items()
            if heading != self.headings.get("period")
        )
        return iter(rows[:-1] if has_total else rows)

    def with_totals(self) -> Iterator["Record"]:
        """The rows, without empty ones, remarks and repeats of the header."""
        for i, cells in enumerate(zip(*self.texts.values(), strict=True)):
            filled = [cell for cell in cells if cell]
            is_remark = len(filled) < min(2, len(cells)) and not any(
                is_value(cell) or parse_span(cell) for cell in filled
            )
            if (
                filled
                and not is_remark
                and not filled[0].startswith("#")
                and not set(filled) <= self.texts.keys()
            ):
                yield Record(self, i)

    @cached_property
    def texts(self) -> dict[str, list[str]]:
        return {heading: self.table.texts(heading) for heading in self.table.columns}

    @cached_property
    def numbers(self) -> dict[str, list[float]]:
        """Lengths in metres, and other numbers as they are written."""
        read = {True: lambda h: lengths_m(self.table, h), False: self.table.numbers}
        return {
            field: read[field.endswith("_m")](heading).tolist() for field, heading in self.headings.items()
        }

    @property
    def preamble(self) -> Preamble:
        return Preamble(self.table.preamble)

    def header_of(self, field: str) -> str:
        return self.table.header(self.headings.get(field, ""))

    def speed_factor(self, field: str, told: str | None) -> float | None:
        """What turns a column's speeds into m/s, or None if no unit is given anywhere."""
        unit = find_unit(self.header_of(field), "speed") or parse_unit(
            self.preamble.unit("speed") or told or ""
        )
        return unit.factor if unit else None


@dataclass(frozen=True)
class Record:
    records: Records
    index: int

    def text(self, field: str) -> str:
        heading = self.records.headings.get(field)
        return self.records.texts[heading][self.index] if heading else ""

    def number(
        self, field: str, low: float = -np.inf, high: float = np.inf, factor: float = 1.0
    ) -> float | None:
        if fold(self.text(field)) in _BLANKS:
            return None
        value = self.records.numbers[field][self.index] * factor
        if not low <= value <= high:
            wanted = "a number" if np.isinf(high) else f"a number from {low / factor:g} to {high / factor:g}"
            raise self.refusal(
                f"{self.text(field)[:40]!r} in {self.records.headings[field]!r} must be {wanted}"
            )
        return value

    def period(self) -> str:
        period = period_named(self.text("period"))
        if period is None:
            raise self.refusal(f"{self.text('period')[:40]!r} is not one of the periods {', '.join(PERIODS)}")
        return period

    def refusal(self, problem: str) -> InputError:
        return InputError(f"line {self.records.table.first_line + self.index}: {problem}. Correct that line.")
