"""Which rule carries a site's wind to other heights, and how much rides on an assumed one."""

from math import log

from windsite.analysis.extrapolate.atlas import atlas_shear
from windsite.analysis.extrapolate.profile import Profile, speed_ratio
from windsite.domain.errors import InputError
from windsite.domain.settings import ExtrapolateSettings, Extrapolation, Terrain
from windsite.domain.surfaces import SURFACES
from windsite.results.extrapolate import Shear
from windsite.results.fit import FitResult
from windsite.science.profiles import MeanProfile, estimated_displacement_m
from windsite.science.shear import OPEN_SEA_ROUGHNESS_M, OPEN_TERRAIN_ROUGHNESS_M

_USUAL_ALPHA = 1 / 7
# A sensor that gives a usable wind stands clear of the canopy, whatever the terrain is called.
_MOST_TYPICAL_SHARE = 1 / 3
_MOST_SET_SHARE = 0.75


def choose_shear(fit: FitResult, settings: ExtrapolateSettings) -> Shear:
    """The rule asked for; else the power law if α is set; else measured shear; else the log law."""
    method: Extrapolation = settings.extrapolation or ("measured" if settings.alpha is None else "power")
    if method == "measured" and fit.atlas and fit.record.evidence == "atlas":
        return atlas_shear(fit.atlas)
    if method == "measured" and (fit.shear or fit.lidar):
        return _measured(fit, settings)
    if method == "power":
        alpha = _USUAL_ALPHA if settings.alpha is None else settings.alpha
        lift_m = _set_displacement_m(settings, fit.record.heights_m[-1]) or 0.0
        description = f"Shear is assumed: the power law with α = {alpha:.3f}{_lifted(lift_m)}."
        return Shear(method="power", alpha=alpha, displacement_m=lift_m, description=description)
    if method == "justus":
        description = "Shear is assumed: the rule of Justus and Mikhail."
        shear = Shear(method="justus", alpha=0, description=description)
    else:
        shear = _log_law(fit, settings)
    alpha = _equivalent_alpha(Profile(fit, shear), settings.comparison_height_m)
    return shear.model_copy(update={"alpha": alpha})


def _measured(fit: FitResult, settings: ExtrapolateSettings) -> Shear:
    profile = fit.lidar or fit.shear
    assert profile is not None
    heights_m, speeds_ms = profile.heights_m, profile.mean_speeds_ms
    from_m, top_m = MeanProfile(heights_m, speeds_ms).upper_from_m, heights_m[-1]
    lift_m, origin = _set_displacement_m(settings, from_m), "as set"
    if lift_m is None:
        lift_m, origin = estimated_displacement_m(heights_m, speeds_ms), "estimated from the profile's bend"
    if lift_m is None:
        lift_m, origin = _typical_displacement_m(settings.terrain, from_m), f"typical of {settings.terrain}"
    alpha = fit.shear.alpha if fit.shear else log(speeds_ms[-1] / speeds_ms[0], top_m / heights_m[0])
    above = log(MeanProfile(heights_m, speeds_ms, lift_m).speed_ms(2 * top_m) / speeds_ms[-1], 2)
    sentences = [f"Shear is measured between {heights_m[0]:g} and {top_m:g} m: α = {alpha:.3f} overall."]
    if fit.lidar:
        sentences = [
            f"Shear is measured between {heights_m[0]:g} and {top_m:g} m, above {fit.lidar.from_m:g} m by "
            f"{fit.lidar.name} over {fit.lidar.days:.0f} days."
        ]
    if lift_m:
        sentences.append(f"Higher up the wind follows the log law{_lifted(lift_m)}, {origin}.")
    elif fit.lidar or round(above, 3) != round(alpha, 3):
        sentences.append(
            f"Higher up the exponent is {above:.3f}, from the heights of {from_m:g} m and above."
        )
    return Shear(
        method="measured",
        alpha=alpha,
        displacement_m=lift_m,
        heights_m=heights_m,
        mean_speeds_ms=speeds_ms,
        description=" ".join(sentences),
    )


def _log_law(fit: FitResult, settings: ExtrapolateSettings) -> Shear:
    terrain, top_m = settings.terrain, fit.record.heights_m[-1]
    usual_m = OPEN_SEA_ROUGHNESS_M if fit.record.offshore else OPEN_TERRAIN_ROUGHNESS_M
    roughness_m = settings.roughness_m or (SURFACES[terrain][0] if terrain else usual_m)
    lift_m = _set_displacement_m(settings, top_m)
    lift_m = _typical_displacement_m(terrain, top_m) if lift_m is None else lift_m
    description = (
        f"Shear is assumed: the log law{f' for {terrain},' if terrain else ''} with a roughness length of "
        f"{roughness_m:g} m{_lifted(lift_m)}."
    )
    return Shear(
        method="log", alpha=0, roughness_m=roughness_m, displacement_m=lift_m, description=description
    )


def _set_displacement_m(settings: ExtrapolateSettings, from_m: float) -> float | None:
    if (settings.displacement_m or 0.0) > _MOST_SET_SHARE * from_m:
        raise InputError(
            f"A displacement of {settings.displacement_m:g} m puts the sensor at {from_m:g} m among the "
            f"trees or buildings, where no profile holds. "
            f"Give --displacement {_MOST_SET_SHARE * from_m:g} or less."
        )
    return settings.displacement_m


def _typical_displacement_m(terrain: Terrain | None, from_m: float) -> float:
    return round(min(SURFACES[terrain][1], _MOST_TYPICAL_SHARE * from_m), 1) if terrain else 0.0


def _lifted(displacement_m: float) -> str:
    return f" above a displacement height of {displacement_m:g} m" if displacement_m else ""


def _equivalent_alpha(profile: Profile, height_m: float) -> float:
    source = profile.source(height_m)
    to_m = height_m * 1.001 if height_m == source.height_m else height_m
    gain = profile.at(to_m).wind().mean_speed_ms / source.wind().mean_speed_ms
    return log(gain) / log(to_m / source.height_m)


def speeds_by_terrain_ms(fit: FitResult, profile: Profile, height_m: float) -> dict[Terrain, float]:
    """The mean speed at `height_m` by the log law of each terrain in which the sensor could stand."""
    source = profile.source(height_m)
    return {
        terrain: source.wind().mean_speed_ms
        * speed_ratio(_log_law(fit, ExtrapolateSettings(terrain=terrain)), source.height_m, height_m)
        for terrain, (roughness_m, _) in SURFACES.items()
        if min(source.height_m, height_m) > 4 * roughness_m
    }
