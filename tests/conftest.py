"""Fixtures that all tests share. In CI a skipped test is a failure."""

import json
import os
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from tests.services.cluster import Cluster
from tests.services.servers import smtp_server, web_server
from windsite.cli import main
from windsite.services.connection import open_store

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
POSTGRES_URL = os.environ.get("WINDSITE_TEST_POSTGRES_URL", "postgresql://127.0.0.1/postgres")
_SLOW_FIXTURES = {"cluster", "page", "postgres_server", "real_data"}


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"a skip is a failure in CI: {report.longrepr}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever needs a server, a browser or the real files is slow, whether it is marked or not."""
    for item in items:
        params = getattr(getattr(item, "callspec", None), "params", {})
        on_postgres = any(isinstance(each, str) and each == "postgres" for each in params.values())
        if on_postgres or _SLOW_FIXTURES.intersection(item.fixturenames) - params.keys():
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch):
    """Keep the developer's own store and broker out of the tests."""
    for name in list(os.environ):
        if name.startswith("WINDSITE_") and not name.startswith("WINDSITE_TEST_"):
            monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real sample files, which is not part of the repository."""
    folder = Path(os.environ.get("WINDSITE_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real sample files are absent; set WINDSITE_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def postgres_server():
    import psycopg

    try:
        connection = psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=10)
    except psycopg.OperationalError:
        pytest.skip("PostgreSQL is absent; set WINDSITE_TEST_POSTGRES_URL")
    with connection:
        yield connection


@pytest.fixture
def postgres_url(postgres_server):
    """An empty database of the test's own."""
    name = f"windsite_test_{uuid.uuid4().hex}"
    postgres_server.execute(f"CREATE DATABASE {name}")
    yield f"{POSTGRES_URL.rsplit('/', 1)[0]}/{name}"
    postgres_server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'windsite.db'}"


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    """Runs a test once on each kind of store."""
    return request.getfixturevalue(f"{request.param}_url")


def pytest_make_parametrize_id(val, argname):
    """A file's bytes make no name, and packed ones hold the time, so parallel workers would disagree."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def store(database_url):
    """Runs a test on SQLite and on PostgreSQL."""
    with open_store(database_url) as opened:
        yield opened


@pytest.fixture
def lite(sqlite_url):
    """For what does not depend on the database."""
    with open_store(sqlite_url) as opened:
        yield opened


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def windsite(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = Run(main([str(argument) for argument in arguments]), *capsys.readouterr())
        assert result.status == status, result.err
        return result

    return run


@pytest.fixture
def setenv(monkeypatch, _own_environment):
    def set_all(**values):
        for name, value in values.items():
            monkeypatch.setenv(f"WINDSITE_{name.upper()}", str(value))

    return set_all


@pytest.fixture(autouse=True)
def _nothing_outside(setenv, monkeypatch):
    """No test can reach a real weather service, or wait for a file to settle unless it asks to."""
    setenv(nasa_power_url="unset", open_meteo_url="unset", settle_s=0, request_gap_s=0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def web():
    with web_server() as server:
        yield server


@pytest.fixture
def mailbox(setenv):
    with smtp_server() as box:
        setenv(smtp_host="127.0.0.1", smtp_port=box.port, smtp_security="none", alert_to="ops@example.org")
        yield box


@pytest.fixture
def cluster(tmp_path, setenv):
    """Nothing runs until the test starts it."""
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is absent")
    running = Cluster(tmp_path / "cluster")
    setenv(broker_url=running.url, tick_s=0.25, retry_s=0.1, settle_s=0.2)
    yield running
    running.close()
    print("\n".join(line for line in running.logs().splitlines() if "DEBUG" not in line)[-20_000:])
