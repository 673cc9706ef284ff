"""Filtering, sorting and paging a ranking, as the address of a page asks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from math import ceil
from operator import itemgetter
from typing import Any, Generic, Literal, TypeVar, get_args
from unicodedata import combining, normalize

from pydantic import BaseModel

from windsite.reports.wording.stance import Stance, stance
from windsite.reports.wording.terms import machine
from windsite.results.base import Group
from windsite.results.headline import Order, RankedSite
from windsite.results.quality import Grade

T = TypeVar("T")
ROWS_A_PAGE = 50
Column = Literal["rank", "name", "group", "wind", "energy", "p50", "p90", "cost", "confidence", "advice"]


@lru_cache(maxsize=20_000)
def _folded(text: str) -> str:
    return "".join(letter for letter in normalize("NFKD", text.casefold()) if not combining(letter))


# Each key puts first what a reader looks for first.
_KEYS: dict[Column, Callable[[RankedSite], Any]] = {
    "rank": lambda site: site.rank,
    "name": lambda site: _folded(site.name),
    "group": lambda site: site.group,
    "wind": lambda site: -site.mean_speed_ms,
    "energy": lambda site: -site.energy_density_kwh_m2,
    "confidence": lambda site: get_args(Grade).index(site.confidence),
    "advice": lambda site: get_args(Stance).index(stance(site)),
}


class Filters(BaseModel, frozen=True):
    """`order` decides the ranks. `q` is looked for in names and tags."""

    order: Order = "energy"
    q: str = ""
    group: Group | Literal[""] = ""
    confidence: Grade | Literal[""] = ""

    @property
    def narrow(self) -> bool:
        """Whether they can leave a site out."""
        return bool(self.q or self.group or self.confidence)

    def apply(self, sites: Sequence[RankedSite]) -> list[RankedSite]:
        if not self.narrow:
            return list(sites)
        wanted, group, confidence = _folded(self.q.strip()), self.group, self.confidence
        return [
            site
            for site in sites
            if (not group or site.group == group)
            and (not confidence or site.confidence == confidence)
            and (not wanted or any(wanted in _folded(text) for text in (site.name, *site.tags)))
        ]


def _shown(site: RankedSite, column: Column, order: Order) -> Any:
    """The key of a figure of the turbine that this order shows."""
    shown = machine(site, order)
    if column == "cost":
        return None if shown.cost_per_mwh is None else (site.currency or "", shown.cost_per_mwh)
    mwh = shown.p50_mwh if column == "p50" else shown.p90_mwh
    return mwh and -mwh


def in_order(sites: Sequence[RankedSite], column: Column, reverse: bool, order: Order) -> list[RankedSite]:
    """Sites without the figure go last either way."""
    key = _KEYS.get(column) or partial(_shown, column=column, order=order)
    keyed = [(key(site), site) for site in sites]
    known = sorted((pair for pair in keyed if pair[0] is not None), key=itemgetter(0), reverse=reverse)
    return [site for _, site in known] + [site for figure, site in keyed if figure is None]


@dataclass(frozen=True)
class Paged(Generic[T]):
    rows: Sequence[T]
    number: int
    last: int
    total: int


def paged(rows: Sequence[T], number: int) -> Paged[T]:
    """A page beyond the end is the last one."""
    last = max(ceil(len(rows) / ROWS_A_PAGE), 1)
    number = min(max(number, 1), last)
    return Paged(rows[(number - 1) * ROWS_A_PAGE : number * ROWS_A_PAGE], number, last, len(rows))
