"""One speed for each height, with gaps filled from the others and thin heights dropped."""

import math
from collections.abc import Sequence

import numpy as np

from windsite.analysis.quality.clean_series import Level
from windsite.analysis.quality.twins import Twins
from windsite.science.arrays import Floats
from windsite.science.gap_filling import predicted_ms
from windsite.science.periods import DAY_S
from windsite.science.runs import Indices

_MOST_DONORS = 6


def build_levels(
    heights: Sequence[Twins], durations_s: Floats, conditions: Indices | None, moved: bool = False
) -> tuple[list[Level], list[str]]:
    """The usable levels, lowest first, and warnings. Gaps are filled only if `conditions` are given.

    Where a cup was `moved`, a month at a height will do: filled, it is nearer the truth than the shear is.
    """
    measured = [
        Level(twins.height_m, twins.speed_ms(), np.zeros(durations_s.size, bool), twins.std_ms())
        for twins in heights
    ]
    own_days = [_days(level, durations_s) for level in measured]
    best = max(own_days)
    levels, warnings = [], []
    for level, own in zip(measured, own_days, strict=True):
        whole = level if conditions is None else _filled(level, measured, conditions)
        days = _days(whole, durations_s)
        if _stands(own, days, best) or (moved and own >= 30 and days >= 0.7 * best):
            levels.append(whole)
        else:
            warnings.append(
                f"The {level.height_m:g} m level was left out: it has only {own / best:.0%} as much "
                "usable data as the fullest height, and would describe a different period."
            )
    return levels, warnings + _top_warnings(levels[-1], durations_s, best)


def _days(level: Level, durations_s: Floats) -> float:
    return float(durations_s.sum(where=~np.isnan(level.speed_ms))) / DAY_S


def _stands(own_days: float, filled_days: float, best_days: float) -> bool:
    """A level needs a year of its own, or most of the period, or enough to be filled with trust."""
    if own_days >= min(330.0, 0.7 * best_days):
        return True
    return own_days >= min(180.0, best_days / 3) and filled_days >= 0.7 * best_days


def _filled(level: Level, measured: Sequence[Level], conditions: Indices) -> Level:
    donors = [other for other in measured if other is not level]
    donors.sort(key=lambda other: abs(math.log(other.height_m / level.height_m)))
    speeds, gaps = level.speed_ms, np.isnan(level.speed_ms)
    useful = (donor for donor in donors if (gaps & ~np.isnan(donor.speed_ms)).any())
    for _, donor in zip(range(_MOST_DONORS), useful, strict=False):
        prediction = predicted_ms(level.speed_ms, donor.speed_ms, conditions)
        if prediction is not None:
            speeds = np.where(gaps, prediction, speeds)
            gaps = np.isnan(speeds)
    return Level(level.height_m, speeds, np.isnan(level.speed_ms) & ~gaps, level.std_ms)


def filled_share(level: Level) -> float:
    return float(np.count_nonzero(level.filled) / np.count_nonzero(~np.isnan(level.speed_ms)))


def _top_warnings(top: Level, durations_s: Floats, best_days: float) -> list[str]:
    warnings = []
    if (share := filled_share(top)) >= 0.05:
        warnings.append(
            f"{share:.0%} of the speeds at {top.height_m:g} m were filled from other heights. Yearly figures "
            "include them; the measured statistics do not."
        )
    if (share := _days(top, durations_s) / best_days) < 0.9:
        warnings.append(
            f"The {top.height_m:g} m level has only {share:.0%} as much data as the fullest height, and its "
            "gaps were not filled, so its figures may be biased."
        )
    return warnings
