"""A measured profile of mean speeds, continued above and below its heights."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log

import numpy as np

from windsite.science.shear import shear_exponent

# Closer than this, one percent between two cups moves the exponent by over 0.045.
_UPPER_SPAN = 1.25
# Trees and buildings that lift the wind also roughen the surface. Over smooth ground a bend is sensor error.
_LEAST_CANOPY_ROUGHNESS_M = 0.2
_TALLEST_DISPLACEMENT_M = 45.0
_DISPLACEMENT_STEP_M = 0.25
_EXPONENT_LIMITS = (-0.2, 0.6)


@dataclass(frozen=True)
class MeanProfile:
    """Mean speeds at two or more rising heights, over a surface that lifts the wind by `displacement_m`."""

    heights_m: Sequence[float]
    speeds_ms: Sequence[float]
    displacement_m: float = 0.0

    def speed_ms(self, height_m: float) -> float:
        """Between heights, the power law through the two neighbours. Above, the upper heights' own law."""
        heights_m, speeds_ms = self.heights_m, self.speeds_ms
        if height_m < heights_m[0]:
            alpha = float(shear_exponent(heights_m, speeds_ms))
            return float(speeds_ms[0] * (height_m / heights_m[0]) ** alpha)
        if height_m <= heights_m[-1]:
            return exp(np.interp(log(height_m), np.log(heights_m), np.log(speeds_ms)))
        first = _span_start(heights_m, len(heights_m) - 1) or 0
        alpha = float(shear_exponent(heights_m[first:], speeds_ms[first:]))
        if self.displacement_m and alpha > 0:
            logs = np.log(np.subtract(heights_m[first:], self.displacement_m))
            slope_ms = np.polyfit(logs, speeds_ms[first:], 1)[0]
            return float(speeds_ms[-1] + slope_ms * (log(height_m - self.displacement_m) - logs[-1]))
        least, most = _EXPONENT_LIMITS
        return float(speeds_ms[-1] * (height_m / heights_m[-1]) ** min(max(alpha, least), most))

    @property
    def upper_from_m(self) -> float:
        """The lowest of the heights that set the profile above the top."""
        return self.heights_m[_span_start(self.heights_m, len(self.heights_m) - 1) or 0]


def estimated_displacement_m(heights_m: Sequence[float], speeds_ms: Sequence[float]) -> float | None:
    """The d of v ∝ ln((z − d)/z₀) through the top three well-spaced heights.

    It is 0 unless they bend as over a canopy, and `None` if there are not three.
    """
    top = len(heights_m) - 1
    middle = _span_start(heights_m, top)
    low = _span_start(heights_m, middle) if middle else None
    if middle is None or low is None:
        return None
    (z1, z2, z3), (v1, v2, v3) = (
        [values[n] for n in (low, middle, top)] for values in (heights_m, speeds_ms)
    )
    if not v1 < v2 < v3:
        return 0.0
    tried_m = np.arange(0, min(0.9 * z1, _TALLEST_DISPLACEMENT_M), _DISPLACEMENT_STEP_M)
    bends = np.log((z2 - tried_m) / (z1 - tried_m)) / np.log((z3 - tried_m) / (z2 - tried_m))
    found_m = float(np.interp((v2 - v1) / (v3 - v2), bends, tried_m))
    roughness_m = (z3 - found_m) * ((z2 - found_m) / (z3 - found_m)) ** (v3 / (v3 - v2))
    return round(found_m, 1) if roughness_m >= _LEAST_CANOPY_ROUGHNESS_M else 0.0


def _span_start(heights_m: Sequence[float], end: int) -> int | None:
    """The highest level that lies well below level `end`."""
    below = (n for n in reversed(range(end)) if heights_m[n] * _UPPER_SPAN <= heights_m[end])
    return next(below, None)
