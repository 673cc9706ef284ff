"""Speeds whose unit nobody states: m/s is assumed, unless their steps, size or company speak against it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from windsite.readers.hints import Column
from windsite.readers.words.headings import stated_height_m
from windsite.readers.words.units import ASSUMED_UNIT, SPEED_UNITS
from windsite.science.arrays import Floats

# What a whole knot, mile an hour or metre a second, or a tenth of the last, comes to in another unit.
# A tenth in mph is left out, since it is also half a mile an hour in m/s.
_CONVERSION_STEPS = {
    1.852: "km/h", 1.609344: "km/h", 3.6: "km/h", 0.36: "km/h", 1.150779: "mph", 2.236936: "mph",
    1.943844: "knots",
}  # fmt: skip
_TENTH_IN_KMH = 0.36
_COINCIDENCE = 1e-9
_FEWEST_SKIPPED = 20
_DOUBTFUL_MEDIAN_MS, _IMPLAUSIBLE_MEDIAN_MS = 12.0, 28.0
# Yearly means that few sites exceed. Daily values are a weather station's, at about 10 m. Weather sites
# report from towns and airports, and often in km/h.
# A heading that gives its height is more likely a wind analyst's, from a windy site.
_WINDIEST_MS = {"town": 6.5, "daily": 9.0, "unknown": 11.0, "mast": 13.0}
_FEWEST_VALUES, _FEWEST_DAYS, _LOW_M = 24, 14, 20


@dataclass(frozen=True)
class Company:
    """What else is known of the table: its days, its other units, and whether it reports the sky."""

    days: float
    units: Collection[str | None]
    has_sky: bool


def converted_unit(columns: Sequence[Floats]) -> str | None:
    """Speeds such as 3.7, 5.6, 7.4 and 9.3 are whole knots in km/h, and no coincidence if there are many."""
    step = _step_of(columns[0]) if len(columns) == 1 else None
    return _CONVERSION_STEPS[step] if step and step != _TENTH_IN_KMH else None


def _step_of(known: Floats) -> float | None:
    values = np.unique(known[known > 0])
    digits = next((n for n in range(4) if np.allclose(values, values.round(n), rtol=0, atol=1e-6)), 4)
    slack = 0.51 * 10.0**-digits + 7e-4 * values  # Services round the factor too, as 1.15 for 1.151.
    for step in _CONVERSION_STEPS:
        counts = (values / step).round()
        is_on_step = abs(values - counts * step) <= slack
        chance = np.prod(np.minimum(2 * slack[is_on_step] / step, 1))
        if chance < _COINCIDENCE and is_on_step.mean() >= 0.97 and np.gcd.reduce(counts.astype(int)) == 1:
            return step
    return None


def assume_ms(heading: str, column: Column, known: Floats, company: Company, notes: list[str]) -> str | None:
    """Note the assumption and any doubt. Returns the question to ask, if it cannot be made."""
    notes.append(ASSUMED_UNIT)
    if column.statistic != "mean":
        return None
    if objection := _objection(heading, column, known, company):
        return (
            f"{heading!r} has no unit, and {objection}. Give the right one with --unit, which may still be "
            f"m/s; the units are {SPEED_UNITS}."
        )
    if len(known) >= 2 * _FEWEST_VALUES and 0 < known.max() <= 1:
        notes.append("No speed is above 1; check that they have not been scaled.")
    if len(known) >= _FEWEST_VALUES and np.median(known) > _DOUBTFUL_MEDIAN_MS:
        notes.append("The speeds are unusually high for m/s; check that they are not km/h, mph or knots.")
    return None


def _objection(heading: str, column: Column, known: Floats, company: Company) -> str | None:
    if len(known) >= _FEWEST_VALUES:
        if customary := {"°F", "inHg"}.intersection(company.units):
            return f"beside {min(customary)} it is likely to need --unit mph"
        if (median := np.median(known)) > _IMPLAUSIBLE_MEDIAN_MS:
            return f"its median of {median:g} is too high for m/s"
        if _step_of(known) == _TENTH_IN_KMH:
            return "it goes in the steps of a conversion to km/h, or of a coarse cup"
        if unit := _skipping_unit(known):
            return f"it skips the whole numbers that a conversion to {unit} skips"
    days = min(company.days, len(known))
    if days < _FEWEST_DAYS or column.component:
        return None
    low = "town" if company.has_sky else "daily" if len(known) < 1.5 * days else "unknown"
    is_of_mast = (column.height_m or 0) > _LOW_M or stated_height_m(heading)
    # The shorter the record, the stormier it may be.
    if known.mean() > _WINDIEST_MS["mast" if is_of_mast else low] * (1 + days**-0.5):
        return f"a mean of {known.mean():.1f} over {days:,.0f} days is rare in m/s"
    return None


def _skipping_unit(known: Floats) -> str | None:
    """Whole knots, rounded to whole mph, are never 4, 11 or 19, however common their neighbours are."""
    if (known % 1 != 0).any():
        return None
    counts = np.bincount(known[(known >= 0) & (known < 200)].astype(int), minlength=200)
    for step, label in _CONVERSION_STEPS.items():
        reached = np.unique((np.arange(1, 150 / step) * step).round().astype(int))
        expected = np.interp(np.arange(200), reached, counts[reached])
        skipped = np.setdiff1d(np.arange(reached[0], reached[-1]), reached)
        within = reached[reached <= np.median(known)]
        is_dense = (counts[within[within > 3]] > 0).all() and (counts[reached] > 0).sum() >= 8
        if is_dense and expected[skipped].sum() >= _FEWEST_SKIPPED and not counts[skipped].any():
            return label
    return None
