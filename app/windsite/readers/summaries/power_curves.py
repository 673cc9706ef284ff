"""Power curves as a table of speed and power, and as WindFarm .pow files."""

import re
from collections.abc import Mapping, Set
from itertools import pairwise, takewhile, zip_longest
from typing import Any

import numpy as np

from windsite.domain.errors import InputError
from windsite.readers.files.cells import cell_type
from windsite.readers.files.source import Format, Source
from windsite.readers.summaries.records import SPEED, Record, Records, fields_in, untimed_header_row
from windsite.readers.tables.numbers import to_number
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import bare_words
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.turbines import CurveTurbine, Turbine

_POWER = (
    r"(?!.*(?:densit|dichte|coef|sound|noise|\bcp\b|factor))"
    r"(?:.*(?:power|output|puissance|leistung|potencia).*|p|p ?[km]?w|.*\b[km]w)"
)
_THRUST = r"c ?t|(?:thrust|schub) ?(?:coef\w*|beiwert)(?: c ?t)?|c ?t thrust.*|coefficient de poussee"
_FIELDS = {"speed": SPEED, "name": r"name|turbine(?: name| type)?|model", "power": _POWER, "ct": _THRUST}
_DENSITY = re.compile(r"(?<![\w.])(?:0[.,][89]|1[.,][0-3])\d{0,2}(?!\d| ?[kM]W)")
_USUAL_CUT_OUT_MS = 20.0
_KW_PER_UNIT = {"w": 0.001, "kw": 1.0, "mw": 1000.0}
_STATED = {
    "rotor_diameter_m": r"(?:rotor[ _]?)?(?:diamet(?:er|re)|durchmesser).*",
    "hub_height_m": r"hub[ _]?height.*|nabenh.*",
    "cut_in_ms": r"cut[ _-]?in.*",
    "cut_out_ms": r"cut[ _-]?out.*",
    "air_density_kg_m3": r"(?:air[ _])?density.*|luftdichte.*",
}


def power_factor(header: str) -> float | None:
    """What turns the power that a heading gives into kW."""
    units = re.findall(r"(?<![a-z\d])([km]?w)(?:att)?s?(?![a-z/])", fold(header).replace("kilow", "kw"))
    return _KW_PER_UNIT[units[-1]] if units else None


def curve_turbine(
    name: str,
    curve_kw: Mapping[float, float],
    source: Source,
    thrusts: Mapping[float, float] | None = None,
    **stated: Any,
) -> CurveTurbine:
    """A turbine from power and thrust by speed. What is not `stated` is taken from the curve."""
    speeds = sorted(curve_kw)
    powers = [max(curve_kw[speed], 0.0) for speed in speeds]
    running = [i for i, power in enumerate(powers) if power > 0]
    if len(running) < 2:
        raise InputError(f"the curve of {name!r} has fewer than two speeds with power. Complete it.")
    figures: dict[str, Any] = {
        "rated_power_kw": _rating_kw(name, max(powers)),
        "cut_in_ms": speeds[max(running[0] - 1, 0)],
        "regulation": "stall" if _has_stall_peak(powers[: running[-1] + 1]) else "pitch",
        "thrust_coefficients": _thrusts_at(speeds, thrusts or {}),
        **{key: value for key, value in stated.items() if value is not None},
    }
    figures["cut_out_ms"] = min(figures.get("cut_out_ms", np.inf), speeds[running[-1]])
    try:
        return CurveTurbine(
            name=name, speeds_ms=tuple(speeds), powers_kw=tuple(powers), source=source.name, **figures
        )
    except ValueError as error:
        raise InputError(f"{error}. Check its figures and their units.") from error


def _thrusts_at(speeds_ms: list[float], thrusts: Mapping[float, float]) -> tuple[float, ...]:
    """Gaps are bridged. A column of nothing but zeros is a form left blank."""
    if not any(thrusts.values()):
        return ()
    known = sorted(thrusts)
    return tuple(np.interp(speeds_ms, known, [thrusts[speed] for speed in known]).tolist())


def _rating_kw(name: str, peak_kw: float) -> float:
    """The nameplate rating, if the name gives one near the curve's peak."""
    named = re.findall(r"(\d+(?:\.\d+)?) ?([km]w)", name.lower())
    ratings = [float(size) * _KW_PER_UNIT[unit] for size, unit in named]
    return next((rating for rating in ratings if abs(rating / peak_kw - 1) < 0.1), peak_kw)


def _has_stall_peak(powers: list[float]) -> bool:
    """Pitch control holds a plateau, while stall passes through a peak and falls away."""
    return sum(power > 0.997 * max(powers) for power in powers) <= 2 and powers[-1] < 0.95 * max(powers)


def _is_enough(fields: Set[str]) -> bool:
    return {"speed", "power"} <= fields


def _read_table(source: Source) -> list[Turbine | str]:
    """Several columns of power are several turbines or, if headed by air densities, one turbine's."""
    records = Records.read(source, untimed_header_row(source, _FIELDS, _is_enough) or 0, _FIELDS)
    stated = {key: _leading_number(records.preamble.value(keys)) for key, keys in _STATED.items()}
    stated = {key: value or _column_of_one_figure(records, _STATED[key]) for key, value in stated.items()}
    title = records.preamble.value(_FIELDS["name"]) or source.stem
    headings = [h for h in records.table.columns if re.fullmatch(_POWER, bare_words(h)) or power_factor(h)]
    if densities := {h: _leading_number(match[0]) or 0 for h in headings if (match := _DENSITY.search(h))}:
        headings = [min(densities, key=lambda h: abs(densities[h] - STANDARD_AIR_DENSITY_KG_M3))]
        stated["air_density_kg_m3"] = densities[headings[0]]
    turbines, notes = [], list(records.table.notes)
    for heading in headings:
        own = Records(records.table, {**records.headings, "power": heading})
        for name, curve in _curves(own).items():
            factor = power_factor(own.header_of("power")) or _assumed_factor(own, max(curve.values()), notes)
            label = name or (f"{title} {heading}" if len(headings) > 1 else title)
            curve_kw = {speed: power * factor for speed, power in curve.items()}
            thrusts = _thrusts(own, name) if len(headings) == 1 else {}
            turbines.append(curve_turbine(label, curve_kw, source, thrusts, **stated))
    if not turbines:
        raise InputError("it has the header of a power curve, but no figures. Add them, or leave it out.")
    short = [turbine for turbine in turbines if turbine.cut_out_ms < _USUAL_CUT_OUT_MS]
    notes += [f"The curve of {t.name} ends at {t.cut_out_ms:g} m/s, and gives no power above." for t in short]
    return [*turbines, *notes]


def _column_of_one_figure(records: Records, pattern: str) -> float | None:
    """A fact that a flat table repeats on every row, or gives on its first."""
    headings = (heading for heading in records.texts if re.fullmatch(pattern, bare_words(heading)))
    figures = {cell for heading in headings for cell in records.texts[heading] if cell}
    return _leading_number(figures.pop()) if len(figures) == 1 else None


def _leading_number(text: str | None) -> float | None:
    number = re.match(r"\d+(?:[.,]\d+)?", text or "")
    return float(number[0].replace(",", ".")) if number else None


def _curves(records: Records) -> dict[str, dict[float, float]]:
    curves: dict[str, dict[float, float]] = {}
    factor = records.speed_factor("speed", None) or 1.0
    for record in records:
        speed_ms, power = record.number("speed", 0, 100, factor), record.number("power")
        if speed_ms is not None and power is not None:
            _add_point(curves.setdefault(record.text("name"), {}), speed_ms, power, record)
    return curves


def _thrusts(records: Records, name: str) -> dict[float, float]:
    thrusts: dict[float, float] = {}
    factor = records.speed_factor("speed", None) or 1.0
    scale = 0.01 if "%" in records.header_of("ct") else 1.0
    for record in (each for each in records if each.text("name") == name):
        speed_ms, ct = record.number("speed", 0, 100, factor), record.number("ct", 0, 2, scale)
        if speed_ms is not None and ct is not None:
            thrusts[speed_ms] = max(ct, thrusts.get(speed_ms, 0.0))
    return thrusts


def _add_point(curve: dict[float, float], speed_ms: float, power: float, record: Record) -> None:
    """A speed may come twice only to draw the step at cut-in or cut-out."""
    if power and curve.get(speed_ms, 0) not in (0, power):
        raise record.refusal(f"it gives a second power for {speed_ms:g} m/s")
    curve[speed_ms] = power or curve.get(speed_ms, 0.0)


def _assumed_factor(records: Records, peak: float, notes: list[str]) -> float:
    if factor := power_factor(records.preamble.value(r"(?:power )?units?") or ""):
        return factor
    if peak <= 30:
        raise InputError(
            f"a peak of {peak:g} could be kW or MW. Put the unit in the heading, as in power_kw."
        )
    unit = "W" if peak > 30_000 else "kW"
    notes.append(f"The file gives no unit for power, so {unit} is assumed.")
    return _KW_PER_UNIT[unit.lower()]


def _is_bare_curve(source: Source) -> bool:
    """Two columns with no header, which rise as only a power curve does and no cumulative frequency."""
    rows = [row for row in source.rows if row]
    if not 6 <= len(rows) <= 300 or not all(
        len(row) == 2 and set(map(cell_type, row)) == {"number"} for row in rows
    ):
        return False
    speeds, powers = np.array([[to_number(cell) or 0.0 for cell in row] for row in rows]).T
    if not (
        (np.diff(speeds) > 0).all() and 0 <= speeds[0] <= 5 and 15 <= speeds[-1] <= 40 and powers.max() > 0
    ):
        return False
    low, high = np.interp([2, 15], speeds, powers / powers.max(), left=0)
    return bool(low < 0.005 and high > 0.85 and (powers == 0).any() and round(powers.max()) not in (1, 100))


def _read_bare_curve(source: Source) -> list[Turbine | str]:
    note = "The file has no header; from their shape, its columns are taken as m/s and power."
    return [*_read_table(source.with_rows([["speed", "power"], *source.rows])), note]


def _speeds_row(source: Source) -> int | None:
    """The row of speeds in a curve that runs across the page, as in a brochure."""
    for i, (speeds, powers) in enumerate(pairwise(source.rows[:40])):
        is_numeric = len(speeds) > 6 and set(map(cell_type, speeds[1:])) == {"number"}
        if is_numeric and _is_enough(fields_in([speeds[0], *powers[:1]], _FIELDS).keys()):
            return i
    return None


def _read_across(source: Source) -> list[Turbine | str]:
    row = _speeds_row(source) or 0
    turned = zip_longest(*takewhile(bool, source.rows[row:]), fillvalue="")
    return _read_table(source.with_rows([*source.rows[:row], *turned]))


def _pow_cells(source: Source) -> list[str]:
    return [line.strip().strip('"').strip() for line in source.lines[:120] if line.strip()]


def _is_pow(source: Source) -> bool:
    cells = _pow_cells(source)
    is_marked = source.suffix == ".pow" or source.head.startswith('"')
    return (
        is_marked
        and len(cells) > 10
        and all(cell_type(cell) == "number" and cell.count(",") < 2 for cell in cells[1:11])
        and (source.suffix == ".pow" or cells[2] == "0")
    )


def _read_pow(source: Source) -> list[Turbine]:
    """Name, diameter, an unused figure, cut-out, cut-in, then kW at 1, 2, 3 m/s and so on, then notes."""
    name, *cells = _pow_cells(source)
    numbers = [to_number(cell) for cell in cells]
    diameter_m, _, cut_out_ms, cut_in_ms, *powers_kw = numbers[: [*numbers, None].index(None)]
    curve = {float(speed): power or 0.0 for speed, power in enumerate(powers_kw, 1)}
    stated = {
        "rotor_diameter_m": diameter_m or None,
        "cut_in_ms": cut_in_ms,
        "cut_out_ms": cut_out_ms or None,
    }
    return [curve_turbine(name, curve, source, None, **stated)]


FORMATS = (
    Format("power curve", _is_bare_curve, _read_bare_curve),
    Format("power curve", lambda source: _speeds_row(source) is not None, _read_across),
    Format("power curve (.pow)", _is_pow, _read_pow),
    Format(
        "power curve", lambda source: untimed_header_row(source, _FIELDS, _is_enough) is not None, _read_table
    ),
)
