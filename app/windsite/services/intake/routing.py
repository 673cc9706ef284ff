"""Reads a file, and decides which station each part of it belongs to."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from windsite import readers
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.domain.reading import FileContents, ReadOptions
from windsite.services.intake.requests import IngestRequest, NoStationError
from windsite.store import stations
from windsite.store.database import Store
from windsite.store.names import digest, required, suggestions, tidy
from windsite.store.spooling import Spool

_OPTION_SETS_TO_TRY = 12


class Readings:
    """One file, read at most once with each set of options."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = Spool(data), name
        self._done: dict[str, FileContents] = {}
        self._parts: dict[str, dict[str, list[Evidence]]] = {}

    def contents(self, options: dict[str, Any]) -> FileContents:
        key = digest(options)
        if key not in self._done:
            self._done[key] = readers.read_for_store(
                self.data[:], self.name, ReadOptions.model_validate(options)
            )
        return self._done[key]

    def parts(self, options: dict[str, Any], names: Sequence[str] | None) -> list[Evidence]:
        """The parts with these names in the file, or all, each carrying the file's assumptions."""
        key = digest(options)
        if key not in self._parts:
            self._parts[key] = _by_identity(self.contents(options))
        held = self._parts[key]
        chosen = [
            part for name in (held if names is None else dict.fromkeys(names)) for part in held.get(name, ())
        ]
        if not chosen:
            raise InputError(f"{self.name}: with these read options it no longer holds this station.")
        return chosen

    def forget(self) -> None:
        """Let go of what has been read."""
        self._done, self._parts = {}, {}


def _by_identity(contents: FileContents) -> dict[str, list[Evidence]]:
    own = {note for part in contents.stations for note in part.assumptions}
    shared = [note for note in contents.assumptions if note not in own]
    parts: dict[str, list[Evidence]] = defaultdict(list)
    for part in contents.stations:
        parts[identity(part)].append(replace(part, assumptions=(*part.assumptions, *shared)))
    return parts


@dataclass(frozen=True)
class Routes:
    """`parts` maps each station's name to its names in the file, or to `None` for the whole file."""

    contents: FileContents
    parts: dict[str, list[str] | None]


def identity(part: Evidence) -> str:
    return tidy(part.info.name or "")


def is_measured(part: Evidence) -> bool:
    return part.series is not None or bool(part.tables or part.statistics or part.atlas)


def addressed(store: Store, request: IngestRequest) -> IngestRequest:
    """A `station` that is no stored station's name, but is one's slug, means that station."""
    if request.station is None:
        kept = request.former_folder and _remembered(store, tidy(request.former_folder)) is not None
        return request.model_copy(update={"folder": request.former_folder}) if kept else request
    name = required(request.station, "station")
    with store.read() as tx:
        return request.model_copy(update={"station": stations.meant(tx, name)})


def route(store: Store, file: Readings, request: IngestRequest) -> Routes:
    contents = _first_reading(store, file, request)
    if request.station is not None and contents.stations:
        return Routes(contents, {tidy(request.station): _chosen(file.name, contents, tidy(request.station))})
    measured = {
        identity(p) or request.default_station(file.name) for p in contents.stations if is_measured(p)
    }
    found: dict[str, list[str]] = defaultdict(list)
    for part in contents.stations:
        own = identity(part) or request.default_station(file.name)
        found[own if own in measured else _host(store, file.name, part, request, measured)].append(
            identity(part)
        )
    return Routes(contents, {name: names if len(found) > 1 else None for name, names in found.items()})


def _remembered(store: Store, station: str) -> dict[str, Any] | None:
    with store.read() as tx:
        row = stations.named(tx, station)
        return row.read_options if row else None


def _first_reading(store: Store, file: Readings, request: IngestRequest) -> FileContents:
    guess = tidy(request.station or request.host or request.default_station(file.name))
    try:
        return file.contents(request.options_with(_remembered(store, guess) or {}))
    except InputError:
        contents = None if request.station or request.host else _read_as_known_station(store, file, request)
        if contents is None:
            raise
        return contents


def _read_as_known_station(store: Store, file: Readings, request: IngestRequest) -> FileContents | None:
    """A file may name its station inside, yet be unreadable without the options that this one remembers."""
    with store.read() as tx:
        candidates = [json.loads(text) for text in stations.read_options_in_use(tx, _OPTION_SETS_TO_TRY)]
    for options in candidates:
        try:
            contents = file.contents(request.options_with(options))
        except InputError:
            continue
        if any(_remembered(store, identity(part)) == options for part in contents.stations):
            return contents
    return None


def _chosen(file_name: str, contents: FileContents, station: str) -> list[str] | None:
    names = list(dict.fromkeys(identity(part) for part in contents.stations if identity(part)))
    if len(names) <= 1:
        return None
    if station in names:
        return [station]
    raise InputError(
        f"{file_name} holds {len(names)} stations ({', '.join(names[:5])}), which cannot all be {station!r}. "
        "Leave out --station, or name one of them."
    )


def _host(store: Store, file_name: str, part: Evidence, request: IngestRequest, beside: set[str]) -> str:
    """The station of a cleaning log or a description, which never makes a station by itself."""
    own = identity(part)
    if own and _remembered(store, own) is not None:
        return own
    if not own or part.described_channels:
        if len(beside) == 1:
            return next(iter(beside))
        if request.host and (part.described_channels or _remembered(store, request.host) is not None):
            return request.host
    if not own and _remembered(store, request.default_station(file_name)) is not None:
        return request.default_station(file_name)
    what = "a station description" if part.described_channels else "a cleaning log"
    whose = f"for {own!r}, which is not in the store" if own else "that names no station"
    with store.read() as tx:
        hint = suggestions(own, (row.name for row in stations.every(tx))) if own else ""
    raise NoStationError(
        f"{file_name} is {what} {whose}. Say which station it is for with --station NAME.{hint}"
    )
