"""Keeps credentials out of logs and stored error texts, whichever library repeats them."""

import json
import logging
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import quote, quote_plus, unquote, urlsplit

_SECRET_NAME = re.compile(r"PASSWORD|PASSPHRASE|SECRET|TOKEN|KEY", re.IGNORECASE)
_OUR_PREFIXES = ("WINDSITE_", "AWS_", "FSSPEC_", "PG", "POSTGRES_", "REDIS_")
_IN_URL = re.compile(r"://[^/\s:@]*:(\S+)@")
_SHORTEST = 4
_TALKATIVE = (
    "httpx",
    "httpcore",
    "fsspec",
    "s3fs",
    "botocore",
    "aiobotocore",
    "paramiko",
    "urllib3",
    "apprise",
)


def redact(text: str) -> str:
    forms = {form for s in _secrets() for form in (s, quote(s, ""), quote_plus(s), unquote(s), repr(s)[1:-1])}
    for form in sorted(forms, key=len, reverse=True):
        if len(form) >= _SHORTEST:
            text = text.replace(form, "***")
    return _IN_URL.sub(lambda found: found[0].replace(f":{found[1]}@", ":***@"), text)


def _secrets() -> Iterator[str]:
    for name, value in os.environ.items():
        if not name.startswith(_OUR_PREFIXES):
            continue
        yield from _IN_URL.findall(value)
        if _SECRET_NAME.search(name):
            yield value
        with suppress(ValueError, AttributeError):
            if name == "WINDSITE_WEBHOOK_URL":
                yield from (value, urlsplit(value).query)
                yield from re.findall(r"[^/]{12,}", urlsplit(value).path)
            elif name == "WINDSITE_APPRISE_URLS":
                yield from (*value.split(), *re.findall(r"[^/\s?&=@:]{12,}", value))
            elif value.startswith("{"):
                yield from (str(v) for key, v in json.loads(value).items() if _SECRET_NAME.search(key))


def quieten_clients() -> None:
    """These libraries log whole addresses and headers below the level of a warning."""
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)


class RedactingFormatter(logging.Formatter):
    """Wraps another formatter, so that tracebacks are covered too."""

    def __init__(self, inner: logging.Formatter | None) -> None:
        super().__init__()
        self._inner = inner or logging.Formatter()

    def format(self, record: logging.LogRecord) -> str:
        return redact(self._inner.format(record))
