"""The jobs from a file to an assessment. Each queues the next as it ends."""

from dataclasses import asdict
from typing import cast

from windsite.domain.stages import Stage
from windsite.services.assessment.stages import run_stage
from windsite.services.assessment.stale import queue_next_stages, queue_stale
from windsite.services.farms.running import queue_farms
from windsite.services.intake.ingest import ingest, merge_kept
from windsite.services.intake.requests import Ingested, IngestRequest, NoStationError, UndescribedError
from windsite.services.intake.upgrading import catch_up
from windsite.services.queue.queueing import PLAN
from windsite.services.queue.work import Done, NotYetError, Work
from windsite.store import files, jobs, sources, stations
from windsite.store.database import Transaction
from windsite.store.models.jobs import JobRow

_WAITING = "It is waiting for the files that came with it."


def ingest_file(work: Work) -> Done:
    ingested = _merged(work)
    ids = list(ingested.stations.values())
    with work.store.read() as tx:
        rows = [row for number in ids if (row := stations.get(tx, number))]
    shared = bool(ingested.turbines) or any(row.is_reference for row in rows)

    def then(tx: Transaction) -> None:
        if source_id := work.job.payload.get("source_id"):
            sources.note_fed(tx, source_id, ids, new=ingested.changed)
        if not ingested.records:
            jobs.hasten(tx, work.job.kind, work.job.batch)
        if shared:
            jobs.add(tx, PLAN)
        queue_next_stages(tx, ids)

    return Done(asdict(ingested) | {"shared": shared}, then, ids[0] if len(ids) == 1 else None)


def _merged(work: Work) -> Ingested:
    """As on the command line, logs and descriptions wait for the data, and data without heights for those."""
    with work.store.read() as tx:
        data_ahead, descriptions_ahead = jobs.siblings_ahead(tx, work.job)
    wait_s = work.settings.tick_s if work.job.reason else 0
    try:
        return merge_kept(work.store, work.job.payload["delivery_id"], work.guard)
    except UndescribedError as error:
        if descriptions_ahead:
            raise NotYetError(_WAITING, wait_s, {"wanted_station": error.station}) from None
        raise
    except NoStationError:
        if data_ahead:
            raise NotYetError(_WAITING, wait_s) from None
        if hosted := _merged_at_host(work):
            return hosted
        raise


def _stations_of(job: JobRow) -> list[str]:
    outcome = job.outcome or {}
    return list(outcome["stations"]) if "stations" in outcome else [outcome["wanted_station"]]


def _merged_at_host(work: Work) -> Ingested | None:
    """The host is the only station of the file's folder, else of its whole batch."""
    with work.store.read() as tx:
        delivery = files.delivery(tx, work.job.payload["delivery_id"])
        others = [job for job in jobs.siblings_with_outcome(tx, work.job) if _stations_of(job)]
        beside = [job for job in others if job.payload.get("folder") == work.job.payload.get("folder")]
        names = {name for job in beside or others for name in _stations_of(job)}
    if delivery is None or len(names) != 1:
        return None
    request = IngestRequest(**delivery.request | {"host": names.pop()})
    return ingest(work.store, files.load(work.store, delivery.file_id), delivery.name, request, work.guard)


def run_one_stage(work: Work) -> Done:
    station_id = cast(int, work.job.station_id)
    if work.job.kind == "fit":
        catch_up(work.store, station_id)
    outcome = run_stage(work.store, station_id, cast(Stage, work.job.kind), work.guard)

    def then(tx: Transaction) -> None:
        queue_next_stages(tx, [station_id])
        if work.job.kind == "yield":
            queue_farms(tx, [station_id])

    return Done({"result": outcome}, then)


def plan(work: Work) -> Done:
    """After a reference or a turbine, which may concern any station."""
    return Done({"queued": queue_stale(work.store)})
