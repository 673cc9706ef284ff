"""`windsite inspect`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from windsite.cli.options import AsJson, ReadFlags, spread
from windsite.cli.terminal import bullets, figure, print_json, say, table
from windsite.readers import read_file
from windsite.readers.inspection import describe
from windsite.reports.formats import counted
from windsite.services.disk import read_bytes
from windsite.services.intake.requests import IngestRequest

_UNITS = {"speed": "m/s", "direction": "°", "temperature": "°C", "pressure": "hPa", "humidity": "%"}


@spread
def inspect(
    file: Annotated[Path, typer.Argument(readable=False)], reading: ReadFlags, as_json: AsJson = False
) -> None:
    """Say what is understood of a file. Stores nothing."""
    options = reading.options()
    document = describe(read_file(read_bytes(file), file.name, options))
    for station in document["stations"]:
        if station["channels"] or station["tables"] or station["statistics"] or station["atlas"]:
            station["name"] = station["name"] or IngestRequest().default_station(file.name)
    if as_json:
        print_json(document)
        return
    say(f"{file.name}: {document['format']}", "bold")
    for station in document["stations"]:
        _print_station(station)
    _records(
        "Turbines",
        document["turbines"],
        ("name", "rated_power_kw", "rotor_diameter_m", "cut_in_ms", "cut_out_ms"),
    )
    bullets("Assumptions", document["assumptions"], "bold yellow")


def _print_station(station: dict[str, Any]) -> None:
    if station["name"]:
        say(f"\nStation {station['name']}", "bold")
    if station["latitude"] is not None and station["longitude"] is not None:
        say(f"At latitude {station['latitude']:g}, longitude {station['longitude']:g}.")
    if station["records"]:
        first, last = (station[key][:16].replace("T", " ") for key in ("first", "last"))
        span = "in a typical year" if station["typical_year"] else f"from {first} to {last} UTC"
        say(f"{counted(station['records'], 'record')} of {station['step_s'] / 60:g} minutes, {span}.\n")
        table(
            ["Channel", "Kind", "Statistic", ">Height m", ">Values", ">Mean", ""],
            map(_channel, station["channels"]),
        )
    if atlas := station["atlas"]:
        heights, roughnesses = (
            ", ".join(f"{m:g}" for m in atlas[key]) for key in ("heights_m", "roughnesses_m")
        )
        say(f"A model's climate over flat ground, at {heights} m, for roughnesses of {roughnesses} m.")
    _records(
        "Frequency tables", station["tables"], ("height_m", "period", "classes", "sectors", "mean_speed_ms")
    )
    _records(
        "Statistics",
        station["statistics"],
        ("height_m", "period", "k", "c_ms", "mean_speed_ms", "power_density_wm2"),
    )
    _records(
        "Described channels",
        station["described_channels"],
        ("name", "kind", "statistic", "height_m", "boom_deg"),
    )
    _records("Flagged periods", station["flags"], ("sensor", "start", "end", "reason"))


def _channel(channel: dict[str, Any]) -> list[object]:
    unknown = "unknown" if channel["kind"] == "speed" else None
    return [
        channel["name"],
        channel["kind"],
        channel["statistic"],
        unknown if channel["height_m"] is None else channel["height_m"],
        figure(channel["count"]),
        figure(channel["mean"], ",.2f"),
        _UNITS.get(channel["kind"], ""),
    ]


def _records(title: str, records: list[dict[str, Any]], keys: tuple[str, ...]) -> None:
    if records:
        table(keys, ([record[key] for key in keys] for record in records), title)
