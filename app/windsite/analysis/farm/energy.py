"""Yearly energy of turbines in a climate, free and in each other's wakes."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.wakes import Advance, Wakes, unheeded
from windsite.analysis.yields.sectors import SectorClimate
from windsite.science.arrays import Floats, floats
from windsite.science.periods import HOURS_PER_YEAR
from windsite.science.turbines import Turbine

# Steps of 3° give a wake loss within 0.1 points of that from steps of 1°.
STEP_DEG = 3.0
# The rise over which the standard atmosphere's density falls by a factor e, near the ground.
_DENSITY_SCALE_M = 10_400.0
# Wakes are computed at these speeds and interpolated. They change most near cut-in and near rated speed.
_WAKE_SPEEDS_MS = (3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 16, 22)


@dataclass(frozen=True, eq=False)
class Wind:
    """The mast's climate at hub height, with each sector cut into `parts` equal directions.

    `sectors_deg` run clockwise from the frame's y axis. `shares` is by sector and speed class.
    """

    sectors_deg: Floats
    parts: int
    speeds_ms: Floats
    densities_kg_m3: Floats
    shapes: Floats
    shares: Floats

    @classmethod
    def of(cls, climate: SectorClimate, north_deg: float = 0.0) -> Self:
        parts = max(round(360 / len(climate.sectors_deg) / STEP_DEG), 1)
        classes = climate.speeds_ms, climate.densities_kg_m3, climate.shapes
        return cls((climate.sectors_deg + north_deg) % 360, parts, *classes, climate.shares)

    @property
    def directions_deg(self) -> Floats:
        offsets = ((np.arange(self.parts) + 0.5) / self.parts - 0.5) * 360 / len(self.sectors_deg)
        return floats((self.sectors_deg[:, np.newaxis] + offsets).ravel() % 360)

    @property
    def hours(self) -> Floats:
        """A year's hours by direction and speed class."""
        return np.repeat(self.shares, self.parts, axis=0) * HOURS_PER_YEAR / self.parts

    @property
    def air_density_kg_m3(self) -> float:
        return float(self.shares.sum(axis=0) @ self.densities_kg_m3)

    def wake_speeds_ms(self) -> Floats:
        """The speeds at which to ask the wake model."""
        few = len(self.speeds_ms) < len(_WAKE_SPEEDS_MS)
        return self.speeds_ms if few else floats(_WAKE_SPEEDS_MS)


def thinning(rises_m: Floats) -> Floats:
    """Air density at some rise above the mast's foot, over that at the mast."""
    return np.exp(-rises_m / _DENSITY_SCALE_M)


def interpolated(values: Floats, known_ms: Floats, wanted_ms: Floats) -> Floats:
    """Values whose last axis is speed, at other speeds."""
    weights = floats([np.interp(wanted_ms, known_ms, row) for row in np.eye(len(known_ms))])
    return values @ weights


class Array:
    """Turbines at fixed points. Energies are in MWh a year, by turbine and direction."""

    def __init__(self, turbine: Turbine, points_m: Floats, wind: Wind, ground: Ground) -> None:
        self._turbine, self._points_m, self._wind = turbine, points_m, wind
        self._speed_ups = np.repeat(ground.speed_ups(points_m, wind.sectors_deg), wind.parts, axis=1)
        self._thinning = thinning(ground.rises_m(points_m))

    @property
    def mean_speeds_ms(self) -> Floats:
        return floats(self._speed_ups @ (self._wind.hours @ self._wind.speeds_ms) / HOURS_PER_YEAR)

    def ratios(self, wakes: Wakes, advance: Advance = unheeded) -> Floats:
        """Waked over free speed, as `energy_mwh` takes it."""
        cases = self._wind.directions_deg, self._wind.wake_speeds_ms()
        return wakes.speed_ratios(self._points_m, *cases, self._speed_ups, advance)

    def energy_mwh(self, ratios: Floats | None = None, speed_factor: float = 1.0) -> Floats:
        """Gross without `ratios`. A storm stops the whole farm, so no wake keeps a turbine running."""
        wind, hours = self._wind, self._wind.hours
        speeds_ms = wind.speeds_ms * speed_factor
        left = None if ratios is None else interpolated(ratios, wind.wake_speeds_ms(), speeds_ms)
        energies = np.empty_like(self._speed_ups)
        for index, speed_ups in enumerate(self._speed_ups):
            free_ms = speed_ups[:, np.newaxis] * speeds_ms
            met_ms = free_ms if left is None else free_ms * left[index]
            power_kw = self._turbine.power_kw(
                met_ms, wind.densities_kg_m3 * self._thinning[index], wind.shapes
            )
            energies[index] = (power_kw * hours).sum(axis=1, where=free_ms <= self._turbine.cut_out_ms) / 1000
        return energies
