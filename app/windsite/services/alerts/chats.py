"""Alerts to Teams, Discord and the other services that Apprise knows. Their URLs are secrets."""

import logging
import re
import uuid

from windsite.domain.errors import UsageError
from windsite.services.queue.environment import Environment
from windsite.services.queue.work import Done, PassingError, Work
from windsite.store.jobs import NewJob
from windsite.store.names import digest, tidy

_LONGEST = 1700  # Discord refuses more than 2,000 characters, the title included.
_MORE = "… `windsite alerts` lists the rest."


def _urls(settings: Environment) -> dict[str, str]:
    """Each under a mark by which a job can name it."""
    urls = settings.apprise_urls.get_secret_value().split() if settings.apprise_urls else []
    return {digest(url)[:8]: url for url in urls}


def chat_jobs(settings: Environment, subject: str, text: str) -> list[NewJob]:
    """One for each service, so that one which is down does not make the others repeat."""
    text = _inert(text)
    text = text if len(text) <= _LONGEST else text[: _LONGEST - len(_MORE)] + _MORE
    return [
        NewJob("chat", uuid.uuid4().hex, tidy(subject), {"to": mark, "text": text})
        for mark in _urls(settings)
    ]


def _inert(text: str) -> str:
    """A space of no width keeps a name from becoming a mention or a link."""
    return re.sub(r"(?<!\w)@|<|\](?=\()", "\\g<0>\u200b", text)


def notify(work: Work) -> Done:
    import apprise

    url = _urls(work.settings).get(work.job.payload["to"])
    if url is None:
        raise UsageError("Its address is not in this worker's WINDSITE_APPRISE_URLS.")
    service = apprise.Apprise.instantiate(url)
    if service is None:
        place = list(_urls(work.settings).values()).index(url) + 1
        raise UsageError(f"Address {place} in WINDSITE_APPRISE_URLS is not one that Apprise knows.")
    with apprise.LogCapture(level=logging.WARNING, fmt="%(message)s") as log:  # type: ignore[no-untyped-call]
        title, text = _inert(work.job.subject), work.job.payload["text"]
        if not apprise.Apprise(service).notify(text, title, body_format=apprise.NotifyFormat.TEXT):
            raise PassingError(f"{service.service_name} did not take the alert. {tidy(log.getvalue())}")
    return Done()
