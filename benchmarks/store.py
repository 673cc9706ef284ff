"""The size of the store, and what a day's new data cost in time and space."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

import psycopg

from benchmarks.cluster import database, wait_until, workers
from benchmarks.inputs import Mast, write_stations
from benchmarks.measuring import WINDSITE, Figure, run, within
from windsite.services.assessment import ranking
from windsite.services.connection import Store, open_store
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.queue.listing import is_settled

_DAYS = 7
_HOURLY_STATIONS = 20


def figures(mast: Mast, folder: Path) -> Iterator[Figure]:
    yield _size("the mast", [mast.data], folder / "mast")
    hourly = sorted(write_stations(folder / "hourly", _HOURLY_STATIONS).iterdir())
    yield _size(f"{_HOURLY_STATIONS} hourly years", hourly, folder / "years")
    yield from _daily_updates(mast, folder)


def _size(what: str, files: list[Path], folder: Path) -> Figure:
    run(WINDSITE, "assess", *files, "--no-report", folder=folder)
    with closing(sqlite3.connect(folder / "windsite.db")) as connection:
        ((copies_bytes,),) = connection.execute("SELECT sum(length(zstd)) FROM source_files")
    store_mb = ((folder / "windsite.db").stat().st_size - copies_bytes) / 1e6
    csv_mb = sum(file.stat().st_size for file in files) / 1e6
    work = f"The SQLite store of {what}, less its source copies"
    return Figure(work, f"{store_mb:.1f} MB", f"under the CSV's {csv_mb:.1f} MB", store_mb < csv_mb)


def _daily_updates(mast: Mast, folder: Path) -> Iterator[Figure]:
    """The mast with its reference on PostgreSQL, from submitting a day's file to its fresh yields."""
    record, days = mast.with_last_days_apart(_DAYS)
    request = IngestRequest(station="mast")
    with database() as url, open_store(url) as store, workers(url, 1, folder):
        _settle(store, mast.reference.read_bytes(), mast.reference.name, IngestRequest(reference=True))
        _settle(store, record, "mast.csv", request)
        before = _stored_bytes(url)
        timings = [_settle(store, day, f"day-{number}.csv", request) for number, day in enumerate(days)]
        data_kb, results_kb = (
            (now - then) / _DAYS / 1e3 for now, then in zip(_stored_bytes(url), before, strict=True)
        )
        (site,) = ranking.portfolio(store).sites
        if not site.long_term_corrected or ranking.updating(store):
            raise RuntimeError("the mast's results are not fresh and corrected")
    yield within("One more day of the mast, to fresh results, on a warm worker", median(timings), 1.5)
    yield Figure(
        "What that day adds to the store",
        f"{data_kb:.0f} kB of data, {results_kb:.0f} kB of results",
        "results under 60 kB",
        results_kb < 60,
    )


def _settle(store: Store, data: bytes, name: str, request: IngestRequest) -> float:
    time.sleep(0.5)  # The last file's review is not this one's work.
    started = time.perf_counter()
    wait_until(partial(is_settled, store, submit_file(store, data, name, request)), 0.02)
    return time.perf_counter() - started


def _stored_bytes(url: str) -> tuple[int, int]:
    """Of measurements with their source copies, and of results."""
    columns = ("measurements", "parquet"), ("source_files", "zstd"), ("results", "document")
    with psycopg.connect(url) as connection:
        blocks, copies, results = (
            next(connection.execute(f"SELECT sum(length({column})) FROM {table}"))[0]
            for table, column in columns
        )
    return blocks + copies, results
