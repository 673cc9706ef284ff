"""The wind and air that a turbine meets at one hub height."""

from dataclasses import dataclass

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.analysis.yields.density import AirDensity
from windsite.science import weibull
from windsite.science.arrays import Floats
from windsite.science.periods import hours_in
from windsite.science.turbines import Turbine

# Shapes outside these come from a handful of records, and would bend a three-speed curve absurdly.
_SHAPE_LIMITS = (0.5, 10.0)
_SHORTFALL_LIMITS = (0.02, 0.6)


@dataclass(frozen=True)
class Output:
    gross_mwh: float
    capacity_factor: float
    operating_hours: float


@dataclass(frozen=True)
class Conditions:
    """One period's speed classes, each with the air density and Weibull shape of its own month."""

    speeds_ms: Floats
    widths_ms: Floats
    shares: Floats
    densities_kg_m3: Floats
    shapes: Floats


class Hub:
    """Gives any turbine's gross output for any period."""

    def __init__(self, climate: Climate, density: AirDensity) -> None:
        self.climate = climate
        self._density = density
        self._conditions: dict[str, Conditions] = {}

    @property
    def air_density_kg_m3(self) -> float:
        year = self.conditions("annual")
        return float((year.shares * year.densities_kg_m3).sum())

    def output(self, turbine: Turbine, period: str = "annual", speed_factor: float = 1.0) -> Output:
        wind, hours = self.conditions(period), hours_in(period, self.climate.southern)
        power_kw = turbine.power_kw(wind.speeds_ms * speed_factor, wind.densities_kg_m3, wind.shapes)
        mean_kw = float((wind.shares * power_kw).sum())
        running = float(wind.shares[power_kw > 0].sum())
        return Output(mean_kw * hours / 1000, mean_kw / turbine.rated_power_kw, min(running, 1.0) * hours)

    def sensitivity(self, turbine: Turbine, shortfall: float) -> float:
        """The share of yearly energy that is lost if the wind is `shortfall` weaker, over that shortfall.

        The slope at the estimate would not do: it is zero where a turbine runs at rated power.
        """
        step = min(max(shortfall, _SHORTFALL_LIMITS[0]), _SHORTFALL_LIMITS[1])
        now, less = (self.output(turbine, "annual", factor).gross_mwh for factor in (1.0, 1 - step))
        return (1 - less / now) / step if now else 0.0

    def conditions(self, period: str) -> Conditions:
        if period not in self._conditions:
            self._conditions[period] = (
                self._given(period) if period in self.climate.given else self._mixed(period)
            )
        return self._conditions[period]

    def _given(self, period: str) -> Conditions:
        wind = self.climate.given[period]
        classes, shape = wind.classes(), weibull.equivalent(wind)
        used = classes.shares > 1e-12
        k = np.clip(shape.k if shape else 2.0, *_SHAPE_LIMITS)
        density_kg_m3 = self._density.at(self.climate.height_m, period)
        ones = np.ones(used.sum())
        return Conditions(
            classes.speeds_ms[used],
            classes.widths_ms[used],
            classes.shares[used],
            density_kg_m3 * ones,
            k * ones,
        )

    def _mixed(self, period: str) -> Conditions:
        parts = [(self.conditions(name), share) for name, share in self.climate.parts(period).items()]
        return Conditions(
            np.concatenate([part.speeds_ms for part, _ in parts]),
            np.concatenate([part.widths_ms for part, _ in parts]),
            np.concatenate([part.shares * share for part, share in parts]),
            np.concatenate([part.densities_kg_m3 for part, _ in parts]),
            np.concatenate([part.shapes for part, _ in parts]),
        )
