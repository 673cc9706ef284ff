"""Jobs as people see them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, cast, get_args

from windsite.domain.errors import NotFoundError
from windsite.domain.stages import STAGES
from windsite.store import jobs
from windsite.store.database import Store, Transaction
from windsite.store.models.jobs import JobRow

State = Literal["queued", "running", "done", "failed"]
STATES: tuple[State, ...] = get_args(State)


@dataclass(frozen=True)
class Job:
    """`subject` names its file, station, source or schedule, and `stations` maps slugs to names.

    `reason` says why it failed or was put off. An ingest job learns its stations as it ends, and its
    `outcome` then has `records`, `conflicts`, `changed`, `turbines` and `notes`.
    """

    id: int
    kind: str
    subject: str
    state: State
    attempts: int
    reason: str | None
    stations: dict[str, str]
    outcome: dict[str, Any]
    created_at: datetime
    due_at: datetime
    finished_at: datetime | None


def list_jobs(
    store: Store,
    states: Collection[State] = STATES,
    limit: int = 100,
    station_ids: Collection[int] | None = None,
) -> list[Job]:
    """Newest first. With `station_ids`, only jobs that concern one of those and no other."""
    with store.read() as tx:
        return _views(tx, jobs.listed(tx, states, limit, station_ids))


def get_job(store: Store, job_id: int) -> Job:
    with store.read() as tx:
        return _views(tx, [_row(tx, job_id)])[0]


def is_settled(store: Store, job_id: int) -> bool:
    """Whether a job has ended, and with it every assessment that it set off."""
    with store.read() as tx:
        job = _row(tx, job_id)
        among = None if (job.outcome or {}).get("shared") else _station_ids(job)
        return job.finished_at is not None and not jobs.any_open(tx, ("plan", *STAGES), among)


def _row(tx: Transaction, job_id: int) -> JobRow:
    job = jobs.get(tx, job_id)
    if job is None:
        raise NotFoundError(f"There is no job {job_id}. Finished jobs are kept for a few days.")
    return job


def _station_ids(job: JobRow) -> list[int]:
    return [job.station_id] if job.station_id else list((job.outcome or {}).get("stations", {}).values())


def _views(tx: Transaction, rows: list[JobRow]) -> list[Job]:
    places = jobs.places(tx, {number for row in rows for number in _station_ids(row)})
    return [
        Job(
            id=row.id,
            kind=row.kind,
            subject=row.subject,
            state=cast(State, row.state),
            attempts=row.attempts,
            reason=row.reason,
            stations=dict(places[number] for number in _station_ids(row) if number in places),
            outcome={key: value for key, value in (row.outcome or {}).items() if key != "stations"},
            created_at=row.created_at,
            due_at=row.due_at,
            finished_at=row.finished_at,
        )
        for row in rows
    ]
