"""What the servers of every protocol have in common."""

import os
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from windsite.domain.errors import InputError, WindsiteError
from windsite.services.queue.work import LeaseLostError, PassingError
from windsite.services.sources.definitions import variable_prefix
from windsite.services.sources.identity import TO_TRUST


class RefusedError(Exception):
    """A server will not give one file or folder, though it may give the others."""


def login(source: str) -> tuple[str | None, str | None]:
    prefix = variable_prefix(source)
    return os.environ.get(f"{prefix}USER"), os.environ.get(f"{prefix}PASSWORD")


@contextmanager
def explained(location: str, timeout_s: float) -> Iterator[None]:
    """Each protocol's library has faults of its own."""
    try:
        yield
    except (WindsiteError, LeaseLostError):
        raise
    except ssl.SSLCertVerificationError as error:
        cause = error.verify_message.rstrip(".")
        raise InputError(f"The certificate of {location} is not trusted: {cause}. {TO_TRUST}") from None
    except TimeoutError:
        raise PassingError(f"{location} cannot be read: it was silent for {timeout_s:g} s.") from None
    except Exception as error:
        said = "it does not exist" if isinstance(error, FileNotFoundError) else str(error) or repr(error)
        raise PassingError(f"{location} cannot be read: {said.rstrip('.')}.") from None
