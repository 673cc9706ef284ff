"""Carrying a site's wind from the heights where it was measured to any other."""

from functools import partial
from math import log

from windsite.analysis.climate.atlas import climate_at
from windsite.analysis.climate.levels import Climate
from windsite.domain.errors import InputError
from windsite.results.extrapolate import Shear
from windsite.results.fit import FitResult
from windsite.science import weibull
from windsite.science.distributions import Distribution
from windsite.science.profiles import MeanProfile
from windsite.science.shear import justus, log_law_ratio, power_law_ratio

# One odd month must not be carried further than any real profile goes.
_MONTHLY_ALPHA_LIMITS = (-0.2, 0.8)
# Within a canopy no law holds. This keeps the profile defined there, and rising.
_LEAST_CLEAR_SHARE = 0.25


class Profile:
    """The site's climate at any height, starting from the nearest measured one."""

    def __init__(self, fit: FitResult, shear: Shear) -> None:
        self._shear = shear
        self._measured = fit.shear if shear.method == "measured" else None
        self._atlas = fit.atlas if shear.method == "measured" and fit.record.evidence == "atlas" else None
        self._levels = [Climate.restored(level, fit.record.southern) for level in fit.climate]

    def source(self, height_m: float) -> Climate:
        """The measured level nearest to `height_m` by ratio, among those that cover the most months."""
        return min(
            self._levels, key=lambda level: (len(level.missing_months), abs(log(height_m / level.height_m)))
        )

    def at(self, height_m: float) -> Climate:
        source = self.source(height_m)
        if self._atlas:
            return climate_at(self._atlas, height_m, source.southern)
        if height_m == source.height_m:
            return source
        if self._shear.method == "justus":
            return source.carried(height_m, lambda _, wind: _by_justus(wind, source.height_m, height_m))
        ratio = speed_ratio(self._shear, source.height_m, height_m)
        return source.carried(height_m, partial(self._carry, ratio, height_m / source.height_m))

    def _carry(self, ratio: float, rise: float, period: str, wind: Distribution) -> Distribution:
        """Each month is as much steeper or flatter than the year as it was measured to be."""
        if self._measured is None or period not in self._measured.by_period:
            return wind.mapped(ratio)
        overall, (least, most) = self._measured.alpha, _MONTHLY_ALPHA_LIMITS
        alpha = min(max(self._measured.by_period[period], least), max(most, overall - least))
        return wind.mapped(ratio * rise ** (alpha - overall))


def speed_ratio(shear: Shear, from_m: float, to_m: float) -> float:
    """The ratio of mean speeds by any rule but that of Justus, which depends on the wind."""
    if shear.heights_m:
        means = MeanProfile(shear.heights_m, shear.mean_speeds_ms, shear.displacement_m)
        return means.speed_ms(to_m) / means.speed_ms(from_m)
    least_m = 2 * (shear.roughness_m or 0.0)
    start_m, end_m = (
        max(each - shear.displacement_m, _LEAST_CLEAR_SHARE * each, min(least_m, each))
        for each in (from_m, to_m)
    )
    if shear.roughness_m is None:
        return power_law_ratio(start_m, end_m, shear.alpha)
    try:
        return log_law_ratio(start_m, end_m, shear.roughness_m)
    except ValueError as error:
        raise InputError(f"{str(error).capitalize()}. Check --height, --terrain and --roughness.") from None


def _by_justus(wind: Distribution, from_m: float, to_m: float) -> Distribution:
    """Each speed keeps its place in the distribution, so measured data keep their own shape."""
    if not wind.mean_speed_ms > 0:
        return wind
    start = weibull.equivalent(wind) or weibull.from_mean(wind.mean_speed_ms)
    end = justus(start, from_m, to_m)
    exponent = start.k / end.k
    return wind.mapped(end.c_ms / start.c_ms**exponent, exponent)
