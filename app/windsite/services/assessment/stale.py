"""Queues the stages that are stale."""

from collections.abc import Collection

from windsite.domain.stages import STAGES
from windsite.services.assessment.planning import Pending, Planner, pending
from windsite.services.queue import broker
from windsite.services.queue.queueing import PIPELINE, REVIEW
from windsite.store import jobs
from windsite.store.database import Store, Transaction, retrying
from windsite.store.jobs import NewJob


def queue_stale(store: Store) -> int:
    """Queue the first stale stage of every station that has no job for it. Returns how many that was."""
    return retrying(lambda: _queue_stale(store))


def _queue_stale(store: Store) -> int:
    due = pending(store)
    with store.read() as tx:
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
    wanted = (_stage_job(due.work) for due in Planner(tx).due(station_ids))
    if new := [job for job in wanted if not _has_failed(tx, job)]:
        jobs.add(tx, *new)
    elif not jobs.any_open(tx, PIPELINE):
        jobs.add(tx, REVIEW)


def _has_failed(tx: Transaction, job: NewJob) -> bool:
    last = jobs.latest(tx, job.key)
    return last is not None and last.state == "failed" and last.payload == job.payload
