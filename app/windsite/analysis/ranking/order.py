"""Sites in rank order, and what each group holds."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from math import inf
from statistics import fmean

from windsite.analysis.ranking.odds import comparable_energy_kwh_m2, ranking_odds
from windsite.results.headline import GroupSummary, Headline, Order, Place, RankedSite
from windsite.science.groups import ADVISED_RATED_SPEED_MS, GROUPS, POTENTIAL

# Smaller is better. A site without the figure goes last.
_ORDERS: dict[Order, Callable[[Headline], float]] = {
    "energy": lambda site: -comparable_energy_kwh_m2(site),
    "p50": lambda site: inf if site.p50_mwh is None else -site.p50_mwh,
    "p90": lambda site: inf if site.p90_mwh is None else -site.p90_mwh,
    "cost": lambda site: inf if site.cost_per_mwh is None else site.cost_per_mwh,
}


def rank_sites(
    entries: Sequence[tuple[Place, Headline, datetime]], order: Order = "energy"
) -> list[RankedSite]:
    """Ties go to the higher energy density, then to the name."""
    measure = _ORDERS[order]
    ordered = sorted(
        entries, key=lambda each: (measure(each[1]), -comparable_energy_kwh_m2(each[1]), each[0].name)
    )
    odds = ranking_odds([headline for _, headline, _ in ordered])
    return [
        RankedSite(**vars(place), **vars(headline), rank=rank, odds=chances, assessed_at=assessed_at)
        for rank, ((place, headline, assessed_at), chances) in enumerate(zip(ordered, odds, strict=True), 1)
    ]


def summarise_groups(sites: Sequence[RankedSite]) -> list[GroupSummary]:
    """All four groups, empty ones too. A share is of the summed energy densities of all sites."""
    total_kwh_m2 = sum(map(comparable_energy_kwh_m2, sites)) or 1.0
    members = {group: [site for site in sites if site.group == group] for group in GROUPS}
    return [
        GroupSummary(
            group=group,
            potential=POTENTIAL[group],
            sites=len(own),
            energy_share=sum(map(comparable_energy_kwh_m2, own)) / total_kwh_m2,
            usable_ratios=_mean_ratios(own),
            operating_share=fmean(site.operating_share for site in own) if own else None,
            rated_speed_ms=ADVISED_RATED_SPEED_MS[group],
        )
        for group, own in members.items()
    ]


def _mean_ratios(sites: Sequence[RankedSite]) -> list[tuple[float, float]]:
    by_speed = defaultdict(list)
    for site in sites:
        for rated_speed_ms, ratio in site.usable_ratios:
            by_speed[rated_speed_ms].append(ratio)
    return [(rated_speed_ms, fmean(by_speed[rated_speed_ms])) for rated_speed_ms in sorted(by_speed)]
