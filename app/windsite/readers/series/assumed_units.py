"""Units that nobody states. Each is chosen, applied and reported in one place."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Kind
from windsite.readers.hints import Column
from windsite.readers.series.values import converted
from windsite.readers.words.units import ASSUMED_UNIT, SPEED_UNITS, Unit, parse_unit
from windsite.science.arrays import Floats

_STANDARD: dict[Kind, str] = {
    "speed": "m/s", "direction": "degrees", "temperature": "°C", "pressure": "hPa", "humidity": "%"
}  # fmt: skip
_PRESSURE_UNITS = ("hPa", "Pa", "kPa", "0.1 hPa", "inHg", "atm")
_DOUBTFUL_MEDIAN_MS, _IMPLAUSIBLE_MEDIAN_MS = 12.0, 28.0
# Yearly means that few sites exceed. Daily values are a weather station's, at about 10 m.
_WINDIEST_MS = {"daily": 9.0, "unknown": 11.0, "tall": 13.0}
_FEWEST_DAYS, _LOW_M = 14, 20
_MAX_ROWS = 20_000
# What a whole knot, mile an hour or metre a second, or a tenth of the last, comes to in another unit.
# A tenth in mph is left out, since it is also half a mile an hour in m/s.
_CONVERSION_STEPS = {
    1.852: "km/h", 1.609344: "km/h", 3.6: "km/h", 0.36: "km/h", 1.150779: "mph", 2.236936: "mph",
    1.943844: "knots",
}  # fmt: skip
_COINCIDENCE = 1e-9
_Columns = Mapping[str, tuple[Column, Floats]]


def with_assumed_units(
    columns: _Columns, days: float, notes: list[str]
) -> Iterator[tuple[str, tuple[Column, Floats]]]:
    """The columns that had no unit, converted. The record covers `days`. Thermometers share one unit."""
    bare = {h: (c, _sample(v)) for h, (c, v) in columns.items() if c.kind != "other" and not c.unit}
    bare = {heading: (column, known) for heading, (column, known) in bare.items() if len(known)}
    stated = {column.unit for column, _ in columns.values() if column.unit}
    temperatures = [known for c, known in bare.values() if c.kind == "temperature" and c.statistic != "std"]
    speed_unit = _converted_unit([k for c, k in bare.values() if (c.kind, c.statistic) == ("speed", "mean")])
    labels = {
        heading: _temperature_unit(temperatures, {*stated, speed_unit})
        if c.kind == "temperature"
        else speed_unit
        if c.kind == "speed"
        else _likely_unit(known, c)
        for heading, (c, known) in bare.items()
    }
    for heading, (column, known) in bare.items():
        unit = parse_unit(labels[heading] or _STANDARD[column.kind], column.kind)
        assert unit
        if column.kind == "speed" and speed_unit:
            notes.append(
                f"The file gives no unit for speeds; they go in the steps of a conversion to {speed_unit}, "
                "so that is assumed (see --unit)."
            )
        elif column.kind == "speed":
            _check_speeds_in_ms(heading, column, known, {*stated, *labels.values()}, notes)
            _refuse_a_lasting_gale(heading, column, known, days)
        elif unit.label != _STANDARD[column.kind]:
            notes.append(f"The file gives no unit for {column.kind}; from its values it is in {unit.label}.")
        yield heading, (replace(column, unit=unit.label), converted(columns[heading][1], column, unit))


def _sample(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return known[:: len(known) // _MAX_ROWS + 1].copy()


def _check_speeds_in_ms(
    heading: str, column: Column, known: Floats, others: set[str | None], notes: list[str]
) -> None:
    notes.append(ASSUMED_UNIT)
    if column.statistic != "mean":
        return
    if len(known) >= 24 and (customary := others & {"°F", "inHg"}):
        raise InputError(
            f"{heading!r} has no unit, and beside {min(filter(None, customary))} it is unlikely to be m/s. "
            f"Add --unit mph, or another of {SPEED_UNITS}."
        )
    median = float(np.median(known))
    if median > _IMPLAUSIBLE_MEDIAN_MS and len(known) >= 24:
        raise InputError(
            f"{heading!r} has no unit, and its median of {median:g} is too high for m/s. "
            f"Give the unit with --unit; the units are {SPEED_UNITS}."
        )
    if len(known) >= 48 and 0 < known.max() <= 1:
        notes.append("No speed is above 1; check that they have not been scaled.")
    if median > _DOUBTFUL_MEDIAN_MS and len(known) >= 24:
        notes.append("The speeds are unusually high for m/s; check that they are not km/h, mph or knots.")


def _refuse_a_lasting_gale(heading: str, column: Column, known: Floats, days: float) -> None:
    """Weeks of such a wind are far likelier to be in another unit. The shorter, the stormier they may be."""
    days = min(days, len(known))
    if column.statistic != "mean" or column.component or days < _FEWEST_DAYS:
        return
    is_daily = len(known) < 1.5 * days
    kind = "tall" if (column.height_m or 0) > _LOW_M else "daily" if is_daily else "unknown"
    if known.mean() > _WINDIEST_MS[kind] * (1 + days**-0.5):
        raise InputError(
            f"{heading!r} has no unit, and a mean of {known.mean():.1f} over {days:,.0f} days is rare "
            "in m/s. Add --unit km/h, --unit knots, --unit mph or, if the site is that windy, --unit m/s."
        )


def _converted_unit(columns: list[Floats]) -> str | None:
    """Speeds such as 3.7, 5.6, 7.4 and 9.3 are whole knots in km/h, and no coincidence if there are many."""
    values = np.unique(columns[0][columns[0] > 0]) if len(columns) == 1 else np.empty(0)
    digits = next((n for n in range(4) if np.allclose(values, values.round(n), rtol=0, atol=1e-6)), 4)
    resolution = 10.0**-digits
    for step, label in _CONVERSION_STEPS.items():
        # Services round the factor too, as 1.15 for 1.151.
        counts = (values / step).round()
        is_on_step = abs(values - counts * step) <= 0.51 * resolution + 7e-4 * values
        chance = np.prod(np.minimum((1.02 * resolution + 14e-4 * values[is_on_step]) / step, 1))
        if chance < _COINCIDENCE and is_on_step.mean() >= 0.97 and np.gcd.reduce(counts.astype(int)) == 1:
            return label
    return None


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
