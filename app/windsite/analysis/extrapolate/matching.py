"""Which kind of turbine suits a site, before any real machine is considered."""

from windsite.analysis.climate.levels import Climate
from windsite.domain.settings import ExtrapolateSettings
from windsite.results.base import Group
from windsite.results.extrapolate import Matching, MatchingRow, Recoverable
from windsite.results.loads import Turbulence
from windsite.science import rotor
from windsite.science.distributions import Distribution
from windsite.science.groups import ADVISED_RATED_SPEED_MS
from windsite.science.periods import HOURS_PER_YEAR
from windsite.science.yields import energy_density_kwh_m2, operating_share, usable_energy_kwh_m2

_ENOUGH_CAPTURED = 0.95


def matching(climate: Climate, group: Group, settings: ExtrapolateSettings) -> Matching:
    """The site's own advice is the lowest rated speed that captures 95% of the wind's energy."""
    wind = climate.wind()
    cut_in_ms, cut_out_ms = settings.matching_cut_in_ms, settings.matching_cut_out_ms
    available = energy_density_kwh_m2(wind.power_density_wm2())
    classes, rows = wind.classes(), []
    for rated_ms in sorted(settings.matching_rated_speeds_ms):
        usable = usable_energy_kwh_m2(classes, cut_in_ms, rated_ms, cut_out_ms)
        rows.append(
            MatchingRow(rated_speed_ms=rated_ms, usable_energy_kwh_m2=usable, usable_ratio=usable / available)
        )
    share = operating_share(wind, cut_in_ms, cut_out_ms)
    enough = (row.rated_speed_ms for row in rows if row.usable_ratio >= _ENOUGH_CAPTURED)
    return Matching(
        height_m=climate.height_m,
        rows=rows,
        operating_share=share,
        operating_hours=share * HOURS_PER_YEAR,
        group_rated_speed_ms=ADVISED_RATED_SPEED_MS[group],
        site_rated_speed_ms=next(enough, None),
    )


def recoverable(wind: Distribution, turbulence: Turbulence | None) -> Recoverable:
    intensity = turbulence.mean_intensity if turbulence else rotor.DEFAULT_TURBULENCE_INTENSITY
    coefficient = rotor.best_power_coefficient()
    return Recoverable(
        turbulence_intensity=intensity,
        turbulence_measured=turbulence is not None,
        turbulence_factor=rotor.turbulence_factor(intensity),
        available_wm2=wind.power_density_wm2() * rotor.turbulence_factor(intensity),
        betz_limit_wm2=rotor.recoverable_power_wm2(wind, rotor.BETZ_LIMIT, intensity),
        power_coefficient=coefficient,
        recoverable_wm2=rotor.recoverable_power_wm2(wind, coefficient, intensity),
    )
