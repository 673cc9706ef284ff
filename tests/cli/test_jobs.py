"""The service's commands, without a broker."""

import pytest

from tests.services.driving import drop
from tests.store.helpers import csv, statistics, wind

pytestmark = pytest.mark.slow


def test_tick_alone_keeps_the_ranking_current(windsite, inbox):
    assert "never" in windsite("status").out
    windsite("sources", "add", "[red]box", "inbox", "--height", 40)
    drop(inbox, "Ridge/a.csv", csv(wind(heading="Wind speed")))
    windsite("tick")
    assert [job["kind"] for job in windsite("jobs", "list", "--limit", 2, "--json").json["jobs"]] == [
        "review",
        "yield",
    ]
    assert windsite("show", "Ridge", "--json").json["measured"]["height_m"] == 40
    [source] = windsite("sources", "list", "--json").json["sources"]
    assert (source["location"], source["stations"]) == (str(inbox), ["Ridge"])
    assert "[red]box" in windsite("sources", "list").out
    assert windsite("status", "--json").json["queued"] == 0
    assert "No alert" in windsite("alerts").out
    windsite("sources", "remove", "[red]box")


def test_a_failure_is_told_once_and_can_be_listed_and_retried(windsite, inbox, setenv):
    setenv(settle_s=0.3)
    windsite("sources", "add", "box", inbox)
    drop(inbox, "a.csv", csv(wind(heading="Wind speed"))), drop(inbox, "b.csv", statistics(b=7))
    assert "--height" in windsite("sources", "run", status=1).err
    windsite("sources", "run", "box")
    [job] = windsite("jobs", "list", "--state", "failed", "--json").json["jobs"]
    assert "a.csv" in windsite("status").out and "a.csv" in windsite("alerts").out
    windsite("jobs", "retry", job["id"], status=1)
    windsite("ingest", inbox, "--height", 10)
    windsite("jobs", "retry", "--all")
    assert windsite("alerts", "--json").json == {"alerts": []}


def test_schedules_are_added_listed_and_removed(windsite, tmp_path):
    added = windsite("schedules", "add", "board", "--cron", "0 6 * * mon", "--to", "board@example.org")
    assert "WINDSITE_SMTP_HOST" in added.err
    assert windsite("schedules", "list", "--json").json["schedules"][0]["folder"] == str(tmp_path / "reports")
    assert "board@example.org" in windsite("schedules", "list").out
    assert "another --out" in windsite("schedules", "add", "other", status=2).err
    windsite("schedules", "remove", "board")


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("sources add a nowhere", "not a folder"),
        ("sources add a . --cron often", "no cron schedule"),
        ("sources add a . --latitude 3", "are for nasa-power"),
        ("sources add a . --station x --station-per-file", "not both"),
        ("sources add a nonsense://127.0.0.1/x", "fsspec"),
        ("sources add a nasa-power", "--latitude"),
        ("sources add a open-meteo --latitude 91 --longitude 0", "latitude"),
        ("sources add a open-meteo --latitude 1 --longitude 0 --since 2999-01-01", "not in the past"),
        ("sources run a", "no source 'a'"),
        ("schedules add a --portfolio north", "no portfolio"),
        ("schedules remove a", "no schedule 'a'"),
        ("jobs retry", "--all"),
        ("jobs retry 7", "no job 7"),
    ],
)
def test_a_mistake_is_explained(windsite, words, told):
    assert told in windsite(*words.split(), status=2).err
