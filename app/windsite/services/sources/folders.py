"""Decides which files of a watched folder to take.

A file is taken once it has stopped changing. One that never stops, as a logger's does, gives its whole
lines in the meantime.
"""

import os
from dataclasses import dataclass
from posixpath import basename, dirname

from windsite.domain.errors import InputError
from windsite.readers.limits import check_file_size
from windsite.services.intake.mending import whole_lines
from windsite.services.intake.naming import folder_fields
from windsite.services.queue.work import Work
from windsite.services.sources.definitions import Folder
from windsite.services.sources.filesystems import Listed, Tree, open_tree
from windsite.services.sources.handover import Look, kept_for_ingest
from windsite.services.sources.remote import RefusedError, explained
from windsite.store import files, jobs, sources
from windsite.store.models.base import now
from windsite.store.models.jobs import ScheduleRow, SightingRow, SourceRow
from windsite.store.names import digest

_SETTLES_TO_COUNT_AS_GROWING = 3
_SETTLES_TO_TRUST_A_LAST_LINE = 45
_PROBLEMS_NAMED = 3


def look_in_folder(work: Work, source: SourceRow, folder: Folder) -> Look:
    timeout_s = work.settings.timeout_s
    with explained(folder.location, timeout_s), open_tree(folder, source.name, timeout_s) as tree:
        look = _Look(work, source.id, folder, tree)
        look.run()
    if tree.problems:
        raise InputError(" ".join(tree.problems[:_PROBLEMS_NAMED]) + " The other files were taken.")
    return Look(look.queued, look.waiting, warning=tree.warning)


@dataclass
class _Look:
    work: Work
    source_id: int
    folder: Folder
    tree: Tree
    queued: int = 0
    waiting: int = 0

    def run(self) -> None:
        with self.work.store.read() as tx:
            known = sources.sightings(tx, self.source_id)
            own = [row.folder for row in sources.every(tx, ScheduleRow)]
        own += [self.work.store.location + ending for ending in ("", "-wal", "-shm", "-journal")]
        listed = self.tree.files(self.folder.pattern, {os.path.realpath(path) for path in own})
        seen = [(file, self._sighting(file, known.pop(digest(file.path), None))) for file in listed]
        changing = [(file, sighting) for file, sighting in seen if sighting.changing_since]
        if changing or known:
            with self.work.store.write(self.work.guard) as tx:
                sources.save_sightings(tx, *(sighting for _, sighting in changing))
                sources.forget_sightings(tx, self.source_id, known)
        for file, sighting in changing:
            self._consider(file, sighting)

    def _sighting(self, file: Listed, last: SightingRow | None) -> SightingRow:
        row = last or SightingRow(source_id=self.source_id, path_hash=digest(file.path), sha256=None)
        if row.stamp != file.stamp:
            row.stamp, row.seen_at, row.changing_since = file.stamp, now(), row.changing_since or now()
        return row

    def _consider(self, file: Listed, sighting: SightingRow) -> None:
        settle_s = self.work.settings.settle_s
        still_s = now().timestamp() - min(sighting.seen_at.timestamp(), file.changed_s or float("inf"))
        changing_s = (now() - (sighting.changing_since or now())).total_seconds()
        if still_s < settle_s and changing_s < _SETTLES_TO_COUNT_AS_GROWING * settle_s:
            self.waiting += 1
        elif (data := self._read(file)) is not None:
            needed_s = settle_s * (_SETTLES_TO_TRUST_A_LAST_LINE if self._in_mid_line(data, sighting) else 1)
            if still_s >= needed_s and len(data) == file.size_bytes:
                sighting.changing_since = None
            self._take(file, whole_lines(data) if sighting.changing_since else data, sighting)

    def _in_mid_line(self, data: bytes, sighting: SightingRow) -> bool:
        """Whether a file is known to grow, and its last line may be one that the logger has yet to end."""
        if sighting.sha256 is None or whole_lines(data) in (data, b""):
            return False
        with self.work.store.read() as tx:
            taken = files.with_hash(tx, sighting.sha256)
        return taken is not None and files.sha256(data[: taken.size_bytes]) == taken.sha256

    def _read(self, file: Listed) -> bytes | None:
        try:
            check_file_size(file.size_bytes, file.path)
            return self.tree.read(file.path)
        except InputError as error:
            self.tree.problems.append(str(error))
        except RefusedError as error:
            self.tree.problems.append(f"{file.path} cannot be read: {error}.")
        except PermissionError:
            self.tree.problems.append(f"{file.path} cannot be read: permission denied.")
        except FileNotFoundError:
            pass
        return None

    def _take(self, file: Listed, data: bytes, sighting: SightingRow) -> None:
        new = []
        if data and (sha := files.sha256(data)) != sighting.sha256:
            folders = (
                [] if self.folder.station_per_file else list(filter(None, dirname(file.path).split("/")))
            )
            naming = folder_fields(folders, basename(file.path), self.work.job.subject)
            request = self.folder.request.model_copy(update=naming)
            path = file.path.removeprefix(self.tree.root).lstrip("/") or basename(file.path)
            new, sighting.sha256 = [kept_for_ingest(self.work, path, data, request)], sha
        with self.work.store.write(self.work.guard) as tx:
            sources.save_sightings(tx, sighting)
            jobs.add(tx, *new)
        self.queued += len(new)
