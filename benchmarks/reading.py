"""What reading costs at the limits: a packed upload that is too large, a wide table and a long one."""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import WINDSITE, Figure, run

_YEAR_ROWS = 52_596
_TIMED_READ = """
import sys, time, pathlib, windsite.readers.registry
from windsite.readers import read_file
data = pathlib.Path(sys.argv[1]).read_bytes()
started = time.process_time()
read_file(data, "wide.csv")
print(time.process_time() - started)
"""
_UPLOAD = """
import sys, time, pathlib
from fastapi.testclient import TestClient
from windsite.services.connection import open_store
from windsite.web.app import create_app
from windsite.web.config import Config
app = create_app(open_store("sqlite:///store.db"), Config())
with TestClient(app, base_url="http://localhost") as client:
    sent = {"file": ("large.csv.gz", pathlib.Path(sys.argv[1]).read_bytes())}
    started = time.process_time()
    print(client.post("/api/v1/uploads", files=sent).status_code, time.process_time() - started)
"""


def figures(folder: Path) -> Iterator[Figure]:
    upload = run(sys.executable, "-c", _UPLOAD, _packed(folder / "large.csv.gz", 900), folder=folder)
    status, seconds = upload.output.split()[-2:]
    measured = f"{status} after {float(seconds):.1f} s of CPU; the server peaks at {upload.peak_mb:,.0f} MB"
    met = status == "422" and upload.peak_mb < 400
    yield Figure("An upload that unpacks to 900 MB", measured, "refused, under 400 MB", met)

    narrow_s, wide_s = (_reading_s(_mast(folder / "wide.csv", 1000, count)) for count in (500, 1996))
    measured = f"{narrow_s:.1f} s and {wide_s:.1f} s: {wide_s / narrow_s:.1f}× the time"
    yield Figure("Reading 500 and 2,000 columns", measured, "at most 4.4×", wide_s <= 4.4 * narrow_s)

    path = _mast(folder / "long.csv", 20 * _YEAR_ROWS, 100)
    for command, *flags in (["inspect", "--json"], ["ingest"], ["assess", "--no-report"]):
        long = run(WINDSITE, command, path, *flags, folder=folder / command)
        work = f"windsite {command}, on 20 years of 100 columns ({path.stat().st_size / 1e6:.0f} MB)"
        peak_gb = long.peak_mb * 2**20 / 1e9
        measured = f"{long.seconds:.0f} s, {peak_gb:.2f} GB"
        is_reading = command != "assess"
        yield Figure(work, measured, "under 1.5 GB", peak_gb < 1.5) if is_reading else Figure(work, measured)


def _reading_s(path: Path) -> float:
    return float(run(sys.executable, "-c", _TIMED_READ, path, folder=path.parent).output)


def _mast(path: Path, rows: int, columns: int, distinct_rows: int = 5000) -> Path:
    """Cups with their deviations and extremes. The values repeat after some weeks, to save time."""
    speeds = 8 * np.random.default_rng(0).weibull(2, (min(rows, distinct_rows), columns // 4, 1))
    values = (speeds * [1, 0.1, 1.3, 0.7]).reshape(len(speeds), -1)
    lines = [",".join(f"{value:.2f}" for value in row) for row in values]
    names = (
        f"Spd{10 + i}m{statistic}" for i in range(columns // 4) for statistic in ("", "Std", "Max", "Min")
    )
    stamps = pd.date_range("2000-01-01", periods=rows, freq="10min").astype(str)
    with path.open("w", newline="\r\n") as file:
        file.write(f"Timestamp,{','.join(names)}\n")
        file.writelines(f"{stamp},{lines[i % len(lines)]}\n" for i, stamp in enumerate(stamps))
    return path


def _packed(path: Path, megabytes: int) -> Path:
    """Rows that pack too little to look like a bomb, so that only their size is at fault."""
    rows = _mast(path, 5000, 40, distinct_rows=50).read_bytes()
    path.write_bytes(gzip.compress(rows) * (megabytes * 10**6 // len(rows)))
    return path
