"""SFTP against paramiko's server."""

import shlex

import paramiko
import pytest

from tests.services.driving import drop, jobs
from tests.services.sources.stands import problem, sftp_server
from tests.store.helpers import csv, speeds, wind
from windsite.services.alerts.listing import list_alerts
from windsite.services.alerts.raising import update_alerts
from windsite.services.sources.definitions import Folder
from windsite.services.sources.identity import Identity
from windsite.services.sources.registry import add_source
from windsite.store import sources
from windsite.store.models.jobs import SourceRow

pytestmark = pytest.mark.usefixtures("login")


@pytest.fixture
def ssh(inbox):
    drop(inbox, "north/a.csv", csv(wind(periods=30)))
    with sftp_server(inbox) as server:
        yield server


def watch(store, ssh, below="", **identity):
    add_source(store, "box", Folder(location=ssh.url + below, identity=Identity(**identity)), "0 0 1 1 *")


def follow(advice, windsite):
    windsite(*shlex.split(advice.split("`")[1])[1:])


def test_a_new_source_tells_no_password_to_an_unknown_or_changed_host(lite, ssh, windsite):
    windsite("sources", "add", "box", ssh.url)
    advice = problem(lite)
    assert ssh.key.fingerprint in advice and ssh.passwords == []
    follow(advice, windsite)
    assert (problem(lite), len(speeds(lite, "north"))) == (None, 30)
    ssh.key, ssh.passwords = paramiko.ECDSAKey.generate(), []
    assert ssh.key.fingerprint in problem(lite) and ssh.passwords == []


@pytest.mark.parametrize("own_file", [False, True])
def test_known_hosts(lite, ssh, tmp_path, own_file):
    line = f"[127.0.0.1]:{ssh.url.rpartition(':')[2]} {ssh.key.get_name()} {ssh.key.get_base64()}\n"
    path = drop(tmp_path, "hosts" if own_file else ".ssh/known_hosts", line.encode())
    watch(lite, ssh, trust_file=str(path) if own_file else None)
    assert problem(lite) is None
    ssh.key = paramiko.ECDSAKey.generate()
    assert "has changed" in problem(lite)


def test_a_source_of_1_0_0_keeps_working_with_a_warning_until_its_key_is_pinned(lite, ssh, windsite):
    watch(lite, ssh)
    with lite.write() as tx:
        row = sources.find(tx, SourceRow, "box")
        row.definition = {key: value for key, value in row.definition.items() if key != "identity"}
    windsite("sources", "set", "box", "--replace")
    assert (problem(lite), len(speeds(lite, "north"))) == (None, 30)
    [alert] = list_alerts(lite)
    assert alert.kind == "identity" and "is not checked" in windsite("sources", "list").err
    follow(alert.message, windsite)
    assert problem(lite) is None
    update_alerts(lite)
    [source] = windsite("sources", "list", "--json").json["sources"]
    assert (list_alerts(lite), source["warning"], source["replace"]) == ([], None, True)


def test_links_are_followed_once_and_what_cannot_be_had_is_named(lite, ssh, inbox):
    drop(inbox, "south/a.csv", csv(wind(periods=31))), drop(inbox, "north/locked.csv", b"x")
    links = {
        "b.csv": drop(inbox, "b.csv", csv(wind(periods=40))),
        "far": inbox / "south",
        "loop": ".",
        "c.csv": "gone",
    }
    for name, target in links.items():
        (inbox / "north" / name).symlink_to(target)
    watch(lite, ssh, "/north", check=False)
    found = problem(lite)
    assert (
        "/north/c.csv is a link that leads nowhere" in found and "/north/locked.csv cannot be read" in found
    )
    assert sorted(job.subject for job in jobs(lite, "ingest", ["done"])) == ["a.csv", "b.csv", "far/a.csv"]


@pytest.mark.slow
def test_a_stalled_read_times_out(lite, ssh, inbox, setenv):
    setenv(timeout_s=1.5)
    drop(inbox, "north/stall.csv", b"x")
    watch(lite, ssh, check=False)
    assert "silent for 1.5 s" in problem(lite) and len(speeds(lite, "north")) == 30
