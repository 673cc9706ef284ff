"""A watched file that disagrees with stored values."""

import shlex

import pytest

from tests.services.driving import age, drop, look
from tests.store.helpers import csv, speeds, wind
from windsite.domain.errors import NotFoundError
from windsite.services.alerts.deciding import take_values_of_alert
from windsite.services.alerts.listing import list_alerts
from windsite.services.alerts.raising import update_alerts
from windsite.services.intake.files import withdraw_file
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source
from windsite.store import jobs
from windsite.store.models.base import now
from windsite.store.models.jobs import JobRow

pytestmark = pytest.mark.slow


def corrected(periods=30):
    frame = wind(periods=periods)
    frame.iloc[5] = 3.21
    return csv(frame)


def conflicts(store, cleared=False):
    update_alerts(store)
    return [alert for alert in list_alerts(store, cleared=cleared) if alert.kind == "conflict"]


def disagree(store, inbox, name):
    add_source(store, "box", Folder(location=str(inbox)), "0 0 1 1 *")
    for path, data in (("day.csv", csv(wind(periods=30))), (name, corrected())):
        drop(inbox, f"mast/{path}", data)
        look(store, "box")


def test_an_overwritten_file_raises_one_lasting_alert_that_one_step_settles(store, inbox):
    disagree(store, inbox, "day.csv")
    drop(inbox, "mast/day.csv", corrected(40))
    look(store, "box")
    age(store, JobRow, days=100)
    with store.write() as tx:
        jobs.prune(tx, now(), now())
    [alert] = conflicts(store, cleared=True)
    assert (alert.station, alert.cleared_at, speeds(store)) == (
        "mast",
        None,
        wind(periods=40).Spd80m.tolist(),
    )
    assert alert.message.startswith("day.csv disagrees with 1 stored value: Spd80m at 2021-01-20 05:00")
    assert take_values_of_alert(store, alert.id) == ["mast"]
    assert (speeds(store)[5], conflicts(store)) == (3.21, [])
    with pytest.raises(NotFoundError):
        take_values_of_alert(store, alert.id)


def test_the_command_in_the_alert_takes_the_new_values(lite, inbox, windsite):
    disagree(lite, inbox, "it's fixed.csv")
    windsite(*shlex.split(conflicts(lite)[0].message.split("`")[1])[1:])
    assert (speeds(lite)[5], conflicts(lite)) == (3.21, [])
    assert "No file disagrees" in windsite("files", "take", "--all", status=2).err


def test_dismissing_the_alert_keeps_the_stored_values(lite, inbox, windsite):
    disagree(lite, inbox, "fix.csv")
    assert "No alert is open" in windsite("alerts", "--dismiss", conflicts(lite)[0].id).out
    assert (speeds(lite), conflicts(lite)) == (wind(periods=30).Spd80m.tolist(), [])
    assert "99" in windsite("alerts", "--dismiss", 99, status=2).err


@pytest.mark.parametrize("withdrawn", ["day.csv", "fix.csv"])
def test_withdrawing_either_file_ends_the_conflict(lite, inbox, withdrawn):
    disagree(lite, inbox, "fix.csv")
    withdraw_file(lite, withdrawn)
    assert (speeds(lite)[5] == 3.21, conflicts(lite)) == (withdrawn == "day.csv", [])
