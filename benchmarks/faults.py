"""A service to do harm to. Every fault strikes only a process or a database that was made here."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psycopg
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from benchmarks.cluster import wait_until
from benchmarks.measuring import environment
from windsite.services.queue import broker

_CELERY = sys.executable, "-m", "celery", "-A", "windsite_workers"
_POOLS = {"worker-0": 2, "worker-1": 1}
_HASTE = {"TICK_S": "0.5", "LEASE_S": "2", "RETRY_S": "0", "SETTLE_S": "0.2", "MAX_ATTEMPTS": "100"}
_NO_JOB = 0, "plan"
_ANSWER = re.compile(r"(ForkPoolWorker-\d+)\] Task \S+ succeeded")
_CHILD_ENDED = re.compile(r"Process 'ForkPoolWorker-\d+' pid:(\d+) exited with '(.*)'")
_OTHERS = "pg_stat_activity WHERE datname = current_database() AND application_name = 'chaos'"


@dataclass
class Service:
    """Redis, two workers and beat, each leading a process group. `watcher` is spared by the faults."""

    folder: Path
    port: int
    variables: dict[str, str]
    watcher: psycopg.Connection[Any]
    processes: dict[str, subprocess.Popen[bytes]] = field(default_factory=dict)
    accounted_for: set[int] = field(default_factory=set)

    def start(self, name: str) -> None:
        with self._log(name).open("ab") as log:
            self.processes[name] = subprocess.Popen(
                self._command(name),
                cwd=self.folder,
                env=self.variables,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        if name == "redis":
            wait_until(self._redis_is_ours, 0.02, 60)

    def _command(self, name: str) -> tuple[str, ...]:
        if name == "redis":
            return "redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""
        if name == "beat":
            return *_CELERY, "beat", "--loglevel=info"
        return *_CELERY, "worker", f"--concurrency={_POOLS[name]}", "--loglevel=info", f"--hostname={name}"

    def _log(self, name: str) -> Path:
        return self.folder / f"{name}.log"

    def _redis_is_ours(self) -> bool:
        with (
            suppress(redis.RedisError),
            redis.Redis("127.0.0.1", self.port, retry=Retry(NoBackoff(), 0)) as client,
        ):
            about: Any = client.info("server")
            return bool(about["process_id"] == self.processes["redis"].pid)
        return False

    def stop(self, name: str, how: signal.Signals = signal.SIGKILL) -> None:
        process = self.processes[name]
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, how)
            process.wait()

    def revive(self) -> list[str]:
        """Start again whatever has died by itself, and say what that was."""
        dead = {name: code for name, p in self.processes.items() if (code := p.poll()) is not None}
        for name in dead:
            self.start(name)
        return [f"{name} ended with status {code}" for name, code in dead.items()]

    def idlers(self, limit_s: float) -> list[str]:
        """Say which children have died unbidden, which workers have a slot that takes no work, or no tick."""
        logs = {name: self._log(name).read_text() for name in _POOLS}
        ended = {int(pid): how for log in logs.values() for pid, how in _CHILD_ENDED.findall(log)}
        found = [f"child {pid} ended with {ended[pid]}" for pid in ended.keys() - self.accounted_for]
        self.accounted_for |= ended.keys()
        since = time.time()

        def idle() -> list[str]:
            broker.publish([_NO_JOB] * 12)
            answered = {name: _ANSWER.findall(self._log(name).read_text(), len(logs[name])) for name in logs}
            ticked = self.watcher.execute(
                "SELECT 1 FROM counters WHERE name = 'tick' AND value > %s", [since]
            )
            return [n for n in logs if len(set(answered[n])) < _POOLS[n]] + ["beat"] * (not ticked.rowcount)

        with suppress(TimeoutError):
            wait_until(lambda: not idle(), 1, limit_s)
            return found
        return found + [f"{name} is alive but idle" for name in idle()]

    def kill_child(self, draw: float) -> None:
        children: list[int] = []

        def found() -> list[int]:
            children[:] = self._children()
            return children

        wait_until(found, 0.2, 240)
        pid = children[int(draw * len(children))]
        self.accounted_for.add(pid)
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)

    def _children(self) -> list[int]:
        parents = {self.processes[name].pid for name in _POOLS}
        listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
        rows = (line.split() for line in listing.splitlines())
        return [int(pid) for pid, parent, state in rows if int(parent) in parents and state[0] != "Z"]

    def kill_worker(self, draw: float) -> None:
        name = list(_POOLS)[int(draw * len(_POOLS))]
        self.stop(name)
        self.start(name)

    def kill_beat(self, _draw: float) -> None:
        self.stop("beat")
        self.start("beat")

    def stop_redis(self, draw: float) -> None:
        """Half the time it may say goodbye. It stays away for up to a second, and comes back empty."""
        self.stop("redis", signal.SIGTERM if draw < 0.5 else signal.SIGKILL)
        time.sleep(2 * draw % 1)
        self.start("redis")

    def empty_redis(self, _draw: float) -> None:
        wait_until(self._redis_is_ours, 0.02, 60)
        with redis.Redis("127.0.0.1", self.port) as client:
            client.flushall()

    def drop_connections(self, _draw: float) -> None:
        self.watcher.execute(f"SELECT pg_terminate_backend(pid) FROM {_OTHERS}")


FAULTS: dict[str, tuple[int, Callable[[Service, float], None]]] = {
    "children killed": (28, Service.kill_child),
    "workers killed": (2, Service.kill_worker),
    "beats killed": (2, Service.kill_beat),
    "stops of Redis": (10, Service.stop_redis),
    "emptyings of Redis": (24, Service.empty_redis),
    "drops of every database connection": (34, Service.drop_connections),
}
"""Each with its weight. Starting a whole process takes seconds, so those faults are rarer."""


@contextmanager
def service(database_url: str, folder: Path) -> Iterator[Service]:
    """While it runs, this process publishes its jobs to it."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    own = _HASTE | {"DATABASE_URL": database_url, "BROKER_URL": f"redis://127.0.0.1:{port}/0"}
    named = {f"WINDSITE_{name}": value for name, value in own.items()}
    with psycopg.connect(database_url, autocommit=True) as watcher:
        running = Service(folder, port, environment(C_FORCE_ROOT="1", PGAPPNAME="chaos", **named), watcher)
        os.environ["WINDSITE_BROKER_URL"] = own["BROKER_URL"]
        try:
            for name in ("redis", *_POOLS, "beat"):
                running.start(name)
            yield running
        finally:
            del os.environ["WINDSITE_BROKER_URL"]
            for name in reversed(running.processes):
                running.stop(name)
