"""`windsite turbines`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.refresh import after_change
from windsite.cli.terminal import complain, figure, print_json, say, table
from windsite.domain.errors import InputError
from windsite.services.connection import open_store
from windsite.services.disk import read_bytes
from windsite.services.library import turbines

app = typer.Typer()


@app.command("list")
def list_(
    search: Annotated[str, typer.Argument(help="Part of a name.", show_default=False)] = "",
    as_json: AsJson = False,
) -> None:
    """List the built-in and the added turbines, by rating."""
    with open_store() as store:
        added = turbines.added_turbines(store)
    found = [t for t in turbines.catalogue_with(added).values() if search.casefold() in t.name.casefold()]
    found.sort(key=lambda turbine: (turbine.rated_power_kw, turbine.name))
    if as_json:
        print_json({"turbines": [asdict(turbine) for turbine in found]})
        return
    rows = (
        (
            t.name,
            t.rated_power_kw,
            t.rotor_diameter_m,
            t.hub_height_m,
            t.iec_class,
            "added" if t.name in added else "",
        )
        for t in found
    )
    table(["Turbine", ">kW", ">Rotor m", ">Hub m", "IEC class", ""], rows)


@app.command()
def show(name: str, as_json: AsJson = False) -> None:
    """Print a turbine's figures and its power curve."""
    with open_store() as store:
        turbine = turbines.find(turbines.catalogue(store), name)
    if as_json:
        print_json(asdict(turbine))
        return
    table(["Key", "Value"], (item for item in asdict(turbine).items() if not isinstance(item[1], tuple)))
    speeds_ms = range(int(turbine.cut_in_ms), int(turbine.cut_out_ms) + 1)
    rows = zip(speeds_ms, (figure(power, ",.1f") for power in turbine.power_kw(speeds_ms)), strict=True)
    table([">m/s", ">kW"], rows, "Power at 1.225 kg/m³")


@app.command()
def add(files: Annotated[list[Path], typer.Argument(help="CSV, WAsP .wtg or .pow files.")]) -> None:
    """Add turbines from files, in place of any of the same name."""
    from windsite.services.intake.turbines import add_turbines

    refused = False
    with open_store() as store:
        for file in files:
            try:
                say(f"Added {', '.join(add_turbines(store, read_bytes(file), file.name))}.")
            except InputError as error:
                complain(str(error))
                refused = True
        after_change(store)
    if refused:
        raise typer.Exit(1)


@app.command()
def remove(name: str) -> None:
    """Remove an added turbine."""
    with open_store() as store:
        turbines.remove_turbine(store, name)
        say(f"Removed {name!r}.")
        after_change(store)
