"""What to do about a site. Both reports take their advice from here, so they never disagree."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from windsite.results.headline import RankedSite

Stance = Literal["pursue", "measure", "marginal", "unproven", "drop", "simulated"]

ADVICE: dict[Stance, str] = {
    "pursue": "Pursue",
    "measure": "Measure first",
    "marginal": "Marginal",
    "unproven": "Too early to say",
    "drop": "Set aside",
    "simulated": "Example only",
}

_FAIR_CHANCE = 1 / 3


@dataclass(frozen=True)
class Summary:
    """The words of a first page: the verdict, its grounds, how sure it is, and what to do next."""

    verdict: str
    grounds: list[str]
    certainty: list[str]
    steps: list[str]


def pays(site: RankedSite) -> bool | None:
    """Whether the recommended turbine's energy costs no more than its price; `None` without either."""
    if site.cost_per_mwh is None or site.price_per_mwh is None:
        return None
    return site.cost_per_mwh <= site.price_per_mwh


def is_windy(site: RankedSite) -> bool:
    return site.group in ("A", "B")


def stance(site: RankedSite) -> Stance:
    """A site is worth pursuing when its wind is good, its energy pays and its evidence holds."""
    if site.simulated:
        return "simulated"
    if site.confidence == "very low":
        return "unproven"
    if is_windy(site) and pays(site) is not False:
        return "measure" if site.confidence == "low" else "pursue"
    may_be_windy = site.odds.groups["A"] + site.odds.groups["B"] >= _FAIR_CHANCE
    return "marginal" if is_windy(site) or pays(site) or may_be_windy else "drop"


def advice(site: RankedSite) -> str:
    return ADVICE[stance(site)]


def before_financing(sites: Sequence[RankedSite]) -> str:
    if all(site.farm for site in sites):
        return "Before financing, have the farm's layout, flow model and yield assessed independently."
    return "Before financing, lay out a farm, so that its wakes and the terrain are allowed for."
