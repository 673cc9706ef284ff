"""What a source is: a watched folder, or a point in a weather service."""

import re
from datetime import date
from typing import Any, Literal
from urllib.parse import urlsplit

from pydantic import Field

from windsite.domain.errors import UsageError
from windsite.domain.settings import Strict
from windsite.services.disk import absolute, exists
from windsite.services.intake.requests import IngestRequest
from windsite.store.names import slug_for


class Folder(Strict):
    """`location` is an absolute path or an fsspec URL. `pattern` is a glob for the files' names."""

    kind: Literal["folder"] = "folder"
    location: str
    pattern: str = "*"
    station_per_file: bool = False
    request: IngestRequest = IngestRequest()


class WeatherPoint(Strict):
    """Hourly values from `since` on."""

    kind: Literal["nasa-power", "open-meteo"]
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    since: date | None = None
    request: IngestRequest = IngestRequest()

    @property
    def location(self) -> str:
        return f"{self.latitude:g}, {self.longitude:g}"


Definition = Folder | WeatherPoint


def load_definition(document: dict[str, Any]) -> Definition:
    return Folder(**document) if document["kind"] == "folder" else WeatherPoint(**document)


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
        fsspec.get_filesystem_class(parts.scheme)
    except ValueError:
        raise UsageError("The URL is not one that fsspec knows, such as ftp://host:21/folder.") from None
    except ImportError:
        extra = {"s3": "'windsite[s3]'", "sftp": "'windsite[sftp]'", "ssh": "'windsite[sftp]'"}
        remedy = f"pip install {extra[parts.scheme]}" if parts.scheme in extra else "see fsspec's manual"
        raise UsageError(f"{parts.scheme}:// needs a package that is not installed: {remedy}.") from None
