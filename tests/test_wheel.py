"""The wheel works on its own, away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_wheel_holds_two_packages_and_writes_a_report(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    installed = tmp_path / "installed"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    assert {path.name for path in installed.iterdir() if path.suffix != ".dist-info"} == {
        "windsite",
        "windsite_workers",
    }

    (tmp_path / "site.csv").write_text("station,latitude,longitude,height_m,mean_speed_ms\nHill,36,9,10,5\n")
    script = (
        "import windsite; from windsite.domain.folders import resource_folder as folder;"
        "windsite.assess_files('site.csv', out='reports'); print(folder('templates'), folder('migrations'))"
    )
    environment = os.environ | {"PYTHONPATH": str(installed)}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout.split() == [
        str(installed / "windsite" / name) for name in ("templates", "migrations")
    ], done.stderr
    assert (tmp_path / "reports" / "sites" / "hill.pdf").read_bytes().startswith(b"%PDF")
