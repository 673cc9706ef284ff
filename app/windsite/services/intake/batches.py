"""Ingests the files and folders of one command. One refusal does not stop the rest."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from windsite.domain.errors import InputError
from windsite.services.disk import exists, read_bytes
from windsite.services.intake.ingest import ingest
from windsite.services.intake.naming import folder_fields, misnamed
from windsite.services.intake.requests import Ingested, IngestRequest, NoStationError, UndescribedError
from windsite.store.database import Store

_CLUTTER = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True)
class Incoming:
    """A file that is loaded when its turn comes. `folder` is set if it was found by walking one."""

    name: str
    load: Callable[[], bytes]
    folder: Path | None = None


@dataclass
class Batch:
    ingested: list[Ingested] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)

    @property
    def stations(self) -> dict[str, int]:
        return {name: number for file in self.ingested for name, number in file.stations.items()}


def is_hidden(name: str) -> bool:
    """Whether a file or folder is left by a system or an editor, and is skipped in a walk."""
    return name.startswith((".", "~$")) or name.lower() in _CLUTTER


def gather(paths: Iterable[Path], skip: Collection[Path] = ()) -> list[Incoming]:
    """The files named and those in the folders named, less `skip`. A bad path is refused on loading."""
    skipped = {_real(path) for path in skip if exists(path)}
    found: list[Incoming] = []
    for path in paths:
        if exists(path) and path.is_dir():
            found += list(_walk(path, skipped | {_real(path)})) or [_refused(path, "holds no files")]
        elif _real(path) not in skipped:
            found.append(Incoming(path.name, partial(read_bytes, path)))
    return found


def _walk(folder: Path, skipped: set[Path]) -> Iterator[Incoming]:
    try:
        entries = sorted(entry for entry in folder.iterdir() if not is_hidden(entry.name))
    except OSError as error:
        yield _refused(folder, f"cannot be listed: {error.strerror}")
        return
    for entry in entries:
        if _real(entry) in skipped:
            continue
        if not exists(entry) or entry.is_file():
            yield Incoming(entry.name, partial(read_bytes, entry), Path(os.path.normpath(folder.absolute())))
        elif entry.is_dir():
            skipped.add(_real(entry))
            yield from _walk(entry, skipped)


def _real(path: Path) -> Path:
    """Unlike `Path.resolve`, this does not raise on a loop of links."""
    return Path(os.path.realpath(path))


def _refused(folder: Path, problem: str) -> Incoming:
    def load() -> bytes:
        raise InputError(f"The folder {folder} {problem}.")

    return Incoming(folder.name, load)


def ingest_all(
    store: Store,
    incoming: Iterable[Incoming],
    request: IngestRequest | None = None,
    *,
    station_per_file: bool = False,
) -> Batch:
    """Cleaning logs and descriptions wait until the stations beside them are known."""
    run = _Run(store, request or IngestRequest(), station_per_file)
    for file in incoming:
        run.take(file)
    for file in run.refused_with(NoStationError):
        run.take(file, run.host_for(file))
    for file in run.refused_with(UndescribedError):
        if any(
            outcome.changed and run.stations_of(file) & outcome.stations.keys()
            for outcome in run.done.values()
        ):
            run.take(file)  # A description may have given the heights or units since.
    return Batch(list(run.done.values()), [str(error) for error in run.refused.values()])


@dataclass
class _Run:
    store: Store
    request: IngestRequest
    station_per_file: bool
    done: dict[Incoming, Ingested] = field(default_factory=dict)
    refused: dict[Incoming, InputError] = field(default_factory=dict)
    told_of: set[str] = field(default_factory=set)

    def take(self, file: Incoming, host: str | None = None) -> None:
        folders = file.folder.parts[1:] if file.folder and not self.station_per_file else ()
        request = self.request.model_copy(update={**folder_fields(folders, file.name), "host": host})
        self.refused.pop(file, None)
        try:
            self.done[file] = ingest(self.store, file.load(), file.name, request)
        except InputError as error:
            error.__context__ = None  # Its frames would keep the file's bytes in memory.
            self.refused[file] = error.with_traceback(None)
        else:
            former = request.former_folder
            if former and former in self.done[file].stations.keys() - self.told_of and not request.station:
                self.told_of.add(former)
                self.done[file].notes.append(misnamed(former))

    def refused_with(self, kind: type[InputError]) -> list[Incoming]:
        return [file for file, error in self.refused.items() if isinstance(error, kind)]

    def stations_of(self, file: Incoming) -> set[str]:
        """The stations that a file went to, or would have gone to once described."""
        if isinstance(error := self.refused.get(file), UndescribedError):
            return {error.station}
        return set(self.done[file].stations) if file in self.done else set()

    def host_for(self, file: Incoming) -> str | None:
        """The only station of the file's folder, else of the whole command."""
        others = [other for other in (*self.done, *self.refused) if self.stations_of(other)]
        beside = [other for other in others if other.folder == file.folder]
        names = {name for other in beside or others for name in self.stations_of(other)}
        return names.pop() if len(names) == 1 else None
