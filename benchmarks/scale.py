"""Many stations on PostgreSQL, through Celery."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import psycopg

from benchmarks.cluster import database, wait_until, workers
from benchmarks.inputs import write_stations
from benchmarks.measuring import WINDSITE, Figure, median_s, run, within
from windsite import reports
from windsite.domain.settings import ReportSettings
from windsite.services.assessment import ranking
from windsite.services.connection import Store, open_store
from windsite.services.intake.submitting import submit_file
from windsite.services.queue.listing import list_jobs

_MANY, _FEW = 1000, 100


def figures(folder: Path) -> Iterator[Figure]:
    files = sorted(write_stations(folder / "stations", _MANY).iterdir())
    with database() as url:
        few_s = _to_ranking_s(url, files[:_FEW], 2, folder)
    with database() as url:
        alone_s = _to_ranking_s(url, files, 1, folder)
    with database() as url:
        many_s = _to_ranking_s(url, files, 2, folder)
        yield within("1,000 stations × one hourly year, two workers, to a full ranking", many_s, 300)
        gain, growth = alone_s / many_s, many_s / few_s
        yield Figure("The same, against one worker", f"{alone_s:.0f} s: {gain:.2f}×", "1.6×", gain >= 1.6)
        yield Figure(
            "The same, against 100 stations", f"{few_s:.1f} s: {growth:.1f}×", "at most 12×", growth <= 12
        )
        yield within("Their portfolio report, HTML and PDF", _report_s(url, folder), 30)
        runs = [run(WINDSITE, "portfolio", folder=folder, WINDSITE_DATABASE_URL=url) for _ in range(3)]
        yield Figure("`windsite portfolio` for them", f"{median_s(runs):.2f} s")
        csv_mb = sum(file.stat().st_size for file in files) / 1e6
        yield Figure(
            "Their database, source copies included", f"{_size_mb(url):,.0f} MB from {csv_mb:,.0f} MB of CSV"
        )


def _to_ranking_s(url: str, files: Sequence[Path], worker_count: int, folder: Path) -> float:
    """From submitting the first file until the last job has ended and the ranking is read."""
    with open_store(url) as store, workers(url, worker_count, folder):
        started = time.perf_counter()
        for file in files:
            submit_file(store, file.read_bytes(), file.name)
        wait_until(lambda: _idle(store), 0.25)
        ranked = ranking.portfolio(store)
        seconds = time.perf_counter() - started
        if len(ranked.sites) != len(files) or ranking.updating(store):
            raise RuntimeError(f"only {len(ranked.sites)} of {len(files)} stations were ranked")
    return seconds


def _idle(store: Store) -> bool:
    return not list_jobs(store, ("queued", "running"), limit=1)


def _report_s(url: str, folder: Path) -> float:
    started = time.perf_counter()
    with open_store(url) as store:
        html = reports.portfolio_html(ranking.portfolio(store), ReportSettings())
    (folder / "portfolio.pdf").write_bytes(reports.to_pdf(html))
    return time.perf_counter() - started


def _size_mb(url: str) -> float:
    with psycopg.connect(url) as connection:
        ((size_bytes,),) = connection.execute("SELECT pg_database_size(current_database())")
    return float(size_bytes) / 1e6
