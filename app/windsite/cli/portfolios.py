"""`windsite portfolios`."""

from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.terminal import print_json, say, table
from windsite.domain.errors import NotFoundError
from windsite.reports.formats import counted
from windsite.services.connection import open_store
from windsite.services.library import portfolios
from windsite.services.stations.managing import list_stations

app = typer.Typer()
Members = Annotated[list[str] | None, typer.Argument(metavar="[STATION]...", help="Names or slugs.")]


@app.command("list")
def list_(as_json: AsJson = False) -> None:
    """List the named portfolios."""
    with open_store() as store:
        found = portfolios.list_portfolios(store)
    if as_json:
        print_json({"portfolios": found})
    else:
        table(
            ["Portfolio", ">Size", "Stations"],
            ((p.name, len(p.stations), ", ".join(p.stations)) for p in found),
        )


@app.command()
def add(
    name: str,
    members: Members = None,
    tag: Annotated[str | None, typer.Option(help="Also every station that has this tag now.")] = None,
) -> None:
    """Make a portfolio, or add stations to one."""
    with open_store() as store:
        tagged = [station.name for station in list_stations(store) if tag in station.tags]
        if tag is not None and not tagged:
            raise NotFoundError(f"No station has the tag {tag!r}. `windsite stations list` shows the tags.")
        name = portfolios.add_to_portfolio(store, name, [*(members or ()), *tagged])
        [size] = (len(found.stations) for found in portfolios.list_portfolios(store) if found.name == name)
    say(f"Portfolio {name!r} has {counted(size, 'station')}.")


@app.command()
def remove(name: str, members: Members = None) -> None:
    """Take stations out of a portfolio or, with none named, remove it. The stations stay in the store."""
    with open_store() as store:
        if members:
            portfolios.remove_from_portfolio(store, name, members)
        else:
            portfolios.remove_portfolio(store, name)
    say(
        f"Took {counted(len(members), 'station')} out of {name!r}."
        if members
        else f"Removed portfolio {name!r}."
    )
