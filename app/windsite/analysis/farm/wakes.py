"""How much of the free wind reaches each turbine. This is the only module that imports PyWake."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from windsite.domain.farms import WakeModel
from windsite.science.arrays import Floats, floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.turbine_physics import thrust_coefficients
from windsite.science.turbines import Turbine

# "iea37" is the simplified model by which IEA Task 37 judges layouts, and is no choice for a real farm.
Model = WakeModel | Literal["iea37"]
Advance = Callable[[float], None]
"""Is told the share of some work that is done."""

# PyWake holds about 20 bytes for each pair of turbines, direction and speed.
_PAIR_CASES_AT_ONCE = 2e7
# By turbulence, from the value that is usual at sea to that on land.
_JENSEN_DECAY = ((0.07, 0.15), (0.04, 0.075))


def unheeded(share: float) -> None:
    """The `Advance` for work that nobody watches."""


def part_of(advance: Advance, index: int, count: int) -> Advance:
    """The `Advance` for one of `count` equal steps."""
    return lambda share: advance((index + share) / count)


@dataclass(frozen=True)
class Wakes:
    """One wake model for one turbine, whose rotor diameter must be known, in one site's air."""

    model: Model
    turbine: Turbine
    hub_height_m: float
    turbulence: float
    air_density_kg_m3: float = STANDARD_AIR_DENSITY_KG_M3

    @property
    def rotor_m(self) -> float:
        return self.turbine.rotor_diameter_m or 0.0

    def speed_ratios(
        self,
        points_m: Floats,
        directions_deg: Floats,
        speeds_ms: Floats,
        speed_ups: Floats | None = None,
        advance: Advance = unheeded,
    ) -> Floats:
        """Waked over free speed, by turbine, direction and speed. `speed_ups` is by turbine and direction."""
        count = len(points_m)
        ups = np.ones((count, len(directions_deg))) if speed_ups is None else speed_ups
        free_ms = np.maximum(ups[:, :, np.newaxis] * speeds_ms, 0.01)
        ratios = np.ones_like(free_ms)
        at_once = max(int(_PAIR_CASES_AT_ONCE / (count**2 * len(speeds_ms))), 1)
        for first in range(0, len(directions_deg) if count > 1 else 0, at_once):
            some = slice(first, first + at_once)
            waked_ms = self._waked_ms(points_m, directions_deg[some], speeds_ms, free_ms[:, some])
            ratios[:, some] = np.clip(waked_ms / free_ms[:, some], 0, 1)
            advance(min((first + at_once) / len(directions_deg), 1))
        return ratios

    def _waked_ms(
        self, points_m: Floats, directions_deg: Floats, speeds_ms: Floats, free_ms: Floats
    ) -> Floats:
        x_m, y_m = (points_m - points_m.mean(axis=0)).T
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Its advice on the choice of models is not for our users.
            cases = {"wd": directions_deg, "ws": speeds_ms, "WS": free_ms, "TI": self.turbulence}
            return floats(self._farm_model(x_m, y_m, **cases, return_simulationResult=False)[0])

    @cached_property
    def _farm_model(self) -> Any:
        from py_wake.deficit_models.gaussian import IEA37SimpleBastankhahGaussianDeficit
        from py_wake.deficit_models.noj import NOJ
        from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
        from py_wake.literature.turbopark import Nygaard_2022
        from py_wake.site import UniformSite
        from py_wake.superposition_models import SquaredSum
        from py_wake.wind_farm_models import PropagateDownwind

        builders: dict[Model, Callable[..., Any]] = {
            "niayifar": Niayifar_PorteAgel_2016,
            "jensen": lambda *given: NOJ(*given, k=np.interp(self.turbulence, *_JENSEN_DECAY)),
            "turbopark": Nygaard_2022,
            "iea37": lambda *given: PropagateDownwind(
                *given, IEA37SimpleBastankhahGaussianDeficit(), superpositionModel=SquaredSum()
            ),
        }
        return builders[self.model](UniformSite(ti=self.turbulence), self._machine())

    def _machine(self) -> Any:
        """Only its thrust counts. Power is worked out afterwards, as it is for a single turbine."""
        from py_wake.wind_turbines import WindTurbine
        from py_wake.wind_turbines.power_ct_functions import PowerCtFunction

        speeds_ms = floats(np.arange(0, self.turbine.cut_out_ms + 0.1, 0.05))
        standard_ms = speeds_ms * np.cbrt(self.air_density_kg_m3 / STANDARD_AIR_DENSITY_KG_M3)
        thrusts = np.minimum(thrust_coefficients(self.turbine, standard_ms), 1.0)

        def curve(ws: Floats, run_only: int) -> Floats:
            return np.interp(ws, speeds_ms, thrusts) if run_only else np.zeros_like(ws)

        return WindTurbine("", self.rotor_m, self.hub_height_m, PowerCtFunction(["ws"], curve, "kW", [], []))
