"""FTP and FTPS, with the server's own words for what it refuses. It only lists and reads."""

import ftplib
import re
import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from posixpath import basename, dirname, join
from typing import Any

from windsite.domain.errors import InputError
from windsite.services.sources.identity import Identity
from windsite.services.sources.remote import RefusedError

Entry = dict[str, Any]
_IMPLICIT_PORT = 990
_NOT_UNDERSTOOD = ("500", "501", "502", "504")
_ABOUT_ONE_FILE = ("450", "451", "550", "551", "553")
_HINTS = {
    "425": "No data connection could be opened: check that firewalls let the server's passive ports through",
    "521": "The server wants its data connections encrypted: use ftps://",
    "522": "The server refuses this kind of data connection: it may want ftps://, or the other IP version",
}
_UNIX = re.compile(
    r"(?P<kind>[-dlbcps])\S{9,}\s+(?:\S+\s+){1,3}?(?P<size>\d+)\s+"
    r"(?P<time>(?:\S+\s+\d\d?|\d\d?\.?\s+\S+)\s+(?:\d\d?:\d\d|\d{4})|\d{4}-\d\d-\d\d\s+\d\d:\d\d)\s(?P<name>.+)"
)
_DOS = re.compile(
    r"(?P<time>\d{2,4}[-/.]\d\d[-/.]\d{2,4}\s+\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?)\s+"
    r"(?:<(?P<kind>DIR|JUNCTION)>\s+|(?P<size>\d[\d,.]*) )(?P<name>.+)",
    re.IGNORECASE,
)
_KINDS = {"-": "file", "": "file", "d": "directory", "dir": "directory", "junction": "directory", "l": "link"}


class _Secure(ftplib.FTP_TLS):
    """Data connections resume the control connection's session, without which many servers answer 522."""

    identity: Identity
    implicit = False

    def open(self, host: str, port: int) -> None:
        if self.implicit:
            plain = socket.create_connection((host, port), self.timeout)
            self.host, self.af = host, plain.family
            self.sock = self.context.wrap_socket(plain, server_hostname=host)
            self.file = self.sock.makefile("r", encoding=self.encoding)
            self.getresp()
        else:
            self.connect(host, port)
            self.auth()
        self.identity.require_pinned(self.certificate())

    def certificate(self) -> bytes | None:
        return self.sock.getpeercert(binary_form=True) if isinstance(self.sock, ssl.SSLSocket) else None

    def ntransfercmd(self, cmd: str, rest: int | str | None = None) -> tuple[socket.socket, int | None]:
        plain, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        session = self.sock.session if isinstance(self.sock, ssl.SSLSocket) else None
        secure = self.context.wrap_socket(plain, server_hostname=self.host, session=session)
        self.identity.require_pinned(secure.getpeercert(binary_form=True))
        return secure, size


class Ftp:
    """`options` are those of fsspec's FTP file system, whose place this takes."""

    def __init__(self, options: dict[str, Any], identity: Identity) -> None:
        tls, self._has_mlsd, self.warning = options.get("tls"), True, None
        host, port = options["host"], int(options.get("port") or 21)
        settings = {"timeout": options["timeout"], "encoding": options.get("encoding", "utf-8")}
        self._ftp = _Secure(context=identity.tls_context(), **settings) if tls else ftplib.FTP(**settings)
        try:
            if isinstance(self._ftp, _Secure):
                self._ftp.identity = identity
                self._ftp.implicit = isinstance(tls, str) or port == _IMPLICIT_PORT
                self._ftp.open(host, port)
                self.warning = identity.warning(self._ftp.certificate())
            else:
                self._ftp.connect(host, port)
            self._ftp.login(*(options.get(key) or "" for key in ("username", "password", "acct")))
            if isinstance(self._ftp, _Secure):
                self._ftp.prot_p()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._ftp.close()

    def ls(self, folder: str, detail: bool = True) -> list[Entry]:
        """From inside the folder, since servers misread spaces and stars in an argument."""
        with _refusals():
            self._ftp.cwd(folder)
            found = self._listing()
        named = [entry | {"name": join(folder, entry["name"])} for entry in found if entry["name"].strip(".")]
        return [self._followed(entry) if entry["type"] == "link" else entry for entry in named]

    def _listing(self) -> list[Entry]:
        lines: list[str] = []
        try:
            if self._has_mlsd:
                return [_from_facts(basename(name), facts) for name, facts in self._ftp.mlsd()]
            self._ftp.retrlines("LIST", lines.append)
        except (ftplib.error_perm, ftplib.error_temp) as reply:
            if self._has_mlsd and str(reply).startswith(_NOT_UNDERSTOOD):
                self._has_mlsd = False
                return self._listing()
            if not re.match(r"(?i)[45]50 no files", str(reply)):  # Some servers' word for an empty folder.
                raise
        return [_from_line(line) for line in lines if not re.fullmatch(r"(?i)(total \S+)?\s*", line)]

    def _followed(self, link: Entry) -> Entry:
        path = link["name"]
        with suppress(ftplib.error_perm):
            self._ftp.cwd(path)
            if (real := self._ftp.pwd()) != path:
                return link | {"type": "directory", "real": real, "linked": True}
            return link | {"problem": "is a link to a folder that the server does not name"}
        with suppress(ftplib.error_perm):
            self._ftp.voidcmd("TYPE I")
            link = link | {"type": "file", "size": self._ftp.size(path)}
            link["modify"] = self._ftp.sendcmd(f"MDTM {path}")
        return link if link["type"] == "file" else link | {"problem": "is a link that leads nowhere"}

    def cat_file(self, path: str) -> bytes:
        """A 550 may mean that the file is gone, or that it is forbidden or locked. Only a listing tells."""
        data = bytearray()
        try:
            with _refusals():
                self._ftp.retrbinary(f"RETR {path}", data.extend, 2**16)
        except RefusedError:
            if all(entry["name"] != path for entry in self.ls(dirname(path))):
                raise FileNotFoundError(path) from None
            raise
        return bytes(data)


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise InputError(
            'The server\'s file names are not UTF-8. Put {"encoding": "latin-1"} in the source\'s OPTIONS.'
        ) from None
    except ftplib.Error as error:
        reply = " ".join(str(error).split()).rstrip(".")
        said = ". ".join(filter(None, [f'the server answered "{reply}"', _HINTS.get(reply[:3])]))
        raise (RefusedError if reply.startswith(_ABOUT_ONE_FILE) else ConnectionError)(said) from None


def _from_facts(name: str, facts: dict[str, str]) -> Entry:
    """RFC 3659. Every fact is optional, and `unique` is the same for all the names of one folder."""
    kind = facts.get("type", "file").lower()
    known = "link" if "link" in kind else {"file": "file", "dir": "directory"}.get(kind, "")
    size = int(facts["size"]) if facts.get("size", "").isdigit() else None
    if known == "file" and size is None:
        known = "link"  # Which is asked for its size.
    real = {"real": facts["unique"]} if known == "directory" and "unique" in facts else {}
    return {"name": name, "type": known, "size": size, "modify": facts.get("modify", ""), **real}


def _from_line(line: str) -> Entry:
    """A line of `ls -l`, or of DOS's `dir`."""
    found = _DOS.fullmatch(line) or _UNIX.fullmatch(line)
    if found is None:
        raise RefusedError(f"a line of its listing is in no known style: {line[:100]!r}")
    kind = _KINDS.get((found["kind"] or "").lower(), "")
    name = found["name"].partition(" -> ")[0] if kind == "link" else found["name"]
    size = int(re.sub(r"\D", "", found["size"] or "0"))
    return {"name": name, "type": kind, "size": size, "modify": " ".join(found["time"].split())}
