"""Sites in rank order, and what each group holds."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from math import inf
from statistics import fmean
from typing import Any

from windsite.analysis.ranking.odds import comparable_energy_kwh_m2, group_chances, likely_ranks
from windsite.results.decision import Odds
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
    return ranked([alone(*entry) for entry in entries], order)


def alone(place: Place, headline: Headline, assessed_at: datetime, **farm: Any) -> RankedSite:
    """A site's row in a ranking of one. It holds all that no other site affects, so it can be kept."""
    odds = Odds(groups=group_chances(headline), best_rank=1, worst_rank=1)
    row = RankedSite(**vars(place), **vars(headline), **farm, rank=1, odds=odds, assessed_at=assessed_at)
    row.model_fields_set.clear()  # Copying that set would be most of the cost of ranking again.
    return row


def ranked(rows: Sequence[RankedSite], order: Order = "energy") -> list[RankedSite]:
    """Ties go to the higher energy density, then to the name."""
    measure = _ORDERS[order]
    ordered = sorted(rows, key=lambda row: (measure(row), -comparable_energy_kwh_m2(row), row.name))
    ranges = likely_ranks(ordered)
    return [_at(row, rank, *ends) for rank, (row, ends) in enumerate(zip(ordered, ranges, strict=True), 1)]


def _at(row: RankedSite, rank: int, best: int, worst: int) -> RankedSite:
    if (row.rank, row.odds.best_rank, row.odds.worst_rank) == (rank, best, worst):
        return row
    odds = Odds(groups=row.odds.groups, best_rank=best, worst_rank=worst)
    return row.model_copy(update={"rank": rank, "odds": odds})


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
