"""One frequent tick asks the store what is due, so a second clock or a missed period does no harm."""

import time
from collections.abc import Callable

from windsite.services.assessment.stale import queue_stale
from windsite.services.farms.running import queue_stale_farms
from windsite.services.outputs.schedules import report_job, reports_to_retry
from windsite.services.queue import broker
from windsite.services.queue.cron import next_time
from windsite.services.queue.environment import environment
from windsite.services.queue.queueing import PIPELINE, REVIEW, commit_and_publish
from windsite.services.queue.work import after
from windsite.services.sources.registry import poll_job
from windsite.services.worker.review import review_state
from windsite.services.worker.runner import reclaim, run_due
from windsite.store import jobs, sources
from windsite.store.counters import set_counter
from windsite.store.database import Store, Transaction
from windsite.store.jobs import NewJob
from windsite.store.models.base import now
from windsite.store.models.jobs import ScheduleRow, SourceRow

_TICKS_BETWEEN_REVIEWS = 12
_TICKS_BETWEEN_BUSY_REVIEWS = 120
_TICKS_TO_PUBLISH = 2


def tick(store: Store) -> None:
    """Queue what is due, take back what was abandoned, and publish again what the broker has lost."""
    tick_s = environment().tick_s
    reclaim(store)
    queue_stale(store)
    queue_stale_farms(store)
    retries = reports_to_retry(store)
    commit_and_publish(store, lambda tx: _queue_due(tx, tick_s, retries))
    if (messages := broker.waiting_messages()) is not None:
        with store.write() as tx:
            lost = jobs.take_lost(tx, messages, after(-_TICKS_TO_PUBLISH * tick_s))
        broker.publish(lost)


def work_here(store: Store, stop: Callable[[], bool] = lambda: False) -> int:
    """Tick, and run in this process all that is due. Returns the number of jobs run."""
    tick(store)
    count = run_due(store, stop)
    if count and not stop():
        tick(store)  # What has just failed is worth an alert now, not at the next call.
        count += run_due(store, stop)
    return count


def _queue_due(tx: Transaction, tick_s: float, retries: list[NewJob]) -> None:
    jobs.add(tx, *retries)
    for source in sources.take_due(tx, SourceRow):
        source.next_run_at = next_time(source.cron, now())
        jobs.add(tx, poll_job(source))
    for schedule in sources.take_due(tx, ScheduleRow):
        schedule.next_run_at = next_time(schedule.cron, now()) if schedule.cron else None
        jobs.add(tx, report_job(schedule))
    if _review_is_due(tx, tick_s):
        jobs.add(tx, REVIEW)
    set_counter(tx, "tick", int(time.time()))


def _review_is_due(tx: Transaction, tick_s: float) -> bool:
    """A review ranks every station, so it waits for a burst of work to end, though not for ever."""
    last = jobs.latest(tx, REVIEW.key)
    if last is None or last.finished_at is None:
        return last is None and not jobs.any_open(tx, PIPELINE)
    ticks = (now() - last.finished_at).total_seconds() / tick_s
    if jobs.any_open(tx, PIPELINE):
        return ticks > _TICKS_BETWEEN_BUSY_REVIEWS
    changed = last.outcome is not None and last.outcome["state"] != review_state(tx)
    return changed or ticks > _TICKS_BETWEEN_REVIEWS
