"""An indicative IEC 61400-1 class for a site, and whether a turbine's class covers it."""

import math

from windsite.analysis.fit.turbulence import category_of
from windsite.results.fit import FitResult
from windsite.results.loads import SiteClass
from windsite.science import iec


def site_class(
    fit: FitResult, hub_height_m: float, mean_speed_ms: float, speed_ratio: float
) -> SiteClass | None:
    """The mildest class that covers the site at one hub height; `None` if there is no wind to judge.

    `mean_speed_ms` is the mean at the hub, and `speed_ratio` that over the top measured level's.
    """
    if not (0 < mean_speed_ms < math.inf and 0 < speed_ratio < math.inf):
        return None
    extreme_ms = fit.extreme.speed_50_year_ms * speed_ratio if fit.extreme else 0.0
    wind = iec.wind_class(mean_speed_ms, extreme_ms)
    category = category_of(fit.turbulence.by_speed, speed_ratio) if fit.turbulence else None
    return SiteClass(
        hub_height_m=hub_height_m,
        name=iec.SPECIAL if iec.SPECIAL in (wind, category) else wind + (category or ""),
        wind_class=wind,
        turbulence_category=category,
        basis=[
            f"The mean speed at {hub_height_m:g} m, {mean_speed_ms:.1f} m/s, calls for class "
            f"{iec.wind_class(mean_speed_ms)}.",
            _extreme_basis(extreme_ms),
            _turbulence_basis(fit, category),
        ],
        mean_speed_ms=mean_speed_ms,
        speed_50_year_ms=extreme_ms or None,
    )


def meets(site: SiteClass | None, iec_class: str | None) -> bool | None:
    """Whether any class listed for a turbine covers the site; `None` if either is unknown.

    Turbulence is compared only where both the site's and the turbine's category are known.
    """
    listed = iec.listed_classes(iec_class) if iec_class else ()
    if site is None or not listed:
        return None
    return any(_stands_wind(site, wind) and _stands_turbulence(site, category) for wind, category in listed)


def class_warning(site: SiteClass | None, iec_class: str | None) -> str | None:
    """A sentence for a turbine whose known class falls short of the site's."""
    if site is None or iec_class is None or meets(site, iec_class) is not False:
        return None
    listed = iec.listed_classes(iec_class)
    names = " or ".join(dict.fromkeys(wind + (category or "") for wind, category in listed))
    cause = "more turbulent" if any(_stands_wind(site, wind) for wind, _ in listed) else "windier"
    return (
        f"Built for IEC class {names}, but at {site.hub_height_m:g} m the site is {cause} than that "
        f"(indicative class {site.name}). Ask the maker for a site suitability check."
    )


def _stands_wind(site: SiteClass, wind: str) -> bool:
    limit_ms = iec.REFERENCE_SPEEDS_MS[wind]
    if site.mean_speed_ms is None:
        return limit_ms >= iec.REFERENCE_SPEEDS_MS.get(site.wind_class, math.inf)
    return limit_ms >= max(site.mean_speed_ms / iec.MEAN_OVER_REFERENCE, site.speed_50_year_ms or 0.0)


def _stands_turbulence(site: SiteClass, category: str | None) -> bool:
    if category is None or site.turbulence_category is None:
        return True
    limits = iec.REFERENCE_INTENSITIES
    return limits[category] >= limits.get(site.turbulence_category, math.inf)


def _extreme_basis(extreme_ms: float) -> str:
    if not extreme_ms:
        return (
            "The fifty-year wind could not be estimated, so it is taken as five times the mean "
            "(Vave = 0.2 Vref). Storms may call for a stronger class."
        )
    return (
        f"The fifty-year wind, {extreme_ms:.1f} m/s when scaled to the hub like the mean, calls for "
        f"class {iec.wind_class(0.0, extreme_ms)}."
    )


def _turbulence_basis(fit: FitResult, category: str | None) -> str:
    if fit.turbulence is None:
        return "Turbulence is not known, so no category is given."
    if category is None:
        return "There are too few strong winds to give a turbulence category."
    verdict = "is above category A+" if category == iec.SPECIAL else f"calls for category {category}"
    return f"Turbulence measured at {fit.turbulence.height_m:g} m {verdict}, before any wakes."
