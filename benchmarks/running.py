"""Runs the benchmarks and prints their figures as a Markdown table. Exits with 1 if a target is missed."""

import argparse
import compileall
import os
import platform
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from inspect import signature
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import windsite
from benchmarks.inputs import Mast
from benchmarks.measuring import Figure

_ROOT = Path(__file__).parents[1]
_SUITES = (
    "mast",
    "store",
    "scale",
    "portfolio",
    "web",
    "zoom",
    "reading",
    "farms",
    "terrain",
    "findings",
    "setups",
    "chaos",
)


def _arguments() -> argparse.Namespace:
    samples = Path(os.environ.get("WINDSITE_TEST_DATA", _ROOT.parent / "shared" / "data"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(_SUITES)}; by default all"
    )
    parser.add_argument("--samples", type=Path, default=samples, help="the folder of real sample files")
    parser.add_argument("--peer-python", type=Path, default=_ROOT / ".venv-brightwind" / "bin" / "python")
    parser.add_argument(
        "--peer-script", type=Path, default=samples.parent / "tools" / "brightwind_baseline.py"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(_SUITES):
        parser.error(f"there is no suite {min(unknown)!r}")
    return arguments


def _figures(suite: str, arguments: argparse.Namespace, folder: Path) -> list[Figure]:
    """A suite's `figures` names what it needs among `folder`, `samples`, `mast` and `peer`."""
    figures = import_module(f"benchmarks.{suite}").figures
    wanted, samples = signature(figures).parameters, arguments.samples.absolute()
    peer = arguments.peer_python.absolute(), arguments.peer_script.absolute()
    needed = [*[samples] * bool({"samples", "mast"} & set(wanted)), *peer * ("peer" in wanted)]
    if absent := [path for path in needed if not path.exists()]:
        return [Figure(f"The {suite} suite", f"skipped: {absent[0]} is absent")]
    mast = Mast.unpacked(samples, folder) if "mast" in wanted else None
    given = {"folder": folder, "samples": samples, "mast": mast, "peer": peer}
    return list(figures(**{name: given[name] for name in wanted if name in given}))


def main() -> int:
    arguments = _arguments()
    compileall.compile_dir(Path(windsite.__file__).parent, quiet=1)  # pip has compiled everything else.
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | measured | target | met |\n| --- | --- | --- | --- |")
    missed = False
    for suite in arguments.suites or _SUITES:
        # A process for each suite, since a child's peak memory starts at that of its parent.
        with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
            for figure in pool.submit(_figures, suite, arguments, Path(folder)).result():
                verdict = {True: "yes", False: "**no**", None: ""}[figure.met]
                print(f"| {figure.work} | {figure.measured} | {figure.target} | {verdict} |", flush=True)
                missed |= figure.met is False
    return int(missed)
