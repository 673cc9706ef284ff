"""A logger's slopes and offsets in the standard units, so that a new unit is not taken for a new slope."""

from dataclasses import replace

from windsite.domain.setups import Setup
from windsite.readers.words.units import Unit


def in_standard_units(setup: Setup, unit: Unit | None) -> Setup:
    """From a set-up whose numbers are in `unit`. A slope that is not above zero says nothing.

    A certificate may be in the logger's unit or the standard one: it is read in whichever brings its slope
    nearer to the logger's.
    """
    factor, shift = (unit.factor, unit.offset) if unit else (1.0, 0.0)
    slope, true_slope = (value if value and value > 0 else None for value in (setup.slope, setup.true_slope))
    true_offset = setup.true_offset
    if slope and true_slope and _apart(true_slope, slope) <= _apart(true_slope, slope * factor):
        true_slope, true_offset = true_slope * factor, _converted(true_offset, factor, shift)
    return replace(
        setup,
        slope=_converted(slope, factor),
        offset=_converted(setup.offset, factor, shift),
        true_slope=true_slope,
        true_offset=true_offset,
        unit=unit.label if unit else None,
        unit_factor=factor,
        unit_offset=shift,
    )


def _converted(value: float | None, factor: float, shift: float = 0.0) -> float | None:
    return None if value is None else value * factor + shift


def _apart(one: float, other: float) -> float:
    return max(one / other, other / one)
