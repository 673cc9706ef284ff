"""What comes with a file to be ingested, and what became of it."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import Strict, merged
from windsite.store.names import tidy


class IngestRequest(Strict):
    """A file belongs to `station`, else to the station that it names, else to `folder`, else to its own name.

    `options` are laid over those that the station remembers, or under them if the file comes `unattended`.
    `reference` marks its stations as references. `host` takes a cleaning log or a description that has no
    station of its own. `former_folder` is the file's own folder, where that names no station: a store
    that already has a station of that name goes on using it.
    """

    station: str | None = None
    folder: str | None = None
    former_folder: str | None = None
    host: str | None = None
    options: ReadOptions = ReadOptions()
    replace: bool = False
    reference: bool = False
    unattended: bool = False

    def options_with(self, remembered: dict[str, Any]) -> dict[str, Any]:
        if self.unattended:
            return options_over(options_over({}, self.options), ReadOptions.model_validate(remembered))
        return options_over(remembered, self.options)

    def default_station(self, file_name: str) -> str:
        path = PurePosixPath(file_name.replace("\\", "/"))
        if path.suffix.lower() in (".gz", ".zip"):
            path = PurePosixPath(path.stem)
        stem = path.stem if path.suffix[1:2].isalpha() else path.name
        return tidy(self.folder or "") or tidy(stem) or "unnamed"


@dataclass(frozen=True)
class Ingested:
    """`changed` is false for a file seen before. `notes` are sentences for the user, conflicts among them."""

    name: str
    stations: dict[str, int] = field(default_factory=dict)
    turbines: list[str] = field(default_factory=list)
    changed: bool = False
    records: int = 0
    conflicts: int = 0
    notes: list[str] = field(default_factory=list)


class NoStationError(InputError):
    """A cleaning log or a description came without a station to which it could belong."""


class UndescribedError(InputError):
    """A file for `station` lacks what a description may yet give: its heights, or a unit in `question`."""

    def __init__(self, file_name: str, station: str, question: str | None = None) -> None:
        super().__init__(file_name, station, question)
        self.station = station

    def __str__(self) -> str:
        file_name, _, question = self.args
        if question:
            return f"{file_name}: {question}"
        return (
            f"{file_name} does not say at what height the wind was measured. "
            "Give it with --height, in metres (a weather station's is usually 10)."
        )


def options_over(remembered: dict[str, Any], given: ReadOptions) -> dict[str, Any]:
    """An offset and a time zone answer the same question, so either displaces the other."""
    new = given.model_dump(mode="json", exclude_defaults=True)
    clock = {"utc_offset_h", "time_zone"}
    displaced = clock if clock & new.keys() else set()
    return merged({key: value for key, value in remembered.items() if key not in displaced}, new)
