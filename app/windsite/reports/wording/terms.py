"""The words that reports use for the results' keys."""

import re
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from windsite.reports.formats import brief, day, duration, listed, name
from windsite.results.decision import Odds
from windsite.results.fit import Record
from windsite.results.headline import Order, Portfolio, RankedSite


class Ordering(NamedTuple):
    field: str
    title: str
    phrase: str


ORDERS: dict[Order, Ordering] = {
    "energy": Ordering("energy_density_kwh_m2", "Energy density", "energy density"),
    "p50": Ordering("p50_mwh", "Net yield, P50", "net yield at P50"),
    "p90": Ordering("p90_mwh", "Net yield, P90", "net yield at P90"),
    "cost": Ordering("cost_per_mwh", "Cost of energy", "cost of energy"),
}
_ESTIMATORS = {
    "moment": "Moment",
    "graphical": "Graphical",
    "mle": "Likelihood",
    "power_density": "Power density",
    "rayleigh": "Rayleigh",
    "wasp": "WAsP",
    "censored_mle": "Censored likelihood",
}
_PARTS = {
    "diurnal": "The average day",
    "extreme": "Extreme wind",
    "fits": "Weibull fits",
    "long_term": "Long-term correction",
    "quality": "Quality control",
    "recommended": "A recommended turbine",
    "roses": "Wind roses",
    "shear": "Measured shear",
}
_UNCERTAINTIES = {
    "Measurement": "the measurements themselves",
    "Long-term wind": "how well the record stands for the long term",
    "Height extrapolation": "how the wind changes with height",
    "Year-to-year variation": "how windy the coming years will be",
    "Power curve": "whether the turbine performs as stated",
    "Losses": "the size of the losses",
}
_OPTION_HINT = re.compile(r" \(see --[a-z-]+\)")
_SOURCES = {
    "mast": "mast data",
    "lidar": "lidar data",
    "weather_station": "weather-station data",
    "model": "modelled data",
}


def estimator(key: str) -> str:
    return _ESTIMATORS.get(key, key.replace("_", " ").capitalize())


def uncertainty(term: str) -> str:
    """What is in doubt, in words for a reader who is no analyst."""
    return _UNCERTAINTIES.get(term, term.lower())


def without_options(note: str) -> str:
    """A note for a reader who has no command line."""
    return _OPTION_HINT.sub("", note)


def site_label(site: RankedSite, limit: int | None = None) -> str:
    """A site's name, which says so if the site is simulated."""
    label = name(site.name, limit)
    return f"{label} (simulated)" if site.simulated and "simulated" not in label.lower() else label


def site_labels(sites: list[RankedSite], limit: int = 5) -> str:
    return listed([site_label(site, 40) for site in sites], limit)


def order_unit(portfolio: Portfolio) -> str:
    if portfolio.order == "cost":
        return f"{currency(portfolio) or 'local currency'}/MWh"
    return "kWh/m² a year" if portfolio.order == "energy" else "MWh a year"


def currency(portfolio: Portfolio) -> str | None:
    """The currency of all costs, or `None` if there are several or none."""
    currencies = {site.currency for site in portfolio.sites if site.currency}
    return currencies.pop() if len(currencies) == 1 else None


def assumed_price(sites: list[RankedSite]) -> str:
    """With its figure, where these sites share one."""
    (price, unit), *others = {(site.price_per_mwh, site.currency) for site in sites}
    if others or price is None or unit is None:
        return "the assumed price"
    return f"the assumed price of {brief(price)} {name(unit)}/MWh"


class Machine(NamedTuple):
    """The figures of one turbine at a site, which may therefore stand together."""

    turbine: str | None
    hub_height_m: float | None
    p50_mwh: float | None
    p90_mwh: float | None
    cost_per_mwh: float | None

    @property
    def label(self) -> str:
        return f"{name(self.turbine, 26)} at {brief(self.hub_height_m)} m" if self.turbine else "–"


def machine(site: RankedSite, order: Order = "energy") -> Machine:
    """The site's lead turbine or, in a ranking by cost, the cheapest one, on which that ranking rests."""
    if order == "cost":
        yields = site.recommended_p50_mwh, site.recommended_p90_mwh
        return Machine(site.recommended_turbine, site.recommended_hub_height_m, *yields, site.cost_per_mwh)
    return Machine(site.turbine, site.hub_height_m, site.p50_mwh, site.p90_mwh, site.turbine_cost_per_mwh)


def machines(sites: Sequence[RankedSite], order: Order = "energy") -> str:
    """The turbine whose figures a table gives, by name where these sites share one."""
    labels = {machine(site, order).label for site in sites}
    return "the turbine named in each row" if len(labels) != 1 or "–" in labels else f"one {labels.pop()}"


def comparison_height(portfolio: Portfolio) -> str:
    return f"{listed([brief(h) for h in sorted({site.comparison_height_m for site in portfolio.sites})])} m"


def rank_range(odds: Odds) -> str:
    return str(odds.best_rank) if odds.best_rank == odds.worst_rank else f"{odds.best_rank}–{odds.worst_rank}"


def spoken_ranks(odds: Odds) -> str:
    best, worst = odds.best_rank, odds.worst_rank
    return f"is {best}" if best == worst else f"lies between {best} and\N{NO-BREAK SPACE}{worst}"


def part(key: str) -> str:
    """The title of a part that was left out."""
    return _PARTS.get(key, key.replace("_", " ").capitalize())


def evidence(record: Record) -> str:
    """Such as "22 months of mast data at 40, 60 and 80 m, 9 Jan 2016 to 23 Nov 2017"."""
    heights = [brief(height) for height in sorted(record.heights_m)]
    where = f"at {listed(heights)} m" if len(heights) <= 5 else f"from {heights[0]} to {heights[-1]} m"
    if record.evidence == "atlas":
        return "a wind atlas, which is a model's climate over flat, even ground"
    if record.evidence != "series":
        kind = "summary statistics" if record.evidence == "statistics" else "a frequency table"
        return f"{kind}{' of simulated data' * record.simulated} {where}"
    source = "simulated data" if record.simulated else _SOURCES.get(record.origin, "wind data")
    if record.typical_year:
        return f"a typical year of {source} {where}"
    local = timedelta(hours=record.utc_offset_h)
    dates = " to ".join(day(moment and moment + local) for moment in (record.first, record.last))
    return f"{source} {where}, {dates} ({duration(record.data_days or 0)} usable)"


def brief_evidence(site: RankedSite) -> str:
    """For a column of the ranking."""
    if site.evidence == "atlas":
        return "Atlas, not measured"
    kind = site.evidence.capitalize() if site.data_days is None else duration(site.data_days)
    return f"{kind}, {brief(round(site.measured_height_m, 1))} m{', long-term' * site.long_term_corrected}"
