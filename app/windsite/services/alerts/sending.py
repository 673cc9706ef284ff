"""The jobs that send a mail or call the webhook. Each is retried by itself until it gets through."""

import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from windsite.domain.errors import UsageError
from windsite.services.alerts import chats, smtp
from windsite.services.queue import http
from windsite.services.queue.environment import environment
from windsite.services.queue.work import Done, PassingError, Work
from windsite.store.jobs import NewJob
from windsite.store.models.alerts import AlertRow
from windsite.store.names import tidy

_TITLES = {
    "late": "late data",
    "sensor": "failed sensor",
    "recovery": "low recovery",
    "group": "change of group",
    "finding": "finding in the data",
    "upgrade": "figures moved by an upgrade",
    "conflict": "conflicting values",
    "name": "station named after a date or a common word",
    "identity": "server not checked",
    "source": "failing source",
    "job": "failed job",
}


def mail_job(recipients: Sequence[str], subject: str, text: str, attachment: Path | None = None) -> NewJob:
    payload = {"to": list(recipients), "text": text, "attachment": attachment and str(attachment)}
    return NewJob("mail", uuid.uuid4().hex, tidy(subject), payload)


def alert_jobs(changed: Sequence[AlertRow]) -> list[NewJob]:
    """One message on each channel that is set, however many alerts there are."""
    settings, new = environment(), []
    if not changed:
        return []
    subject = f"Windsite: {_heading(changed[0])}" + (f", and {len(changed) - 1} more" if changed[1:] else "")
    text = "\n\n".join(
        f"{_heading(row)}\n{'Was: ' if row.cleared_at else ''}{row.message}" for row in changed
    )
    if settings.alert_to:
        new.append(
            mail_job([word.strip() for word in settings.alert_to.split(",") if word.strip()], subject, text)
        )
    if settings.webhook_url:
        key = uuid.uuid4().hex
        # Chat services read `text`, and take <...> in it for links and mentions.
        plain = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        new.append(
            NewJob(
                "webhook",
                key,
                tidy(subject),
                {"id": key, "text": plain, "alerts": list(map(_event, changed))},
            )
        )
    return new + chats.chat_jobs(settings, subject, text)


def _heading(row: AlertRow) -> str:
    return f"{'Cleared: ' if row.cleared_at else ''}{row.subject}: {_TITLES[row.kind]}"


def _event(row: AlertRow) -> dict[str, Any]:
    return {
        "id": row.id,
        "state": "cleared" if row.cleared_at else "raised",
        "kind": row.kind,
        "subject": row.subject,
        "message": row.message,
        "at": (row.cleared_at or row.raised_at).isoformat(),
    }


def mail(work: Work) -> Done:
    job = work.job
    attachment = Path(job.payload["attachment"]) if job.payload["attachment"] else None
    letter = smtp.Letter(job.key, job.payload["to"], job.subject, job.payload["text"], attachment)
    return Done({"refused": smtp.send(letter, work.settings)})


def call_webhook(work: Work) -> Done:
    url = work.settings.webhook_url
    if url is None:
        raise UsageError("WINDSITE_WEBHOOK_URL is not set for this worker.")
    reply = http.request(
        "The webhook", "POST", url.get_secret_value(), work.settings.timeout_s, json=work.job.payload
    )
    if not 200 <= reply.status < 300:
        raise PassingError(f"The webhook answered {reply.status}.", reply.wait_s)
    return Done()
