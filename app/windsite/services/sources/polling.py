"""The job that looks at a source."""

import shlex

from windsite.domain.errors import InputError
from windsite.services.queue.work import Done, Work, after
from windsite.services.sources.definitions import Folder, Mailbox, load_definition
from windsite.services.sources.folders import look_in_folder
from windsite.services.sources.handover import Look
from windsite.services.sources.weather import fetch_weather
from windsite.store import sources
from windsite.store.database import Transaction
from windsite.store.models.base import now
from windsite.store.models.jobs import SourceRow


def poll(work: Work) -> Done:
    with work.store.read() as tx:
        source = sources.get(tx, SourceRow, work.job.payload["source_id"])
    try:
        look = _look(work, source)
    except InputError as error:
        raise InputError(_addressed(str(error), source)) from None

    def then(tx: Transaction) -> None:
        row = sources.get(tx, SourceRow, source.id)
        row.last_run_at = now()
        if look.waiting:
            row.next_run_at = min(row.next_run_at, after(work.settings.settle_s))
        if look.warning and row.definition == source.definition:
            row.progress = {"warning": _addressed(look.warning, source)}

    return Done({"queued": look.queued, "waiting": look.waiting, "notes": look.notes}, then)


def _look(work: Work, source: SourceRow) -> Look:
    definition = load_definition(source.definition)
    if isinstance(definition, Folder):
        return look_in_folder(work, source, definition)
    if isinstance(definition, Mailbox):
        from windsite.services.sources.mailboxes import look_in_mailbox

        return look_in_mailbox(work, source, definition)
    return Look(fetch_weather(work, source, definition))


def _addressed(advice: str, source: SourceRow) -> str:
    """So that the command in it can be run as it stands."""
    return advice.replace("sources set SOURCE", f"sources set {shlex.quote(source.name)}")
