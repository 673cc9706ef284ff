"""What a rotor can take from the wind (Zghal, Kantchev and Kchaou 2011)."""

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3, Distribution

BETZ_LIMIT = 16 / 27
DEFAULT_TURBULENCE_INTENSITY = 0.2


def power_coefficient(tip_speed_ratio: ArrayLike, pitch_deg: float = 0.0) -> Floats:
    """The share of the wind's power that a rotor takes, at a tip-speed ratio λ and a pitch β.

    Cp = 0.73(151/λᵢ − 0.58β − 0.002β^2.14 − 13.2)exp(−18.4/λᵢ), with
    1/λᵢ = 1/(λ − 0.02β) − 0.003/(β³ + 1).

    Range: β ≥ 0 and λ > 0.02β. It is a generic curve, not that of a particular machine.
    Source: Zghal, Kantchev and Kchaou (2011).

    Parameters
    ----------
    tip_speed_ratio : array_like
        λ = RΩ/v, for a radius R in m, a rotor speed Ω in rad/s and a wind v in m/s.
    pitch_deg : float, default 0
        β, degrees.

    Returns
    -------
    ndarray
        Cp as a fraction, never below 0. It peaks at 0.4412, for λ = 6.91 and β = 0.
    """
    inverse = 1 / np.maximum(floats(tip_speed_ratio) - 0.02 * pitch_deg, 1e-3) - 0.003 / (pitch_deg**3 + 1)
    lift = 151 * inverse - 0.58 * pitch_deg - 0.002 * pitch_deg**2.14 - 13.2
    return floats(np.maximum(0.73 * lift * np.exp(-18.4 * inverse), 0.0))


def best_power_coefficient(pitch_deg: float = 0.0) -> float:
    """Cp at the best tip-speed ratio: 0.4412 at λ = 6.91 for β = 0."""
    return float(power_coefficient(np.linspace(1, 15, 1401), pitch_deg).max())


def turbulence_factor(intensity: float) -> float:
    """1 + 3I²: the power in the gusts, which interval means hide.

    Range: gusts that are symmetric about the interval's mean, since their third moment is dropped.
    Source: Zghal, Kantchev and Kchaou (2011).

    Parameters
    ----------
    intensity : float
        The turbulence intensity I = σ/v̄ within an interval, as a fraction.

    Returns
    -------
    float
        The factor on power density, 1 or more.
    """
    return 1 + 3 * intensity**2


def recoverable_power_wm2(
    wind: Distribution, coefficient: float, intensity: float = DEFAULT_TURBULENCE_INTENSITY
) -> float:
    """The mean power that a rotor can take from each m² it sweeps: ½ρ₀(1 + 3I²)·mean(v³)·Cp.

    Range: 0 ≤ Cp ≤ 16/27, else `ValueError`. Cp is the same at all speeds, with no cut-in, rating or cut-out.
    Source: Zghal, Kantchev and Kchaou (2011).

    Parameters
    ----------
    wind : Distribution
        The wind at hub height.
    coefficient : float
        The power coefficient Cp, as a fraction.
    intensity : float, default 0.2
        The turbulence intensity I, as a fraction.

    Returns
    -------
    float
        W/m², at ρ₀ = 1.225 kg/m³.
    """
    if not 0 <= coefficient <= BETZ_LIMIT:
        raise ValueError(f"Cp must lie between 0 and the Betz limit 16/27, not {coefficient}")
    return wind.power_density_wm2() * turbulence_factor(intensity) * coefficient


def power_of_mean_speed_wm2(mean_speed_ms: float) -> float:
    """½ρ₀v̄³: the power of a steady wind at the mean speed, for comparison with the paper's table.

    Range: a steady wind only. At k = 2 the true power density is 1.9 times as much, so use a distribution's
    `power_density_wm2` for a site.
    Source: Zghal, Kantchev and Kchaou (2011, table 2).

    Parameters
    ----------
    mean_speed_ms : float
        v̄, m/s.

    Returns
    -------
    float
        W/m², at ρ₀ = 1.225 kg/m³.
    """
    return 0.5 * STANDARD_AIR_DENSITY_KG_M3 * mean_speed_ms**3
