"""`windsite sources`."""

import time
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

import typer

from windsite.cli.jobs import run_here
from windsite.cli.options import AsJson, ReadFlags, given, spread
from windsite.cli.terminal import inform, print_json, say, table, warn
from windsite.domain.errors import UsageError
from windsite.domain.settings import validated
from windsite.reports.formats import counted
from windsite.services.connection import Store, broker_url, open_store
from windsite.services.intake.requests import IngestRequest
from windsite.services.queue.environment import environment
from windsite.services.sources import registry
from windsite.services.sources.definitions import (
    CellSelection,
    Definition,
    Folder,
    Mailbox,
    WeatherPoint,
    is_mailbox,
    variable_prefix,
)
from windsite.services.sources.identity import Identity
from windsite.services.sources.providers import PROVIDERS

app = typer.Typer()


def _option(flag: str, text: str, panel: str, **more: Any) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=panel, show_default=False, **more)


@dataclass(frozen=True)
class _Watching:
    pattern: Annotated[str | None, _option("--pattern", "Only files like '*.csv'.", "Folders")] = None
    station_per_file: Annotated[
        bool, _option("--station-per-file", "Name stations after the files.", "Folders")
    ] = False


@dataclass(frozen=True)
class _Point:
    latitude: Annotated[float | None, _option("--latitude", "Degrees north.", "Weather services")] = None
    longitude: Annotated[float | None, _option("--longitude", "Degrees east.", "Weather services")] = None
    since: Annotated[
        datetime | None,
        _option(
            "--since", "The first day; by default 20 years back.", "Weather services", formats=["%Y-%m-%d"]
        ),
    ] = None
    cell_selection: Annotated[
        CellSelection | None,
        _option("--cell-selection", "Open-Meteo's grid cell; by default one on land.", "Weather services"),
    ] = None


@dataclass(frozen=True)
class _Server:
    sender: Annotated[
        list[str] | None,
        _option("--sender", "An address or @domain whose mail is taken. Repeat it for more.", "Servers"),
    ] = None
    fingerprint: Annotated[
        str | None, _option("--fingerprint", "The SHA-256 of its host key or certificate.", "Servers")
    ] = None
    trust_file: Annotated[
        str | None, _option("--trust-file", "A known_hosts file, or certificates in PEM form.", "Servers")
    ] = None
    check_identity: Annotated[
        bool | None,
        _option("--check-identity/--no-check-identity", "Whether to check who answers.", "Servers"),
    ] = None

    def identity(self) -> Identity | None:
        asked = given(check=self.check_identity, fingerprint=self.fingerprint, trust_file=self.trust_file)
        return Identity(**asked) if asked else None


@app.command()
@spread
def add(
    name: str,
    location: Annotated[
        str,
        typer.Argument(
            help="A folder, sftp://host/folder, imaps://host, another URL, nasa-power or open-meteo."
        ),
    ],
    watching: _Watching,
    server: _Server,
    point: _Point,
    reading: ReadFlags,
    cron: Annotated[str | None, typer.Option(help="When to look, in UTC, such as '*/10 * * * *'.")] = None,
    station: Annotated[str | None, typer.Option(metavar="NAME", help="The station of all its data.")] = None,
    as_reference: Annotated[
        bool, typer.Option("--as-reference", help="Mark its stations as long-term references.")
    ] = False,
    replace: Annotated[bool, typer.Option("--replace", help="Where values conflict, take the new.")] = False,
) -> None:
    """Watch a folder, a mailbox or a point in a weather service. Credentials go in the environment."""
    request = IngestRequest(
        station=station, options=reading.options(), replace=replace, reference=as_reference
    )
    definition = _definition(location, watching, server, point, request)
    with open_store() as store:
        source = registry.add_source(store, name, definition, cron)
    say(f"Source {source.name!r} ({source.location}) runs on the next tick, and then at '{source.cron}' UTC.")
    if "://" in source.location:
        prefix = variable_prefix(source.name)
        inform(f"If it needs credentials, give the workers {prefix}USER and {prefix}PASSWORD.")
    if source.kind == "open-meteo" and point.cell_selection is None:
        inform("Open-Meteo prefers a grid cell on land. For a point at sea, use --cell-selection sea.")


def _definition(
    location: str, watching: _Watching, server: _Server, point: _Point, request: IngestRequest
) -> Definition:
    if location in PROVIDERS:
        if (
            point.latitude is None
            or point.longitude is None
            or (watching, server) != (_Watching(), _Server())
        ):
            raise UsageError(f"{location} needs --latitude and --longitude, and takes no folder's options.")
        values = vars(point) | {"kind": location, "since": point.since and point.since.date()}
        return validated(WeatherPoint, values | {"request": request}, "The options")
    if point != _Point():
        raise UsageError(
            f"--latitude, --longitude, --since and --cell-selection are for {' and '.join(PROVIDERS)}."
        )
    if request.station is not None and watching.station_per_file:
        raise UsageError("Give --station or --station-per-file, not both.")
    common = given(location=location, request=request, identity=server.identity(), **vars(watching))
    if is_mailbox(location) or server.sender:
        return Mailbox(senders=tuple(server.sender or ()), **common)
    return Folder(**common)


@app.command("set")
@spread
def set_(
    name: str,
    server: _Server,
    replace: Annotated[
        bool | None,
        typer.Option("--replace/--no-replace", help="Where values conflict, always take the new."),
    ] = None,
    cron: Annotated[str | None, typer.Option(help="When to look, in UTC.")] = None,
) -> None:
    """Change a source. It keeps what it has seen. The senders given take the place of the former ones."""
    if (server, replace, cron) == (_Server(), None, None):
        raise UsageError("Give something to change. `windsite sources set --help` lists the options.")
    with open_store() as store:
        source = registry.change_source(
            store, name, replace=replace, identity=server.identity(), senders=server.sender, cron=cron
        )
    say(f"Changed source {source.name!r}. It runs on the next tick.")
    if replace:
        inform("For the files that have disagreed so far, use `windsite files take`.")


@app.command("list")
def list_(as_json: AsJson = False) -> None:
    """List the sources. Times are UTC."""
    with open_store() as store:
        found = registry.list_sources(store)
    if as_json:
        print_json({"sources": found})
        return
    table(
        ["Source", "Kind", "Where", "When", ">Stations", "Last run", "Last data", "Problem"],
        (
            (s.name, s.kind, s.location, s.cron, len(s.stations), s.last_run_at, s.last_data_at, s.problem)
            for s in found
        ),
    )
    for source in found:
        if source.warning:
            warn(f"{source.name}: {source.warning}")


@app.command()
def run(names: Annotated[list[str] | None, typer.Argument(metavar="[SOURCE]...")] = None) -> None:
    """Look at these sources now, or at all. Without a broker the work is done here."""
    with open_store() as store:
        names = names or [source.name for source in registry.list_sources(store)]
        for name in names:
            registry.run_source(store, name)
        if broker_url():
            say(f"Queued {counted(len(names), 'source')} for the workers.")
        elif not _run_until_settled(store, names):
            raise typer.Exit(1)


def _run_until_settled(store: Store, names: list[str]) -> bool:
    """Files that were too new get a second look. Says whether nothing went wrong."""

    def waiting() -> int:
        return sum(registry.files_waiting(store, name) for name in names)

    sound = run_here(store)
    if number := waiting():
        settle_s = environment().settle_s
        inform(f"Waiting {settle_s:g} s to see that {counted(number, 'file')} can be taken.")
        time.sleep(settle_s)
        sound &= run_here(store)
    if number := waiting():
        inform(f"Still being written, and left for the next run: {counted(number, 'file')}.")
    return sound


@app.command()
def remove(name: str) -> None:
    """Stop using a source. The data that it brought stay, and nothing is touched at the source."""
    with open_store() as store:
        say(f"Removed source {registry.remove_source(store, name)!r}.")
