"""Puts work in the queue: the row is committed first, and the message follows."""

from collections.abc import Callable, Collection
from typing import TypeVar

from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.ingest import keep
from windsite.services.jobs import broker
from windsite.services.planning import STAGES, Pending, Planner, pending_in
from windsite.services.requests import IngestRequest
from windsite.store import jobs, results, stations
from windsite.store.database import Store, Transaction, retrying, revision
from windsite.store.jobs import NewJob
from windsite.store.names import tidy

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


def submit_file(
    store: Store, data: bytes, name: str, request: IngestRequest | None = None, batch: str | None = None
) -> int:
    """Keep a file and queue its ingest job, whose id is returned.

    Give files that came together the same `batch`, so that a cleaning log finds the station beside it.
    """
    job = ingest_job(keep(store, data, name, request or IngestRequest()), name, batch)
    return commit_and_publish(store, lambda tx: add_job(tx, job))


def ingest_job(delivery_id: int, name: str, batch: str | None) -> NewJob:
    return NewJob("ingest", f"ingest:{delivery_id}", tidy(name), {"delivery_id": delivery_id}, batch=batch)


def add_job(tx: Transaction, job: NewJob) -> int:
    """Returns the id of the new job, or of the one that was open for the same work."""
    jobs.add(tx, job)
    row = jobs.latest(tx, job.topic or job.key)
    assert row is not None
    return row.id


def queue_stale(store: Store) -> int:
    """Queue the first stale stage of every station that has no job for it. Returns how many that was."""
    return retrying(lambda: _queue_stale(store))


def _queue_stale(store: Store) -> int:
    with store.read() as tx:
        due = store.cached(
            revision(tx), "pending", lambda: pending_in(tx, stations.every(tx), results.all_stages(tx))
        )
        busy = {job.station_id for job in jobs.having(tx, ("queued", "running"), STAGES)}
        failed = {job.payload["inputs"]: job.id for job in jobs.having(tx, ("failed",), STAGES)}
    wanted = [_stage_job(work) for work in due if work.station_id not in busy]
    new = [job for job in wanted if job.payload["inputs"] not in failed]
    outdated = failed.keys() - {_stage_job(work).payload["inputs"] for work in due}
    if new or outdated:
        with store.write() as tx:
            jobs.remove(tx, [failed[key] for key in outdated])
            jobs.add(tx, *new)
            unpublished = jobs.take_unpublished(tx)
        broker.publish(unpublished)
    return len(new)


def _stage_job(work: Pending) -> NewJob:
    """A station has one open job at most, so data that arrive while it waits cause no more."""
    payload = {"inputs": f"{work.station_id}:{work.input_hash}"}
    return NewJob(work.stage, f"station:{work.station_id}", work.name, payload, work.station_id)


def queue_next_stages(tx: Transaction, station_ids: Collection[int]) -> None:
    """Look at just these stations, and end a burst of work with one review of the whole portfolio."""
    planner = Planner(tx)
    for station_id in sorted(station_ids):
        row = stations.get(tx, station_id)
        if work := row and planner.plan(row).pending(results.stages(tx, station_id)):
            job = _stage_job(work)
            last = jobs.latest(tx, job.key)
            if not (last and last.state == "failed" and last.payload == job.payload):
                jobs.add(tx, job)
    if not jobs.any_open(tx, PIPELINE):
        jobs.add(tx, REVIEW)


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
