"""`windsite flags` and `windsite corrections`."""

from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson, StationName
from windsite.cli.refresh import after_change
from windsite.cli.terminal import print_json, say, table, warn
from windsite.domain.errors import UsageError
from windsite.domain.evidence import Correction, FlagPeriod
from windsite.domain.reading import ReadOptions
from windsite.services.connection import open_store
from windsite.services.disk import read_bytes
from windsite.services.stations import adjustments

flags, corrections = typer.Typer(), typer.Typer()
_FROM = typer.Option(
    "--from", "--start", metavar="TIME", help="Such as 2024-03-01T06:00, on the station's clock."
)
Sensor = Annotated[str, typer.Argument(help="A channel's name, the start of several, or All.")]
End = Annotated[
    str | None, typer.Option("--to", "--end", metavar="TIME", help="Not included; by default open.")
]
Reason = Annotated[str, typer.Option(help="Shown in the report.")]
Number = Annotated[int, typer.Argument(metavar="ID", help="As listed.")]


def _time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise UsageError(f"{text!r} is not a time. Write it like 2024-03-01 or 2024-03-01T06:00.") from None


def _shown(time: datetime | None) -> str | None:
    return time.isoformat(" ", "minutes") if time else None


@flags.command("list")
def list_flags(station: StationName, as_json: AsJson = False) -> None:
    """List the flags from cleaning logs and by hand. The automatic ones are in the site's report."""
    with open_store() as store:
        found = adjustments.list_flags(store, station)
    if as_json:
        print_json({"flags": [{"id": flag.id, **asdict(flag.item)} for flag in found]})
        return
    rows = (
        (
            f.id or "log",
            f.item.sensor,
            _shown(f.item.start),
            _shown(f.item.end),
            "good" if f.item.lift else "bad",
            f.item.reason,
        )
        for f in found
    )
    table([">Id", "Sensor", "From", "To", "Marked", "Reason"], rows)


def _flag(station: str, flag: FlagPeriod) -> None:
    with open_store() as store:
        say(f"Saved as flag {adjustments.add_flag(store, station, flag)}.")
        after_change(store)


@flags.command("add")
def add_flag(
    station: StationName,
    sensor: Sensor,
    start: Annotated[str, _FROM],
    end: End = None,
    reason: Reason = "flagged by hand",
) -> None:
    """Leave a period of a sensor out of the assessment."""
    _flag(station, FlagPeriod(sensor, _time(start), _time(end) if end else None, reason))


@flags.command("lift")
def lift_flag(
    station: StationName,
    sensor: Sensor,
    start: Annotated[str, _FROM],
    end: End = None,
    reason: Reason = "checked by hand",
) -> None:
    """Use a period after all, whatever flagged it."""
    _flag(station, FlagPeriod(sensor, _time(start), _time(end) if end else None, reason, lift=True))


@flags.command("import")
def import_flags(
    station: StationName,
    file: Path,
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="Order of dates.")
    ] = None,
) -> None:
    """Import a cleaning log. `windsite files withdraw` takes it back."""
    data = read_bytes(file)
    with open_store() as store:
        outcome = adjustments.import_flags(store, station, data, file.name, ReadOptions(day_first=day_first))
        for note in outcome.notes:
            warn(note)
        say(f"Imported {file.name}." if outcome.changed else f"{file.name} is already stored.")
        after_change(store)


def _remove(station: str, kind: adjustments.Kind, number: int) -> None:
    with open_store() as store:
        adjustments.remove_adjustment(store, station, kind, number)
        say(f"Removed {kind.removesuffix('s')} {number}.")
        after_change(store)


@flags.command("remove")
def remove_flag(station: StationName, number: Number) -> None:
    """Remove a flag, or a lifting, that was made by hand."""
    _remove(station, "flags", number)


@corrections.command("list")
def list_corrections(station: StationName, as_json: AsJson = False) -> None:
    """List a station's corrections, in the order in which they apply."""
    with open_store() as store:
        found = adjustments.list_corrections(store, station)
    if as_json:
        print_json({"corrections": [{"id": c.id, **asdict(c.item)} for c in found]})
        return
    rows = (
        (
            c.id or "file",
            c.item.sensor,
            c.item.slope,
            c.item.offset,
            _shown(c.item.start),
            _shown(c.item.end),
            c.item.reason,
        )
        for c in found
    )
    table([">Id", "Sensor", ">Slope", ">Offset", "From", "To", "Reason"], rows)


@corrections.command("add")
def add_correction(
    station: StationName,
    sensor: Annotated[str, typer.Argument(help="A channel's name, or the start of several.")],
    slope: Annotated[float, typer.Option(help="Multiplies each value.")] = 1.0,
    offset: Annotated[float, typer.Option(help="Is added after that; degrees for a vane.")] = 0.0,
    start: Annotated[str | None, _FROM] = None,
    end: End = None,
    reason: Annotated[str, typer.Option(help="Why, for those who come after you.")] = "",
) -> None:
    """Assess with value × slope + offset over a period. The stored values do not change."""
    correction = Correction(
        sensor, slope, offset, _time(start) if start else None, _time(end) if end else None, reason
    )
    with open_store() as store:
        say(f"Saved as correction {adjustments.add_correction(store, station, correction)}.")
        after_change(store)


@corrections.command("remove")
def remove_correction(station: StationName, number: Number) -> None:
    """Remove a correction."""
    _remove(station, "corrections", number)
