"""The second stage: the wind at the heights that matter, and the site's group."""

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.analysis.extrapolate.confidence import grade
from windsite.analysis.extrapolate.matching import matching, recoverable
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.extrapolate.rules import choose_shear, speeds_by_terrain_ms
from windsite.analysis.uncertainty import combined, speed_terms
from windsite.domain.settings import ExtrapolateSettings, Terrain
from windsite.results.extrapolate import (
    Classification,
    DurationCurve,
    ProfilePoint,
    ResourceResult,
    ResourceRow,
    Shear,
)
from windsite.results.fit import FitResult
from windsite.science import groups, weibull
from windsite.science.distributions import Weibull
from windsite.science.periods import MONTHS, hours_in
from windsite.science.shear import log_law_ratio
from windsite.science.yields import energy_density_kwh_m2

_USUAL_HEIGHTS_M = (50.0, 100.0)
_PROFILE_HEIGHTS_M = (10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 80.0, 100.0, 120.0)
_NREL_HEIGHT_M = 50.0
_NOTABLE_RISE = 1.05
_ENERGY_SENSITIVITY = 3.0


def extrapolate_site(fit: FitResult, settings: ExtrapolateSettings) -> ResourceResult:
    shear = choose_shear(fit, settings)
    profile = Profile(fit, shear)
    height_m = settings.comparison_height_m
    climate = profile.at(height_m)
    wind = climate.wind()
    classification = _classify(profile, settings)
    heights_m = sorted({*(settings.heights_m or _USUAL_HEIGHTS_M), fit.measured.height_m, height_m})
    terms = speed_terms(fit, shear, height_m, settings.uncertainties, _ENERGY_SENSITIVITY)
    assumed = shear.method != "measured" and heights_m[-1] > _NOTABLE_RISE * fit.measured.height_m
    by_terrain = speeds_by_terrain_ms(fit, profile, heights_m[-1]) if assumed else {}
    return ResourceResult(
        comparison_height_m=height_m,
        mean_speed_ms=wind.mean_speed_ms,
        power_density_wm2=wind.power_density_wm2(),
        energy_density_kwh_m2=energy_density_kwh_m2(wind.power_density_wm2()),
        uncertainty=combined(terms),
        uncertainty_terms=terms,
        classification=classification,
        confidence=grade(fit.record, height_m, shear.method == "measured", fit.long_term, fit.findings),
        shear=shear,
        speeds_by_terrain_ms=by_terrain,
        resource=[row for each in heights_m for row in _rows(profile.source(each), profile.at(each))],
        profile=_profile_points(profile, fit.record.heights_m, heights_m),
        durations=[
            curve
            for each in sorted({fit.measured.height_m, height_m})
            for curve in _durations(profile.at(each))
        ],
        matching=matching(climate, classification.group, settings),
        recoverable=recoverable(wind, fit.turbulence),
        warnings=_warnings(fit, shear, settings),
        assumptions=[
            shear.description,
            *_at_stake(by_terrain, heights_m[-1], settings),
            *_unused_settings(shear, settings),
            "Power and energy densities are at the standard 1.225 kg/m³, so that sites compare.",
        ],
    )


def _classify(profile: Profile, settings: ExtrapolateSettings) -> Classification:
    """Every site comes down from the comparison height by the same open-terrain law."""
    wind = profile.at(settings.comparison_height_m).wind()
    ratio = log_law_ratio(settings.comparison_height_m, settings.group_height_m)
    energy_kwh_m2 = energy_density_kwh_m2(wind.power_density_wm2()) * ratio**3
    thresholds = settings.group_thresholds_kwh_m2
    group = groups.energy_group(energy_kwh_m2, thresholds)
    speed_ratio = log_law_ratio(settings.comparison_height_m, groups.PUBLISHED_HEIGHT_M)
    return Classification(
        group=group,
        potential=groups.POTENTIAL[group],
        borderline=groups.is_borderline(energy_kwh_m2, thresholds),
        group_height_m=settings.group_height_m,
        group_energy_kwh_m2=energy_kwh_m2,
        thresholds_kwh_m2=thresholds,
        mean_speed_group=groups.mean_speed_group(wind.mean_speed_ms * speed_ratio),
        nrel_class=groups.nrel_class(profile.at(_NREL_HEIGHT_M).wind().power_density_wm2()),
    )


def _rows(source: Climate, climate: Climate) -> list[ResourceRow]:
    return [_row(source, climate, period) for period in climate.periods]


def _row(source: Climate, climate: Climate, period: str) -> ResourceRow:
    """The characteristic speeds of data are found as recorded and then scaled, as the papers do.

    Classing whole knots anew at each height would put one value in some classes and two in others.
    """
    wind, hours = climate.wind(period), hours_in(period, climate.southern)
    recorded = wind if isinstance(wind, Weibull) else source.wind(period)
    gain = wind.mean_speed_ms / (recorded.mean_speed_ms or 1.0)
    shape = weibull.equivalent(wind)
    above_3, above_4_5 = wind.exceedance([3.0, 4.5]) * hours
    return ResourceRow(
        period=period,
        height_m=climate.height_m,
        mean_speed_ms=wind.mean_speed_ms,
        power_density_wm2=wind.power_density_wm2(),
        energy_density_kwh_m2=energy_density_kwh_m2(wind.power_density_wm2(), hours),
        k=shape.k if shape else None,
        c_ms=shape.c_ms if shape else None,
        calm_share=wind.calms,
        most_frequent_speed_ms=recorded.most_frequent_speed_ms * gain,
        most_energetic_speed_ms=recorded.most_energetic_speed_ms * gain,
        hours_above_3_ms=above_3,
        hours_above_4_5_ms=above_4_5,
    )


def _profile_points(profile: Profile, measured_m: list[float], reported_m: list[float]) -> list[ProfilePoint]:
    asked = {*measured_m, *reported_m}
    usual = [each for each in _PROFILE_HEIGHTS_M if all(abs(each / other - 1) > 0.06 for other in asked)]
    winds = {height_m: profile.at(height_m).wind() for height_m in sorted([*asked, *usual])}
    lowest = winds[min(winds)]
    return [
        ProfilePoint(
            height_m=height_m,
            mean_speed_ms=wind.mean_speed_ms,
            power_density_wm2=wind.power_density_wm2(),
            speed_gain=wind.mean_speed_ms / lowest.mean_speed_ms - 1,
            power_gain=wind.moment(3) / lowest.moment(3) - 1,
            measured=height_m in measured_m,
        )
        for height_m, wind in winds.items()
    ]


def _durations(climate: Climate) -> list[DurationCurve]:
    speeds_ms = np.arange(0, 30.5, 0.5)
    return [
        DurationCurve(
            period=period,
            height_m=climate.height_m,
            hours=hours_in(period, climate.southern),
            speeds_ms=speeds_ms.tolist(),
            exceedance=np.round(climate.wind(period).exceedance(speeds_ms), 6).tolist(),
        )
        for period in climate.periods
        if period not in MONTHS
    ]


def _at_stake(speeds_ms: dict[Terrain, float], height_m: float, settings: ExtrapolateSettings) -> list[str]:
    if not speeds_ms:
        return []
    hint = "" if settings.terrain or settings.roughness_m or settings.extrapolation else " (see --terrain)"
    listed = ", ".join(f"{terrain} {speed_ms:.1f}" for terrain, speed_ms in speeds_ms.items())
    spread = (max(speeds_ms.values()) / min(speeds_ms.values())) ** _ENERGY_SENSITIVITY
    return [
        f"The mean speed at {height_m:g} m depends on the ground around the site{hint}: {listed} m/s. "
        f"The highest of these holds {spread:.1f} times the energy of the lowest."
    ]


def _unused_settings(shear: Shear, settings: ExtrapolateSettings) -> list[str]:
    given = (
        ("exponent", settings.alpha, "power", shear.method == "power"),
        ("roughness length", settings.roughness_m, "log", shear.roughness_m is not None),
        ("displacement", settings.displacement_m, "log", shear.method != "justus"),
        ("terrain", settings.terrain, "log", str(settings.terrain) in shear.description),
    )
    return [
        f"The {name} that is set, {value if isinstance(value, str) else format(value, 'g')}, is not used: "
        f"it takes --extrapolation {method}."
        for name, value, method, used in given
        if value is not None and not used
    ]


def _warnings(fit: FitResult, shear: Shear, settings: ExtrapolateSettings) -> list[str]:
    wanted = settings.extrapolation == "measured" or len(fit.record.heights_m) > 1
    if fit.lidar and shear.method != "measured":
        return ["The lidar is not used, since a shear rule is set. It takes --extrapolation measured."]
    if wanted and shear.method == "log" and settings.extrapolation != "log":
        return [f"{fit.omitted['shear']} The log law is used instead."]
    if shear.method == "measured" and round(shear.alpha, 2) < 0:
        return [
            f"The wind falls with height (α = {shear.alpha:.2f}), which is rare away from hilltops. "
            "Check each sensor's height."
        ]
    return []
