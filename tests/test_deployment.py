"""The compose file as far as it can be read without an engine, and the script behind `make up`."""

import re
import signal
import sys
from contextlib import suppress

import httpx
import pytest
import yaml

from tests.services.cluster import ROOT, free_port, wait_for
from tests.services.driving import drop, ranked
from tests.store.helpers import statistics
from windsite.cli.registry import COMMANDS
from windsite.services.connection import open_store
from windsite.services.queue.environment import Environment
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source

COMPOSE = (ROOT / "docker-compose.yml").read_text()
EXAMPLE = (ROOT / ".env.example").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


def test_only_the_web_port_is_published_and_on_loopback():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"web": ["${WEB_ADDRESS:-127.0.0.1}:${WEB_PORT:-8000}:8000"]}


def test_no_password_has_a_default():
    assert set(re.findall(r"\$\{\w+PASSWORD(..)", COMPOSE)) == {":?"}
    assert set(re.findall(r"PASSWORD=(.*)", EXAMPLE)) == {""}


def test_the_example_names_every_variable_of_the_compose_file():
    assert set(re.findall(r"\$\{(\w+)", COMPOSE)) <= set(re.findall(r"(\w+)=", EXAMPLE))


def test_services_have_health_checks_and_wait_for_the_migration():
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]
    for name in ("worker", "beat", "web"):
        assert SERVICES[name]["depends_on"]["migrate"]["condition"] == "service_completed_successfully"
    commands = {name for panel in COMMANDS.values() for name in panel}
    assert {SERVICES[name]["command"][1] for name in ("migrate", "web")} <= commands
    assert "--appendonly yes" in SERVICES["redis"]["command"][-1]


def test_the_image_runs_unprivileged_and_is_given_what_the_wheel_needs():
    assert "\nUSER windsite\n" in (ROOT / "Dockerfile").read_text()
    allowed = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert [name for name in allowed if not (ROOT / name).exists()] == []


def test_the_manual_lists_every_setting():
    manual = (ROOT / "docs/operations.md").read_text()
    assert [name for name in Environment.model_fields if f"WINDSITE_{name.upper()}" not in manual] == []


@pytest.mark.xdist_group("processes")
def test_make_up_runs_the_whole_service_and_stops_it(cluster, inbox, monkeypatch, tmp_path_factory):
    monkeypatch.delenv("WINDSITE_BROKER_URL")
    cluster.folder, port = tmp_path_factory.mktemp("up"), free_port()  # Short enough for a socket's path.
    (cluster.folder / ".env").write_text(f"WEB_PORT={port} # a remark\nWORKER_PROCESSES='1'\n")

    def ready():
        assert script.poll() is None
        with suppress(httpx.TransportError):
            return httpx.get(f"http://127.0.0.1:{port}/readyz").is_success

    script = cluster.start(sys.executable, ROOT / "tools/up.py")
    try:
        wait_for(ready, "the web server")
        with open_store(f"sqlite:///{cluster.folder / 'windsite.db'}") as store:
            drop(inbox, "a.csv", statistics(Ridge=7))
            add_source(store, "box", Folder(location=str(inbox)))
            wait_for(lambda: ready() and ranked(store) == ["Ridge"], "the ranking")
    finally:
        script.send_signal(signal.SIGINT)
        assert script.wait(90) == 0
    assert "windsite.yield" in cluster.logs()
    assert not (cluster.folder / ".run/redis.sock").exists()
