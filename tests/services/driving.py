"""Ways to drive the service and to look at it."""

from datetime import timedelta

from sqlalchemy import select

from tests.store.helpers import csv
from windsite.services.assessment.ranking import portfolio
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.queue.listing import STATES, list_jobs
from windsite.services.sources.registry import run_source
from windsite.services.worker.clock import work_here
from windsite.store.models.base import UtcTime


def jobs(store, kind=None, states=STATES):
    """Oldest first."""
    return [job for job in reversed(list_jobs(store, states, 10_000)) if kind in (None, job.kind)]


def submit(store, frame, station="mast", name="data.csv"):
    return submit_file(store, csv(frame), name, IngestRequest(station=station))


def look(store, source):
    run_source(store, source)
    work_here(store)


def ranked(store):
    return [site.name for site in portfolio(store).sites]


def age(store, model, **span):
    """Move every time in a table into the past, as if that long had gone by."""
    times = [column.name for column in model.__table__.columns if isinstance(column.type, UtcTime)]
    with store.write() as tx:
        for row in tx.scalars(select(model)):
            for name in times:
                if (moment := getattr(row, name)) is not None:
                    setattr(row, name, moment - timedelta(**span))


def drop(folder, name, data):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path
