"""Lists and reads a watched folder. Nothing there is ever written, moved or deleted."""

import json
import os
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from posixpath import basename
from typing import Any

from windsite.domain.errors import UsageError
from windsite.services.intake.batches import is_hidden
from windsite.services.sources.definitions import Folder, protocol_of, variable_prefix
from windsite.services.sources.remote import RefusedError, login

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
    """`system` lists and reads as fsspec's do. `problems` names what is below the root and cannot be had.

    An entry of a folder may give its `real` identity, so that links lead to no folder twice.
    """

    system: Any
    root: str
    local: bool
    problems: list[str]
    real_root: str = ""
    warning: str | None = None

    def files(self, pattern: str, skip: Collection[str]) -> list[Listed]:
        """`skip` holds real local paths."""
        seen = {*skip, os.path.realpath(self.root)} if self.local else {self.real_root or self.root}
        return list(self._walk(self.root, pattern.lower(), seen, 0))

    def _walk(self, folder: str, pattern: str, skip: set[str], depth: int) -> Iterator[Listed]:
        for entry in sorted(
            self._entries(folder), key=lambda entry: (entry.get("linked", False), entry["name"])
        ):
            path = entry["name"].rstrip("/")
            name, real = (
                basename(path).lower(),
                os.path.realpath(path) if self.local else entry.get("real", path),
            )
            if path == folder.rstrip("/") or real in skip or is_hidden(name):
                continue
            if entry["type"] == "directory":
                skip.add(real)
                yield from self._below(path, pattern, skip, depth + 1)
            elif not fnmatchcase(name, pattern) or name.endswith(_UNFINISHED):
                continue
            elif "problem" in entry:
                self.problems.append(f"{path} {entry['problem']}.")
            elif entry["type"] == "file":
                stamp = " ".join(str(entry[key]) for key in _VERSION_KEYS if key in entry)
                yield Listed(path, int(entry["size"] or 0), stamp, entry["changed_s"] if self.local else None)

    def _below(self, folder: str, pattern: str, skip: set[str], depth: int) -> Iterator[Listed]:
        try:
            if depth > _DEEPEST:
                raise RefusedError(f"it lies more than {_DEEPEST} folders deep")
            yield from self._walk(folder, pattern, skip, depth)
        except PermissionError:
            self.problems.append(f"{folder} cannot be listed: permission denied.")
        except RefusedError as error:
            self.problems.append(f"{folder} cannot be listed: {error}.")
        except FileNotFoundError:
            return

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
def open_tree(folder: Folder, source: str, timeout_s: float) -> Iterator[Tree]:
    """FTP and SFTP have clients of our own, since fsspec's hide refusals and cannot check who answers."""
    import fsspec

    protocol = protocol_of(folder.location)
    options = _options(protocol, source, timeout_s)
    if protocol not in ("ftp", "ftps", "sftp", "ssh"):
        system, root = fsspec.url_to_fs(folder.location, skip_instance_cache=True, **options)
        yield Tree(system, root, protocol in ("file", "local"), [])
        return
    address = fsspec.utils.infer_storage_options(folder.location)
    root = "/" + address["path"].strip("/")
    options = {key: address[key] for key in ("host", "port", "username") if key in address} | options
    if protocol in ("ftp", "ftps"):
        from windsite.services.sources.ftp import Ftp

        secure = protocol == "ftps" or folder.identity.fingerprint or folder.identity.trust_file
        with closing(Ftp(options | {"tls": options.get("tls") or bool(secure)}, folder.identity)) as ftp:
            yield Tree(ftp, root, False, [], warning=ftp.warning)
    else:
        from windsite.services.sources.sftp import Sftp

        with closing(Sftp(options, folder.identity)) as sftp:
            yield Tree(sftp, root, False, [], sftp.real(root), sftp.warning)


def _options(protocol: str, source: str, timeout_s: float) -> dict[str, Any]:
    names, prefix = (
        ("key", "secret") if protocol == "s3" else ("username", "password"),
        variable_prefix(source),
    )
    credentials = {name: value for name, value in zip(names, login(source), strict=True) if value}
    time_outs: dict[str, dict[str, Any]] = {
        **{name: {"timeout": timeout_s} for name in ("ftp", "ftps", "sftp", "ssh")},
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
