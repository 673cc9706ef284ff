"""Puts work in the queue: the row is committed first, and the message follows."""

from collections.abc import Callable
from typing import TypeVar

from windsite.domain.errors import NotFoundError, UsageError
from windsite.domain.stages import STAGES
from windsite.services.queue import broker
from windsite.store import jobs
from windsite.store.database import Store, Transaction, retrying
from windsite.store.jobs import NewJob

T = TypeVar("T")
PLAN = NewJob("plan", "plan", "stale stations")
REVIEW = NewJob("review", "review", "history and alerts")
PIPELINE = ("ingest", "plan", *STAGES)


def commit_and_publish(store: Store, change: Callable[[Transaction], T]) -> T:
    """Make a change, then publish every job that is due and has no message."""

    def attempt() -> tuple[T, list[tuple[int, str]]]:
        with store.write() as tx:
            return change(tx), jobs.take_unpublished(tx)

    answer, due = retrying(attempt)
    broker.publish(due)
    return answer


def add_job(tx: Transaction, job: NewJob) -> int:
    """Returns the id of the new job, or of the one that was open for the same work."""
    jobs.add(tx, job)
    row = jobs.latest(tx, job.topic or job.key)
    assert row is not None
    return row.id


def retry_job(store: Store, job_id: int) -> int:
    """Give a failed job its attempts again. Returns the id of the job that will do the work."""

    def reopen(tx: Transaction) -> int:
        job = jobs.get(tx, job_id)
        if job is None:
            raise NotFoundError(f"There is no job {job_id}. `windsite jobs list` shows them.")
        if job.state != "failed":
            raise UsageError(f"Job {job_id} is {job.state}. Only a failed job can be retried.")
        return jobs.reopen(tx, job)

    return commit_and_publish(store, reopen)


def retry_failed(store: Store) -> list[int]:
    """Retry every failed job."""
    return commit_and_publish(
        store, lambda tx: [jobs.reopen(tx, job) for job in jobs.having(tx, ("failed",))]
    )
