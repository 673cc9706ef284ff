"""Runs a job: claim it, compute outside any transaction, and commit only while the lease stands."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from windsite.domain.errors import InputError, NotFoundError, UsageError, WindsiteError
from windsite.domain.stages import STAGES
from windsite.services.assessment.stages import give_up
from windsite.services.queue.environment import environment
from windsite.services.queue.queueing import commit_and_publish
from windsite.services.queue.redaction import quieten_clients, redact
from windsite.services.queue.work import Done, LeaseLostError, NotYetError, PassingError, Work, after
from windsite.services.worker.kinds import KINDS
from windsite.store import jobs
from windsite.store.database import Store, Transaction
from windsite.store.errors import StoreError

T = TypeVar("T")
_RENEWALS_PER_LEASE = 4
_LONGEST_BACK_OFF_S = 3600
_LONGEST_REASON = 2000
_STORE_PAUSES_S = (0.1, 0.5, 2)
_log = logging.getLogger(__name__)


def run_job(store: Store, job_id: int) -> bool:
    """Run a job if it is due and nobody else has it. Says whether it was."""
    settings = environment()
    quieten_clients()
    with store.write() as tx:
        job = jobs.claim(tx, job_id, after(settings.lease_s))
    if job is None:
        return False
    work = Work(store, job, settings)
    _log.info("job %d: %s of %r, attempt %d", job.id, job.kind, job.subject, job.attempts)
    try:
        with _heartbeat(work):
            done = KINDS[job.kind].run(work)
            _insisting(lambda: commit_and_publish(store, lambda tx: _finish(tx, work, done)))
    except LeaseLostError:
        _log.warning("job %d: its lease was lost, so its result is dropped", job.id)
    except Exception as error:
        fault = error
        _insisting(lambda: _set_back(work, fault))
    return True


def run_due(store: Store, stop: Callable[[], bool] = lambda: False) -> int:
    """Run due jobs here, and those that follow from them, until none is left or `stop`. Returns how many."""
    count = 0
    while not stop():
        with store.read() as tx:
            job_id = jobs.next_due(tx)
        if job_id is None:
            break
        count += run_job(store, job_id)
    return count


def reclaim(store: Store) -> None:
    """Take back the jobs of workers that have died."""
    with store.read() as tx:
        lapsed = jobs.lapsed(tx)
    for job in lapsed:
        reason = "Its worker was killed, ran out of memory or time, or lost the store."
        _retry_or_fail(Work(store, job, environment()), reason, 0)


@contextmanager
def _heartbeat(work: Work) -> Iterator[None]:
    """Renews the lease, but not beyond the time limit, so that a job that hangs is taken back too."""
    ended, deadline = threading.Event(), time.monotonic() + work.settings.job_limit_s

    def beat() -> None:
        with suppress(LeaseLostError):
            while not ended.wait(work.settings.lease_s / _RENEWALS_PER_LEASE) and time.monotonic() < deadline:
                with suppress(StoreError), work.store.write(work.guard):
                    pass

    thread = threading.Thread(target=beat, name=f"lease-{work.job.id}", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _insisting(write: Callable[[], T]) -> T:
    """A dropped connection need not leave a job waiting for its lease to run out."""
    for pause_s in _STORE_PAUSES_S:
        with suppress(StoreError):
            return write()
        time.sleep(pause_s)
    return write()


def _finish(tx: Transaction, work: Work, done: Done) -> None:
    job = work.job
    displaced = ("failed", "done") if KINDS[job.kind].routine else ("failed",)
    station_id = done.station_id or job.station_id
    if not jobs.end(tx, job, "done", displaced, outcome=done.outcome, reason=None, station_id=station_id):
        raise LeaseLostError
    if done.then:
        done.then(tx)


def _set_back(work: Work, error: Exception) -> None:
    job, known = work.job, isinstance(error, WindsiteError)
    if not known:
        _log.debug("job %d: an unforeseen fault", job.id, exc_info=error)
    reason = redact(str(error) if known else f"An unforeseen fault: {error!r}")[:_LONGEST_REASON]
    if isinstance(error, NotYetError):
        with work.store.write() as tx:
            jobs.put_off(
                tx, job, after(error.wait_s), reason=reason, attempts=job.attempts - 1, outcome=error.outcome
            )
    elif isinstance(error, InputError | UsageError | NotFoundError):
        _fail(work, reason)
    else:
        back_off_s = min(work.settings.retry_s * 3 ** (job.attempts - 1), _LONGEST_BACK_OFF_S)
        _retry_or_fail(work, reason, max(back_off_s, error.wait_s if isinstance(error, PassingError) else 0))


def _retry_or_fail(work: Work, reason: str, wait_s: float) -> None:
    job = work.job
    if job.attempts >= work.settings.max_attempts * KINDS[job.kind].patience:
        _fail(work, f"{reason} (Given up after attempt {job.attempts}.)")
        return
    _log.warning("job %d: to be tried again in %.0f s. %s", job.id, wait_s, reason)
    with work.store.write() as tx:
        jobs.put_off(tx, job, after(wait_s), reason=reason)


def _fail(work: Work, reason: str) -> None:
    """The station leaves the ranking first: should this be cut short, the job is still open to do it."""
    job = work.job
    if job.kind in STAGES and job.station_id is not None:
        give_up(work.store, job.station_id, f"Its {job.kind} job {job.id} failed. {reason}")
    _log.warning("job %d: failed. %s", job.id, reason)
    with work.store.write() as tx:
        jobs.end(tx, job, "failed", ("failed",), reason=reason)
