"""Lists and reads a watched folder through fsspec. Nothing there is ever written, moved or deleted."""

import json
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from posixpath import basename
from typing import Any

from windsite.domain.errors import UsageError
from windsite.services.intake.batches import is_hidden
from windsite.services.sources.definitions import variable_prefix

_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")
_VERSION_KEYS = ("size", "mtime", "modify", "LastModified", "ETag", "last_modified", "updated")
_DEEPEST = 20


@dataclass(frozen=True)
class Listed:
    """`stamp` changes when the file does. `changed_s` is its time since 1970, known only on a local disk."""

    path: str
    size_bytes: int
    stamp: str
    changed_s: float | None


@dataclass
class Tree:
    """`problems` names the folders below the root that could not be listed."""

    system: Any
    root: str
    local: bool
    problems: list[str]

    def files(self, pattern: str, skip: Collection[str]) -> list[Listed]:
        """`skip` holds real local paths."""
        found = self._walk(self.root, {*skip, os.path.realpath(self.root)}, 0)
        return [file for file in found if fnmatchcase(basename(file.path).lower(), pattern.lower())]

    def _walk(self, folder: str, skip: set[str], depth: int) -> Iterator[Listed]:
        for entry in sorted(self._entries(folder), key=lambda entry: entry["name"]):
            path = entry["name"].rstrip("/")
            name, real = basename(path), os.path.realpath(path) if self.local else None
            if path == folder.rstrip("/") or real in skip or is_hidden(name):
                continue
            if entry["type"] == "directory" and depth < _DEEPEST:
                skip.update(filter(None, [real]))
                try:
                    yield from self._walk(path, skip, depth + 1)
                except PermissionError:
                    self.problems.append(f"{path} cannot be listed: permission denied.")
                except FileNotFoundError:
                    continue
            elif entry["type"] == "file" and not name.lower().endswith(_UNFINISHED):
                stamp = " ".join(str(entry[key]) for key in _VERSION_KEYS if key in entry)
                yield Listed(path, int(entry["size"] or 0), stamp, entry["changed_s"] if self.local else None)

    def _entries(self, folder: str) -> Iterator[dict[str, Any]]:
        if not self.local:
            yield from self.system.ls(folder, detail=True)
            return
        for path in self.system.ls(folder, detail=False):
            with suppress(OSError):  # It has gone since, or is a broken link.
                stat = os.stat(path)  # noqa: PTH116
                kind = "directory" if self.system.isdir(path) else "file" if self.system.isfile(path) else ""
                changed_s = max(stat.st_mtime, stat.st_ctime)
                yield {
                    "name": path,
                    "type": kind,
                    "size": stat.st_size,
                    "mtime": changed_s,
                    "changed_s": changed_s,
                }

    def read(self, path: str) -> bytes:
        return bytes(self.system.cat_file(path))


@contextmanager
def open_tree(location: str, source: str, timeout_s: float) -> Iterator[Tree]:
    import fsspec

    protocol = location.partition("://")[0].lower() if "://" in location else "file"
    options = _options(protocol, variable_prefix(source), timeout_s)
    system, root = fsspec.url_to_fs(location, skip_instance_cache=True, **options)
    try:
        yield Tree(system, root, protocol in ("file", "local"), [])
    finally:
        for connection in ("ftp", "client") if protocol in ("ftp", "sftp", "ssh") else ():
            with suppress(Exception):
                getattr(system, connection).close()


def _options(protocol: str, prefix: str, timeout_s: float) -> dict[str, Any]:
    names = ("key", "secret") if protocol == "s3" else ("username", "password")
    values = os.environ.get(f"{prefix}USER"), os.environ.get(f"{prefix}PASSWORD")
    credentials = {name: value for name, value in zip(names, values, strict=True) if value}
    ssh = dict.fromkeys(("timeout", "banner_timeout", "auth_timeout", "channel_timeout"), timeout_s)
    time_outs: dict[str, dict[str, Any]] = {
        "ftp": {"timeout": timeout_s},
        "sftp": ssh,
        "ssh": ssh,
        "s3": {"config_kwargs": {"connect_timeout": timeout_s, "read_timeout": timeout_s}},
    }
    try:
        return {
            **time_outs.get(protocol, {}),
            **credentials,
            **json.loads(os.environ.get(f"{prefix}OPTIONS") or "{}"),
        }
    except (ValueError, TypeError):
        raise UsageError(f'{prefix}OPTIONS must be a JSON object, such as {{"tls": true}}.') from None
