"""The commands that give results. None lets a stale number pass as current."""

import os
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson, OrderBy, OutFolder, PortfolioName, StationName
from windsite.cli.ranking_view import print_portfolio
from windsite.cli.refresh import refresh
from windsite.cli.terminal import bullets, energy, figure, inform, print_json, progress, say, table, warn
from windsite.domain.errors import InputError
from windsite.reports.formats import counted
from windsite.results.headline import Order
from windsite.services.assessment import ranking
from windsite.services.connection import Store, broker_url, open_store

_EMPTY = "No site is ranked yet. Start with `windsite assess your-file.csv`, or `windsite demo`."
_MOST_PROCESSES = 8


def _refresh_unless_workers_do(store: Store) -> None:
    if broker_url() is None:
        refresh(store)


def portfolio(name: PortfolioName = None, order: OrderBy = "energy", as_json: AsJson = False) -> None:
    """Print the ranking. What is stale is assessed first or, where workers do that, named."""
    with open_store() as store:
        _refresh_unless_workers_do(store)
        ranked, stale = ranking.portfolio(store, name, order), ranking.updating(store, name)
    if as_json:
        print_json(ranked.model_dump(mode="json") | {"updating": stale})
    else:
        print_portfolio(ranked)
    if stale:
        warn(f"Out of date until the workers have caught up: {', '.join(stale)}.")
    if not ranked.sites:
        inform(_EMPTY)


def show(station: StationName, within: PortfolioName = None, as_json: AsJson = False) -> None:
    """Print one site's results: fits, heights, matching, yields and the turbine comparison."""
    from windsite.cli.site_view import print_site
    from windsite.services.assessment.sites import site

    with open_store() as store:
        _refresh_unless_workers_do(store)
        found = site(store, station, within)
    if as_json:
        print_json(found.document())
    else:
        print_site(found)


def history(station: StationName, as_json: AsJson = False) -> None:
    """Print how a site's mean speed, yield, rank and group have changed."""
    from windsite.services.assessment import sites

    with open_store() as store:
        _refresh_unless_workers_do(store)
        points = sites.history(store, station)
    if as_json:
        print_json({"history": points})
    elif not points:
        say("This station has never been ranked.")
    else:
        rows = (
            (
                p.at,
                f"{p.mean_speed_ms:.2f}",
                figure(p.energy_density_kwh_m2),
                energy(p.p50_mwh),
                p.rank,
                p.group,
            )
            for p in points
        )
        table(["When (UTC)", ">Speed m/s", ">Energy kWh/m²", ">P50 MWh", ">Rank", "Group"], rows)
        bullets("Upgrades", [f"{p.at:%Y-%m-%d}: {p.note}" for p in points if p.note])


def report(
    station: Annotated[
        str | None, typer.Argument(metavar="[STATION]", help="Only this site's report.")
    ] = None,
    out: OutFolder = None,
    within: PortfolioName = None,
    order: OrderBy = "energy",
    force: Annotated[bool, typer.Option("--force", help="Also redo the pages that are up to date.")] = False,
) -> None:
    """Write HTML and PDF reports from stored results, after assessing what is stale."""
    from windsite.services.outputs.reporting import write_site_report

    with open_store() as store:
        refresh(store)
        if station is not None:
            page = write_site_report(store, station, _folder(store, out, within), within)
            inform(f"Wrote {page} and {page.with_suffix('.pdf')}.")
        elif not write_portfolio_reports(store, out, within, order, force=force):
            raise InputError(_EMPTY)


def _folder(store: Store, out: Path | None, name: str | None) -> Path:
    if out is None and name is not None:
        return Path("reports", "portfolios", ranking.board(store, name).scope)
    return out or Path("reports")


def write_portfolio_reports(
    store: Store, out: Path | None, name: str | None, order: Order, *, force: bool = False
) -> bool:
    """Says whether there was anything to report. A ranking that has become empty is reported as such."""
    from windsite.services.outputs.reporting import write_reports

    board, folder = ranking.board(store, name), _folder(store, out, name)
    if not board.entries and board.reported is None:
        return False
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES)
    with progress("Writing reports") as advance:
        written = write_reports(
            store, folder, name, order, force=force, processes=processes, progress=advance
        )
    kept = f" ({written.sites_kept:,} up to date)" if written.sites_kept else ""
    inform(f"Wrote {written.index}, {written.pdf} and {counted(written.sites_written, 'site report')}{kept}.")
    return True
