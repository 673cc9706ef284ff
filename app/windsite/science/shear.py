"""How wind speed changes with height."""

from math import log

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats
from windsite.science.distributions import Weibull

OPEN_TERRAIN_ROUGHNESS_M = 0.07
OPEN_SEA_ROUGHNESS_M = 0.0002
LEAST_SHEAR_SPEED_MS = 3.0


def power_law_ratio(from_m: float, to_m: float, alpha: float) -> float:
    """The ratio of speeds at two heights by the power law: v₂/v₁ = (z₂/z₁)^α.

    Range: heights above 0, within the layer that α describes. An assessment accepts a measured α from −0.2 to
    0.6; this function checks nothing.
    Source: Maatallah et al. (2012), who take α = 0.185.

    Parameters
    ----------
    from_m, to_m : float
        The heights z₁ and z₂ above ground, m.
    alpha : float
        The shear exponent α: from `measured_alpha`, or 1/7 by convention.

    Returns
    -------
    float
        v₂/v₁, for a distribution's `mapped`. Power density changes by its cube.
    """
    return float((to_m / from_m) ** alpha)


def log_law_ratio(from_m: float, to_m: float, roughness_m: float = OPEN_TERRAIN_ROUGHNESS_M) -> float:
    """The ratio of speeds at two heights by the log law: v₂/v₁ = ln(z₂/z₀)/ln(z₁/z₀).

    Range: neutral air, well above z₀ > 0. A height under 2z₀ raises `ValueError`.
    Source: the study of 26 Tunisian stations, Smart Grid and Renewable Energy (2013).

    Parameters
    ----------
    from_m, to_m : float
        The heights z₁ and z₂ above ground, m.
    roughness_m : float, default 0.07
        The roughness length z₀, m: 0.07 for open terrain, and 0.0002 for open sea.

    Returns
    -------
    float
        v₂/v₁, for a distribution's `mapped`. Power density changes by its cube.
    """
    lowest_m = min(from_m, to_m)
    if lowest_m < 2 * roughness_m:
        raise ValueError(f"the log law does not hold at {lowest_m:g} m over a roughness of {roughness_m:g} m")
    return log(to_m / roughness_m) / log(from_m / roughness_m)


def justus(wind: Weibull, from_m: float, to_m: float) -> Weibull:
    """Carry a Weibull to another height. Both k and c change, by an exponent that falls as c rises.

    n = (0.37 − 0.0881 ln c₁)/(1 − 0.0881 ln(z₁/10)), c₂ = c₁(z₂/z₁)^n, and
    k₂ = k₁(1 − 0.0881 ln(z₁/10))/(1 − 0.0881 ln(z₂/10)).

    Range: heights above 0. The rule is empirical and takes no account of the site's roughness, so prefer
    measured shear.
    Source: Justus and Mikhail (1976). The form of k₂ in Boudia et al. (2013, eq. 7) holds only from 10 m.

    Parameters
    ----------
    wind : Weibull
        The wind at z₁, with shape k₁ and scale c₁ in m/s.
    from_m, to_m : float
        The heights z₁ and z₂ above ground, m.

    Returns
    -------
    Weibull
        The wind at z₂, with the same calms.
    """
    start, end = (1 - 0.0881 * log(height_m / 10) for height_m in (from_m, to_m))
    exponent = (0.37 - 0.0881 * log(wind.c_ms)) / start
    return Weibull(wind.k * start / end, wind.c_ms * (to_m / from_m) ** exponent, wind.calm_share)


def shear_exponent(heights_m: ArrayLike, mean_speeds_ms: ArrayLike) -> Floats:
    """α by least squares of ln v on ln z. The last axis of the speeds runs over the heights."""
    log_heights = np.log(floats(heights_m))
    centred = log_heights - log_heights.mean()
    return floats((np.log(floats(mean_speeds_ms)) * centred).sum(axis=-1) / (centred**2).sum())


def measured_alpha(heights_m: ArrayLike, speeds_ms: ArrayLike) -> float:
    """The shear exponent α of v ∝ z^α: the least-squares slope of ln v̄ on ln z.

    The means v̄ are over the records with more than 3 m/s at every height; with none, it raises `ValueError`.

    Range: two or more different heights. An assessment also wants them 15% apart and α from −0.2 to 0.6; this
    function does not check that.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    heights_m : array_like
        The heights z above ground, m.
    speeds_ms : array_like
        Speeds, m/s: a row for each record and a column for each height. Rows with a NaN are left out.

    Returns
    -------
    float
        α, without unit.
    """
    speeds = floats(speeds_ms)
    concurrent = speeds[(speeds > LEAST_SHEAR_SPEED_MS).all(axis=1)]
    if not len(concurrent):
        raise ValueError("no record has more than 3 m/s at every height")
    return float(shear_exponent(heights_m, concurrent.mean(axis=0)))
