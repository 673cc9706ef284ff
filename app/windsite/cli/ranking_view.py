"""The ranking, for a terminal."""

from windsite.cli.farms_view import print_site_farms
from windsite.cli.terminal import bullets, energy, figure, say, table
from windsite.reports.formats import counted
from windsite.reports.wording.grouping import rule
from windsite.reports.wording.terms import machine, machines
from windsite.results.headline import Portfolio, RankedSite

_MOST_CHANGES = 10
_LAST_COLUMN = {"energy": ">P50\nMWh", "p50": ">P50\nMWh", "p90": ">P90\nMWh", "cost": ">Cost\nper MWh"}


def print_portfolio(portfolio: Portfolio) -> None:
    sites = portfolio.sites
    if sites:
        headings = [">Rank", "Site", "Group", "Confidence", ">Speed\nm/s", ">Energy\nkWh/m²"]
        title = f"{portfolio.name or 'All stations'}: {counted(len(sites), 'site')}"
        named = len({machine(site, portfolio.order).label for site in sites}) > 1
        headings += [_LAST_COLUMN[portfolio.order], *["Turbine"] * named]
        table(headings, (_row(portfolio, site)[: len(headings)] for site in sites), title)
        say(f"\n{_legend(portfolio)}", "dim")
        print_site_farms(sites)
        bullets(
            "Turbines",
            sorted({site.turbine_warning for site in sites if site.turbine_warning}),
            "bold yellow",
        )
    bullets(
        "Not ranked", [f"{station.name}: {station.reason}" for station in portfolio.unranked], "bold yellow"
    )
    changes = [f"{change.name}: {change.summary}" for change in portfolio.changes]
    more = [f"and {len(changes) - _MOST_CHANGES} more"] if len(changes) > _MOST_CHANGES else []
    bullets("Since the last report", changes[:_MOST_CHANGES] + more)


def _row(portfolio: Portfolio, site: RankedSite) -> list[object]:
    last = {"p90": energy(site.p90_mwh), "cost": figure(site.cost_per_mwh)}
    return [
        site.rank,
        f"{site.name} (simulated)" if site.simulated and "simulated" not in site.name.lower() else site.name,
        f"{site.group}{'*' if site.borderline else ''}",
        site.confidence,
        figure(site.mean_speed_ms, ".2f"),
        figure(site.energy_density_kwh_m2),
        last.get(portfolio.order, energy(site.p50_mwh)),
        machine(site, portfolio.order).label,
    ]


def _legend(portfolio: Portfolio) -> str:
    sites = portfolio.sites
    heights = " and ".join(f"{height:g}" for height in sorted({site.comparison_height_m for site in sites}))
    figure_of = "Cost of energy" if portfolio.order == "cost" else "Yearly net yield"
    turbine = f"{figure_of} of {machines(sites, portfolio.order)}."
    borderline = "\n* Close to the boundary of its group." if any(site.borderline for site in sites) else ""
    thin = "\nWhere confidence is very low, do not rely on the rank or the group."
    notes = borderline + thin * any(site.confidence == "very low" and not site.simulated for site in sites)
    return f"Mean speed and yearly energy density at {heights} m.\n{rule(sites)}\n{turbine}{notes}"
