"""Every change is on record with its author, whichever way it came."""

import getpass
from datetime import datetime

import pytest

from tests.web.helpers import HEIGHTLESS, PASSWORD, statistics
from windsite.domain.authors import Author, acting_as
from windsite.domain.errors import UsageError
from windsite.domain.evidence import Correction
from windsite.domain.reading import ReadOptions
from windsite.services.access import users
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.library import portfolios, settings
from windsite.services.library.edits import OutdatedError, list_edits, version_of
from windsite.services.stations import adjustments, managing
from windsite.services.stations.managing import StationChange, change_station
from windsite.services.worker.clock import work_here

AT_10_M = IngestRequest(options=ReadOptions(height_m=10))


def test_a_job_stores_a_file_for_its_sender_and_an_edit_gets_its_effect(store):
    with acting_as(Author("ana", "first visit")):
        submit_file(store, HEIGHTLESS, "cape.csv", AT_10_M)
    work_here(store)
    with acting_as(Author("bo", "certificate")):
        number = adjustments.add_correction(store, "cape", Correction("speed", 1.1, 0, datetime(2024, 1, 1)))
    assert list_edits(store)[0].speed_after_ms is None
    work_here(store)
    corrected, stored = list_edits(store, "cape", kinds=["corrections", "file"])
    assert (stored.who, stored.why, stored.what) == ("ana", "first visit", "Stored the file cape.csv.")
    assert corrected.what == "Recalibrated speed by × 1.1 from 2024-01-01 00:00."
    assert (corrected.who, corrected.why, corrected.undo, corrected.others) == (
        "bo",
        "certificate",
        number,
        0,
    )
    assert corrected.speed_before_ms == stored.speed_after_ms
    assert corrected.speed_after_ms / corrected.speed_before_ms == pytest.approx(1.1, rel=0.002)
    assert corrected.p50_after_mwh > corrected.p50_before_mwh
    adjustments.remove_adjustment(store, "cape", "corrections", number)
    assert [edit.undo for edit in list_edits(store, limit=2)] == [None, None]
    managing.remove_station(store, "cape")
    assert [edit.what for edit in list_edits(store)] == ["Removed the station “cape” with its data."]


def test_a_refused_change_and_an_unattended_file_leave_no_record(lite):
    ingest(lite, statistics(("Bay", 2, 6)), "bay.csv")
    with pytest.raises(UsageError):
        change_station(lite, "Bay", StationChange(add_tags=("a",), settings={"losses": {"wakes": 2}}))
    assert list_edits(lite) == []


def test_commands_are_recorded_with_their_reason(windsite, tmp_path):
    (tmp_path / "bay.csv").write_bytes(statistics(("Bay", 2, 6)))
    windsite("ingest", "bay.csv")
    windsite("--why", "new layout", "stations", "set", "Bay", "--set", "losses.wakes=0.05")
    windsite("stations", "set", "Bay", "--set", "losses.wakes=0.1", "--why=denser")
    windsite("portfolios", "add", "North", "Bay", "--why", "for the bank")
    found = windsite("edits", "--json").json["edits"]
    assert {edit["who"] for edit in found} == {f"{getpass.getuser()} (command line)"}
    assert [(edit["what"], edit["why"]) for edit in found] == [
        ("Added it to the portfolio “North”.", "for the bank"),
        ("Added the portfolio “North”.", "for the bank"),
        ("Set losses.wakes to 0.1 (was 0.05).", "denser"),
        ("Set losses.wakes to 0.05.", "new layout"),
        ("Stored the file bay.csv.", ""),
    ]
    assert found[2]["p50_after_mwh"] / found[2]["p50_before_mwh"] == pytest.approx(0.9 / 0.95, rel=1e-4)


def test_a_change_made_meanwhile_is_caught(store):
    ingest(store, HEIGHTLESS, "cape.csv", AT_10_M)
    station, north = managing.find_station(store, "cape"), portfolios.create_portfolio(store, "North")
    user = users.add_user(store, "vi", PASSWORD, "viewer")
    changes = [
        lambda: change_station(
            store, "cape", StationChange(options=ReadOptions(height_m=20), version=station.version)
        ),
        lambda: portfolios.change_portfolio(store, "north", "Norte", ["cape"], north.version),
        lambda: users.set_access(store, "vi", "viewer", ["Norte"], user.version),
        lambda: settings.change_settings(store, {"retention_days": 9}, version=version_of({})),
    ]
    for change in changes:
        change()
        with pytest.raises(OutdatedError):
            change()
    assert users.list_users(store)[0].portfolios == ("Norte",)


def test_a_renamed_station_keeps_its_address_its_users_and_its_later_files(store):
    ingest(store, statistics(("Bay", 2, 6), ("Hill", 2, 7)), "both.csv")
    change_station(store, "Hill", StationChange(settings={"references": ["Bay"]}))
    assert change_station(store, "Bay", StationChange(name="Cove")).slug == "bay"
    assert managing.find_station(store, "Hill").settings == {"references": ["Cove"]}
    ingest(store, statistics(("Bay", 2, 8)), "later.csv", IngestRequest(replace=True))
    assert [station.name for station in managing.list_stations(store)] == ["Cove", "Hill"]
    for taken in ("Cove", "Bay"):
        with pytest.raises(UsageError, match="already a station 'Cove'"):
            change_station(store, "Hill", StationChange(name=taken))
    assert change_station(store, "Cove", StationChange(name="Bay")).name == "Bay"
