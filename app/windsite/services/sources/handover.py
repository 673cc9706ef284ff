"""Hands a fetched file to the ingest jobs."""

from dataclasses import replace
from posixpath import basename, dirname

from windsite.services.intake.ingest import keep
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import ingest_job
from windsite.services.queue.work import Work
from windsite.store.jobs import NewJob
from windsite.store.names import digest


def kept_for_ingest(work: Work, path: str, data: bytes, request: IngestRequest) -> NewJob:
    """Keep the bytes, and give the job to queue in the transaction that notes them as fetched.

    All versions of a path share a topic, so that a mended file clears the failure of the broken one.
    """
    source_id, request = work.job.payload["source_id"], request.model_copy(update={"unattended": True})
    job = ingest_job(keep(work.store, data, basename(path), request, work.guard), path, work.job.batch)
    payload = job.payload | {"source_id": source_id, "folder": digest(dirname(path))}
    return replace(job, key=f"{job.key}:{source_id}", payload=payload, topic=digest(source_id, path))
