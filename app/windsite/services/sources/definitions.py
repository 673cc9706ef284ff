"""What a source is: a watched folder, a mailbox, or a point in a weather service."""

import re
from datetime import date
from typing import Any, Literal
from urllib.parse import urlsplit

from pydantic import Field

from windsite.domain.errors import UsageError
from windsite.domain.settings import Strict
from windsite.services.disk import absolute, exists
from windsite.services.intake.requests import IngestRequest
from windsite.services.sources.identity import Identity
from windsite.store.names import slug_for

CellSelection = Literal["land", "sea", "nearest"]
_WITH_IDENTITY = ("ftp", "ftps", "sftp", "ssh", "imap", "imaps")


class Folder(Strict):
    """`location` is an absolute path or an fsspec URL. `pattern` is a glob for the files' names."""

    kind: Literal["folder"] = "folder"
    location: str
    pattern: str = "*"
    station_per_file: bool = False
    request: IngestRequest = IngestRequest()
    identity: Identity = Identity()


class Mailbox(Strict):
    """`location` is imaps://host/folder, or imap:// for STARTTLS. A sender is an address or an @domain."""

    kind: Literal["mailbox"] = "mailbox"
    location: str
    senders: tuple[str, ...]
    pattern: str = "*"
    station_per_file: bool = False
    request: IngestRequest = IngestRequest()
    identity: Identity = Identity()

    def allows(self, sender: str) -> bool:
        return "@" in sender and not {sender, f"@{sender.rpartition('@')[2]}"}.isdisjoint(self.senders)


class WeatherPoint(Strict):
    """Hourly values from `since` on. `cell_selection` is Open-Meteo's, which by itself prefers land."""

    kind: Literal["nasa-power", "open-meteo"]
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    since: date | None = None
    cell_selection: CellSelection | None = None
    request: IngestRequest = IngestRequest()

    @property
    def location(self) -> str:
        return f"{self.latitude:g}, {self.longitude:g}"


Definition = Folder | Mailbox | WeatherPoint


def load_definition(document: dict[str, Any]) -> Definition:
    if document["kind"] == "folder":
        return Folder(**{"identity": Identity(check=None)} | document)
    return Mailbox(**document) if document["kind"] == "mailbox" else WeatherPoint(**document)


def protocol_of(location: str) -> str:
    return location.partition("://")[0].lower() if "://" in location else "file"


def is_mailbox(location: str) -> bool:
    return protocol_of(location) in ("imap", "imaps")


def checked_options(definition: Definition) -> Definition:
    """With what can be changed later in its stored form."""
    if isinstance(definition, WeatherPoint):
        if definition.cell_selection and definition.kind != "open-meteo":
            raise UsageError("--cell-selection is for open-meteo.")
        return definition
    identity = definition.identity.checked()
    if (identity.fingerprint or identity.trust_file) and protocol_of(
        definition.location
    ) not in _WITH_IDENTITY:
        raise UsageError("--fingerprint and --trust-file are for sftp://, ftps:// and imaps://.")
    if is_mailbox(definition.location) != isinstance(definition, Mailbox):
        raise UsageError("A mailbox is given as imaps://host/folder, with --sender.")
    senders = {"senders": _checked_senders(definition.senders)} if isinstance(definition, Mailbox) else {}
    return definition.model_copy(update={"identity": identity, **senders})


def _checked_senders(senders: tuple[str, ...]) -> tuple[str, ...]:
    if not senders or not all(re.fullmatch(r"[^\s@<>,*]*@[\w.-]+", sender.strip()) for sender in senders):
        raise UsageError(
            "A mailbox needs --sender, as logger@example.org or @example.org, for each that it trusts."
        )
    return tuple(sorted({sender.strip().lower() for sender in senders}))


def variable_prefix(source: str) -> str:
    """The start of the names of the environment variables that hold a source's credentials."""
    return f"WINDSITE_SOURCE_{slug_for(source, lambda _: False).upper().replace('-', '_')}_"


def checked_location(location: str, source: str) -> str:
    """An absolute path, or a URL with nothing secret in it. A refusal never repeats the URL."""
    if "://" not in location:
        path = absolute(location)
        if not (location and exists(path) and path.is_dir()):
            what = "The location" if "@" in location else repr(location)
            raise UsageError(f"{what} is not a folder. Give a folder, a URL, nasa-power or open-meteo.")
        return str(path)
    prefix = variable_prefix(source)
    if re.search(r"://[^/]*:.*@|[?#]", location) or re.search("(?i)://[^/@]*%3a[^/]*@", location):
        raise UsageError(
            "A source's URL is stored, so it must hold no password, query or token. "
            f"Set {prefix}USER and {prefix}PASSWORD in the workers' environment instead."
        )
    _check_protocol(location)
    return location


def _check_protocol(url: str) -> None:
    import fsspec

    try:
        parts = urlsplit(url)
        _ = parts.port
        if "::" in url.partition("://")[0] and re.search(r"(?i)::(sftp|ssh|ftp)://", url):
            raise UsageError("Give the server's own URL. Behind another, its identity cannot be checked.")
        if parts.scheme in _WITH_IDENTITY and not parts.hostname:
            raise ValueError("no host")
        if parts.scheme not in ("ftps", "imap", "imaps"):
            fsspec.get_filesystem_class(parts.scheme)
    except ValueError:
        raise UsageError("The URL is not one that fsspec knows, such as ftp://host:21/folder.") from None
    except ImportError:
        extra = {"s3": "'windsite[s3]'", "sftp": "'windsite[sftp]'", "ssh": "'windsite[sftp]'"}
        remedy = f"pip install {extra[parts.scheme]}" if parts.scheme in extra else "see fsspec's manual"
        raise UsageError(f"{parts.scheme}:// needs a package that is not installed: {remedy}.") from None
