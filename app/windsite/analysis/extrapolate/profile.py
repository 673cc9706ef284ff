"""Carrying a site's wind from the heights where it was measured to any other."""

from functools import partial
from math import log

from windsite.analysis.climate.levels import Climate
from windsite.domain.errors import InputError
from windsite.domain.settings import ExtrapolateSettings, Extrapolation
from windsite.results.extrapolate import Shear
from windsite.results.fit import FitResult
from windsite.science import weibull
from windsite.science.distributions import Distribution
from windsite.science.shear import (
    OPEN_SEA_ROUGHNESS_M,
    OPEN_TERRAIN_ROUGHNESS_M,
    justus,
    log_law_ratio,
    power_law_ratio,
)

_USUAL_ALPHA = 1 / 7
# One odd month must not be carried further than any real profile goes.
_MONTHLY_ALPHA_LIMITS = (-0.2, 0.8)


class Profile:
    """The site's climate at any height, starting from the nearest measured one."""

    def __init__(self, fit: FitResult, shear: Shear) -> None:
        self._shear = shear
        self._alphas = fit.shear.by_period if fit.shear and shear.method == "measured" else {}
        self._levels = [Climate.restored(level, fit.record.southern) for level in fit.climate]

    def source(self, height_m: float) -> Climate:
        """The measured level nearest to `height_m` by ratio, among those that cover the most months."""
        return min(
            self._levels, key=lambda level: (len(level.missing_months), abs(log(height_m / level.height_m)))
        )

    def at(self, height_m: float) -> Climate:
        source = self.source(height_m)
        if height_m == source.height_m:
            return source
        return source.carried(height_m, partial(self._carry, source.height_m, height_m))

    def _carry(self, from_m: float, to_m: float, period: str, wind: Distribution) -> Distribution:
        if self._shear.method == "justus":
            return _by_justus(wind, from_m, to_m)
        if self._shear.roughness_m is not None:
            try:
                return wind.mapped(log_law_ratio(from_m, to_m, self._shear.roughness_m))
            except ValueError as error:
                raise InputError(f"{str(error).capitalize()}. Check --height and --roughness.") from None
        least, most = _MONTHLY_ALPHA_LIMITS
        alpha = min(max(self._alphas.get(period, self._shear.alpha), least), most)
        return wind.mapped(power_law_ratio(from_m, to_m, alpha))


def _by_justus(wind: Distribution, from_m: float, to_m: float) -> Distribution:
    """Each speed keeps its place in the distribution, so measured data keep their own shape."""
    if not wind.mean_speed_ms > 0:
        return wind
    start = weibull.equivalent(wind) or weibull.from_mean(wind.mean_speed_ms)
    end = justus(start, from_m, to_m)
    exponent = start.k / end.k
    return wind.mapped(end.c_ms / start.c_ms**exponent, exponent)


def choose_shear(fit: FitResult, settings: ExtrapolateSettings) -> Shear:
    """The rule asked for; else the power law if α is set; else measured shear; else the log law."""
    method: Extrapolation = settings.extrapolation or ("measured" if settings.alpha is None else "power")
    if method == "measured" and fit.shear is not None:
        heights = f"{fit.shear.heights_m[0]:g} and {fit.shear.heights_m[-1]:g} m"
        description = f"Shear is measured between {heights}: α = {fit.shear.alpha:.3f} overall."
        return Shear(method="measured", alpha=fit.shear.alpha, description=description)
    if method == "power":
        alpha = _USUAL_ALPHA if settings.alpha is None else settings.alpha
        description = f"Shear is assumed: the power law with α = {alpha:.3f}."
        return Shear(method="power", alpha=alpha, description=description)
    if method == "justus":
        shear = Shear(
            method="justus", alpha=0, description="Shear is assumed: the rule of Justus and Mikhail."
        )
    else:
        usual_m = OPEN_SEA_ROUGHNESS_M if fit.record.offshore else OPEN_TERRAIN_ROUGHNESS_M
        roughness_m = settings.roughness_m or usual_m
        description = f"Shear is assumed: the log law with a roughness length of {roughness_m:g} m."
        shear = Shear(method="log", alpha=0, roughness_m=roughness_m, description=description)
    alpha = _equivalent_alpha(Profile(fit, shear), settings.comparison_height_m)
    return shear.model_copy(update={"alpha": alpha})


def _equivalent_alpha(profile: Profile, height_m: float) -> float:
    source = profile.source(height_m)
    to_m = height_m * 1.001 if height_m == source.height_m else height_m
    gain = profile.at(to_m).wind().mean_speed_ms / source.wind().mean_speed_ms
    return log(gain) / log(to_m / source.height_m)
