"""Places a count of turbines on some land, by simulated annealing among fixed spots and then freely."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.land import Land
from windsite.analysis.farm.wakes import Advance, unheeded
from windsite.analysis.farm.worth import Worth
from windsite.science.arrays import Floats, floats

# Temperatures, as shares of one turbine's yield.
_HOT, _COLD = 0.02, 0.0003
_ROWS_AT_ONCE = 100
_NUDGES = 24
_NUDGE_ROUNDS = 25


class Annealer:
    """`packed_m` keep the spacing, from which every search starts. They join the `spots_m`."""

    def __init__(self, worth: Worth, land: Land, ground: Ground, spots_m: Floats, packed_m: Floats) -> None:
        self._worth, self._land, self._ground = worth, land, ground
        self._packed, self._spots_m = len(packed_m), np.concatenate([packed_m, spots_m])
        self._alone_mwh = worth.alone_mwh(self._spots_m)

    @cached_property
    def _lost_mwh(self) -> NDArray[np.float32]:
        spots_m = self._spots_m
        lost = np.empty((len(spots_m), len(spots_m)), dtype=np.float32)
        for first in range(0, len(spots_m), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            lost[some] = self._worth.lost_mwh(spots_m[some], spots_m)
        return lost

    def anneal(
        self, count: int, moves: int, random: np.random.Generator, advance: Advance = unheeded
    ) -> Floats:
        """Each move lifts one turbine and sets it down anywhere, the better spots being likelier."""
        lost, taken = self._lost_mwh, random.permutation(self._packed)[:count]
        gain = self._alone_mwh - lost[taken].sum(axis=0, dtype=np.float64)
        temperatures = np.geomspace(_HOT, _COLD, moves) * self._worth.one_mwh
        for move, (temperature, chance) in enumerate(zip(temperatures, random.random(moves), strict=True)):
            gain += lost[taken[move % count]]
            best = gain.max()
            likely = np.flatnonzero(gain > best - 10 * temperature)
            odds = np.exp((gain[likely] - best) / temperature).cumsum()
            taken[move % count] = spot = likely[odds.searchsorted(chance * odds[-1])]
            gain -= lost[spot]
            if move % 2000 == 0:
                advance(move / moves)
        return floats(self._spots_m[taken])

    def polish(self, points_m: Floats, random: np.random.Generator) -> Floats:
        """Nudges each turbine off the fixed spots, by ever smaller steps, wherever that gains."""
        points_m, count = points_m.copy(), len(points_m)
        for reach_m in np.geomspace(0.5, 0.01, _NUDGE_ROUNDS) * self._worth.spacing_m:
            tried_m = points_m[:, np.newaxis] + random.normal(0, reach_m, (count, _NUDGES, 2))
            tried_m = self._land.nearest(tried_m.reshape(-1, 2)).reshape(tried_m.shape)
            tried_m[:, 0] = points_m
            for index, alone_mwh in enumerate(self._allowed_mwh(tried_m)):
                lost = self._worth.lost_mwh(tried_m[index], np.delete(points_m, index, axis=0))
                points_m[index] = tried_m[index, (alone_mwh - lost.sum(axis=1, dtype=np.float64)).argmax()]
        return points_m

    def _allowed_mwh(self, tried_m: Floats) -> Floats:
        flat_m = tried_m.reshape(-1, 2)
        allowed, energies = self._ground.allows(flat_m), np.full(len(flat_m), -np.inf)
        energies[allowed] = self._worth.alone_mwh(flat_m[allowed])
        return energies.reshape(tried_m.shape[:2])
