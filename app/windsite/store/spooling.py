"""Bytes that wait their turn. Large ones wait on disk, so that they leave room for a file's numbers."""

import tempfile
import weakref
from contextlib import suppress
from typing import IO

LARGE_BYTES = 1 << 26


class Spool:
    """Slice it to get bytes. Where there is no room for a temporary file, they stay in memory."""

    def __init__(self, data: bytes) -> None:
        self._size_bytes = len(data)
        self._held: bytes | IO[bytes] = data
        if self.is_large:
            with suppress(OSError):
                self._held = self._on_disk(data)

    @property
    def is_large(self) -> bool:
        return self._size_bytes > LARGE_BYTES

    def __len__(self) -> int:
        return self._size_bytes

    def __getitem__(self, part: slice) -> bytes:
        if isinstance(self._held, bytes):
            return self._held[part]
        start, stop, _ = part.indices(self._size_bytes)
        self._held.seek(start)
        return self._held.read(max(stop - start, 0))

    def _on_disk(self, data: bytes) -> IO[bytes]:
        file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, _discard, file)
        file.write(data)
        file.flush()
        return file


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # Closing tries again to write what found no room.
        file.close()
