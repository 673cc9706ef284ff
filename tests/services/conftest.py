import shutil

import pytest

from tests.cli.conftest import windsite
from tests.service.cluster import Cluster
from tests.service.servers import smtp_server, web_server
from tests.store.conftest import lite, store

__all__ = ["lite", "store", "windsite"]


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
