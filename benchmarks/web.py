"""The web application with 1,000 sites and five users who never pause, through a real server."""

import random
import re
import socket
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import pandas as pd

from benchmarks.measuring import WINDSITE, Figure, environment, run
from windsite.services.access.users import add_user
from windsite.services.connection import open_store
from windsite.services.intake.demo import demo_files

SITES = 1000
USERS = 5
ROUNDS = 30
TARGET_MS = 300
_PASSWORD = "benchmark"
_MAST = "simulated-mast"
_TABS = ("", "/results/energy", "/results/wind", "/results/data", "/results/history")

Times = dict[str, list[float]]


def _prepare(folder: Path) -> None:
    """Statistics for all sites but one, which is a mast with 14 months of 10-minute data."""
    draw, count = np.random.default_rng(7).uniform, SITES - 1
    table = {
        "station": [f"Site {number}" for number in range(count)],
        "latitude": draw(32, 37, count),
        "longitude": draw(8, 10.5, count),
        "height_m": 10,
        "k": draw(1.6, 2.6, count),
        "c": draw(3, 8, count),
    }
    pd.DataFrame(table).round(3).to_csv(folder / "sites.csv", index=False)
    (folder / "mast.csv").write_bytes(dict(demo_files())["simulated_mast.csv"])
    run(WINDSITE, "assess", "sites.csv", "mast.csv", "--no-report", folder=folder)
    with open_store(f"sqlite:///{folder / 'windsite.db'}") as store:
        add_user(store, "analyst", _PASSWORD, "editor")


@contextmanager
def server(folder: Path) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command, address = [WINDSITE, "serve", "--port", str(port)], f"http://127.0.0.1:{port}"
    with (
        (folder / "server.log").open("w") as log,
        subprocess.Popen(command, cwd=folder, env=environment(), stdout=log, stderr=log) as process,
    ):
        try:
            while not _is_ready(address):
                if process.poll() is not None:
                    raise RuntimeError((folder / "server.log").read_text())
                time.sleep(0.2)
            yield address
        finally:
            process.terminate()


def _is_ready(address: str) -> bool:
    with suppress(httpx.TransportError):
        return httpx.get(f"{address}/readyz", trust_env=False).is_success
    return False


class _User:
    """One logged-in browser, which notes how long each kind of answer took."""

    def __init__(self, address: str, seed: int, times: Times) -> None:
        self.client = httpx.Client(base_url=address, timeout=600, trust_env=False)
        self.client.post("/login", data={"name": "analyst", "password": _PASSWORD})
        self._random, self._times = random.Random(seed), times

    def get(self, kind: str, address: str) -> str:
        started = time.perf_counter()
        response = self.client.get(address).raise_for_status()
        self._times[kind].append(1000 * (time.perf_counter() - started))
        return response.text

    def _round(self) -> dict[str, str]:
        choose = self._random.choice
        return {
            "portfolio": f"/?page={choose(range(1, 21))}&sort={choose(['rank', 'name', 'p90', 'cost'])}",
            "site": f"/sites/site-{choose(range(SITES - 1))}",
            "mast": f"/sites/{_MAST}{choose(_TABS)}",
        }

    def read_pages(self) -> None:
        for _ in range(ROUNDS):
            for kind, address in self._round().items():
                self.get(kind, address)

    def read_pages_and_charts(self, seen: set[str]) -> None:
        for _ in range(ROUNDS // 3):
            for address in self._round().values():
                for chart in re.findall(r'src="(/(?!static)[^"]+\.svg[^"]*)"', self.get("busy", address)):
                    kind = "warm" if chart in seen else "cold"
                    self.get(kind, unescape(chart))
                    seen.add(chart)

    def change_a_site(self) -> None:
        token = re.findall(r'name="csrf_token" value="(\w+)"', self.client.get("/uploads").text)[0]
        flag = {"csrf_token": token, "sensor": "All", "start": "2024-03-01", "end": "2024-03-02"}
        if self.client.post(f"/sites/{_MAST}/flags", data=flag).status_code != 303:
            raise RuntimeError("the flag was refused")


def _together(users: list[_User], work: Callable[[_User], object]) -> None:
    with ThreadPoolExecutor(len(users)) as pool:
        list(pool.map(work, users))


def _measure() -> Times:
    times: Times = defaultdict(list)
    seen: set[str] = set()
    with TemporaryDirectory() as name:
        _prepare(Path(name))
        with server(Path(name)) as address:
            users = [_User(address, seed, times) for seed in range(USERS)]
            users[0].get("first", "/")
            _together(users, _User.read_pages)
            _together(users, lambda user: user.read_pages_and_charts(seen))
            users[0].change_a_site()
            _together(users, lambda user: user.get("changed", "/"))
            for user in users:
                user.client.close()
    return times


def figures() -> Iterator[Figure]:
    times = _measure()
    for kind, work, targeted in (
        ("portfolio", f"Portfolio page, {SITES:,} sites, {USERS} users at once", True),
        ("site", "A site's page, most of them opened for the first time", True),
        ("mast", "A mast's five pages of results", True),
        ("busy", "Those pages while every chart on them is fetched too", False),
        ("cold", "A chart that has to be drawn", False),
        ("warm", "A chart that has been drawn before", False),
    ):
        median_ms, high_ms = np.percentile(times[kind], [50, 95])
        measured = f"median {median_ms:.0f} ms, 95th percentile {high_ms:.0f} ms"
        yield (
            Figure(work, measured, f"under {TARGET_MS} ms", bool(high_ms < TARGET_MS))
            if targeted
            else Figure(work, measured)
        )
    yield Figure("The first page after the server starts", f"{times['first'][0]:.0f} ms")
    yield Figure(
        "The first page after a change, while it is being assessed", f"{max(times['changed']):.0f} ms"
    )


if __name__ == "__main__":
    for figure in figures():
        print(f"{figure.work}: {figure.measured}")
