"""Uploaded files that wait for their preview to be confirmed. They are not in the store."""

import secrets
import shutil
from dataclasses import dataclass, field
from tempfile import TemporaryFile
from threading import Lock
from time import monotonic
from typing import IO

from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.intake.requests import IngestRequest

LIFE_S = 3600.0
MOST_FILES_A_USER = 50


@dataclass
class Staged:
    """The file has no name on disk, so it goes with the process however that ends."""

    key: str
    owner: int
    name: str
    size_bytes: int
    file: IO[bytes]
    request: IngestRequest = field(default_factory=IngestRequest)
    since: float = field(default_factory=monotonic)


class Staging:
    """Each file is private to the user who sent it."""

    def __init__(self, capacity_bytes: int) -> None:
        self._capacity_bytes = capacity_bytes
        self._held: dict[str, Staged] = {}
        self._lock = Lock()

    def add(self, owner: int, name: str, source: IO[bytes]) -> Staged:
        size_bytes = source.seek(0, 2)
        source.seek(0)
        with self._lock:
            self._require_room(owner, name, size_bytes)
            file = TemporaryFile()  # noqa: SIM115 - closed when it is discarded
            shutil.copyfileobj(source, file)
            staged = Staged(secrets.token_urlsafe(16), owner, name, size_bytes, file)
            self._held[staged.key] = staged
        return staged

    def _require_room(self, owner: int, name: str, size_bytes: int) -> None:
        held = self._held.values()
        crowded = sum(each.owner == owner for each in held) >= MOST_FILES_A_USER
        if crowded or sum(each.size_bytes for each in held) + size_bytes > self._capacity_bytes:
            raise UsageError(
                f"There is no room for {name}. Store or discard the files that wait, and send it again."
            )

    def waiting(self, owner: int) -> list[Staged]:
        with self._lock:
            return [each for each in self._held.values() if each.owner == owner]

    def find(self, owner: int, key: str) -> Staged:
        staged = self._held.get(key)
        if staged is None or staged.owner != owner:
            raise _gone()
        return staged

    def read(self, staged: Staged) -> bytes:
        with self._lock:
            if staged.file.closed:
                raise _gone()
            staged.since = monotonic()
            staged.file.seek(0)
            return staged.file.read()

    def discard(self, staged: Staged) -> None:
        with self._lock:
            self._held.pop(staged.key, None)
            staged.file.close()

    def expire(self, life_s: float = LIFE_S) -> None:
        """Discard the files that nobody has looked at for so long."""
        for staged in list(self._held.values()):
            if monotonic() - staged.since >= life_s:
                self.discard(staged)


def _gone() -> NotFoundError:
    return NotFoundError("This file is no longer waiting. If it was not stored, upload it again.")
