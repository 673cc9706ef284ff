"""Keeps a file, and queues the job that will ingest it."""

from windsite.services.intake.ingest import keep
from windsite.services.intake.requests import IngestRequest
from windsite.services.queue.queueing import add_job, commit_and_publish
from windsite.store.database import Store
from windsite.store.jobs import NewJob
from windsite.store.names import tidy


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
