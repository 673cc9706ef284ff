"""The commands that take files: `assess`, `ingest` and `demo`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.options import AsJson, AssessmentFlags, OrderBy, OutFolder, ReadFlags, given, spread
from windsite.cli.ranking_view import print_portfolio
from windsite.cli.refresh import queue_jobs, refresh
from windsite.cli.results import write_portfolio_reports
from windsite.cli.terminal import complain, inform, print_json, tracked, warn
from windsite.domain.errors import UsageError
from windsite.reports.formats import counted
from windsite.services.assessment import ranking, sites
from windsite.services.connection import Store, open_store
from windsite.services.intake.batches import Batch, Incoming, gather, ingest_all
from windsite.services.intake.requests import IngestRequest
from windsite.services.library import settings
from windsite.services.library.portfolios import add_to_portfolio
from windsite.services.stations import assessing

Paths = Annotated[list[str], typer.Argument(metavar="PATH...", help="Files and folders.")]
_SITES_WITH_WARNINGS = 5


@dataclass(frozen=True)
class _Filing:
    station: Annotated[str | None, typer.Option(metavar="NAME", help="The station of all these files.")] = (
        None
    )
    station_per_file: Annotated[
        bool, typer.Option("--station-per-file", help="In a folder, name stations after the files.")
    ] = False
    replace: Annotated[bool, typer.Option("--replace", help="Where values conflict, take the new ones.")] = (
        False
    )

    def request(self, reading: ReadFlags, *, reference: bool = False) -> IngestRequest:
        if self.station is not None and self.station_per_file:
            raise UsageError("Give --station or --station-per-file, not both.")
        return IngestRequest(
            station=self.station, options=reading.options(), replace=self.replace, reference=reference
        )


@dataclass(frozen=True)
class _Output:
    out: OutFolder = None
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no HTML or PDF.")] = False
    order: OrderBy = "energy"
    as_json: AsJson = False


@spread
def assess(
    paths: Paths,
    output: _Output,
    filing: _Filing,
    reading: ReadFlags,
    assessment: AssessmentFlags,
    reference: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="A long-term reference: a file or a station. Repeatable."),
    ] = None,
    lidar: Annotated[
        str | None, typer.Option(metavar="FILE", help="A lidar beside the mast: a file, folder or station.")
    ] = None,
    portfolio: Annotated[
        str | None, typer.Option(metavar="NAME", help="Add the sites to this portfolio, and rank it.")
    ] = None,
    settings_file: Annotated[
        Path | None, typer.Option("--settings", metavar="FILE", help="Load and keep a TOML file of settings.")
    ] = None,
) -> None:
    """Ingest files, assess and rank the sites, and write HTML and PDF reports."""
    request, overrides, references = filing.request(reading), assessment.overrides(), reference or []
    document = settings.read_settings_file(settings_file) if settings_file else None
    with open_store() as store:
        settings.check_overrides(store, overrides, document)
        if document is not None:
            settings.save_settings(store, document)
        if portfolio is not None:
            portfolio = add_to_portfolio(store, portfolio)
        skip = [*references, *filter(None, [settings_file, lidar]), output.out or "reports"]
        batch = _take(store, paths, request, filing, skip)
        names, taken = assessing.take_references(store, references)
        _tell(taken)
        paired = _take_lidar(store, lidar)
        concerned = [name for name in batch.stations if name not in (*taken.stations, paired)]
        clashes = assessing.remember(
            store, concerned, overrides | given(references=names or None, lidar=paired)
        )
        for clash in clashes:
            complain(clash)
        if portfolio is not None:
            add_to_portfolio(store, portfolio, concerned)
        _assess(store, concerned)
        complete = _finish(store, concerned, output, portfolio)
    if batch.refusals or taken.refusals or clashes or not complete:
        raise typer.Exit(1)


@spread
def ingest(
    paths: Paths,
    filing: _Filing,
    reading: ReadFlags,
    as_reference: Annotated[
        bool, typer.Option("--as-reference", help="Mark the stations as long-term references.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Store files. With a broker their jobs are queued; without, `portfolio` and `report` assess them."""
    request = filing.request(reading, reference=as_reference)
    with open_store() as store:
        batch = _take(store, paths, request, filing)
        queue_jobs(store)
    if as_json:
        print_json({"files": batch.ingested, "refusals": batch.refusals})
    if batch.refusals:
        raise typer.Exit(1)


@spread
def demo(output: _Output) -> None:
    """Assess the bundled examples: 28 published sites and a simulated mast with a farm."""
    from windsite.cli.farms_refresh import add_demo_farm
    from windsite.services.intake.demo import demo_files

    incoming = [Incoming(name, partial(bytes, data)) for name, data in demo_files()]
    with open_store() as store:
        batch = ingest_all(store, tracked(incoming, "Reading"))
        _tell(batch)
        _assess(store, batch.stations)
        add_demo_farm(store)
        complete = _finish(store, batch.stations, output, None)
        inform(f"The examples are now in {store.location}. Assess your own files in another folder or store.")
    if batch.refusals or not complete:
        raise typer.Exit(1)


def _take(
    store: Store,
    paths: Sequence[str],
    request: IngestRequest,
    filing: _Filing,
    skip: Sequence[str | Path] = (),
) -> Batch:
    if "" in paths:
        raise UsageError("A path is blank. For the current folder, write a dot.")
    own_files = [store.location + suffix for suffix in ("", "-wal", "-shm", "-journal")]
    incoming = gather(map(Path, paths), [Path(path) for path in (*skip, *own_files)])
    if not incoming:
        raise UsageError("Name a site's file too, beside the reference, the settings and the store.")
    batch = ingest_all(store, tracked(incoming, "Reading"), request, station_per_file=filing.station_per_file)
    _tell(batch)
    return batch


def _take_lidar(store: Store, lidar: str | None) -> str | None:
    """Its files are stored as a reference, so that the lidar is not ranked as a site of its own."""
    if lidar is None:
        return None
    names, taken = assessing.take_references(store, [lidar])
    _tell(taken)
    if len(names) != 1:
        raise UsageError(f"--lidar takes one station, and {lidar!r} gives {counted(len(names), 'station')}.")
    return names[0]


def _tell(batch: Batch) -> None:
    for refusal in batch.refusals:
        complain(refusal)
    for file in batch.ingested:
        for note in file.notes:
            warn(f"{file.name}: {note}")
        if file.turbines:
            turbines = ", ".join(map(repr, file.turbines))
            inform(f"{file.name}: the turbine catalogue now has {turbines}. Choose with --turbine.")
    new = [file for file in batch.ingested if file.changed]
    if names := list(dict.fromkeys(name for file in new for name in file.stations)):
        records = sum(file.records for file in new)
        whose = repr(names[0]) if len(names) == 1 else counted(len(names), "station")
        added = f": {records:,} new records" if records else ""
        inform(f"Stored {counted(len(new), 'file')} for {whose}{added}.")
    if seen := len(batch.ingested) - len(new):
        inform(f"{counted(seen, 'file')} already stored.")


def _assess(store: Store, concerned: Collection[str]) -> None:
    assessed = refresh(store)
    if concerned:
        inform(f"Assessed {counted(assessed, 'station')}." if assessed else "All results are up to date.")


def _finish(store: Store, concerned: Collection[str], output: _Output, portfolio: str | None) -> bool:
    """Print and report. Says whether every station concerned could be ranked."""
    ranked = ranking.portfolio(store, portfolio, output.order)
    _warn_of(store, [site.name for site in ranked.sites if site.name in concerned])
    failed = [station for station in ranked.unranked if station.name in concerned]
    for station in failed:
        complain(f"{station.name} is not ranked. {station.reason}")
    for name in set(concerned) - {site.name for site in ranked.sites} - {station.name for station in failed}:
        warn(f"{name} is a reference, so it is not ranked. See `windsite stations set --no-reference`.")
    if output.as_json:
        print_json({"sites": [site.document() for site in sites.all_sites(store, portfolio, output.order)]})
    elif ranked.sites and concerned:
        print_portfolio(ranked)
    if concerned and not output.no_report:
        write_portfolio_reports(store, output.out, portfolio, output.order)
    return not failed


def _warn_of(store: Store, names: Sequence[str]) -> None:
    """The leading sites' findings, warnings, and assumptions that an option can settle, each once."""
    concerned: dict[str, list[str]] = {}
    for name in names[:_SITES_WITH_WARNINGS]:
        site = sites.site(store, name)
        assumed = [*site.fit.assumptions, *(site.resource.assumptions if site.fit.record.data_days else ())]
        answerable = [assumption for assumption in assumed if "--" in assumption]
        found = [finding.message for finding in site.fit.findings if finding.stands]
        for warning in dict.fromkeys([*found, *site.warnings, *answerable]):
            concerned.setdefault(warning, []).append(name)
    for warning, whose in concerned.items():
        warn(f"{', '.join(whose)}: {warning}")
    if len(names) > _SITES_WITH_WARNINGS:
        inform("Warnings for lower-ranked sites are in their reports and in `windsite show STATION`.")
