"""Small stores as releases wrote them. `python -m tests.compatibility.stores NAME` adds one."""

import hashlib
import io
import json
import lzma
import os
import sqlite3
import sys
from contextlib import chdir, closing
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from pydantic_core import to_jsonable_python

from windsite.cli import main
from windsite.services.access import users
from windsite.services.assessment import sites
from windsite.services.connection import open_store
from windsite.services.intake import files
from windsite.services.intake.demo import demo_files
from windsite.services.library import portfolios, turbines
from windsite.services.library.settings import current_settings
from windsite.services.outputs import schedules
from windsite.services.sources.registry import list_sources
from windsite.services.stations import managing

FOLDER = Path(__file__).with_name("stores")
PASSWORD = "fixture-password"
_FILES = {
    "towns.csv": "station,latitude,longitude,height_m,mean_speed_ms\nBéja تالة,36.7,9.2,11,4.4\n",
    "table.csv": "station,height_m,speed_ms,frequency_percent\n"
    + "".join(f"Table,30,{speed},{share}\n" for speed, share in enumerate((5, 10, 20, 25, 20, 12, 6, 2))),
    "log.csv": "Sensor,Start,Stop,Reason\nSpd60mN,2024-01-30 02:00,2024-01-30 05:00,Icing\n",
    "own.csv": "Name: Own 800\nRotor diameter: 53\nwind_speed_ms,power_kw\n3,0\n8,330\n13,800\n25,800\n",
    "settings.toml": 'retention_days = 30\n[assessment]\ncompare_max_kw = 800\nturbines = ["Own 800"]\n',
}
_COMMANDS = [
    ["turbines", "add", "own.csv"],
    ["settings", "load", "settings.toml"],
    ["assess", "towns.csv", "table.csv", "--no-report", "--portfolio", "North"],
    ["assess", "first.csv", "--station", "Mast", "--utc-offset", "1", "--no-report"],
    ["assess", "grown.csv", "log.csv", "--station", "Mast", "--no-report"],
    ["ingest", "first.csv", "--station", "Reference", "--as-reference"],
    [
        "stations",
        "set",
        "Mast",
        "--lat",
        "36.8",
        "--lon",
        "10.9",
        "--tag",
        "demo",
        "--set",
        "losses.wakes=0.05",
    ],
    ["flags", "add", "Mast", "Dir38m", "--from", "2024-02-01", "--to", "2024-02-02"],
    ["corrections", "add", "Mast", "Spd40mN", "--slope", "1.01", "--offset", "0.05"],
    ["users", "add", "investor", "--portfolio", "North", "--password-stdin"],
    ["sources", "add", "remote", "ftp://127.0.0.1/masts"],
    ["schedules", "add", "board", "--out", "/srv/board", "--cron", "0 6 * * mon"],
]


def contents(store):
    """What a user can get out of the store, without computing anything."""
    listed = managing.list_stations(store)
    ranked = {site.standing.name: site for site in sites.all_sites(store)}
    held = {
        "stations": listed,
        "results": {
            name: site.model_dump(include={"resource", "yields", "history"}) for name, site in ranked.items()
        },
        "fits": {name: site.fit.model_dump(exclude={"warnings", "climate"}) for name, site in ranked.items()},
        "evidence": {each.name: _evidence(store, each.name) for each in listed},
        "files": {
            each.sha256: _sha256(files.get_file(store, each.sha256)[1]) for each in files.list_files(store)
        },
        "turbine": turbines.catalogue(store)["Own 800"],
        "settings": current_settings(store).model_dump(exclude_unset=True),
        "portfolios": portfolios.list_portfolios(store),
        "users": users.list_users(store),
        "sources": list_sources(store),
        "schedules": schedules.list_schedules(store),
    }
    return to_jsonable_python(held)


def _evidence(store, name):
    parts = vars(sites.station_evidence(store, name))
    series = parts["series"]
    values = series and _sha256(
        series.values.to_numpy().tobytes(), series.values.index.as_unit("s").asi8.tobytes()
    )
    return parts | {
        "series": series and {"channels": series.channels, "step_s": series.step_s, "values": values}
    }


def _sha256(*parts):
    return hashlib.sha256(b"".join(parts)).hexdigest()


def _write(name):
    mast = pd.read_csv(io.BytesIO(dict(demo_files())["simulated_mast.csv"]), skiprows=4, index_col=0)
    for file, last in (("first.csv", "2024-01-31"), ("grown.csv", "2024-02-03")):
        Path(file).write_text("Simulated: yes\n" + mast["2024-01-29":last].to_csv())
    for file, text in _FILES.items():
        Path(file).write_text(text, encoding="utf-8")
    sys.stdin = io.StringIO(PASSWORD)
    for arguments in _COMMANDS:
        assert main(arguments) == 0, arguments
    with open_store() as store:
        expected = json.dumps(contents(store))
    with closing(sqlite3.connect("windsite.db")) as connection:
        connection.execute("VACUUM")
    FOLDER.mkdir(exist_ok=True)
    for suffix, content in (("db", Path("windsite.db").read_bytes()), ("json", expected.encode())):
        with lzma.open(FOLDER / f"{name}.{suffix}.xz", "xb") as file:
            file.write(content)


if __name__ == "__main__":
    os.environ.update(WINDSITE_DATABASE_URL="", WINDSITE_BROKER_URL="")
    with TemporaryDirectory() as scratch, chdir(scratch):
        _write(sys.argv[1])
