"""What a file would become if it were ingested. Nothing is stored."""

from contextlib import suppress
from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.evidence import Kind, Statistic
from windsite.domain.reading import ReadOptions
from windsite.readers.files.source import Source
from windsite.readers.inspection import describe
from windsite.readers.registry import naming
from windsite.readers.tables.table import read_table
from windsite.results.base import Result
from windsite.services.intake import amending
from windsite.services.intake.ingest import lacks_height, unit_question
from windsite.services.intake.requests import IngestRequest, UndescribedError
from windsite.services.intake.routing import Readings, Routes, addressed, identity, route
from windsite.store import stations
from windsite.store.database import Store
from windsite.store.facts import Facts
from windsite.store.models.stations import StationRow
from windsite.store.names import tidy

_SHOWN_LINES = 8


class PreviewChannel(Result):
    """`count` and `mean` come before quality control. Speeds are in m/s, whatever `source_unit` was."""

    name: str
    kind: Kind
    statistic: Statistic
    height_m: float | None
    source_unit: str | None
    count: int
    mean: float | None


class PreviewPart(Result):
    """What the file holds on one station, as in `windsite inspect --json`."""

    name: str | None
    latitude: float | None
    longitude: float | None
    records: int
    first: str | None
    last: str | None
    step_s: int | None
    channels: list[PreviewChannel]
    described_channels: list[dict[str, Any]]
    tables: list[dict[str, Any]]
    statistics: list[dict[str, Any]]
    flags: list[dict[str, Any]]
    atlas: dict[str, Any] | None = None


class Overlap(Result):
    """How a file meets what a station holds. `conflicts` are values that differ, such as `example`.

    `obstacle` says why the two cannot be merged at all.
    """

    station: str
    new_records: int = 0
    conflicts: int = 0
    example: str = ""
    notes: list[str] = []
    obstacle: str | None = None


class Preview(Result):
    """`refusal` says why the file cannot be stored as it is read now.

    `destinations` maps each station that would get data to whether it exists. A file that cannot be
    read at all has no `format`, and shows its `first_lines` and `headings` where it is plain text.
    """

    refusal: str | None = None
    format: str | None = None
    assumptions: list[str] = []
    stations: list[PreviewPart] = []
    turbines: list[dict[str, Any]] = []
    destinations: dict[str, bool] = {}
    first_lines: list[str] = []
    headings: list[str] = []
    overlaps: list[Overlap] = []


def preview(
    store: Store, data: bytes, name: str, request: IngestRequest, *, compare: bool = False
) -> Preview:
    """The file is read as an ingest would read it, with the options that its station remembers.

    With `compare`, it is also merged with what its stations hold, in memory.
    """
    name, request = tidy(name), addressed(store, request)
    file = Readings(data, name)
    try:
        routes = route(store, file, request)
    except InputError as error:
        return _unread(Source(data, name, ReadOptions()), str(error))
    with store.read() as tx:
        rows = {station: stations.named(tx, station) for station in routes.parts}
        needy = None if request.reference else _first_without_height(routes, rows)
    question = None if needy else _question(store, file, request, routes)
    return Preview(
        **describe(routes.contents),
        refusal=str(UndescribedError(name, needy or "", question)) if needy or question else None,
        destinations={row.name if row else station: row is not None for station, row in rows.items()},
        overlaps=[
            _overlap(store, file, request, row.name, routes.parts[station])
            for station, row in rows.items()
            if compare and row and row.data_hash
        ],
    )


def _overlap(
    store: Store, file: Readings, request: IngestRequest, station: str, names: list[str] | None
) -> Overlap:
    amendment = amending.begin(store, station)
    remembered, amendment.options = amendment.options, request.options_with(amendment.options)
    try:
        parts = file.parts(amendment.options, names)
        if amendment.options == remembered:
            amendment.load_months(store, parts)
        else:
            amendment.rebuild(store)
        for part in parts:
            amendment.draft.add(part, overwrite=request.replace)
    except InputError as error:
        return Overlap(station=station, obstacle=str(error))
    tally = amendment.draft.tally
    return Overlap(
        station=station,
        new_records=tally.records,
        conflicts=tally.conflicts,
        example=tally.example,
        notes=list(dict.fromkeys(tally.notes)),
    )


def _question(store: Store, file: Readings, request: IngestRequest, routes: Routes) -> str | None:
    """A station may remember the unit, and its description, stored or in the file, may give it."""
    every = routes.contents.stations
    own = [setup for part in every for setup in part.setups]
    for station, names in routes.parts.items() if unit_question(every, own) else ():
        held = amending.begin(store, station)
        with suppress(InputError):
            parts = file.parts(request.options_with(held.options), names)
            if question := unit_question(
                parts, [*own, *held.draft.facts.setups], held.established_channels()
            ):
                return question
    return None


def _first_without_height(routes: Routes, rows: dict[str, StationRow | None]) -> str | None:
    """A description of the station, in the file or in the store, may still give the heights."""
    every = routes.contents.stations
    described = [channel for part in every for channel in part.described_channels]
    doubtful = [part for part in every if lacks_height(part, described)]
    for station, row in rows.items():
        names = routes.parts[station]
        own = [part for part in doubtful if names is None or identity(part) in names]
        if own and not (row and row.is_reference):
            stored = Facts.load(row.facts).described_channels if row else []
            if any(lacks_height(part, stored) for part in own):
                return station
    return None


def _unread(source: Source, refusal: str) -> Preview:
    lines: list[str] = []
    headings: list[str] = []
    with suppress(InputError), naming(source.name):
        lines = [line[:300] for line in source.lines[:_SHOWN_LINES]]
        headings = list(read_table(source).columns) if lines else []
    return Preview(refusal=refusal, first_lines=lines, headings=headings)
