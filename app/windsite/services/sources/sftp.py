"""SFTP, with a check of the host key and a time limit on every wait. It only lists and reads."""

import io
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from posixpath import join
from typing import Any

import paramiko

from windsite.domain.errors import InputError, UsageError
from windsite.services.sources.identity import Identity, fingerprint_of
from windsite.services.sources.remote import RefusedError

_WAITS = ("timeout", "banner_timeout", "auth_timeout", "channel_timeout")
_NOT_FOR_PARAMIKO = ("host", "temppath", "host_key_policy")


class _Unknown(paramiko.MissingHostKeyPolicy):  # type: ignore[misc]
    """Decides on a key that no known_hosts file has."""

    def __init__(self, identity: Identity) -> None:
        self.identity = identity

    def missing_host_key(self, client: Any, hostname: str, key: Any) -> None:
        self.identity.require_pinned(key.asbytes())
        if self.identity.check and not self.identity.fingerprint:
            raise InputError(
                f"The host key of {hostname} is not known. If its owner confirms it, run "
                f"`windsite sources set SOURCE --fingerprint {fingerprint_of(key.asbytes())}`."
            )


class Sftp:
    """`options` are those of fsspec's SFTP file system, whose place this takes."""

    def __init__(self, options: dict[str, Any], identity: Identity) -> None:
        self._client, timeout_s = paramiko.SSHClient(), options["timeout"]
        given = {key: value for key, value in options.items() if key not in _NOT_FOR_PARAMIKO}
        try:
            self._connect(options["host"], dict.fromkeys(_WAITS, timeout_s) | given, identity)
            self.warning = identity.warning(self._client.get_transport().get_remote_server_key().asbytes())
            self._sftp = self._opened(timeout_s)
        except BaseException:
            self.close()
            raise

    def _connect(self, host: str, options: dict[str, Any], identity: Identity) -> None:
        if identity.check and not identity.fingerprint:
            try:
                self._client.load_system_host_keys(identity.trust_file)
            except (OSError, ValueError, paramiko.hostkeys.InvalidHostKey):
                raise UsageError(
                    f"{identity.trust_file or 'known_hosts'} cannot be read as host keys."
                ) from None
        self._client.set_missing_host_key_policy(_Unknown(identity))
        try:
            self._client.connect(host, **options)
        except paramiko.BadHostKeyException as error:
            raise InputError(
                f"The host key of {host} has changed, to {fingerprint_of(error.key.asbytes())}. If its owner "
                "confirms that, give it to `windsite sources set SOURCE --fingerprint`."
            ) from None

    def _opened(self, timeout_s: float) -> Any:
        """Paramiko puts no limit on the start of a session, so a timer ends the connection."""
        timer = threading.Timer(timeout_s, self.close)
        timer.start()
        try:
            sftp = self._client.open_sftp()
        finally:
            timer.cancel()
        sftp.get_channel().settimeout(timeout_s)
        return sftp

    def close(self) -> None:
        self._client.close()

    def ls(self, folder: str, detail: bool = True) -> list[dict[str, Any]]:
        with _refusals():
            found = self._sftp.listdir_attr(folder)
        return [self._entry(join(folder, each.filename), each) for each in found]

    def real(self, path: str) -> str:
        return str(self._sftp.normalize(path))

    def _entry(self, path: str, found: Any) -> dict[str, Any]:
        if linked := stat.S_ISLNK(found.st_mode or 0):
            try:
                with _refusals():
                    found = self._sftp.stat(path)
            except (FileNotFoundError, PermissionError, RefusedError):
                return {"name": path, "type": "link", "problem": "is a link that leads nowhere"}
        mode = stat.S_IFMT(found.st_mode or 0) or stat.S_IFREG
        kind = {stat.S_IFDIR: "directory", stat.S_IFREG: "file"}.get(mode, "")
        real = {"real": self.real(path), "linked": linked} if kind == "directory" else {}
        return {"name": path, "type": kind, "size": found.st_size, "mtime": found.st_mtime, **real}

    def cat_file(self, path: str) -> bytes:
        with io.BytesIO() as data, _refusals():
            self._sftp.getfo(path, data)
            return data.getvalue()


@contextmanager
def _refusals() -> Iterator[None]:
    """Paramiko gives the server's general failure as a bare OSError without a number."""
    try:
        yield
    except OSError as error:
        if type(error) is OSError and error.errno is None and "closed" not in str(error):
            raise RefusedError(f'the server answered "{error}"') from None
        raise
