"""What physics says of a power curve: whether it can be true, and the thrust that goes with it."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.rotor import BETZ_LIMIT
from windsite.science.turbines import CurveTurbine, Turbine

# The sound curves of the catalogue peak between 0.40 and 0.51.
_USUAL_PEAK_CP = (0.2, 0.56)
_LARGE_KW = 100.0
_USUAL_LEAST_CUT_OUT_MS = 19.0
# Below this share of rated power, a table's rounding decides the power coefficient.
_TELLING_SHARE = 0.05
_DEEPEST_DIP = 0.05
_DESIGN_THRUST = 0.8


@lru_cache(maxsize=1024)
def doubts(turbine: Turbine) -> tuple[str, ...]:
    """A sentence for each thing in a turbine's curve that is impossible, or unlike any real turbine.

    The power coefficient Cp = P/(½ρSv³) cannot pass 16/27, nor the thrust coefficient lie below it. A
    large turbine's Cp peaks between 0.2 and 0.56, it runs to 19 m/s or more, and its power rises to rated.

    Range: Cp is checked only where the rotor's diameter is known.
    Source: Betz (1920), and Windsite's page on farms (docs/farms.md).
    """
    found = [_efficiency(turbine)]
    if isinstance(turbine, CurveTurbine):
        found += [_early_end(turbine), _dip(turbine), _weak_thrust(turbine)]
    return tuple(f"The power curve of {turbine.name} {problem}" for problem in found if problem)


def has_thrust(turbine: Turbine) -> bool:
    """Whether the turbine came with its own thrust curve.

    Range: any turbine.
    Source: Windsite's page on farms (docs/farms.md).
    """
    return isinstance(turbine, CurveTurbine) and bool(turbine.thrust_coefficients)


def thrust_coefficients(turbine: Turbine, speeds_ms: ArrayLike) -> Floats:
    """Ct at each speed in standard air: the turbine's own, else `estimated_thrust_coefficients`.

    Range: 0 below cut-in. Above cut-out the last value holds.
    Source: Windsite's page on farms (docs/farms.md).
    """
    if not (isinstance(turbine, CurveTurbine) and turbine.thrust_coefficients):
        return estimated_thrust_coefficients(turbine, speeds_ms)
    speeds = floats(speeds_ms) * np.cbrt(STANDARD_AIR_DENSITY_KG_M3 / turbine.air_density_kg_m3)
    own = np.interp(np.minimum(speeds, turbine.cut_out_ms), turbine.speeds_ms, turbine.thrust_coefficients)
    return np.where(speeds < turbine.cut_in_ms, 0.0, own)


def estimated_thrust_coefficients(turbine: Turbine, speeds_ms: ArrayLike) -> Floats:
    """Ct = 4a(1 − a), where the induction a solves 4a(1 − a)² = Cp/η.

    The efficiency η is that which gives Ct = 0.8 at the curve's best Cp, as rotors are designed to. In
    lighter winds Cp falls through losses and not through induction, so Ct stays at 0.8.

    Range: 0 below cut-in. It understates the thrust of a stall-regulated rotor in strong winds.
    Source: one-dimensional momentum theory.
    """
    speeds = np.clip(floats(speeds_ms), 0.1, turbine.cut_out_ms)
    grid_ms = _telling_speeds_ms(turbine)
    shape = turbine.power_kw(grid_ms) / grid_ms**3
    inductions = np.linspace(0, (1 - np.sqrt(1 - _DESIGN_THRUST)) / 2, 200)
    ideal = inductions * (1 - inductions) ** 2
    a = np.interp(turbine.power_kw(speeds) / speeds**3 / shape.max(), ideal / ideal[-1], inductions)
    thrusts = np.where(speeds < grid_ms[shape.argmax()], _DESIGN_THRUST, 4 * a * (1 - a))
    return np.where(speeds < turbine.cut_in_ms, 0.0, thrusts)


def _telling_speeds_ms(turbine: Turbine) -> Floats:
    """A table is judged at its own points, since the straight lines between them overshoot a cube."""
    if isinstance(turbine, CurveTurbine):
        speeds = floats(turbine.speeds_ms) * np.cbrt(turbine.air_density_kg_m3 / STANDARD_AIR_DENSITY_KG_M3)
    else:
        speeds = floats(np.linspace(turbine.cut_in_ms, turbine.cut_out_ms, 100))
    speeds = np.clip(speeds, 0.1, turbine.cut_out_ms)
    powers_kw = turbine.power_kw(speeds)
    return floats(speeds[powers_kw >= _TELLING_SHARE * powers_kw.max()])


def _power_coefficients(turbine: Turbine, speeds_ms: Floats) -> Floats:
    wind_kw = 0.5 * STANDARD_AIR_DENSITY_KG_M3 * (turbine.swept_area_m2 or np.inf) * speeds_ms**3 / 1000
    return turbine.power_kw(speeds_ms) / wind_kw


def _efficiency(turbine: Turbine) -> str | None:
    if turbine.rotor_diameter_m is None:
        return None
    speeds_ms = _telling_speeds_ms(turbine)
    shares = _power_coefficients(turbine, speeds_ms)
    takes = f"takes {shares.max():.0%} of the wind's power at {speeds_ms[shares.argmax()]:.1f} m/s"
    remedy = "Check the curve and the rotor's diameter with the maker."
    if shares.max() > BETZ_LIMIT + 1e-9:
        return f"{takes}, and no rotor can take over 59% (the Betz limit). Its yield is too high. {remedy}"
    if isinstance(turbine, CurveTurbine) and shares.max() > _USUAL_PEAK_CP[1]:
        return f"{takes}, and the best real turbines take about 50%. Its yield may be too high. {remedy}"
    if turbine.rated_power_kw > _LARGE_KW and shares.max() < _USUAL_PEAK_CP[0]:
        return f"at best {takes}, and real turbines take 40% or more. {remedy}"
    return None


def _early_end(turbine: CurveTurbine) -> str | None:
    if turbine.rated_power_kw <= _LARGE_KW or turbine.cut_out_ms >= _USUAL_LEAST_CUT_OUT_MS:
        return None
    return (
        f"ends at {turbine.cut_out_ms:g} m/s. Stronger winds count as no output, which may understate its "
        "yield."
    )


def _dip(turbine: CurveTurbine) -> str | None:
    """A fall that is made good later. Stall and storm control fall for good, or by little."""
    powers = floats(turbine.powers_kw)
    around = np.minimum(np.maximum.accumulate(powers), np.maximum.accumulate(powers[::-1])[::-1])
    depths = (around - powers) / powers.max()
    if depths.max() <= _DEEPEST_DIP * (3 if turbine.regulation == "stall" else 1):
        return None
    return f"dips at {turbine.speeds_ms[depths.argmax()]:g} m/s and rises again. Check for a mistyped figure."


def _weak_thrust(turbine: CurveTurbine) -> str | None:
    if not turbine.thrust_coefficients:
        return None
    speeds_ms = _telling_speeds_ms(turbine)
    lacking = _power_coefficients(turbine, speeds_ms) - thrust_coefficients(turbine, speeds_ms)
    if lacking.max() <= 0.03:
        return None
    return (
        f"comes with too little thrust for its power at {speeds_ms[lacking.argmax()]:.1f} m/s, so its wakes "
        "are too weak. Check the thrust coefficients."
    )
