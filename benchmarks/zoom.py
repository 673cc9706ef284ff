"""Zooming in the live chart of a 20-year mast, through a real server."""

import random
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import httpx

from benchmarks.inputs import Mast
from benchmarks.measuring import WINDSITE, Figure, run
from benchmarks.web import TARGET_MS, server

_REPEATS_FOR_20_YEARS = 11
_DAYS = (3652, 1826, 730, 365, 120, 30, 7, 1, 1 / 24, 1 / 144)
_ROUNDS = 5
_TRACES = "/api/v1/sites/mast/traces"


def _timed_ms(client: httpx.Client, address: str, **parameters: str | int | list[str]) -> float:
    started = time.perf_counter()
    client.get(address, params=parameters or None).raise_for_status()
    return 1000 * (time.perf_counter() - started)


def _zooms_ms(client: httpx.Client, first: datetime, last: datetime, sensors: list[str]) -> Iterator[float]:
    """From the whole record down to ten minutes, each time at a new place, 1,000 points across."""
    draw = random.Random(3)
    for span in [last - first, *map(timedelta, _DAYS)] * _ROUNDS:
        start = first + draw.random() * (last - first - span)
        period = {"from": f"{start:%Y-%m-%dT%H:%M}", "until": f"{start + span:%Y-%m-%dT%H:%M}"}
        yield _timed_ms(client, _TRACES, sensor=sensors, **period)


def figures(folder: Path, mast: Mast) -> Iterator[Figure]:
    home = folder / "zoom"
    long = mast.repeated(_REPEATS_FOR_20_YEARS, folder / "twenty-years.csv")
    run(WINDSITE, "ingest", mast.reference, "--station", "reference", "--as-reference", folder=home)
    run(WINDSITE, "assess", long, "--station", "mast", "--no-report", folder=home)
    with server(home) as address, httpx.Client(base_url=address, timeout=600, trust_env=False) as client:
        station = client.get("/api/v1/stations/mast").json()["station"]
        first, last = (datetime.fromisoformat(station[key]) for key in ("first_record", "last_record"))
        size = f"{(last - first).days / 365.25:.1f} years, {station['records']:,} records"
        opening_ms = _timed_ms(client, "/sites/mast/series")
        yield Figure(
            f"Opening the chart of a mast of {size}, which checks them", f"{opening_ms / 1000:.1f} s"
        )
        answer = client.get(_TRACES).json()
        usual, reference = [trace["key"] for trace in answer["traces"]], answer["channels"]
        reference = [key for key in reference if key.startswith("@")][:1]
        adding_ms = _timed_ms(client, _TRACES, sensor=reference)
        yield Figure("Adding its reference to the chart", f"{adding_ms:.0f} ms")
        for what, sensors in (
            ("the usual 4 channels and the reference", usual + reference),
            ("12 channels", list(dict.fromkeys(usual + answer["channels"]))[:12]),
        ):
            times_ms = sorted(_zooms_ms(client, first, last, sensors))
            measured = f"median {times_ms[len(times_ms) // 2]:.0f} ms, slowest {times_ms[-1]:.0f} ms"
            yield Figure(f"A zoom, with {what}", measured, f"under {TARGET_MS} ms", times_ms[-1] < TARGET_MS)
        names = (f"/{name}.svg" for name in ("values", "direction", "time"))
        scatter_ms = sum(_timed_ms(client, f"/sites/mast/scatter{end}") for end in ("", *names))
        yield Figure("The scatter page of all its records, with its three charts", f"{scatter_ms:.0f} ms")
