"""10,000 stations on PostgreSQL: the first page after a change, and an idle tick."""

import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import median

import httpx
import numpy as np
import pandas as pd
import psycopg
from psycopg import sql

from benchmarks.cluster import database, wait_until
from benchmarks.measuring import WINDSITE, Figure, environment, within
from windsite.services.assessment import planning, ranking
from windsite.services.assessment.stages import assess_station
from windsite.services.connection import Store, open_store
from windsite.services.intake.ingest import ingest
from windsite.services.stations.managing import StationChange, change_station
from windsite.services.worker.clock import tick, work_here

_ASSESSED, _COPIES, _ROUNDS = 100, 99, 5
_APART = 1_000_000
_KEYS = {"id", "station_id", "result_id", "fit_id", "resource_id", "yields_id"}


def figures(folder: Path) -> Iterator[Figure]:
    with database() as url, open_store(url) as store, open_store(url) as beat, ExitStack() as stack:
        fill(store, url)
        client = stack.enter_context(_served(url, folder))
        cold_s = _seconds(lambda: client.get("/").raise_for_status())
        pages_s, busy_s, idle_s = [], [], []
        for number in range(_ROUNDS):
            change_station(store, f"Site {number}", StationChange(settings={"roughness_m": 0.5}))
            _assess(store)
            pages_s.append(_seconds(lambda: client.get("/").raise_for_status()))
            busy_s.append(_seconds(lambda: tick(beat)))
            work_here(store)
            idle_s.append(_seconds(lambda: tick(beat)))
    yield within("10,000 stations: the first portfolio page after one changes", median(pages_s), 1)
    yield within("Their idle tick", median(idle_s), 0.2)
    yield Figure(
        "Their tick after a change; a new server's first page", f"{median(busy_s):.2f} s; {cold_s:.1f} s"
    )


@contextmanager
def _served(url: str, folder: Path) -> Iterator[httpx.Client]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log, command = folder / "server.log", [WINDSITE, "serve", "--port", str(port)]
    variables = environment(WINDSITE_DATABASE_URL=url)
    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=folder, env=variables, stdout=output, stderr=output) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client,
    ):
        try:
            wait_until(lambda: _answers(client), 0.2, 60)
            yield client
        finally:
            process.terminate()


def _answers(client: httpx.Client) -> bool:
    with suppress(httpx.TransportError):
        return client.get("/readyz").is_success
    return False


def fill(store: Store, url: str) -> None:
    """A hundred stations are assessed, and copied in SQL to other places and energies."""
    draw = np.random.default_rng(7).uniform
    table = {"station": [f"Site {number}" for number in range(_ASSESSED)], "height_m": 10}
    ranges = {"latitude": (32, 37), "longitude": (8, 10.5), "k": (1.6, 2.6), "c": (3, 8)}
    frame = pd.DataFrame(table | {name: draw(*ends, _ASSESSED) for name, ends in ranges.items()})
    ingest(store, frame.round(3).to_csv(index=False).encode(), "sites.csv")
    _assess(store)
    with psycopg.connect(url) as connection:
        for name in ("stations", "results", "stages", "assessments", "station_states"):
            _copy(connection, name)
        connection.execute("UPDATE counters SET value = value + 1 WHERE name = 'revision'")
        connection.execute("ANALYZE")
    planning.pending(store)
    ranking.record_ranking(store)


def _copy(connection: psycopg.Connection, table: str) -> None:
    energy = "(headline->>'energy_density_kwh_m2')::float * (1 + n / 1e3)"
    varied = {key: f"{key} + n * {_APART}" for key in _KEYS} | {
        "name": "name || ' copy ' || n",
        "slug": "slug || '-copy-' || n",
        "longitude": "longitude + n / 50.0",
        "comparable_kwh_m2": "comparable_kwh_m2 * (1 + n / 1e3)",
        "headline": f"jsonb_set(headline::jsonb, '{{energy_density_kwh_m2}}', to_jsonb({energy}))::json",
    }
    described = connection.execute(sql.SQL("SELECT * FROM {} LIMIT 0").format(sql.Identifier(table)))
    values = ", ".join(varied.get(column.name, column.name) for column in described.description or ())
    query = f"INSERT INTO {table} SELECT {values} FROM {table}, generate_series(1, {_COPIES}) AS n"
    connection.execute(query.encode())


def _assess(store: Store) -> None:
    for work in planning.pending(store):
        assess_station(store, work.station_id)


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
