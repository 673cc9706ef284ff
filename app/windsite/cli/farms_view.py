"""Farms on the terminal."""

from collections.abc import Sequence

from windsite.cli.terminal import bullets, energy, figure, say, table
from windsite.domain.farms import WAKE_MODELS
from windsite.results.farm import Farm, FarmResult
from windsite.results.headline import RankedSite


def print_farms(farms: Sequence[Farm]) -> None:
    if not farms:
        say("There are no farms. `windsite farms add` makes one.")
        return
    figures = [">Turbines", ">MW", ">Wake loss", ">P50 MWh", ">P90 MWh", ">Cost/MWh"]
    rows = ((farm.name, farm.site, farm.plan.turbine, *_figures(farm.result), _state(farm)) for farm in farms)
    table(["Farm", "Site", "Turbine", *figures, ""], rows)


def print_site_farms(sites: Sequence[RankedSite]) -> None:
    """Those that have one."""
    rows = [
        (site.name, site.farm, site.farm_capacity_mw, _gwh(site.farm_p50_mwh), _gwh(site.farm_p90_mwh))
        for site in sites
        if site.farm
    ]
    if rows:
        table(["Site", "Farm", ">MW", ">P50 GWh", ">P90 GWh"], rows, "Farms")


def _gwh(mwh: float | None) -> str | None:
    return energy((mwh or 0.0) / 1000)


def _figures(result: FarmResult | None) -> list[object]:
    if result is None:
        return [None] * 6
    size = len(result.turbines), result.capacity_mw, f"{result.wake_loss:.1%}"
    return [*size, energy(result.p50_mwh), energy(result.p90_mwh), figure(result.cost_per_mwh, ",.1f")]


def _state(farm: Farm) -> str:
    if farm.refusal:
        return "no result"
    if farm.stale:
        return "waiting" if farm.progress is None else f"{farm.progress:.0%} done"
    return "has warnings" if farm.warnings else ""


def print_farm(farm: Farm) -> None:
    say(f"{farm.name}, at {farm.site}", "bold")
    if farm.result:
        _print_yield(farm.result)
        _print_counts(farm.result)
        _print_turbines(farm.result, farm.plan.crs)
    if len(farm.history) > 1:
        points = [
            (p.at, p.cause_in_words, p.turbines, energy(p.p50_mwh), energy(p.p90_mwh)) for p in farm.history
        ]
        table(["UTC", "Cause", ">Turbines", ">P50 MWh", ">P90 MWh"], points[-10:], "History")
    bullets("Assumptions", farm.result.assumptions if farm.result else [])
    bullets("Warnings", farm.warnings, "bold yellow")


def _print_yield(result: FarmResult) -> None:
    net, money = result.net, result.economics
    say(f"{len(result.turbines)} × {result.turbine} at {result.hub_height_m:g} m: {result.capacity_mw:g} MW")
    say(
        f"P50 {energy(result.p50_mwh)} and P90 {energy(result.p90_mwh)} MWh a year over {net.years} years, "
        f"with {result.confidence.grade} confidence in the wind at the mast."
    )
    if money.cost_per_mwh is not None:
        say(f"A MWh costs {money.cost_per_mwh:,.1f} {money.currency}, and sells at {money.price_per_mwh:g}.")
    steps = [
        (step.name, f"{step.fraction:.1%}", energy(step.lost_mwh)) for step in net.losses if step.fraction
    ]
    rows = [("Gross", "", energy(result.gross_mwh)), *steps, ("Net (P50)", "", energy(result.p50_mwh))]
    table(["", ">Loss", ">MWh"], rows, "From gross to net")
    models = [(name, f"{result.flow.model_losses[key]:.1%}") for key, name in WAKE_MODELS.items()]
    table(["Model", ">Loss"], models, "Wakes")
    terms = [(term.name, f"{term.of_energy:.1%}", term.basis) for term in net.terms]
    table(["Term", ">Of energy", "Basis"], terms, "Uncertainty")


def _print_counts(result: FarmResult) -> None:
    rows = [
        (
            *(row.count, row.capacity_mw, f"{row.wake_loss:.1%}", energy(row.p50_mwh)),
            *(figure(row.cost_per_mwh, ",.1f"), figure(row.marginal_cost_per_mwh, ",.1f")),
            *(figure(row.net_present_value), "chosen" if row.count == len(result.turbines) else ""),
        )
        for row in result.counts
    ]
    if rows:
        costs = [">Cost/MWh", ">Cost/MWh of\nthose added", ">Net present\nvalue"]
        table([">Turbines", ">MW", ">Wake loss", ">P50 MWh", *costs, ""], rows, "How many turbines pay")


def _print_turbines(result: FarmResult, crs: str | None) -> None:
    rows = (
        (
            *(each.name, f"{each.x_m:.0f}", f"{each.y_m:.0f}", f"{each.mean_speed_ms:.2f}"),
            *(energy(each.gross_mwh), energy(each.waked_mwh), f"{each.wake_loss:.1%}"),
        )
        for each in result.turbines
    )
    headings = ["Turbine", ">x m", ">y m", ">m/s", ">Gross MWh", ">Waked MWh", ">Wake loss"]
    table(headings, rows, f"Turbines, in {crs[:40]}" if crs else "Turbines")
