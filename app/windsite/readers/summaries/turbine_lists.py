"""Turbines, one a row, each defined by three speeds or by a power coefficient."""

from collections.abc import Set
from typing import Any

from windsite.domain.errors import InputError
from windsite.readers.files.source import Format, Source
from windsite.readers.summaries.power_curves import power_factor
from windsite.readers.summaries.records import SPEED_UNIT, Record, Records, header_row
from windsite.science.turbines import CpTurbine, ThreeSpeedTurbine, Turbine

_SPEED = rf"(?: wind)?(?: ?speed)?{SPEED_UNIT}"
_FIELDS = {
    "name": r"name|turbine(?: name| type)?|model|type|nom|modele",
    "rated_power": r"(?:(?:rated|nominal) ?power|power|rating|puissance(?: nominale)?|nennleistung)"
    r"(?: ?[km]?w)?",
    "rotor_diameter_m": r"(?:rotor ?)?diamet(?:er|re)(?: ?m)?",
    "hub_height_m": r"hub ?height(?: ?m)?",
    "cut_in": rf"cut ?in{_SPEED}",
    "cut_out": rf"cut ?(?:out|off){_SPEED}",
    "rated_speed": rf"(?:rated|nominal){_SPEED}",
    "cp": r"cp|power coefficient",
    "rpm": r"(?:rotor speed )?rpm|rotor speed",
    "pitch": r"pitch(?: angle)?(?: deg)?",
    "regulation": r"regulation|control",
    "iec_class": r"(?:iec )?class",
}


def _is_enough(fields: Set[str]) -> bool:
    return "rated_power" in fields and bool(fields & {"cut_in", "cut_out", "rated_speed"})


def _read(source: Source) -> list[Turbine]:
    records = Records.read(source, header_row(source, _FIELDS, _is_enough) or 0, _FIELDS)
    turbines = [_turbine(record, source) for record in records]
    if not turbines:
        raise InputError("it has the header of a list of turbines, but no rows. Add them, or leave it out.")
    return turbines


def _turbine(record: Record, source: Source) -> Turbine:
    shared = _shared_figures(record, source)
    rated_speed_ms = _speed_ms(record, "rated_speed")
    coefficient, rpm, pitch_deg = record.number("cp"), record.number("rpm"), record.number("pitch")
    try:
        if coefficient is None and rated_speed_ms is not None:
            return ThreeSpeedTurbine(**shared, rated_speed_ms=rated_speed_ms)
        if coefficient is None and rpm is None and pitch_deg is None:
            raise ValueError("it needs rated_speed_ms, or cp, rotor_speed_rpm or pitch_deg")
        return CpTurbine(
            **shared, power_coefficient=coefficient, rotor_speed_rpm=rpm, pitch_deg=pitch_deg or 0.0
        )
    except ValueError as error:
        raise record.refusal(str(error)) from error


def _shared_figures(record: Record, source: Source) -> dict[str, Any]:
    needed = {
        "rated_power_kw": record.number(
            "rated_power", factor=power_factor(record.records.header_of("rated_power")) or 1
        ),
        "cut_in_ms": _speed_ms(record, "cut_in"),
        "cut_out_ms": _speed_ms(record, "cut_out"),
    }
    if absent := [name for name, value in needed.items() if value is None]:
        raise record.refusal(f"it needs {' and '.join(absent)}")
    return {
        **needed,
        "name": record.text("name") or source.stem,
        "rotor_diameter_m": record.number("rotor_diameter_m"),
        "hub_height_m": record.number("hub_height_m"),
        "regulation": "stall" if "stall" in record.text("regulation").lower() else "pitch",
        "iec_class": record.text("iec_class") or None,
        "source": source.name,
    }


def _speed_ms(record: Record, field: str) -> float | None:
    return record.number(field, factor=record.records.speed_factor(field, None) or 1.0)


FORMAT = Format("list of turbines", lambda source: header_row(source, _FIELDS, _is_enough) is not None, _read)
