"""`windsite export`: files for spreadsheets, WAsP and mapping tools."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import PortfolioName, StationName
from windsite.cli.refresh import refresh
from windsite.cli.terminal import inform
from windsite.services.connection import Store, open_store
from windsite.services.disk import write_atomically
from windsite.services.outputs import exports

app = typer.Typer()

Target = Annotated[Path, typer.Argument(metavar="FILE", dir_okay=False, help="The file to write.")]
_TABLES = f"{', '.join(exports.RESULT_TABLES)}. By default the ranking for .csv, and all for .xlsx."


@app.command()
def results(
    file: Target,
    table: Annotated[str | None, typer.Option(metavar="NAME", help=_TABLES)] = None,
    station: Annotated[str | None, typer.Option(metavar="NAME", help="Only this site.")] = None,
    portfolio: PortfolioName = None,
) -> None:
    """Results as .csv or .xlsx."""
    with _current_store() as store:
        _write(file, exports.results(store, _suffix(file), table, portfolio, station))


@app.command()
def series(
    station: StationName,
    file: Target,
    cleaned: Annotated[
        bool, typer.Option("--cleaned", help="One speed a height, as the assessment uses it.")
    ] = False,
) -> None:
    """A time series with its flags, as .csv or .parquet. Speeds are in m/s, and times in UTC."""
    with open_store() as store:
        _write(file, exports.series(store, station, _suffix(file), cleaned=cleaned))


@app.command()
def tab(
    station: StationName,
    file: Target,
    height: Annotated[
        float | None, typer.Option(metavar="M", help="By default the top height, or the hub's.")
    ] = None,
    sectors: Annotated[int, typer.Option(min=1, max=36, help="For a time series.")] = 12,
    long_term: Annotated[
        bool, typer.Option("--long-term", help="The climate behind the yields, at any height.")
    ] = False,
) -> None:
    """A WAsP .tab file of the wind as measured, after quality control, or of the long-term climate."""
    tabulated = exports.long_term_table if long_term else exports.wasp_table
    with _current_store() if long_term else open_store() as store:
        _write(file, tabulated(store, station, height, sectors))
        if long_term:
            inform(exports.long_term_basis(store, station))


@app.command()
def hub_series(station: StationName, file: Target) -> None:
    """The hours behind the first turbine's gross yield, as .csv or .parquet. Times are in UTC."""
    with _current_store() as store:
        _write(file, exports.hub_series(store, station, _suffix(file)))
        inform(f"{exports.long_term_basis(store, station)} Power is before losses.")


@app.command()
def sites(file: Target, portfolio: PortfolioName = None) -> None:
    """The ranked sites as GeoJSON."""
    with _current_store() as store:
        _write(file, exports.site_map(store, portfolio))


@contextmanager
def _current_store() -> Iterator[Store]:
    with open_store() as store:
        refresh(store)
        yield store


def _suffix(file: Path) -> str:
    return file.suffix.lower().removeprefix(".")


def _write(file: Path, content: bytes) -> None:
    write_atomically(file, content)
    inform(f"Wrote {file}.")
