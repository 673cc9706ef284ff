"""The job that looks at a source."""

from windsite.services.queue.work import Done, Work, after
from windsite.services.sources.definitions import Folder, load_definition
from windsite.services.sources.folders import look_in_folder
from windsite.services.sources.weather import fetch_weather
from windsite.store import sources
from windsite.store.database import Transaction
from windsite.store.models.base import now
from windsite.store.models.jobs import SourceRow


def poll(work: Work) -> Done:
    """Its outcome counts the files `queued`, and those `waiting` until they have stopped changing."""
    with work.store.read() as tx:
        source = sources.get(tx, SourceRow, work.job.payload["source_id"])
    definition = load_definition(source.definition)
    if isinstance(definition, Folder):
        queued, waiting = look_in_folder(work, source, definition)
    else:
        queued, waiting = fetch_weather(work, source, definition), 0

    def then(tx: Transaction) -> None:
        row = sources.get(tx, SourceRow, source.id)
        row.last_run_at = now()
        if waiting:
            row.next_run_at = min(row.next_run_at, after(work.settings.settle_s))

    return Done({"queued": queued, "waiting": waiting}, then)
