"""Hands a fetched file to the ingest jobs."""

from dataclasses import dataclass, field, replace
from posixpath import basename, dirname

from windsite.services.intake.ingest import keep
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import ingest_job
from windsite.services.queue.work import Work
from windsite.store.jobs import NewJob
from windsite.store.names import digest


@dataclass
class Look:
    """What a look at a source did: the files `queued`, and those `waiting` until they have stopped changing.

    `warning` holds until the source is changed.
    """

    queued: int = 0
    waiting: int = 0
    notes: list[str] = field(default_factory=list)
    warning: str | None = None


def kept_for_ingest(work: Work, path: str, data: bytes, request: IngestRequest) -> NewJob:
    """Keep the bytes, and give the job to queue in the transaction that notes them as fetched.

    All versions of a path share a topic, so that a mended file clears the failure of the broken one.
    """
    source_id, request = work.job.payload["source_id"], request.model_copy(update={"unattended": True})
    job = ingest_job(keep(work.store, data, basename(path), request, work.guard), path, work.job.batch)
    payload = job.payload | {"source_id": source_id, "folder": digest(dirname(path))}
    return replace(job, key=f"{job.key}:{source_id}", payload=payload, topic=digest(source_id, path))
