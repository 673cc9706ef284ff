"""The sections of each report, in order. A section's template is site/<id>.html or portfolio/<id>.html."""

from typing import NamedTuple

from windsite.reports.selections import resource_at
from windsite.results.headline import Portfolio
from windsite.results.site import Site


class Section(NamedTuple):
    id: str
    number: int
    title: str


def site_sections(site: Site) -> list[Section]:
    """What a decision needs comes first, and a specialist's detail after it."""
    fit, turbines = site.fit, site.yields.turbines
    return _numbered(
        ("energy", "Energy yield", turbines),
        ("risk", "Losses and uncertainty", turbines),
        ("economics", "Turbine choice and economics", turbines or site.yields.recommended),
        ("findings", "Findings in the data", fit.findings),
        ("farms", "Wind farms" if len(site.farms) > 1 else "Wind farm", site.farms),
        ("limits", "Warnings, assumptions and limits", True),
        ("long-term", "Long-term correction", fit.long_term),
        ("atlas", "The wind atlas beside the measurements", site.atlas),
        ("seasons", "Wind through the year and the day", len(resource_at(site)) > 1 or fit.diurnal_ms),
        ("direction", "Wind direction", any(rose.period == "annual" and rose.sectors for rose in fit.roses)),
        ("height", "Wind and height", True),
        ("distribution", "Distribution of wind speeds", True),
        ("matching", "Usable and recoverable energy", True),
        (
            "loads",
            "Turbulence, extreme wind and class",
            fit.turbulence or fit.extreme or any(each.site_class for each in turbines),
        ),
        ("data", "The evidence and its quality", True),
        ("history", "History", len(site.history) > 1),
        ("appendix", "Appendix: methods, settings and sources", True),
    )


def portfolio_sections(portfolio: Portfolio) -> list[Section]:
    sites = portfolio.sites
    return _numbered(
        ("map", "Map", any(site.latitude is not None and site.longitude is not None for site in sites)),
        ("ranking", "Ranking", sites),
        (
            "yields",
            "Yield and cost of energy",
            any(site.turbine or site.recommended_turbine for site in sites),
        ),
        ("farms", "Wind farms", any(site.farm for site in sites)),
        ("groups", "Groups and turbine matching", sites),
        ("changes", "What changed", portfolio.changes_since),
        ("unranked", "Stations that are not ranked", portfolio.unranked),
        ("appendix", "Appendix: methods, limits and sources", sites),
    )


def _numbered(*entries: tuple[str, str, object]) -> list[Section]:
    present = [(key, title) for key, title, supported in entries if supported]
    return [Section(key, number, title) for number, (key, title) in enumerate(present, 1)]
