"""What a turbine, real or ideal, makes of a wind distribution."""

from math import exp

import numpy as np

from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3, Distribution, Weibull
from windsite.science.periods import HOURS_PER_YEAR
from windsite.science.turbines import Turbine


def energy_density_kwh_m2(power_density_wm2: float, hours: float = HOURS_PER_YEAR) -> float:
    """The wind's energy through each m² over a period: E = P·t/1000, or 8.76P for a year.

    Range: P must be the mean over the whole period, calms included.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    power_density_wm2 : float
        P, W/m².
    hours : float, default 8760
        The period's length t, h.

    Returns
    -------
    float
        E, kWh/m².
    """
    return power_density_wm2 * hours / 1000


def mean_power_kw(
    turbine: Turbine,
    wind: Distribution,
    air_density_kg_m3: float = STANDARD_AIR_DENSITY_KG_M3,
    k: float | None = None,
) -> float:
    """A turbine's mean gross output: ΣP(v)f over the classes of the wind, P being its `power_kw`.

    Range: one turbine at one air density, before wakes and every other loss.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    turbine : Turbine
        Any of the kinds in `turbines`.
    wind : Distribution
        The wind at hub height.
    air_density_kg_m3 : float, default 1.225
        The density at hub height, kg/m³.
    k : float, optional
        The shape for a three-speed turbine: by default the wind's own if it is a Weibull, else 2.

    Returns
    -------
    float
        Mean power, kW. Multiply by 8.76 for MWh a year.
    """
    shape = k or (wind.k if isinstance(wind, Weibull) else 2.0)
    classes = wind.classes()
    return float((classes.shares * turbine.power_kw(classes.speeds_ms, air_density_kg_m3, shape)).sum())


def three_speed_capacity_factor(wind: Weibull, cut_in_ms: float, rated_ms: float, cut_out_ms: float) -> float:
    """The capacity factor of a three-speed turbine on a Weibull site, in closed form.

    CF = (1 − calms)((e^−x(d) − e^−x(r))/(x(r) − x(d)) − e^−x(f)), with x(v) = (v/c)^k.

    Range: 0 ≤ d < r ≤ f, which is not checked, at standard air density and before losses.
    Source: Boudia et al. (2013).

    Parameters
    ----------
    wind : Weibull
        The wind at hub height.
    cut_in_ms, rated_ms, cut_out_ms : float
        d, r and f, m/s.

    Returns
    -------
    float
        Mean power as a fraction of rated power.
    """
    d, r, f = (float((speed / wind.c_ms) ** wind.k) for speed in (cut_in_ms, rated_ms, cut_out_ms))
    return (1 - wind.calm_share) * ((exp(-d) - exp(-r)) / (r - d) - exp(-f))


def operating_share(wind: Distribution, cut_in_ms: float, cut_out_ms: float) -> float:
    """The share of time in which a turbine runs: P(d ≤ V ≤ f).

    Range: d ≤ f; otherwise the share is 0. Downtime is not counted.
    Source: the study of 26 Tunisian stations, Smart Grid and Renewable Energy (2013).

    Parameters
    ----------
    wind : Distribution
        The wind at hub height.
    cut_in_ms, cut_out_ms : float
        d and f, m/s.

    Returns
    -------
    float
        A fraction. Multiply by 8,760 for hours a year.
    """
    return float(wind.share_between([cut_in_ms, cut_out_ms + 1e-6])[0])


def usable_energy_kwh_m2(wind: Distribution, cut_in_ms: float, rated_ms: float, cut_out_ms: float) -> float:
    """A year's energy open to an ideal turbine: 8.76 · ½ρ₀(Σv³p over d..r + r³Σp over r..f).

    p is the share of time at speed v.

    Range: d ≤ r ≤ f, which is not checked. Neither Cp nor the Betz limit is applied, so this is no yield.
    Source: the study of 26 Tunisian stations, Smart Grid and Renewable Energy (2013).

    Parameters
    ----------
    wind : Distribution
        The wind at hub height.
    cut_in_ms, rated_ms, cut_out_ms : float
        d, r and f, m/s.

    Returns
    -------
    float
        kWh/m² a year, at ρ₀ = 1.225 kg/m³.
    """
    classes = wind.classes()
    running = (classes.speeds_ms >= cut_in_ms) & (classes.speeds_ms <= cut_out_ms)
    mean_cube = float((classes.shares * np.minimum(classes.speeds_ms, rated_ms) ** 3)[running].sum())
    return energy_density_kwh_m2(0.5 * STANDARD_AIR_DENSITY_KG_M3 * mean_cube)
