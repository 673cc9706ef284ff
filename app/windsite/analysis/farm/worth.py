"""A layout's yield as the search reckons it: what each spot gives, less what each pair of turbines loses.

PyWake is asked once about a pair at each distance and angle, since asking about every layout is too slow.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.farm.energy import Wind, interpolated, thinning
from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.wakes import Wakes
from windsite.science.arrays import Floats, floats
from windsite.science.periods import HOURS_PER_YEAR

_ROTORS = np.geomspace(1, 200, 40)
_ANGLES_DEG = floats([*np.arange(0, 15, 0.5), *np.arange(15, 91, 2.5)])
_BEARINGS = 720
_DISTANCES = 1024
_SPEED_UPS = floats(np.linspace(0, 3, 151))


class Worth:
    """In MWh a year. Two turbines that stand under `spacing_m` apart lose `penalty_mwh`."""

    def __init__(self, wakes: Wakes, wind: Wind, ground: Ground, spacing_m: float) -> None:
        self._wind, self._ground, self._rotor_m, self.spacing_m = wind, ground, wakes.rotor_m, spacing_m
        speeds_ms = _SPEED_UPS[:, np.newaxis] * wind.speeds_ms
        power_kw = wakes.turbine.power_kw(speeds_ms, wind.densities_kg_m3, wind.shapes)
        self._by_speed_up = wind.shares @ power_kw.T * HOURS_PER_YEAR / 1000
        self.one_mwh = max(float(np.interp(1, _SPEED_UPS, self._by_speed_up.sum(axis=0))), 1e-6)
        self.penalty_mwh = 1000 * max(float(self._by_speed_up.max(axis=1).sum()), 1.0)
        self._pairs = _pair_losses_mwh(wakes, wind).astype(np.float32).ravel()

    def alone_mwh(self, points_m: Floats) -> Floats:
        """Thinner air acts as a weaker wind."""
        speed_ups = self._ground.speed_ups(points_m, self._wind.sectors_deg).T
        speed_ups = speed_ups * np.cbrt(thinning(self._ground.rises_m(points_m)))
        sectors = zip(speed_ups, self._by_speed_up, strict=True)
        return floats(sum(np.interp(each, _SPEED_UPS, energies) for each, energies in sectors))

    def lost_mwh(self, first_m: Floats, second_m: Floats) -> NDArray[np.float32]:
        """What each of the first points and each of the second would lose between them."""
        east, north = (first_m[:, axis, np.newaxis] - second_m[:, axis] for axis in (0, 1))
        squared = east**2 + north**2
        far = np.log(np.maximum(squared / self._rotor_m**2, 1).astype(np.float32)) / (2 * np.log(_ROTORS[-1]))
        row = np.minimum(np.rint(far * (_DISTANCES - 1)), _DISTANCES - 1).astype(np.int32)
        bearing = np.arctan2(east.astype(np.float32), north.astype(np.float32))
        column = np.rint(bearing * (_BEARINGS / np.pi)).astype(np.int32) % _BEARINGS
        too_near = squared < (self.spacing_m - 1e-6) ** 2
        return np.where(too_near, np.float32(self.penalty_mwh), self._pairs[row * _BEARINGS + column])


def _pair_losses_mwh(wakes: Wakes, wind: Wind) -> Floats:
    """Both turbines' loss, by the logarithm of their distance and by their bearing from 0° to 180°."""
    wind = replace(wind, parts=3 * wind.parts if wind.parts > 1 else 1)  # No gaps for a row to hide in.
    by_angle = _lost_kw(wakes, wind) @ wind.hours.T / 1000
    bearings_deg = np.arange(_BEARINGS) * 180 / _BEARINGS
    table = np.zeros((len(_ROTORS), _BEARINGS))
    for index, direction_deg in enumerate(wind.directions_deg):
        off_deg = np.abs((bearings_deg - direction_deg + 90) % 180 - 90)
        table += [np.interp(off_deg, _ANGLES_DEG, row) for row in by_angle[:, :, index]]
    places = np.linspace(0, len(_ROTORS) - 1, _DISTANCES)
    return interpolated(table.T, floats(np.arange(len(_ROTORS))), places).T


def _lost_kw(wakes: Wakes, wind: Wind) -> Floats:
    """The power that a turbine loses behind another, by distance, angle off the wind and speed class."""
    asked_ms = wind.wake_speeds_ms()
    pairs = (floats([[0, 0], [0, -rotors * wakes.rotor_m]]) for rotors in _ROTORS)
    ratios = floats([wakes.speed_ratios(pair, _ANGLES_DEG, asked_ms)[1] for pair in pairs])
    free_kw, waked_kw = (
        wakes.turbine.power_kw(wind.speeds_ms * left, wind.densities_kg_m3, wind.shapes)
        for left in (1.0, interpolated(ratios, asked_ms, wind.speeds_ms))
    )
    return np.where(free_kw > 0, free_kw - waked_kw, 0.0)
