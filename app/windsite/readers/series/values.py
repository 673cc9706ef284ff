"""A column's values in the standard units, without its missing-value codes."""

import re
from dataclasses import replace

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Kind
from windsite.readers.files.cells import cell_type
from windsite.readers.hints import Column
from windsite.readers.tables.numbers import distinct
from windsite.readers.tables.table import Table
from windsite.readers.words.units import Unit, find_unit, fold, parse_unit
from windsite.readers.words.vocabulary import CALM, bearings_deg
from windsite.science.arrays import Floats

_NINES = (99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_OTHER_CODES = (888, 888.8, 990, 6999, 7777, 7999, 8888, 9900, 9990, 9998, 32767, 32768, 65535, 9999999)
_CODES = np.array([*_NINES, *_OTHER_CODES, *(-code for code in (*_NINES, *_OTHER_CODES, 1000))], dtype=float)
_FILL_FROM = 1e8

Reading = tuple[Channel, Floats]


def read_column(
    table: Table, heading: str, column: Column, missing: tuple[float, ...], notes: list[str]
) -> tuple[Column, Floats]:
    """The values, and the column with the unit that was used. With no unit, they are as written."""
    raw = table.numbers(heading)
    if column.kind != "other" and np.isnan(raw).any():
        raw = _with_words(table, heading, column.kind, raw, notes)
    if declared := (*missing, *column.missing):
        raw = np.where(np.isin(raw, declared), np.nan, raw)
    unit = parse_unit(column.unit or "", column.kind) or _unit_in_cells(table, heading, column.kind)
    if unit and unit.label == "10 degrees" and ((raw > 36) & (raw <= 360) & (raw != 99)).mean() > 0.2:
        unit = parse_unit("degrees")  # In a heading such as "Dir 10 deg" the ten is a height.
    codes = _undeclared_codes(raw, column, unit)
    if codes:
        raw = np.where(np.isin(raw, codes), np.nan, raw)
        if column.kind != "other":
            notes.extend(f"The value {code:g} is taken as a code for missing data." for code in codes[:3])
    if column.kind == "other" or np.isnan(raw).all():
        return column, raw
    if unit is None:
        return replace(column, unit=None), raw
    return replace(column, unit=unit.label), converted(raw, column, unit)


def converted(raw: Floats, column: Column, unit: Unit) -> Floats:
    offset = 0.0 if column.statistic == "std" else unit.offset
    values = raw if (unit.factor, offset) == (1, 0) else raw * unit.factor + offset
    is_bearing = (column.kind, column.statistic) == ("direction", "mean")
    return values % 360 if is_bearing and _is_signed_bearing(values) else values


def as_channels(columns: dict[str, tuple[Column, Floats]], notes: list[str]) -> list[Reading]:
    """Channels in the file's order, with each pair of components turned into speed and direction."""
    readings = [(_channel(heading, c), values) for heading, (c, values) in columns.items() if not c.component]
    measured = {
        c.height_m for c, v in readings if (c.kind, c.statistic) == ("speed", "mean") and np.isfinite(v).any()
    }
    northward = [heading for heading, (c, _) in columns.items() if c.component == "v"]
    for u_heading, (column, u) in columns.items():
        partners = [heading for heading in northward if columns[heading][0].height_m == column.height_m]
        if column.component != "u" or not partners:
            continue
        northward.remove(partners[0])
        v, pair = columns[partners[0]][1], f"{u_heading}, {partners[0]}"
        if column.height_m not in measured:
            speed = Channel(
                f"speed({pair})", "speed", "mean", column.height_m, f"speed({pair})", None, column.unit
            )
            readings.append((speed, np.hypot(u, v)))
            notes.append("Speed and direction are computed from the eastward and northward components.")
        if not any(c.kind == "direction" and c.height_m == column.height_m for c, _ in readings):
            vane = Channel(f"direction({pair})", "direction", "mean", column.height_m, f"direction({pair})")
            readings.append((vane, np.degrees(np.arctan2(-u, -v)) % 360))
    return readings


def _channel(heading: str, c: Column) -> Channel:
    return Channel(c.name or heading, c.kind, c.statistic, c.height_m, c.sensor, c.boom_deg, c.unit)


def _with_words(table: Table, heading: str, kind: Kind, raw: Floats, notes: list[str]) -> Floats:
    """Calm is a speed, as is a number with its unit, and a compass point is a direction."""
    if kind not in ("speed", "direction"):
        return raw
    gaps = np.isnan(raw)
    texts, positions = distinct(table.columns[heading].filter(gaps))
    spelled = [fold(text[:200]) for text in texts.to_pylist()]
    meanings = np.array(
        bearings_deg(spelled) if kind == "direction" else [*map(_spelled_speed, spelled)], float
    )
    has_digits = np.array([bool(re.search(r"\d", text)) and text != fold(heading) for text in spelled])
    garbled = (has_digits & np.isnan(meanings))[positions]
    if kind == "speed" and garbled.any() and not gaps.all():
        if garbled.sum() > max(3, 0.1 * len(raw)):
            example = spelled[positions[garbled.argmax()]][:40]
            raise InputError(
                f"{heading!r} has many cells that are not numbers, such as {example!r}. Correct them."
            )
        notes.append("Speeds that are not written as plain numbers were left out.")
    filled = raw.copy()
    filled[gaps] = meanings[positions]
    return filled


def _spelled_speed(text: str) -> float:
    number = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(\D.*)", text)
    if number and parse_unit(number[2], "speed"):
        return float(number[1].replace(",", "."))
    return 0.0 if text in CALM else np.nan


def _unit_in_cells(table: Table, heading: str, kind: Kind) -> Unit | None:
    spelled = (text for text in table.sample(heading)[:5] if text[:1].isdigit() and cell_type(text) == "text")
    if kind == "other" or not any(find_unit(text[:40], kind) for text in spelled):
        return None
    texts = distinct(table.columns[heading])[0].to_pylist()
    units = {find_unit(re.sub(r"^[-\d.,]+", "", text[:40]), kind) for text in texts} - {None}
    if len(units) > 1:
        labels = " and ".join(sorted(unit.label for unit in units if unit))
        raise InputError(f"{heading!r} mixes the units {labels}. Split the file by unit.")
    return units.pop() if units else None


def _undeclared_codes(raw: Floats, column: Column, unit: Unit | None) -> list[float]:
    """The usual codes, where they stand apart from the column's other values."""
    known = raw[np.isfinite(raw)]
    suspects = np.unique(known[abs(known) >= 99])
    is_fill = (abs(suspects) >= _FILL_FROM) & (column.kind != "other")
    candidates = suspects[np.isin(np.round(suspects, 3), _CODES) | is_fill]
    others = known[~np.isin(known, candidates)] if len(candidates) else known
    codes = [
        float(code)
        for code in candidates
        if not _is_plausible(code, int((known == code).sum()), others, column, unit)
    ]
    if column.kind in ("speed", "direction") and not column.component:
        negatives = np.unique(others[others < 0])
        codes += (
            [float(negatives[0])] if len(negatives) == 1 and negatives[0] in (-1, -9, -9.9, -9.99) else []
        )
    if column.kind == "pressure" and column.statistic != "std" and (others == 0).any():
        codes.append(0.0)
    return codes


def _is_plausible(code: float, count: int, others: Floats, column: Column, unit: Unit | None) -> bool:
    factor = unit.factor if unit else 1.0
    if abs(code) >= _FILL_FROM:
        return False
    if column.kind == "direction":
        return 0 <= code * factor <= 360 or (-180 <= code * factor < 0 and _is_signed_bearing(others))
    if column.kind == "humidity":
        return 0 <= code * factor <= 100
    if column.kind == "speed" and not (0 < (abs(code) if column.component else code) * factor < 75):
        return False
    if column.kind == "pressure" and not len(others):
        return 990 <= code * factor < 1000 and column.statistic != "std"
    reach = 0.04 if column.kind == "pressure" else 0.25
    neighbours = int((abs(others - code) <= reach * abs(code)).sum())
    return neighbours > 0 and (column.kind != "speed" or count <= 2 + neighbours)


def _is_signed_bearing(values: Floats) -> bool:
    """Whether directions run from −180° to 180°."""
    known = values[np.isfinite(values)]
    return len(np.unique(known[known < 0])) > 1 and bool(abs(known).max() <= 180.001)
