"""Units that nobody states. Each is chosen, applied and reported in one place."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Kind
from windsite.readers.hints import Column
from windsite.readers.series.unitless_speeds import Company, assume_ms, converted_unit
from windsite.readers.series.values import converted
from windsite.readers.words.headings import words_of
from windsite.readers.words.units import Unit, parse_unit
from windsite.readers.words.vocabulary import SKY
from windsite.science.arrays import Floats

_STANDARD: dict[Kind, str] = {
    "speed": "m/s", "direction": "degrees", "temperature": "°C", "pressure": "hPa", "humidity": "%"
}  # fmt: skip
_PRESSURE_UNITS = ("hPa", "Pa", "kPa", "0.1 hPa", "inHg", "atm")
_MAX_ROWS = 20_000
_Columns = Mapping[str, tuple[Column, Floats]]


def with_assumed_units(
    columns: _Columns, days: float, notes: list[str], questions: dict[str, str]
) -> Iterator[tuple[str, tuple[Column, Floats]]]:
    """The columns that had no unit, converted. The record covers `days`. Thermometers share one unit."""
    bare = {h: (c, _sample(v)) for h, (c, v) in columns.items() if c.kind != "other" and not c.unit}
    bare = {heading: (column, known) for heading, (column, known) in bare.items() if len(known)}
    stated = {column.unit for column, _ in columns.values() if column.unit}
    temperatures = [known for c, known in bare.values() if c.kind == "temperature" and c.statistic != "std"]
    speed_unit = converted_unit([k for c, k in bare.values() if (c.kind, c.statistic) == ("speed", "mean")])
    labels = {
        heading: _temperature_unit(temperatures, {*stated, speed_unit})
        if c.kind == "temperature"
        else speed_unit
        if c.kind == "speed"
        else _likely_unit(known, c)
        for heading, (c, known) in bare.items()
    }
    others = (heading for heading, (column, _) in columns.items() if column.kind == "other")
    company = Company(days, {*stated, *labels.values()}, any(words_of(heading) & SKY for heading in others))
    for heading, (column, known) in bare.items():
        unit = parse_unit(labels[heading] or _STANDARD[column.kind], column.kind)
        assert unit
        if column.kind == "speed" and speed_unit:
            notes.append(
                f"The file gives no unit for speeds; they go in the steps of a conversion to {speed_unit}, "
                "so that is assumed (see --unit)."
            )
        elif column.kind == "speed":
            if question := assume_ms(heading, column, known, company, notes):
                questions[column.name or heading] = question
        elif unit.label != _STANDARD[column.kind]:
            notes.append(f"The file gives no unit for {column.kind}; from its values it is in {unit.label}.")
        yield heading, (replace(column, unit=unit.label), converted(columns[heading][1], column, unit))


def _sample(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return known[:: len(known) // _MAX_ROWS + 1].copy()


def _temperature_unit(columns: list[Floats], stated: set[str | None]) -> str | None:
    """No air is as hot as 58 °C, and beside US units a mild 30 is more likely a frost."""
    if not columns:
        return None
    median = max(float(np.median(known)) for known in columns)
    low, high = np.quantile(np.concatenate(columns), [0.1, 0.9])
    if low > 180 and high < 330:
        return "K"
    if high > 130:
        return "0.1 °C" if high < 550 and all((known % 1 == 0).all() for known in columns) else None
    is_customary = "°F" in stated or "inHg" in stated or ("mph" in stated and median > 30)
    return "°F" if median > 48 or (high > 58 and median > 25) or is_customary else None


def _likely_unit(known: Floats, column: Column) -> str | None:
    """A unit other than the standard one, where the size of the values gives it away."""
    if column.statistic == "std":
        return None
    if column.kind == "pressure":
        units: list[Unit] = [unit for label in _PRESSURE_UNITS if (unit := parse_unit(label))]
        return next((unit.label for unit in units if 500 <= np.median(known) * unit.factor <= 1100), None)
    if column.kind == "humidity" and 0.1 < known.max() <= 1.05:
        return "fraction"
    if column.kind == "direction" and len(known) >= 200 and 30 <= known.max() <= 36:
        return "10 degrees" if (known % 1 == 0).all() and len(np.unique(known)) > 24 else None
    return None
