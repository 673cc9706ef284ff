"""`windsite settings`."""

from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.refresh import after_change
from windsite.cli.terminal import print_json, say
from windsite.services.connection import open_store
from windsite.services.library import settings
from windsite.services.stations.managing import effective_settings

app = typer.Typer()


@app.command()
def load(file: Path) -> None:
    """Store a TOML file of settings, in place of those stored. Stations' own settings stay."""
    document = settings.read_settings_file(file)
    with open_store() as store:
        settings.save_settings(store, document)
        say(f"Loaded {file}.")
        after_change(store)


@app.command()
def show(
    station: Annotated[
        str | None, typer.Argument(metavar="[STATION]", help="With this station's own.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Print every setting in force, as a file that can be edited and loaded."""
    with open_store() as store:
        current = settings.current_settings(store)
        if station is not None:
            current = current.model_copy(update={"assessment": effective_settings(store, station)})
    if as_json:
        print_json(current)
    else:
        say(settings.as_toml(current))


@app.command()
def reset() -> None:
    """Go back to the default settings. Stations' own settings stay."""
    with open_store() as store:
        settings.save_settings(store, {})
        say("The settings are the defaults again.")
        after_change(store)
