"""`windsite turbines`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.refresh import after_change
from windsite.cli.terminal import bullets, complain, figure, print_json, say, table, warn
from windsite.domain.errors import InputError
from windsite.science.turbine_physics import doubts, has_thrust, thrust_coefficients
from windsite.science.turbines import Turbine
from windsite.services.connection import Store, open_store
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
        print_json({"turbines": [_document(turbine) for turbine in found]})
        return
    rows = (
        (
            t.name,
            t.rated_power_kw,
            t.rotor_diameter_m,
            t.hub_height_m,
            t.iec_class,
            _notes(t, t.name in added),
        )
        for t in found
    )
    table(["Turbine", ">kW", ">Rotor m", ">Hub m", "IEC class", ""], rows)


def _document(turbine: Turbine) -> dict[str, object]:
    return asdict(turbine) | {"warnings": doubts(turbine)}


def _notes(turbine: Turbine, added: bool) -> str:
    marks = {
        "added": added,
        "reference design, not a product": turbine.reference_design,
        "offshore": turbine.offshore,
        "doubtful curve": bool(doubts(turbine)),
    }
    return "; ".join(note for note, holds in marks.items() if holds)


@app.command()
def show(name: str, as_json: AsJson = False) -> None:
    """Print a turbine's figures and its power curve."""
    with open_store() as store:
        turbine = turbines.find(turbines.catalogue(store), name)
    if as_json:
        print_json(_document(turbine))
        return
    table(["Key", "Value"], (item for item in asdict(turbine).items() if not isinstance(item[1], tuple)))
    speeds_ms = range(int(turbine.cut_in_ms), int(turbine.cut_out_ms) + 1)
    powers = (figure(power, ",.1f") for power in turbine.power_kw(speeds_ms))
    thrusts = (figure(ct, ".3f") for ct in thrust_coefficients(turbine, speeds_ms))
    headings = [">m/s", ">kW", ">Ct" if has_thrust(turbine) else ">Ct, estimated"]
    table(headings, zip(speeds_ms, powers, thrusts, strict=True), "Power at 1.225 kg/m³")
    bullets("Warnings", doubts(turbine), "bold yellow")


@app.command()
def add(files: Annotated[list[Path], typer.Argument(help="CSV, WAsP .wtg or .pow files.")]) -> None:
    """Add turbines from files, in place of any of the same name."""
    from windsite.services.intake.turbines import add_turbines

    refused = False
    with open_store() as store:
        for file in files:
            try:
                _announce(store, add_turbines(store, read_bytes(file), file.name))
            except InputError as error:
                complain(str(error))
                refused = True
        after_change(store)
    if refused:
        raise typer.Exit(1)


def _announce(store: Store, names: Sequence[str]) -> None:
    say(f"Added {', '.join(names)}.")
    known = turbines.added_turbines(store)
    for doubt in (doubt for name in names if name in known for doubt in doubts(known[name])):
        warn(doubt)


@app.command()
def remove(name: str) -> None:
    """Remove an added turbine."""
    with open_store() as store:
        turbines.remove_turbine(store, name)
        say(f"Removed {name!r}.")
        after_change(store)
