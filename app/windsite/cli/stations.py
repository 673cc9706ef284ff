"""`windsite stations`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson, AssessmentFlags, ReadFlags, StationName, given, spread
from windsite.cli.refresh import after_change
from windsite.cli.terminal import complain, figure, print_json, say, table
from windsite.domain.evidence import Origin
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import merged, validated
from windsite.reports.formats import counted
from windsite.services.connection import open_store
from windsite.services.disk import read_bytes
from windsite.services.library.settings import dotted, parse_assignments
from windsite.services.stations import managing

app = typer.Typer()
Create = Annotated[bool, typer.Option("--create", help="Make a station that does not exist yet.")]


@app.command("list")
def list_(
    tag: Annotated[str | None, typer.Option(help="Only stations with this tag.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the stations, references among them."""
    with open_store() as store:
        found = [station for station in managing.list_stations(store) if tag is None or tag in station.tags]
    if as_json:
        print_json({"stations": found})
    else:
        _table(found)


def _table(found: list[managing.Station]) -> None:
    rows = (
        (
            f"{s.name} (reference)" if s.is_reference else s.name,
            figure(s.latitude, ".3f"),
            figure(s.longitude, ".3f"),
            figure(s.elevation_m),
            figure(s.records or None),
            s.first_record and s.first_record.date(),
            s.last_record and s.last_record.date(),
            ", ".join(s.tags),
        )
        for s in found
    )
    table(["Station", ">Lat", ">Lon", ">Elev. m", ">Records", "From", "To", "Tags"], rows)


@app.command()
def show(station: StationName, as_json: AsJson = False) -> None:
    """Print a station's channels, and the options and settings that it remembers."""
    with open_store() as store:
        found, channels = managing.find_station(store, station), managing.station_channels(store, station)
    if as_json:
        print_json({**dict(found), "channels": channels})
        return
    _table([found])
    if channels:
        rows = ((c.name, c.kind, c.statistic, c.height_m, c.source_unit) for c in channels)
        table(["Name", "Kind", "Statistic", ">Height m", "Unit in file"], rows, "Channels")
    if own := dotted(found.read_options) | dotted(found.settings):
        table(
            ["Key", "Value"], ((k, json.dumps(v, ensure_ascii=False)) for k, v in own.items()), "Remembered"
        )


@dataclass(frozen=True)
class _Facts:
    latitude: Annotated[float | None, typer.Option("--latitude", "--lat", help="Degrees north.")] = None
    longitude: Annotated[float | None, typer.Option("--longitude", "--lon", help="Degrees east.")] = None
    elevation: Annotated[float | None, typer.Option(metavar="M", help="Above sea level.")] = None
    origin: Annotated[Origin | None, typer.Option(help="What kind of station it is.")] = None
    reference: Annotated[
        bool | None, typer.Option("--reference/--no-reference", help="A long-term reference is not ranked.")
    ] = None
    tag: Annotated[list[str] | None, typer.Option(help="Add a tag. Repeatable.")] = None
    untag: Annotated[list[str] | None, typer.Option(help="Remove a tag. Repeatable.")] = None


@app.command("set")
@spread
def set_(
    station: StationName,
    facts: _Facts,
    reading: ReadFlags,
    assessment: AssessmentFlags,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any setting, such as losses.wakes=0.05."),
    ] = None,
    unset: Annotated[
        list[str] | None, typer.Option(metavar="KEY", help="Forget a setting, option or coordinate.")
    ] = None,
    create: Create = False,
) -> None:
    """Change a station. What you set beats what its files say.

    New read options re-read its stored files. They can also be set before its first file.
    """
    options = reading.options()
    values = given(
        latitude=facts.latitude,
        longitude=facts.longitude,
        elevation_m=facts.elevation,
        origin=facts.origin,
        is_reference=facts.reference,
        add_tags=facts.tag,
        remove_tags=facts.untag,
        options=options,
        settings=merged(assessment.overrides(), parse_assignments(assignments or ())),
        unset=unset,
    )
    change = validated(managing.StationChange, values, "The options")
    with open_store() as store:
        changed = managing.change_station(store, station, change, create=create or options != ReadOptions())
        say(f"Saved {changed.name!r}{'' if changed.data_hash else ', which has no measurements yet'}.")
        after_change(store)


@app.command()
def remove(station: StationName) -> None:
    """Delete a station with its measurements, results, history and source files."""
    with open_store() as store:
        say(f"Removed {managing.remove_station(store, station)!r}.")
        after_change(store)


@app.command("import")
def import_(file: Path, create: Create = False) -> None:
    """Set many stations from a CSV file: name, latitude, longitude, elevation_m, roughness_m, tags."""
    from windsite.services.stations.lists import import_stations

    data = read_bytes(file)
    with open_store() as store:
        imported = import_stations(store, data, file.name, create=create)
        for refusal in imported.refusals:
            complain(refusal)
        say(f"Saved {counted(len(imported.stations), 'station')}.")
        after_change(store)
    if imported.refusals:
        raise typer.Exit(1)
