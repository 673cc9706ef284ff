"""Scheduled reports that could not be written."""

import errno
from pathlib import Path

import pytest

from tests.services.driving import age, jobs
from tests.store.helpers import put, statistics
from windsite.services.alerts.listing import list_alerts
from windsite.services.outputs.schedules import Schedule, add_schedule
from windsite.services.worker.clock import work_here
from windsite.store.models.jobs import JobRow, ScheduleRow


def schedule(store, out, cron, setenv):
    setenv(max_attempts=1, tick_s=0.001)
    put(store, statistics(Ridge=7))
    work_here(store)
    add_schedule(store, Schedule("board", str(out), cron))
    age(store, ScheduleRow, days=366)


@pytest.mark.slow
@pytest.mark.parametrize("cron", [None, "0 0 1 1 *"])
def test_a_report_that_failed_on_a_full_disk_is_written_once_there_is_room(lite, tmp_path, setenv, cron):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    schedule(lite, tmp_path / "out", cron, setenv)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "write_bytes", full)
        for _ in range(3):
            work_here(lite)
        assert [job.state for job in jobs(lite, "report")] == ["failed"]
        assert "No space left" in list_alerts(lite)[0].message
    work_here(lite)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "index.html",
        "portfolio.pdf",
        "sites",
    ]
    assert ([job.state for job in jobs(lite, "report")], list_alerts(lite)) == (["done"], [])


def test_a_report_that_fails_for_another_reason_is_tried_only_hourly(lite, tmp_path, setenv, monkeypatch):
    tries = []
    monkeypatch.setattr(
        "windsite.services.outputs.schedules.write_reports", lambda *_: tries.append(1) or 1 / 0
    )
    schedule(lite, tmp_path / "out", None, setenv)
    for _ in range(4):
        work_here(lite)
    assert len(tries) == 2
    age(lite, JobRow, hours=1)
    work_here(lite), work_here(lite)
    assert len(tries) == 3
