"""One HTTP request, with a time limit and faults that never repeat its address."""

import time
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any

from windsite import __version__
from windsite.domain.errors import UsageError
from windsite.services.queue.work import PassingError

_LARGEST_BYTES = 50_000_000
_LONGEST_WAIT_S = 86400


@dataclass(frozen=True)
class Reply:
    """`wait_s` is what Retry-After asks for, up to a day."""

    status: int
    body: bytes
    wait_s: float


def request(title: str, method: str, url: str, timeout_s: float, **arguments: Any) -> Reply:
    import httpx

    deadline, body = time.monotonic() + timeout_s, bytearray()
    headers = {"User-Agent": f"windsite/{__version__}"}
    try:
        with httpx.stream(method, url, headers=headers, timeout=timeout_s, **arguments) as response:
            for chunk in response.iter_bytes():
                body += chunk
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("the reply trickles")
                if len(body) > _LARGEST_BYTES:
                    raise PassingError(f"{title} sent over {_LARGEST_BYTES / 1e6:.0f} MB.")
            return Reply(response.status_code, bytes(body), _wait_s(response.headers.get("Retry-After", "")))
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        raise UsageError(f"The address set for {title} is not an http or https URL.") from None
    except httpx.TimeoutException:
        raise PassingError(f"{title} did not answer within {timeout_s:g} s.") from None
    except httpx.HTTPError as error:
        raise PassingError(f"{title} cannot be reached: {str(error).rstrip('.') or repr(error)}.") from None


def _wait_s(retry_after: str) -> float:
    """Seconds or a date, as RFC 9110 allows."""
    wait_s = 0.0
    with suppress(ValueError, OverflowError):
        numeric = retry_after.strip().isdigit()
        wait_s = (
            float(retry_after) if numeric else parsedate_to_datetime(retry_after).timestamp() - time.time()
        )
    return min(max(wait_s, 0), _LONGEST_WAIT_S)
