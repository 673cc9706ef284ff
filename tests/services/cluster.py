"""Real Redis, worker and beat processes of a test's own."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import redis

ROOT = Path(__file__).parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=90):
    """The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


class Cluster:
    """Each process leads a group of its own, so that `kill` takes a worker's pool with it."""

    password = "redis-s3cret"

    def __init__(self, folder):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.url = f"redis://:{self.password}@127.0.0.1:{self.port}/0"
        self.client = redis.Redis("127.0.0.1", self.port, password=self.password, retry=None)
        folder.mkdir(exist_ok=True)

    def start(self, *command):
        with (self.folder / f"{len(self.processes)}.log").open("wb") as log:
            process = subprocess.Popen(
                [str(word) for word in command],
                cwd=self.folder,
                env=os.environ | {"PYTHONPATH": str(ROOT), "C_FORCE_ROOT": "1"},
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def redis(self):
        """Without persistence, so that a restart loses every message."""
        options = "--bind", "127.0.0.1", "--port", self.port, "--save", "", "--requirepass", self.password
        process = self.start("redis-server", *options)
        wait_for(self._answers, "Redis")
        return process

    def _answers(self):
        with suppress(redis.RedisError):
            return self.client.ping()

    def worker(self, app="windsite_workers", processes=1):
        options = f"--concurrency={processes}", f"--hostname=w{len(self.processes)}", "--without-mingle"
        return self.start(sys.executable, "-m", "celery", "-A", app, "worker", "--loglevel=debug", *options)

    def beat(self):
        return self.start(
            sys.executable, "-m", "celery", "-A", "windsite_workers", "beat", "--loglevel=debug"
        )

    def kill(self, process):
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def logs(self):
        return "\n".join(path.read_text(errors="replace") for path in sorted(self.folder.glob("*.log")))

    def close(self):
        self.client.close()
        for process in reversed(self.processes):
            self.kill(process)
