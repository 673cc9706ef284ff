"""One real mast on SQLite, beside the same analysis in brightwind."""

import re
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.inputs import Mast
from benchmarks.measuring import REPEATS, WINDSITE, Figure, Run, faster, median_s, run, within
from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.yields.stage import estimate_yields
from windsite.domain.settings import SiteSettings
from windsite.readers import read_file
from windsite.readers.catalogue import DEFAULT_TURBINES, builtin_turbines


def figures(mast: Mast, peer: tuple[Path, Path], folder: Path) -> Iterator[Figure]:
    """`peer` is a Python that has brightwind, and the script of its analysis. The runs take turns."""
    assess: tuple[str | Path, ...] = WINDSITE, "assess", "--reference", mast.reference
    theirs, bare, whole = [], [], []
    for turn in range(REPEATS):
        theirs.append(run(*peer, mast.data, mast.reference, mast.log, folder=folder / "peer"))
        bare.append(run(*assess, mast.data, "--no-report", folder=folder / f"bare-{turn}"))
        whole.append(run(*assess, mast.data, folder=folder / f"whole-{turn}"))
    yield faster(
        "The mast with its reference, no reports, beside brightwind", median_s(bare), median_s(theirs), 3.3
    )
    yield faster("The same, with all HTML and PDF reports", median_s(whole), median_s(theirs), 2)
    ours_s = _analysis_s(mast)
    yield faster("The analysis alone, warm", ours_s, _stages_s(theirs, "import", "load"), 10)
    without_s = _stages_s(theirs, "import", "load", "shear by sector")
    yield faster("The same, without brightwind's shear by sector", ours_s, without_s)

    long = run(*assess, mast.repeated(10, folder / "long.csv"), "--no-report", folder=folder / "long")
    ratio = long.seconds / median_s(bare)
    measured = f"{long.seconds:.1f} s: {ratio:.1f}× the time, {long.peak_mb:,.0f} MB"
    yield Figure("A mast ten times as long", measured, "12×, under 2 GB", ratio <= 12 and long.peak_mb < 2000)
    for command, limit_s in (("--help", 0.4), ("portfolio", 1)):
        runs = [run(WINDSITE, command, folder=folder / "bare-0") for _ in range(5)]
        yield within(f"`windsite {command}`", median_s(runs), limit_s)


def _stages_s(runs: list[Run], *left_out: str) -> float:
    """The peer's last line gives the seconds of each of its stages."""
    timings = (re.findall(r"(\w[\w ]*) ([\d.]+) s", each.output.splitlines()[-1]) for each in runs)
    return median(sum(float(seconds) for name, seconds in each if name not in left_out) for each in timings)


def _analysis_s(mast: Mast) -> float:
    """All three stages, from the parsed files to the turbine comparison."""
    site, reference = (
        read_file(path.read_bytes(), path.name).stations[0] for path in (mast.data, mast.reference)
    )
    settings, catalogue = SiteSettings(), builtin_turbines()
    turbines = [catalogue[name] for name in DEFAULT_TURBINES]
    timings = []
    for _ in range(REPEATS + 1):
        started = time.perf_counter()
        fit = fit_site(site, settings, [reference])
        estimate_yields(fit, extrapolate_site(fit, settings), settings, turbines, list(catalogue.values()))
        timings.append(time.perf_counter() - started)
    return median(timings[1:])
