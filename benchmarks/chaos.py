"""Seeded faults against a running service, while files keep arriving.

The seed fixes the faults and the files, though not what each process is doing when a fault strikes.
`python -m benchmarks.chaos FAULTS SEED FOLDER` runs another number, and keeps the logs.
"""

import random
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cluster import database, wait_until
from benchmarks.faults import FAULTS, Service, service
from benchmarks.measuring import Figure
from windsite.services.assessment.planning import pending
from windsite.services.assessment.ranking import portfolio
from windsite.services.assessment.sites import station_evidence
from windsite.services.assessment.stages import assess_station
from windsite.services.connection import Store, open_store
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.queue.listing import list_jobs
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source

_STATIONS = 8
_FAULTS_A_ROUND = 50
_FAULTS_A_FILE = 4
_LONGEST_S = 2700
_RECOVERY_S = 240
_WAIT_FOR_A_JOB_S = 1.0
_OPEN_WORK = (
    "SELECT count(*) FROM jobs WHERE state IN ('queued', 'running') AND kind NOT IN ('poll', 'review')"
)
_TWICE = "SELECT count(*) - count(DISTINCT (station_id, stage, input_hash)) FROM results"


@dataclass
class _Run:
    """`sent` holds each file's station, name and bytes. `troubles` must stay empty."""

    store: Store
    service: Service
    inbox: Path
    random: random.Random
    sent: list[tuple[str, str, bytes]] = field(default_factory=list)
    struck: Counter[str] = field(default_factory=Counter)
    struck_at_work: int = 0
    troubles: list[str] = field(default_factory=list)

    def count(self, query: str) -> int:
        return int(self.service.watcher.execute(query).fetchall()[0][0])

    def send_file(self) -> None:
        """A station's files overlap. Some are uploaded, and some dropped in the watched folder."""
        turn, number = divmod(len(self.sent), _STATIONS)
        station, name, data = f"site {number}", f"{turn}.csv", _file(number, turn)
        self.sent.append((station, name, data))
        if self.random.random() < 0.5:
            submit_file(self.store, data, name, IngestRequest(station=station))
        else:
            (self.inbox / station).mkdir(exist_ok=True)
            (self.inbox / station / name).write_bytes(data)

    def strike(self) -> None:
        if self.struck.total() % _FAULTS_A_FILE == 0:
            self.send_file()
        [name] = self.random.choices(list(FAULTS), [weight for weight, _ in FAULTS.values()])
        time.sleep(self.random.uniform(0, 0.4))
        with suppress(TimeoutError):
            wait_until(lambda: self.count("SELECT count(lease) FROM jobs"), 0.02, _WAIT_FOR_A_JOB_S)
            self.struck_at_work += 1
        self.troubles += self.service.revive()
        FAULTS[name][1](self.service, self.random.random())
        self.struck[name] += 1

    def recover(self) -> None:
        """With no help but time, every file must be stored and assessed, and every process take work."""
        try:
            wait_until(self._is_calm, 0.25, _RECOVERY_S)
        except TimeoutError:
            self.troubles.append(f"work was left undone after {self.struck.total()} faults")
        self.troubles += self.service.idlers(_RECOVERY_S)

    def _is_calm(self) -> bool:
        self.troubles += self.service.revive()
        stored = self.count("SELECT count(*) FROM station_files") >= len(self.sent)
        return stored and not self.count(_OPEN_WORK) and not pending(self.store)

    def differences(self, calm: Store) -> Iterator[str]:
        """From a store that was given the same files in peace."""
        for station, name, data in self.sent:
            ingest(calm, data, name, IngestRequest(station=station))
        for work in pending(calm):
            assess_station(calm, work.station_id)
        for station in sorted({station for station, _, _ in self.sent}):
            ours, theirs = (station_evidence(store, station).series for store in (self.store, calm))
            if not (ours and theirs and ours.values.equals(theirs.values)):
                yield f"the records of {station} differ"
        if _ranking(self.store) != _ranking(calm):
            yield "the rankings differ"
        for table in ("source_files", "station_files"):
            if (rows := self.count(f"SELECT count(*) FROM {table}")) != len(self.sent):
                yield f"{rows} {table} for {len(self.sent)} files"
        if twice := self.count(_TWICE):
            yield f"{twice} results are stored twice"
        yield from (f"job {job.id} failed: {job.reason}" for job in list_jobs(self.store, ["failed"]))


def _ranking(store: Store) -> list[dict[str, object]]:
    return [site.model_dump(exclude={"assessed_at"}) for site in portfolio(store).sites]


def _file(station: int, turn: int) -> bytes:
    hours = np.arange(turn * 24, turn * 24 + 240)
    speeds_ms = (5 + station / 2) * (1 + 0.5 * np.sin(hours / 7.3) + 0.3 * np.sin(hours / 1.7))
    times = pd.Timestamp("2021-01-20") + pd.to_timedelta(hours, "h")
    return pd.DataFrame({"Spd80m": speeds_ms.round(2)}, times).to_csv(index_label="Timestamp").encode()


def figures(folder: Path, faults: int = 1000, seed: int = 15) -> Iterator[Figure]:
    (inbox := folder / "inbox").mkdir(parents=True)
    started = time.monotonic()
    with database() as url, open_store(url) as store, service(url, folder) as running:
        add_source(store, "inbox", Folder(location=str(inbox)), "*/2 * * * * *")
        run = _Run(store, running, inbox, random.Random(seed))
        run.recover()
        while (left := faults - run.struck.total()) and time.monotonic() - started < _LONGEST_S:
            for _ in range(min(left, _FAULTS_A_ROUND)):
                run.strike()
            run.recover()
            print(f"{run.struck.total()} faults: {run.troubles or 'no trouble'}", file=sys.stderr)
        with open_store(f"sqlite:///{folder / 'calm.db'}") as calm:
            differences = list(run.differences(calm))
        again = run.count("SELECT count(*) FROM jobs WHERE attempts > 1")
    total, kinds = run.struck.total(), ", ".join(f"{n} {name}" for name, n in run.struck.most_common())
    yield Figure("Faults struck", f"{total:,}: {kinds}", f"{faults:,}", total == faults)
    yield Figure(
        "Of those, while a job was held", f"{run.struck_at_work:,}; {again} jobs needed another attempt"
    )
    lost = "; ".join(differences) or "none"
    yield Figure(f"Lost or doubled, of {len(run.sent)} files", lost, "none", not differences)
    troubles = "; ".join(run.troubles) or "none"
    yield Figure("Processes that died by themselves, or stayed idle", troubles, "none", not run.troubles)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the service is stopped too.
    for figure in figures(Path(sys.argv[3]).absolute(), int(sys.argv[1]), int(sys.argv[2])):
        print(f"{figure.work}: {figure.measured}")
