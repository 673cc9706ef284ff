"""The time and memory that farms take: wakes of 80 and of 500 turbines, and a layout search."""

import csv
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from scipy.spatial import ConvexHull

from benchmarks.measuring import REPEATS, WINDSITE, Figure, run, within
from windsite.domain.farms import FarmOptions
from windsite.services.connection import open_store
from windsite.services.farms.defining import FarmRequest, Upload, add_farm

_MOST_MB = 2000


def figures(samples: Path, folder: Path) -> Iterator[Figure]:
    files = samples / "farm" / "wakes"
    folder.mkdir(parents=True, exist_ok=True)
    for stem, curve, height_m in (("hornsrev1", "v80", 70), ("lillgrund", "swt23", 65)):
        (folder / f"{stem}.tab").write_text(frequency_table(files / f"{stem}_climate.csv", stem, height_m))
        run(WINDSITE, "ingest", f"{stem}.tab", folder=folder)
        run(WINDSITE, "turbines", "add", files / f"{stem}_{curve}.csv", folder=folder)
    yield _warm(files / "hornsrev1_layout.csv", folder)
    yield _large(folder)
    yield _search(files / "lillgrund_layout.csv", folder)


def frequency_table(climate: Path, name: str, height_m: float) -> str:
    """A WAsP table from each sector's frequency and Weibull distribution."""
    _, shares, scales_ms, shapes = np.loadtxt(climate, delimiter=",", skiprows=1).T
    below = 1 - np.exp(-((np.arange(41)[:, np.newaxis] / scales_ms) ** shapes))
    rows = [[100 * share for share in shares]]
    rows += [[top_ms, *row] for top_ms, row in enumerate(1000 * np.diff(below, axis=0), 1)]
    lines = [" ".join(f"{value:.3f}" for value in row) for row in rows]
    return "\n".join([name, f"0 0 {height_m}", f"{len(shares)} 1 0", *lines, ""])


def _warm(layout: Path, folder: Path) -> Figure:
    options = FarmOptions(turbine="hornsrev1_v80", rotor_diameter_m=80, hub_height_m=70, turbulence=0.07)
    upload, seconds = Upload(layout.name, layout.read_bytes()), []
    with open_store(f"sqlite:///{folder / 'windsite.db'}") as store:
        for number in range(REPEATS + 1):
            started = time.perf_counter()
            add_farm(
                store, FarmRequest(name=f"warm {number}", site="hornsrev1", options=options, layout=upload)
            )
            seconds.append(time.perf_counter() - started)
    return within("Horns Rev 1's 80 turbines under three wake models, warm", median(seconds[1:]), 5)


def _large(folder: Path) -> Figure:
    _write(folder / "large.csv", [(560.0 * (number % 25), 560.0 * (number // 25)) for number in range(500)])
    given = "--site hornsrev1 --turbine hornsrev1_v80 --rotor-diameter 80 --layout large.csv"
    done = run(WINDSITE, "farms", "add", "large", *given.split(), folder=folder)
    measured = f"{done.peak_mb:,.0f} MB, {done.seconds:.0f} s"
    return Figure("A farm of 500 turbines", measured, f"under {_MOST_MB:,} MB", done.peak_mb < _MOST_MB)


def _search(layout: Path, folder: Path) -> Figure:
    points_m = np.loadtxt(layout, delimiter=",", skiprows=1)[:, 1:]
    _write(folder / "outline.csv", points_m[ConvexHull(points_m).vertices].tolist())
    given = (
        "--site lillgrund --turbine lillgrund_swt23 --rotor-diameter 92.6 --hub-height 65 --turbulence 0.06"
    )
    area = "--area outline.csv --count 48 --spacing 3"
    done = run(WINDSITE, "farms", "add", "search", *given.split(), *area.split(), folder=folder)
    return within("A search for 48 turbines in Lillgrund's outline, from start to exit", done.seconds, 60)


def _write(path: Path, points_m: list[tuple[float, float]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([("x_m", "y_m"), *points_m])
