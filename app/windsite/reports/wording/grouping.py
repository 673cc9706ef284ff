"""What a group rests on: the wind's energy, which two sites of one mean speed need not share."""

from collections.abc import Sequence
from math import inf, pi

from windsite.reports.formats import brief, listed, rounded
from windsite.results.headline import RankedSite
from windsite.science.groups import GROUPS

_USUAL_PATTERN = 6 / pi  # The mean cube over the cubed mean, at Weibull k = 2.
_ROUNDED_UP_KWH_M2 = 5  # Energy is rounded to the nearest 10 before it is grouped.
_NOTABLE = 0.1


def thresholds_kwh_m2(site: RankedSite) -> list[float]:
    """The least energy densities of groups A, B and C, carried to the site's comparison height."""
    ratio = site.energy_density_kwh_m2 / site.group_energy_kwh_m2 if site.group_energy_kwh_m2 else 1.0
    return [(threshold - _ROUNDED_UP_KWH_M2) * ratio for threshold in site.thresholds_kwh_m2]


def basis(site: RankedSite) -> str:
    """The sentences that stand beside one site's group."""
    limits, place = [rounded(each) for each in thresholds_kwh_m2(site)], GROUPS.index(site.group)
    bounds = [f"from {limits[place]}"] if place < 3 else []
    bounds += [f"{'to' if bounds else 'under'} {limits[place - 1]}"] if place else []
    rule = f"The group goes by that energy, not by the mean wind: {site.group} is {' '.join(bounds)}."
    return f"{rule} {_pattern(site)}".strip()


def _pattern(site: RankedSite) -> str:
    usual_wm2 = 0.5 * 1.225 * site.mean_speed_ms**3 * _USUAL_PATTERN
    if not usual_wm2 or abs(site.power_density_wm2 / usual_wm2 - 1) < _NOTABLE:
        return ""
    if site.power_density_wm2 < usual_wm2:
        return "This wind is steady, with few strong spells, so its mean flatters its energy."
    return "This wind has many strong spells, so its mean understates its energy."


def rule(sites: Sequence[RankedSite]) -> str:
    """The sentence under a ranking."""
    text = "Groups go by energy, not by mean wind, since strong spells carry most of it"
    scales = {(site.comparison_height_m, site.group_height_m, site.thresholds_kwh_m2) for site in sites}
    windy = next((site for site in sites if site.group_energy_kwh_m2), None)
    if len(scales) != 1 or windy is None:
        return f"{text}."
    limits = zip(GROUPS, thresholds_kwh_m2(windy), strict=False)
    steps = listed([f"{group} from {rounded(limit)}" for group, limit in limits])
    return f"{text}: {steps} kWh/m² at {brief(windy.comparison_height_m)} m."


def surprises(sites: Sequence[RankedSite]) -> dict[str, str]:
    """A few words, by slug, for each site whose mean wind is above that of a site in a better group."""
    calmest = {g: min((s.mean_speed_ms for s in sites if s.group == g), default=inf) for g in GROUPS}
    better = {g: min((calmest[other] for other in GROUPS[:n]), default=inf) for n, g in enumerate(GROUPS)}
    return {
        site.slug: f"steadier wind: too little energy for {GROUPS[GROUPS.index(site.group) - 1]}"
        for site in sites
        if round(site.mean_speed_ms, 1) > round(min(better[site.group], 1e3), 1)
    }
