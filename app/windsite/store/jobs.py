"""Queries on jobs. Every change of state is a conditional update, so that only one process wins it."""

import uuid
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, bindparam, delete, exists, func, or_, select, update

from windsite.store.database import Transaction, insert_into
from windsite.store.models.base import now
from windsite.store.models.jobs import JobRow
from windsite.store.models.stations import StationRow

_OPEN = JobRow.state.in_(("queued", "running"))
_QUEUED = JobRow.state == "queued"
_UNLEASED = {"lease": None, "lease_ends_at": None, "published_at": None}

# Building a statement takes as long as running it, so those that every job runs are built once.
_DUE = JobRow.due_at <= bindparam("now")
_THIS, _OF_TOPIC = JobRow.id == bindparam("job"), JobRow.topic == bindparam("of")
_LATEST = select(JobRow).where(_OF_TOPIC).order_by(JobRow.id.desc()).limit(1)
_CLAIM = (
    update(JobRow)
    .where(_THIS, _QUEUED, _DUE)
    .values(state="running", attempts=JobRow.attempts + 1)
    .values(lease=bindparam("held"), lease_ends_at=bindparam("until"))
    .returning(JobRow)
    .execution_options(synchronize_session=False, populate_existing=True)
)
_CHANGE = update(JobRow).where(_THIS, JobRow.lease == bindparam("held"), JobRow.state == "running")
_DISPLACE = delete(JobRow).where(
    _OF_TOPIC, JobRow.id < bindparam("job"), JobRow.state.in_(bindparam("states"))
)
_TO_PUBLISH = (
    select(JobRow.id, JobRow.kind)
    .where(_QUEUED)
    .order_by(JobRow.published_at, JobRow.due_at, JobRow.id)
    .with_for_update(skip_locked=True)
)
_UNPUBLISHED = _TO_PUBLISH.where(JobRow.published_at.is_(None), _DUE)
_MARK = update(JobRow).where(JobRow.id.in_(bindparam("jobs")))


@dataclass(frozen=True)
class NewJob:
    """`topic` is `key` unless given."""

    kind: str
    key: str
    subject: str
    payload: dict[str, Any] = field(default_factory=dict)
    station_id: int | None = None
    topic: str | None = None
    batch: str | None = None


def add(tx: Transaction, *new: NewJob) -> None:
    """Queue those whose work is not open already."""
    at = now()
    fresh = {"state": "queued", "attempts": 0, "created_at": at, "due_at": at}
    rows = [vars(job) | fresh | {"open_key": job.key, "topic": job.topic or job.key} for job in new]
    if rows:
        tx.connection().execute(insert_into(tx, JobRow).on_conflict_do_nothing(), rows)


def get(tx: Transaction, job_id: int) -> JobRow | None:
    return tx.get(JobRow, job_id) if 0 < job_id < 2**31 else None


def latest(tx: Transaction, topic: str) -> JobRow | None:
    return tx.scalar(_LATEST, {"of": topic})


def listed(
    tx: Transaction, states: Collection[str], limit: int, station_ids: Collection[int] | None = None
) -> list[JobRow]:
    """Newest first."""
    query = select(JobRow).where(JobRow.state.in_(states)).order_by(JobRow.id.desc()).limit(limit)
    return list(tx.scalars(query if station_ids is None else query.where(JobRow.station_id.in_(station_ids))))


def places(tx: Transaction, station_ids: Collection[int]) -> dict[int, tuple[str, str]]:
    """The slug and name of those of these stations that exist."""
    query = select(StationRow.id, StationRow.name, StationRow.slug).where(StationRow.id.in_(station_ids))
    return {number: (slug, name) for number, name, slug in tx.execute(query)}


def having(tx: Transaction, states: Collection[str], kinds: Collection[str] | None = None) -> list[JobRow]:
    query = select(JobRow).where(JobRow.state.in_(states)).order_by(JobRow.id)
    return list(tx.scalars(query if kinds is None else query.where(JobRow.kind.in_(kinds))))


def any_open(tx: Transaction, kinds: Collection[str], station_ids: Collection[int] | None = None) -> bool:
    among = [] if station_ids is None else [JobRow.station_id.in_(station_ids)]
    return bool(tx.scalar(select(exists().where(_OPEN, JobRow.kind.in_(kinds), *among))))


def siblings_ahead(tx: Transaction, job: JobRow) -> tuple[bool, bool]:
    """Whether others of a job's batch are still untried, and whether any open one has no outcome yet."""
    others = JobRow.batch == job.batch, JobRow.id != job.id, _OPEN
    untried, unknown = (
        exists().where(*others, column.is_(None)) for column in (JobRow.reason, JobRow.outcome)
    )
    found = tx.execute(select(untried, unknown)).one() if job.batch else (False, False)
    return bool(found[0]), bool(found[1])


def siblings_with_outcome(tx: Transaction, job: JobRow) -> list[JobRow]:
    same = JobRow.batch == job.batch, JobRow.kind == job.kind, JobRow.outcome.is_not(None)
    return list(tx.scalars(select(JobRow).where(*same))) if job.batch else []


def next_due(tx: Transaction) -> int | None:
    query = select(JobRow.id).where(_QUEUED, JobRow.due_at <= now()).order_by(JobRow.due_at, JobRow.id)
    return tx.scalar(query.limit(1))


def claim(tx: Transaction, job_id: int, until: datetime) -> JobRow | None:
    """Take a due job under a new lease, and count the attempt before it can do any harm."""
    return tx.scalar(_CLAIM, {"job": job_id, "now": now(), "held": uuid.uuid4().hex, "until": until})


def _change(tx: Transaction, job: JobRow, **values: Any) -> bool:
    """Says whether the lease under which `job` was read still stood."""
    return tx.connection().execute(_CHANGE, {"job": job.id, "held": job.lease, **values}).rowcount == 1


def renew(tx: Transaction, job: JobRow, until: datetime) -> bool:
    return _change(tx, job, lease_ends_at=until)


def put_off(tx: Transaction, job: JobRow, due_at: datetime, **values: Any) -> bool:
    return _change(tx, job, state="queued", due_at=due_at, **_UNLEASED, **values)


def end(tx: Transaction, job: JobRow, state: str, displaces: Collection[str], **values: Any) -> bool:
    """End a job, and drop the earlier ones of its topic that are in the states `displaces`."""
    ended = _change(tx, job, state=state, open_key=None, finished_at=now(), **_UNLEASED, **values)
    if ended:
        tx.connection().execute(_DISPLACE, {"of": job.topic, "job": job.id, "states": list(displaces)})
    return ended


def reopen(tx: Transaction, job: JobRow) -> int:
    """Queue a failed job afresh. Returns its id, or that of the open job that does the same work."""
    if twin := tx.scalar(select(JobRow.id).where(JobRow.open_key == job.key)):
        return twin
    fresh = {"state": "queued", "attempts": 0, "reason": None, "finished_at": None, "due_at": now()}
    query = update(JobRow).where(JobRow.id == job.id, JobRow.state == "failed")
    tx.connection().execute(query.values(open_key=job.key, **fresh))
    return job.id


def hasten(tx: Transaction, kind: str, batch: str | None) -> None:
    """End the wait of a batch's jobs that were put off."""
    query = update(JobRow).where(JobRow.batch == batch, JobRow.kind == kind, _QUEUED, JobRow.due_at > now())
    if batch is not None:
        tx.connection().execute(query.values(due_at=now()))


def _lapsed() -> ColumnElement[bool]:
    return and_(JobRow.state == "running", JobRow.lease_ends_at < now())


def lapsed(tx: Transaction) -> list[JobRow]:
    return list(tx.scalars(select(JobRow).where(_lapsed())))


def _mark_published(tx: Transaction, chosen: Select[int, str]) -> list[tuple[int, str]]:
    """Rows that another process is marking are left to it."""
    found = [(number, kind) for number, kind in tx.execute(chosen, {"now": now()})]
    for start in range(0, len(found), 1000):
        ids = [number for number, _ in found[start : start + 1000]]
        tx.connection().execute(_MARK, {"jobs": ids, "published_at": now()})
    return found


def take_unpublished(tx: Transaction) -> list[tuple[int, str]]:
    """The id and kind of each due job that has no message yet. The caller publishes after the commit."""
    return _mark_published(tx, _UNPUBLISHED)


def take_lost(tx: Transaction, messages: int, before: datetime) -> list[tuple[int, str]]:
    """The oldest published jobs, as many as there are more of them than `messages` in the broker."""
    published = tx.scalars(select(func.count(JobRow.published_at)).where(_QUEUED)).one()
    lost = published - messages
    return (
        _mark_published(tx, _TO_PUBLISH.where(JobRow.published_at < before).limit(lost)) if lost > 0 else []
    )


def remove(tx: Transaction, job_ids: Sequence[int]) -> None:
    """Drop those of these jobs that have failed."""
    tx.connection().execute(delete(JobRow).where(JobRow.id.in_(job_ids), JobRow.state == "failed"))


def remove_topic(tx: Transaction, topic: str) -> None:
    tx.connection().execute(delete(JobRow).where(JobRow.topic == topic))


def prune(tx: Transaction, done_before: datetime, failed_before: datetime) -> None:
    for state, before in (("done", done_before), ("failed", failed_before)):
        tx.connection().execute(delete(JobRow).where(JobRow.state == state, JobRow.finished_at < before))


def counts(tx: Transaction) -> dict[str, int]:
    return dict(tx.execute(select(JobRow.state, func.count()).group_by(JobRow.state)).all())


def count_overdue(tx: Transaction, due_before: datetime) -> int:
    overdue = or_(_lapsed(), and_(_QUEUED, JobRow.due_at < due_before))
    return tx.scalars(select(func.count(JobRow.id)).where(overdue)).one()


def oldest_due(tx: Transaction) -> datetime | None:
    return tx.scalar(select(func.min(JobRow.due_at)).where(_QUEUED, JobRow.due_at <= now()))


def failure_marks(tx: Transaction) -> tuple[int, int]:
    """The number of failed jobs, and the newest one's id."""
    query = select(func.count(JobRow.id), func.max(JobRow.id)).where(JobRow.state == "failed")
    count, newest = tx.execute(query).one()
    return count, newest or 0
