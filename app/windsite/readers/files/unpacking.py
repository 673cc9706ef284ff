"""Compressed files and archives, recognised by content and unpacked within the limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO

from windsite.domain.errors import InputError
from windsite.readers import limits

_Stream = IO[bytes] | io.BufferedIOBase
_CHUNK_BYTES = 1 << 22
_SMALL_BYTES = limits.LARGE_BYTES
_OPENERS: dict[bytes, Callable[[IO[bytes]], _Stream]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ\x00": lzma.open,
}


class Unpacker:
    """Unpacks one file, counting all its layers and members against one allowance."""

    def __init__(self, packed_bytes: int) -> None:
        plausible = max(_SMALL_BYTES, packed_bytes * limits.MAX_PACKING_RATIO)
        self._bytes_left = min(plausible, limits.unpacked_bytes.get())
        self._members = 0

    def decompress(self, data: bytes) -> bytes | None:
        """The content of a gzip, bzip2 or xz file, or None for any other."""
        opener = next((opener for magic, opener in _OPENERS.items() if data.startswith(magic)), None)
        return None if opener is None else self._read(data, opener)

    def open_zip(self, data: bytes) -> zipfile.ZipFile:
        with _refusing_damage():
            archive = zipfile.ZipFile(io.BytesIO(data))
        self._members += len(archive.infolist())
        limits.check_count(self._members, limits.MAX_MEMBERS, "members")
        self._require_room(sum(member.file_size for member in archive.infolist()))
        return archive

    def member(self, archive: zipfile.ZipFile, name: str) -> bytes:
        if archive.getinfo(name).flag_bits & 1:
            raise InputError("it is protected by a password. Unpack it first.")
        with _refusing_damage(), archive.open(name) as stream:
            self._require_room(size := archive.getinfo(name).file_size)
            self._bytes_left -= size
            return stream.read(size)

    def _read(self, data: bytes, opener: Callable[[IO[bytes]], _Stream]) -> bytes:
        """Large content is measured before it is kept, so that a refusal takes little memory."""
        packed = io.BytesIO(data)
        with _refusing_damage(), opener(packed) as stream:
            start = stream.read(min(_SMALL_BYTES, self._bytes_left + 1))
            size = len(start)
            while chunk := stream.read(_CHUNK_BYTES):
                size += len(chunk)
                is_bomb = size > packed.tell() * limits.MAX_PACKING_RATIO
                self._require_room(limits.MAX_UNPACKED_BYTES + 1 if is_bomb else size)
            self._require_room(size)
            self._bytes_left -= size
            if size == len(start):
                return start
            del start
            stream.seek(0)
            return stream.read(size)

    def _require_room(self, size_bytes: int) -> None:
        if size_bytes > self._bytes_left:
            self._bytes_left = 0
            raise InputError(
                f"it unpacks to more than the limit, which is {limits.unpacked_bytes.get() / 1e6:,.0f} MB or "
                f"{limits.MAX_PACKING_RATIO} times its packed size. Unpack it and split it."
            )


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def member_names(archive: zipfile.ZipFile) -> list[str]:
    """The archive's files, without the hidden ones that desktops add."""
    names = {member.filename for member in archive.infolist() if member.filename and not member.is_dir()}
    return sorted(n for n in names if "__MACOSX" not in n and not PurePosixPath(n).name.startswith("."))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (
        OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile
    ) as error:  # fmt: skip
        raise InputError(f"it is damaged or cut short ({error}). Download or copy it again.") from error
