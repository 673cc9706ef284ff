"""How uncertain a speed becomes on its way from a mast to a turbine.

The sizes are judgements, and docs/validation.md sets them beside the errors found. Turbines share one model
and one mast, so their errors are taken to add up and not to cancel.
"""

from dataclasses import dataclass

import numpy as np

from windsite.science.arrays import Floats, floats

_PER_KM, _MOST_BY_DISTANCE = 0.01, 0.10
_OFFSHORE = 0.1
_OF_SPEED_UP = 0.25
_OF_RIX_GAP = 0.5
# Rugged ground is hard to model even where it is equally so at both ends. This holds from 1 km apart.
_OF_RIX = 0.1
_OF_LEE = 0.4


@dataclass(frozen=True, eq=False)
class Places:
    """`speed_ups` are by place and sector, and `weights` are the sectors' shares of the mean speed."""

    points_m: Floats
    speed_ups: Floats
    weights: Floats
    rix: Floats
    lee_shares: Floats
    offshore: bool = False

    @property
    def mean_speed_ups(self) -> Floats:
        return floats(self.speed_ups @ self.weights)

    def uncertainties_from(self, origin: "Places", index: int) -> Floats:
        """Of each place's speed, if the wind is measured at one of `origin`'s."""
        distances_km = np.hypot(*(self.points_m - origin.points_m[index]).T) / 1000
        changes = np.sqrt(np.log(self.speed_ups / origin.speed_ups[index]) ** 2 @ self.weights)
        terms = (
            np.minimum(_PER_KM * distances_km, _MOST_BY_DISTANCE) * (_OFFSHORE if self.offshore else 1),
            _OF_SPEED_UP * changes,
            _OF_RIX_GAP * (self.rix - origin.rix[index]),
            _OF_RIX * (self.rix + origin.rix[index]) / 2 * np.minimum(distances_km, 1),
            _OF_LEE * np.maximum(self.lee_shares, origin.lee_shares[index]) * (distances_km > 0),
        )
        return floats(np.linalg.norm(terms, axis=0))

    def overall(self, uncertainties: Floats) -> float:
        """The farm's, in which a windier turbine counts for more."""
        return float(np.average(uncertainties, weights=self.mean_speed_ups**2))

    def best_for_a_mast(self, uncertainties: Floats) -> tuple[int, float]:
        """The place that leaves the least uncertainty, if each turbine takes the mast that serves it best."""
        left = [
            self.overall(np.minimum(uncertainties, self.uncertainties_from(self, index)))
            for index in range(len(self.points_m))
        ]
        return int(np.argmin(left)), min(left)
