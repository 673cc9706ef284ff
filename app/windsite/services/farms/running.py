"""Keeps farms current, here or through the workers. Finding nothing to do loads no analysis."""

import logging
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Literal

from windsite.domain.errors import InputError, NotFoundError, UnsupportedError, UsageError
from windsite.domain.extras import MissingExtraError, farm_extra
from windsite.domain.farms import FarmPlan
from windsite.results.farm import FarmResult
from windsite.services.assessment.planning import pending_for
from windsite.services.queue.queueing import commit_and_publish
from windsite.services.queue.work import Done, Work
from windsite.store import farms, jobs, stations
from windsite.store.database import Guard, Store, Transaction, retrying
from windsite.store.errors import StoreError
from windsite.store.jobs import NewJob
from windsite.store.models.farms import FarmRow

Outcome = Literal["done", "refused", "skipped", "superseded"]
Watcher = Callable[[float], None]
"""Is told the share of a computation that is done."""

_PROGRESS_EVERY_S = 1.0
_log = logging.getLogger(__name__)


@farm_extra()
def run_farm(store: Store, farm_id: int, guard: Guard | None = None, watch: Watcher | None = None) -> Outcome:
    """Bring a farm up to date. It is "skipped" while its site is stale, and "superseded" by a new plan."""
    from windsite.services.farms.computing import basis_of, project_of

    with store.read() as tx:
        row = farms.get(tx, farm_id)
        station = stations.get(tx, row.station_id) if row else None
        if row is None or station is None or row not in dict(farms.stale(tx, [station.id])):
            return "skipped"
        basis, plan, last = basis_of(tx, station), FarmPlan.model_validate(row.plan), farms.result(row)
    if pending_for(store, station.id):
        return "skipped"
    product: tuple[FarmPlan, FarmResult] | str
    try:
        product = project_of(store, basis, plan).compute(
            last.flow if last else None, _noting(store, row, watch)
        )
    except (InputError, NotFoundError, UnsupportedError, UsageError) as error:
        product = str(error)
    return retrying(lambda: _commit(store, guard, row, basis.yields_id, product))


def refresh_farm(store: Store, farm_id: int, watch: Watcher | None = None) -> None:
    """An unforeseen fault takes the farm's figures away and spares the others. It will be tried again."""
    try:
        run_farm(store, farm_id, watch=watch)
    except (MissingExtraError, StoreError):
        raise
    except Exception as error:
        _log.debug("Farm %d failed", farm_id, exc_info=True)
        with store.write() as tx:
            if row := farms.lock(tx, farm_id):
                farms.set_refusal(row, None, f"A fault in Windsite stopped it: {error!r}")


def _commit(
    store: Store,
    guard: Guard | None,
    seen: FarmRow,
    yields_id: int,
    product: tuple[FarmPlan, FarmResult] | str,
) -> Outcome:
    """If the site has moved on meanwhile, the result is kept and the farm is stale again."""
    with store.write(guard) as tx:
        row = farms.lock(tx, seen.id)
        if row is None or (row.plan_hash, row.station_id) != (seen.plan_hash, seen.station_id):
            return "superseded"
        if isinstance(product, str):
            farms.set_refusal(row, yields_id, product)
            return "refused"
        farms.set_plan(tx, row, product[0])
        farms.set_result(tx, row, yields_id, product[1])
        return "done"


def _noting(store: Store, row: FarmRow, watch: Watcher | None) -> Watcher:
    """Puts the progress in the store now and then, for other processes to show."""
    due = time.monotonic()

    def note(share: float) -> None:
        nonlocal due
        if watch:
            watch(share)
        if time.monotonic() >= due:
            due = time.monotonic() + _PROGRESS_EVERY_S
            with suppress(StoreError), store.write() as tx:
                farms.set_progress(tx, row, share)

    return note


def farm_job(work: Work) -> Done:
    outcome = run_farm(work.store, work.job.payload["farm_id"], work.guard)
    again = [] if outcome == "skipped" or work.job.station_id is None else [work.job.station_id]
    return Done({"result": outcome}, lambda tx: queue_farms(tx, again))


def job_key(row: FarmRow) -> str:
    return f"farm:{row.id}"


def _wanted(tx: Transaction, station_ids: Collection[int] | None) -> list[NewJob]:
    """A job for each stale farm that has none open, unless one failed on these very inputs."""
    wanted = []
    for row, yields_id in farms.stale(tx, station_ids):
        payload = {"farm_id": row.id, "inputs": f"{row.plan_hash}:{yields_id}"}
        last = jobs.latest(tx, job_key(row))
        if last is None or last.state == "done" or (last.state == "failed" and last.payload != payload):
            wanted.append(NewJob("farm", job_key(row), row.name, payload, row.station_id))
    return wanted


def queue_farms(tx: Transaction, station_ids: Collection[int] | None = None) -> None:
    """Queue the stale farms of these stations, or of all."""
    if wanted := _wanted(tx, station_ids):
        jobs.add(tx, *wanted)


def queue_stale_farms(store: Store) -> None:
    """Writes nothing unless there is something to queue."""
    with store.read() as tx:
        wanted = _wanted(tx, None)
    if wanted:
        commit_and_publish(store, queue_farms)
