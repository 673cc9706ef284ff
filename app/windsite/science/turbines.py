"""Turbines, defined by a power curve, by three speeds or by a power coefficient."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import pi
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.rotor import BETZ_LIMIT, best_power_coefficient, power_coefficient


@dataclass(frozen=True, kw_only=True)
class Turbine(ABC):
    """What all turbines share. A wrong figure raises `ValueError`, with a message for the user."""

    name: str
    rated_power_kw: float
    cut_in_ms: float
    cut_out_ms: float
    rotor_diameter_m: float | None = None
    hub_height_m: float | None = None
    regulation: Literal["pitch", "stall"] = "pitch"
    iec_class: str | None = None
    source: str = ""
    offshore: bool = False
    reference_design: bool = False

    def __post_init__(self) -> None:
        self._require(0 < self.rated_power_kw <= 50_000, f"rated power is {self.rated_power_kw:g} kW")
        speeds = f"cut-in is {self.cut_in_ms:g} and cut-out {self.cut_out_ms:g} m/s"
        self._require(0 <= self.cut_in_ms < self.cut_out_ms <= 100, speeds)
        for what, size_m in (("rotor diameter", self.rotor_diameter_m), ("hub height", self.hub_height_m)):
            self._require(size_m is None or 0 < size_m <= 500, f"the {what} is {size_m} m")

    def _require(self, holds: bool, problem: str) -> None:
        if not holds:
            raise ValueError(f"turbine {self.name!r} cannot be right: {problem}")

    @property
    def swept_area_m2(self) -> float | None:
        """The rotor's area in m², S = πD²/4, or `None` if the diameter D is unknown.

        Range: a rotor that sweeps a disc.
        Source: the area of a circle.
        """
        return None if self.rotor_diameter_m is None else pi * self.rotor_diameter_m**2 / 4

    def power_kw(
        self,
        speeds_ms: ArrayLike,
        air_density_kg_m3: ArrayLike = STANDARD_AIR_DENSITY_KG_M3,
        k: ArrayLike = 2.0,
    ) -> Floats:
        """Gross output at each speed, in air of density ρ.

        With P the curve and ρ₀ the density at which it holds, a pitch-regulated turbine gives
        P(v(ρ/ρ₀)^(1/3)) and a stall-regulated one P(v)ρ/ρ₀. Cut-out stays on the true speed.

        Range: v ≥ 0 and ρ > 0; the correction is an approximation for ρ near ρ₀.
        Source: IEC 61400-12-1.

        Parameters
        ----------
        speeds_ms : array_like
            v at hub height, m/s.
        air_density_kg_m3 : array_like, default 1.225
            ρ, kg/m³: one value, or one for each speed.
        k : array_like, default 2
            The site's Weibull shape, which only a three-speed turbine uses.

        Returns
        -------
        ndarray
            Power, kW; 0 below cut-in and above cut-out.
        """
        speeds = floats(speeds_ms)
        ratio = floats(air_density_kg_m3) / self._curve_density_kg_m3
        stall = self.regulation == "stall"
        lookup = speeds if stall else speeds * np.cbrt(ratio)
        power = self._curve_kw(np.minimum(lookup, self.cut_out_ms), floats(k)) * (ratio if stall else 1.0)
        return np.where((lookup < self.cut_in_ms) | (speeds > self.cut_out_ms), 0.0, power)

    @property
    def _curve_density_kg_m3(self) -> float:
        return STANDARD_AIR_DENSITY_KG_M3

    @abstractmethod
    def _curve_kw(self, speeds_ms: Floats, k: Floats) -> Floats:
        """Output between cut-in and cut-out, at the density for which the turbine is described."""


@dataclass(frozen=True, kw_only=True)
class CurveTurbine(Turbine):
    """A turbine with a tabulated power curve: P(v) = Pᵢ + (Pᵢ₊₁ − Pᵢ)(v − vᵢ)/(vᵢ₊₁ − vᵢ) between points.

    Range: two or more rising speeds that reach cut-out, no negative power, and a peak between half and twice
    the rated power. A figure out of range raises `ValueError`.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    name : str
        What the turbine is called.
    rated_power_kw : float
        Above 0 and at most 50,000 kW.
    cut_in_ms, cut_out_ms : float
        The speeds between which it runs, with 0 ≤ cut-in < cut-out ≤ 100 m/s.
    rotor_diameter_m, hub_height_m : float, optional
        Above 0 and at most 500 m.
    regulation : {"pitch", "stall"}, default "pitch"
        Chooses how `power_kw` corrects for air density.
    iec_class, source : str, optional
        Its IEC 61400-1 class, and where its figures come from.
    offshore, reference_design : bool, default False
        Whether it is built for the sea, and whether it is a design on paper and not a product.
    speeds_ms, powers_kw : tuple of float
        The curve's points, m/s and kW.
    air_density_kg_m3 : float, default 1.225
        The density at which the curve holds, 0.6 to 1.6 kg/m³.
    thrust_coefficients : tuple of float, optional
        Ct at each of `speeds_ms`, from 0 to 2.
    """

    speeds_ms: tuple[float, ...]
    powers_kw: tuple[float, ...]
    air_density_kg_m3: float = STANDARD_AIR_DENSITY_KG_M3
    thrust_coefficients: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        speeds, powers = floats(self.speeds_ms), floats(self.powers_kw)
        self._require(len(speeds) == len(powers) >= 2, "a curve needs two or more speeds, each with a power")
        self._require(bool(np.all(np.diff(speeds) > 0)), "its speeds must rise")
        self._require(bool(np.all(powers >= 0) and powers.max() > 0), "its powers must be zero or more")
        peak = f"its curve peaks at {powers.max():g} kW but it is rated {self.rated_power_kw:g} kW"
        self._require(0.5 < powers.max() / self.rated_power_kw < 2, peak)
        self._require(self.cut_out_ms <= speeds[-1], "its cut-out lies beyond the curve's last point")
        self._require(0.6 <= self.air_density_kg_m3 <= 1.6, f"air density is {self.air_density_kg_m3:g}")
        thrusts = self.thrust_coefficients
        self._require(
            len(thrusts) in (0, len(speeds)), "it needs a thrust coefficient at each speed, or none"
        )
        self._require(all(0 <= ct <= 2 for ct in thrusts), "its thrust coefficients must lie from 0 to 2")

    @property
    def _curve_density_kg_m3(self) -> float:
        return self.air_density_kg_m3

    def _curve_kw(self, speeds_ms: Floats, k: Floats) -> Floats:
        return np.interp(speeds_ms, self.speeds_ms, self.powers_kw, left=0.0)


@dataclass(frozen=True, kw_only=True)
class ThreeSpeedTurbine(Turbine):
    """An idealised turbine, known by its cut-in d, rated speed r and cut-out f.

    From d to r, power is the rated power times (v^k − d^k)/(r^k − d^k), k being the site's Weibull shape.
    From r to f it is the rated power.

    Range: d < r ≤ f. It is generous in light winds, so prefer a real curve. A figure out of range raises
    `ValueError`.
    Source: Boudia et al. (2013).

    Parameters
    ----------
    name : str
        What the turbine is called.
    rated_power_kw : float
        Above 0 and at most 50,000 kW.
    cut_in_ms, cut_out_ms : float
        The speeds between which it runs, with 0 ≤ cut-in < cut-out ≤ 100 m/s.
    rotor_diameter_m, hub_height_m : float, optional
        Above 0 and at most 500 m.
    regulation : {"pitch", "stall"}, default "pitch"
        Chooses how `power_kw` corrects for air density.
    iec_class, source : str, optional
        Its IEC 61400-1 class, and where its figures come from.
    offshore, reference_design : bool, default False
        Whether it is built for the sea, and whether it is a design on paper and not a product.
    rated_speed_ms : float
        r, m/s.
    """

    rated_speed_ms: float

    def __post_init__(self) -> None:
        super().__post_init__()
        between = self.cut_in_ms < self.rated_speed_ms <= self.cut_out_ms
        self._require(between, "its rated speed must lie between cut-in and cut-out")

    def _curve_kw(self, speeds_ms: Floats, k: Floats) -> Floats:
        rise = (speeds_ms**k - self.cut_in_ms**k) / (self.rated_speed_ms**k - self.cut_in_ms**k)
        return self.rated_power_kw * np.clip(rise, 0.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class CpTurbine(Turbine):
    """A turbine with four zones: stopped, P = ½ρS·Cp·v³ for a swept area S, rated, and cut out.

    Range: `rotor_diameter_m` must be given. A figure out of range raises `ValueError`.
    Source: Zghal, Kantchev and Kchaou (2011).

    Parameters
    ----------
    name : str
        What the turbine is called.
    rated_power_kw : float
        Above 0 and at most 50,000 kW.
    cut_in_ms, cut_out_ms : float
        The speeds between which it runs, with 0 ≤ cut-in < cut-out ≤ 100 m/s.
    rotor_diameter_m, hub_height_m : float, optional
        Above 0 and at most 500 m.
    regulation : {"pitch", "stall"}, default "pitch"
        Chooses how `power_kw` corrects for air density.
    iec_class, source : str, optional
        Its IEC 61400-1 class, and where its figures come from.
    offshore, reference_design : bool, default False
        Whether it is built for the sea, and whether it is a design on paper and not a product.
    power_coefficient : float, optional
        A constant Cp, above 0 and at most 16/27. By default Cp(λ, β) of `rotor.power_coefficient`.
    rotor_speed_rpm : float, optional
        The speed of a fixed-speed rotor, rpm, above 0. By default it runs at the best tip-speed ratio λ.
    pitch_deg : float, default 0
        The blade pitch β, 0 to 90 degrees.
    """

    power_coefficient: float | None = None
    rotor_speed_rpm: float | None = None
    pitch_deg: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(self.rotor_diameter_m is not None, "a turbine defined by Cp needs a rotor diameter")
        possible = self.power_coefficient is None or 0 < self.power_coefficient <= BETZ_LIMIT
        self._require(possible, f"Cp is {self.power_coefficient}, and the Betz limit is 0.593")
        self._require(self.rotor_speed_rpm is None or self.rotor_speed_rpm > 0, "its rotor must turn")
        self._require(0 <= self.pitch_deg <= 90, f"the pitch is {self.pitch_deg:g}°")

    def _curve_kw(self, speeds_ms: Floats, k: Floats) -> Floats:
        wind_kw = 0.5 * STANDARD_AIR_DENSITY_KG_M3 * (self.swept_area_m2 or 0.0) * speeds_ms**3 / 1000
        return np.minimum(self._coefficient(speeds_ms) * wind_kw, self.rated_power_kw)

    def _coefficient(self, speeds_ms: Floats) -> Floats | float:
        if self.power_coefficient is not None:
            return self.power_coefficient
        if self.rotor_speed_rpm is None:
            return best_power_coefficient(self.pitch_deg)
        tip_speed_ms = pi * (self.rotor_diameter_m or 0.0) * self.rotor_speed_rpm / 60
        return power_coefficient(tip_speed_ms / np.maximum(speeds_ms, 0.01), self.pitch_deg)


TURBINE_KINDS: dict[str, type[Turbine]] = {
    "curve": CurveTurbine,
    "three_speed": ThreeSpeedTurbine,
    "cp": CpTurbine,
}
