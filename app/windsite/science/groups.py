"""Groups A to D of the study of 26 Tunisian stations (2013), and NREL's power classes."""

from bisect import bisect_right
from collections.abc import Sequence
from math import floor
from typing import Literal

Group = Literal["A", "B", "C", "D"]

GROUPS: tuple[Group, ...] = ("A", "B", "C", "D")
POTENTIAL = {"A": "excellent", "B": "good", "C": "average", "D": "low"}
ADVISED_RATED_SPEED_MS = {"A": 17.0, "B": 15.0, "C": 14.0, "D": 11.0}
ENERGY_THRESHOLDS_KWH_M2 = (2000.0, 800.0, 350.0)
PUBLISHED_HEIGHT_M = 11.0

_SPEED_THRESHOLDS_MS = (5.0, 4.0, 3.0)
_NREL_UPPER_BOUNDS_WM2 = (200, 300, 400, 500, 600, 800)
_BORDERLINE = 0.05


def energy_group(energy_kwh_m2: float, thresholds: Sequence[float] = ENERGY_THRESHOLDS_KWH_M2) -> Group:
    """A site's group by its yearly energy density, first rounded to the nearest 10.

    The rounding is the thresholds' precision: the study puts Kebili, at 1,997 kWh/m², in group A.

    Range: at 11 m over open terrain (z₀ = 0.07 m) and 1.225 kg/m³. Carry other heights there first.
    Source: the study of 26 Tunisian stations, Smart Grid and Renewable Energy (2013).

    Parameters
    ----------
    energy_kwh_m2 : float
        The energy density E, kWh/m² a year.
    thresholds : sequence of float, default (2000, 800, 350)
        Where groups A, B and C begin, kWh/m² a year.

    Returns
    -------
    str
        "A" (excellent), "B" (good), "C" (average) or "D" (low).
    """
    rounded = 10 * floor(energy_kwh_m2 / 10 + 0.5)
    return GROUPS[sum(rounded < threshold for threshold in thresholds)]


def is_borderline(energy_kwh_m2: float, thresholds: Sequence[float] = ENERGY_THRESHOLDS_KWH_M2) -> bool:
    """Whether a site lies within 5% of a threshold T between groups: abs(E/T − 1) ≤ 0.05, E not rounded.

    Range: at 11 m, as for `energy_group`, with thresholds above 0.
    Source: the study of 26 Tunisian stations (2013) for the thresholds; the margin is Windsite's own.

    Parameters
    ----------
    energy_kwh_m2 : float
        The energy density E, kWh/m² a year.
    thresholds : sequence of float, default (2000, 800, 350)
        Where groups A, B and C begin, kWh/m² a year.

    Returns
    -------
    bool
        True if any threshold is that near.
    """
    return any(abs(energy_kwh_m2 / threshold - 1) <= _BORDERLINE for threshold in thresholds)


def mean_speed_group(mean_speed_ms: float) -> Group:
    """A site's group by its mean speed, taken to the study's two decimals.

    Range: at 11 m. It ignores the spread of speeds, so it can differ from `energy_group`.
    Source: the study of 26 Tunisian stations, Smart Grid and Renewable Energy (2013).

    Parameters
    ----------
    mean_speed_ms : float
        The mean speed, m/s, calms included.

    Returns
    -------
    str
        "A" from 5 m/s, "B" from 4, "C" from 3, else "D".
    """
    return GROUPS[sum(round(mean_speed_ms, 2) < threshold for threshold in _SPEED_THRESHOLDS_MS)]


def nrel_class(power_density_wm2: float) -> int:
    """The wind power class of a power density. Classes 2 to 7 begin at 200, 300, 400, 500, 600 and 800 W/m².

    Range: at 50 m only. Class 7 has no upper bound here.
    Source: NREL's wind power classes.

    Parameters
    ----------
    power_density_wm2 : float
        The mean power density at 50 m, W/m².

    Returns
    -------
    int
        The class, 1 to 7.
    """
    return bisect_right(_NREL_UPPER_BOUNDS_WM2, power_density_wm2) + 1
