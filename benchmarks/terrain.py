"""The time and memory of a farm on 10 km of terrain at 30 m, from the command line."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from benchmarks.measuring import WINDSITE, Figure, run, within
from windsite.science import geotiff
from windsite.science.grids import Grid

_NODES, _CELL_M, _WEST_M, _SOUTH_M = 334, 30.0, 500_000.0, 6_000_000.0
_MOST_S, _MOST_MB = 20, 1000


def figures(folder: Path) -> Iterator[Figure]:
    _write_inputs(folder)
    run(WINDSITE, "assess", "mast.tab", "--no-report", folder=folder)
    given = (
        f"--site mast --turbine V112/3075 --layout layout.csv --mast-xy {_WEST_M + 5000},{_SOUTH_M + 5000}"
    )
    done = run(WINDSITE, "farms", "add", "hills", *given.split(), "--terrain", "hills.tif", folder=folder)
    work = "25 turbines on 10 km of terrain at 30 m, in 12 sectors"
    yield within(work, done.seconds, _MOST_S)
    yield Figure("The same, memory", f"{done.peak_mb:,.0f} MB", "under 1 GB", done.peak_mb < _MOST_MB)


def _write_inputs(folder: Path) -> None:
    """The mast is lower than the hubs, so the flow is solved at two heights."""
    noise = gaussian_filter(np.random.default_rng(0).standard_normal((_NODES, _NODES)), 15)
    hills = Grid(300 + 40 * noise / noise.std(), _WEST_M, _SOUTH_M, _CELL_M)
    (folder / "hills.tif").write_bytes(geotiff.write(hills, "EPSG:32632", "", "m"))
    steps_m = range(1000, 10_000, 2000)
    rows = [f"{_WEST_M + x},{_SOUTH_M + y}" for x in steps_m for y in steps_m]
    (folder / "layout.csv").write_text("\n".join(["x_m,y_m", *rows]))
    shares = -1000 * np.diff(np.exp(-((np.arange(31) / 8) ** 2)))
    classes = [f"{top_ms} " + f"{share:.3f} " * 12 for top_ms, share in enumerate(shares, 1)]
    (folder / "mast.tab").write_text("\n".join(["mast", "0 0 60", "12 1 0", "8.333 " * 12, *classes]))
