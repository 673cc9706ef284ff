"""Adding, listing, changing, running and removing sources."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from windsite.domain.errors import UsageError
from windsite.services.queue.cron import next_time
from windsite.services.queue.queueing import add_job, commit_and_publish
from windsite.services.sources.definitions import (
    Definition,
    Mailbox,
    WeatherPoint,
    checked_location,
    checked_options,
    load_definition,
    variable_prefix,
)
from windsite.services.sources.identity import Identity
from windsite.store import jobs, sources
from windsite.store.database import Store, Transaction
from windsite.store.jobs import NewJob
from windsite.store.models.base import now
from windsite.store.models.jobs import SourceRow
from windsite.store.names import digest, required

_EVERY_MINUTE = "* * * * *"
_EVERY_TEN_MINUTES = "*/10 * * * *"


@dataclass(frozen=True)
class Source:
    """`last_run_at` is that of its last success, and `problem` says what has gone wrong since.

    With `replace` its values overrule stored ones. `warning` says so if its server goes unchecked.
    """

    name: str
    kind: str
    location: str
    cron: str
    reference: bool
    stations: list[str]
    last_run_at: datetime | None
    next_run_at: datetime
    last_data_at: datetime | None
    problem: str | None
    replace: bool = False
    warning: str | None = None


def poll_job(source: SourceRow) -> NewJob:
    key = f"poll:{source.id}"
    return NewJob("poll", key, source.name, {"source_id": source.id}, batch=key)


def add_source(store: Store, name: str, definition: Definition, cron: str | None = None) -> Source:
    """It is first looked at on the next tick."""
    name = required(name, "source")
    definition = checked_options(definition)
    if not isinstance(definition, WeatherPoint):
        definition = definition.model_copy(update={"location": checked_location(definition.location, name)})
    elif definition.since and definition.since >= now().date():
        raise UsageError(f"--since {definition.since} is not in the past.")
    if definition.request.station is not None:
        required(definition.request.station, "station")
    cron = _usual_cron(name, definition) if cron is None else cron
    next_time(cron, now())
    row = SourceRow(name=name, cron=cron, definition=definition.model_dump(mode="json"), next_run_at=now())
    with store.write() as tx:
        for other in sources.every(tx, SourceRow):
            if other.name != name and variable_prefix(other.name) == variable_prefix(name):
                raise UsageError(
                    f"{name!r} is too like the source {other.name!r}: they would share credentials."
                )
        sources.add(tx, row)
        return _view(tx, row, [])


def _usual_cron(name: str, definition: Definition) -> str:
    """Weather sources run daily, each at a time of its own, to spread the load on the service."""
    if not isinstance(definition, WeatherPoint):
        return _EVERY_TEN_MINUTES if "://" in definition.location else _EVERY_MINUTE
    hour, minute = divmod(int(digest(name), 16) % 1440, 60)
    return f"{minute} {hour} * * *"


def list_sources(store: Store) -> list[Source]:
    with store.read() as tx:
        fed: dict[int, list[tuple[str, datetime]]] = {}
        for feed, station in sources.feeds(tx):
            fed.setdefault(feed.source_id, []).append((station, feed.fed_at))
        return [_view(tx, row, fed.get(row.id, [])) for row in sources.every(tx, SourceRow)]


def _view(tx: Transaction, row: SourceRow, fed: list[tuple[str, datetime]]) -> Source:
    definition, last = load_definition(row.definition), jobs.latest(tx, poll_job(row).key)
    return Source(
        name=row.name,
        kind=definition.kind,
        location=definition.location,
        cron=row.cron,
        reference=definition.request.reference,
        stations=sorted(station for station, _ in fed),
        last_run_at=row.last_run_at,
        next_run_at=row.next_run_at,
        last_data_at=max((at for _, at in fed), default=None),
        problem=last.reason if last else None,
        replace=definition.request.replace,
        warning=row.progress.get("warning"),
    )


def change_source(
    store: Store,
    name: str,
    *,
    replace: bool | None = None,
    identity: Identity | None = None,
    senders: Sequence[str] | None = None,
    cron: str | None = None,
) -> Source:
    """What is left out stays. The source is looked at on the next tick, and keeps what it has seen."""
    with store.write() as tx:
        row = sources.find(tx, SourceRow, name)
        definition = load_definition(row.definition)
        if (senders and not isinstance(definition, Mailbox)) or (
            identity and isinstance(definition, WeatherPoint)
        ):
            raise UsageError(
                f"{row.name!r} is a source of the kind {definition.kind}, which has no such option."
            )
        request = None if replace is None else definition.request.model_copy(update={"replace": replace})
        changes = {"request": request, "identity": identity, "senders": senders and tuple(senders)}
        changed = definition.model_copy(update={key: value for key, value in changes.items() if value})
        row.definition = checked_options(changed).model_dump(mode="json")
        row.cron, row.next_run_at = row.cron if cron is None else cron, now()
        next_time(row.cron, now())
        if identity:
            row.progress = {key: value for key, value in row.progress.items() if key != "warning"}
        return _view(
            tx, row, [(at, feed.fed_at) for feed, at in sources.feeds(tx) if feed.source_id == row.id]
        )


def run_source(store: Store, name: str) -> int:
    """Queue a look at a source now, whatever its schedule. Returns the job's id."""

    def queue(tx: Transaction) -> int:
        job = poll_job(sources.find(tx, SourceRow, name))
        jobs.hasten(tx, job.kind, job.batch)
        return add_job(tx, job)

    return commit_and_publish(store, queue)


def remove_source(store: Store, name: str) -> str:
    """The data that it brought stay."""
    with store.write() as tx:
        row = sources.find(tx, SourceRow, name)
        jobs.remove_topic(tx, poll_job(row).key)
        sources.remove(tx, row)
        return row.name


def files_waiting(store: Store, name: str) -> int:
    """How many files the last look left because they might still be being written."""
    with store.read() as tx:
        last = jobs.latest(tx, poll_job(sources.find(tx, SourceRow, name)).key)
    return int(last.outcome["waiting"]) if last and last.outcome else 0
