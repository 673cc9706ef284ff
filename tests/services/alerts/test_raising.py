"""Alerts, their delivery, and scheduled reports."""

from datetime import date

import numpy as np
import pytest

from tests.services.cluster import free_port
from tests.services.driving import age, drop, jobs, look
from tests.services.servers import smtp_server
from tests.store.helpers import csv, dump, put, statistics, wind
from windsite.domain.errors import UsageError
from windsite.services.alerts.listing import list_alerts
from windsite.services.outputs.schedules import Schedule, add_schedule, list_schedules
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source
from windsite.services.worker.clock import work_here
from windsite.store.models.alerts import HealthRow
from windsite.store.models.jobs import FeedRow, JobRow, ScheduleRow

pytestmark = pytest.mark.slow


def review(store):
    age(store, JobRow, hours=2)
    work_here(store)
    return sorted(alert.kind for alert in list_alerts(store))


def regroup(store, name="a"):
    for c_ms in (4, 11):
        put(store, statistics(x=c_ms), station=name, replace=True)
        work_here(store)


def test_late_data_are_raised_once_and_clear_themselves(store, inbox, mailbox):
    drop(inbox, "Ridge/a.csv", csv(wind()))
    add_source(store, "box", Folder(location=str(inbox)))
    assert review(store) == []
    age(store, FeedRow, hours=73)
    assert review(store) == review(store) == ["late"]
    assert list_alerts(store)[0].station == "ridge"
    drop(inbox, "Ridge/a.csv", csv(wind(periods=500)))
    look(store, "box")
    assert list_alerts(store) == []
    subjects = [mail["Subject"] for mail in mailbox.mails]
    assert subjects == ["Windsite: Ridge: late data", "Windsite: Cleared: Ridge: late data"]


def test_a_source_that_runs_seldom_is_not_late_between_runs(lite, inbox):
    drop(inbox, "a.csv", statistics(a=7))
    in_half_a_year = f"0 0 1 {(date.today().month + 5) % 12 + 1} *"
    add_source(lite, "box", Folder(location=str(inbox)), in_half_a_year)
    work_here(lite)
    age(lite, FeedRow, days=30)
    assert review(lite) == []


def test_a_failed_sensor_and_low_recovery_come_and_go(lite):
    frame = wind(periods=2400).join(wind(periods=2400, heading="Spd60m", scale=7.5))
    frame.iloc[480:720, 1] = np.nan
    frame = frame.drop(frame.index[200:400])
    put(lite, frame[:190])
    assert review(lite) == []
    put(lite, frame[:520])
    assert review(lite) == review(lite) == ["recovery", "sensor"]
    assert any("Spd60m has given no usable data since 2021-02-09" in a.message for a in list_alerts(lite))
    put(lite, frame)
    assert review(lite) == []
    assert len(list_alerts(lite, cleared=True)) == 2


def test_a_change_of_group_is_news_for_a_week(lite, web, setenv):
    setenv(webhook_url=web.url)
    regroup(lite, "<!channel>")
    assert [alert.message for alert in list_alerts(lite)] == ["It has moved from group D to group A."]
    age(lite, HealthRow, days=8)
    assert review(lite) == []
    [call] = web.requests
    assert [(a["state"], a["kind"], a["subject"]) for a in call["alerts"]] == [
        ("raised", "group", "<!channel>")
    ]
    assert "<" not in call["text"]


def test_each_channel_is_retried_by_itself_and_the_webhook_stays_secret(lite, mailbox, web, setenv, caplog):
    setenv(webhook_url=f"http://127.0.0.1:{free_port()}/hunter2-hunter2")
    caplog.set_level("DEBUG")
    mailbox.refusals, web.script = 1, [(500, b"no route /hunter2-hunter2", {})]
    regroup(lite)
    written = repr(dump(lite))
    assert mailbox.mails == []
    setenv(webhook_url=f"{web.url}/hunter2-hunter2")
    for _ in range(3):
        review(lite)
    assert (len(mailbox.mails), len(web.requests)) == (1, 2)
    assert web.requests[0] == web.requests[1]
    assert [job.attempts for kind in ("mail", "webhook") for job in jobs(lite, kind, ["done"])] == [2, 3]
    assert "hunter2" not in written + repr(dump(lite)) + caplog.text


@pytest.mark.parametrize(
    "name", ["Béja تالة", "a\r\nBcc: x@example.org", "=?utf-8?q?=0D=0ABcc:_x@example.org?="]
)
def test_a_stations_name_stays_text_in_mail_headers(lite, mailbox, name):
    regroup(lite, name)
    [mail] = mailbox.mails
    assert (mailbox.recipients, mail["Bcc"]) == (["ops@example.org"], None)
    assert " ".join(name.split()).replace("=?", "= ?") in mail["Subject"]


def test_a_password_is_never_sent_to_a_server_without_tls(lite, setenv):
    logins = []
    with smtp_server(auth_require_tls=False, authenticator=lambda *login: logins.append(login)) as box:
        setenv(smtp_host="127.0.0.1", smtp_port=box.port, smtp_user="u", smtp_password="hunter2")
        setenv(alert_to="ops@example.org")
        regroup(lite)
    assert (logins, box.mails) == ([], [])
    assert "WINDSITE_SMTP_SECURITY" in jobs(lite, "mail")[0].reason


def test_a_scheduled_report_waits_for_its_time_and_is_mailed_with_what_changed(
    lite, tmp_path, mailbox, setenv
):
    setenv(alert_to="")
    add_schedule(
        lite, Schedule("board", str(tmp_path / "out"), "0 0 1 1 *", recipients=["board@example.org"])
    )
    put(lite, statistics(a=7))
    work_here(lite)
    assert not (tmp_path / "out").exists()
    for scales in ({"a": 7}, {"b": 9}):
        put(lite, statistics(**scales))
        age(lite, ScheduleRow, days=400)
        work_here(lite)
    first, second = (mail.get_body().get_content() for mail in mailbox.mails)
    assert "Changed" not in first and "Changed since the last report" in second and "1. b" in second
    assert (
        next(mailbox.mails[1].iter_attachments()).get_content()
        == (tmp_path / "out/portfolio.pdf").read_bytes()
    )


def test_a_report_without_a_cron_follows_changes_and_nothing_else(lite, tmp_path):
    add_schedule(lite, Schedule("live", str(tmp_path / "out")))
    work_here(lite)
    assert not (tmp_path / "out").exists()
    put(lite, statistics(a=7))
    for _ in range(3):
        review(lite)
    assert [job.outcome["sites"] for job in jobs(lite, "report")] == [0, 1]
    assert list_schedules(lite)[0].last_run_at and (tmp_path / "out/sites/a.pdf").exists()


@pytest.mark.parametrize(
    "wrong",
    [{"cron": "daily"}, {"cron": "0 0 30 2 *"}, {"recipients": ["a@example.org\nBcc: b@example.org"]}],
)
def test_a_bad_schedule_is_refused(lite, tmp_path, wrong):
    with pytest.raises(UsageError):
        add_schedule(lite, Schedule("board", str(tmp_path), **wrong))
