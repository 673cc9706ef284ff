"""How sure a ranking is: each site's chance of each group, and its range of ranks."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil

from windsite.results.base import Group
from windsite.results.headline import Headline
from windsite.science.arrays import floats
from windsite.science.groups import PUBLISHED_HEIGHT_M
from windsite.science.odds import chance_of_at_least, rank_ranges
from windsite.science.shear import log_law_ratio

_ROUNDING_KWH_M2 = 10


def comparable_energy_kwh_m2(site: Headline) -> float:
    """The energy density at 11 m over open terrain, so that a higher comparison height buys no rank."""
    return site.energy_density_kwh_m2 * _energy_ratio(site.comparison_height_m)


@lru_cache
def _energy_ratio(height_m: float) -> float:
    return log_law_ratio(height_m, PUBLISHED_HEIGHT_M) ** 3


def likely_ranks(sites: Sequence[Headline]) -> list[tuple[int, int]]:
    """Each site's best and worst rank, in the order given. Sites' errors are taken as independent."""
    if not sites:
        return []
    energies = floats([comparable_energy_kwh_m2(site) for site in sites])
    best, worst = rank_ranges(energies, floats([site.uncertainty for site in sites]))
    return list(zip(best.tolist(), worst.tolist(), strict=True))


def group_chances(site: Headline) -> dict[Group, float]:
    a, b, c = (
        round(chance_of_at_least(_least_unrounded(threshold), site.group_energy_kwh_m2, site.uncertainty), 4)
        for threshold in site.thresholds_kwh_m2
    )
    return {"A": a, "B": round(b - a, 4), "C": round(c - b, 4), "D": round(1 - c, 4)}


def _least_unrounded(threshold_kwh_m2: float) -> float:
    """The least energy that reaches the threshold once it is rounded."""
    return (ceil(threshold_kwh_m2 / _ROUNDING_KWH_M2) - 0.5) * _ROUNDING_KWH_M2
