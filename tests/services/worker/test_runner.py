"""Jobs in one process: chaining, coalescing, retries and leases."""

import threading
from dataclasses import replace

import pytest

from tests.services.cluster import wait_for
from tests.services.driving import age, jobs, ranked, submit
from tests.store.helpers import assess, dump, put, speeds, statistics, wind
from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.alerts.listing import list_alerts
from windsite.services.assessment.ranking import portfolio, updating
from windsite.services.assessment.sites import history
from windsite.services.assessment.stale import queue_stale
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.queue.environment import environment
from windsite.services.queue.listing import get_job, is_settled
from windsite.services.queue.queueing import retry_job
from windsite.services.queue.redaction import redact
from windsite.services.queue.status import status
from windsite.services.queue.work import Done
from windsite.services.stations.managing import StationChange, change_station, remove_station
from windsite.services.worker import runner
from windsite.services.worker.clock import tick, work_here
from windsite.services.worker.kinds import KINDS
from windsite.services.worker.runner import run_due, run_job
from windsite.store.models.jobs import JobRow


@pytest.fixture
def swap(monkeypatch):
    """Puts another function in the place of a kind's own, and gives that one."""

    def put_in(kind, run):
        own = KINDS[kind].run
        monkeypatch.setitem(KINDS, kind, replace(KINDS[kind], run=run))
        return own

    return put_in


def fault(work):
    raise OSError("out of luck")


def test_each_job_queues_the_next_without_a_tick(store):
    upload = submit(store, wind())
    assert not is_settled(store, upload)
    run_job(store, upload)
    assert (get_job(store, upload).state, is_settled(store, upload)) == ("done", False)
    run_due(store)
    assert [job.kind for job in jobs(store)] == ["ingest", "fit", "extrapolate", "yield", "review"]
    assert is_settled(store, upload)
    assert (get_job(store, upload).stations, len(history(store, "mast"))) == ({"mast": "mast"}, 1)
    assert not run_job(store, upload)


def test_many_files_for_one_station_cause_one_assessment(lite):
    whole = wind()
    for day in range(20):
        submit(lite, whole[24 * day : 24 * day + 24], name=f"{day}.csv")
    run_due(lite)
    assert len(speeds(lite)) == 480
    assert len(jobs(lite, "fit")) == 1


def test_a_change_reruns_only_what_it_affects(lite):
    put(lite, statistics(a=7, b=8))
    assess(lite)
    change_station(lite, "b", StationChange(settings={"hub_height_m": 90}))
    assert (queue_stale(lite), queue_stale(lite)) == (1, 0)
    run_due(lite)
    assert [(job.kind, job.subject) for job in jobs(lite)[:-1]] == [("yield", "b")]


def test_a_reference_reassesses_the_sites_that_it_serves(lite):
    put(lite, wind())
    assess(lite)
    upload = submit_file(lite, wind(scale=6).to_csv().encode(), "era.csv", IngestRequest(reference=True))
    run_job(lite, upload)
    assert not is_settled(lite, upload)
    run_due(lite)
    assert ([job.subject for job in jobs(lite, "fit")], updating(lite)) == (["mast"], [])


def test_a_bad_file_fails_once_with_its_reason_and_blocks_nothing(lite):
    bad, good = submit_file(lite, b"nothing here", "bad.csv"), submit_file(lite, statistics(a=7), "a.csv")
    work_here(lite)
    assert (get_job(lite, bad).state, get_job(lite, bad).attempts) == ("failed", 1)
    assert "bad.csv" in get_job(lite, bad).reason
    assert (ranked(lite), is_settled(lite, bad), status(lite).failed) == (["a"], True, 1)
    with pytest.raises(UsageError, match="Only a failed job"):
        retry_job(lite, good)
    with pytest.raises(NotFoundError):
        retry_job(lite, 10**20)


def test_a_passing_fault_backs_off_then_fails_and_the_old_figures_go(store, swap):
    put(store, statistics(a=7))
    assess(store)
    change_station(store, "a", StationChange(settings={"air_density_kg_m3": 1.1}))
    kind = (queue_stale(store), jobs(store)[0].kind)[1]
    sound, waits_s = swap(kind, fault), []
    for _ in range(3):
        age(store, JobRow, days=1)
        assert run_due(store) == 1
        [job] = jobs(store)
        waits_s.append((job.due_at - job.created_at).total_seconds() % 86400)
        assert (job.state, updating(store)) == ("queued", ["a"])
    assert waits_s[0] >= 10 and waits_s[1] >= 30 and waits_s[2] >= 90
    age(store, JobRow, days=1)
    work_here(store)
    assert [(job.state, job.attempts) for job in jobs(store, kind)] == [("failed", 4)]
    assert "out of luck" in portfolio(store).unranked[0].reason
    assert [alert.kind for alert in list_alerts(store)] == ["job"]

    swap(kind, sound)
    retry_job(store, job.id)
    work_here(store)
    assert (ranked(store), list_alerts(store), status(store).failed) == (["a"], [], 0)


def test_a_failure_is_forgotten_once_the_station_is_assessed_another_way(lite, swap, setenv):
    setenv(max_attempts=1)
    swap("fit", fault)
    put(lite, statistics(a=7))
    work_here(lite)
    assert status(lite).failed == 1
    assess(lite)
    tick(lite)
    assert status(lite).failed == 0


def test_a_worker_that_has_lost_its_lease_commits_nothing(store, swap):
    def overtaken(work):
        age(store, JobRow, hours=1)
        runner.reclaim(store)
        return sound(work)

    put(store, statistics(a=7))
    queue_stale(store)
    sound = swap("fit", overtaken)
    run_job(store, jobs(store)[0].id)
    assert (dump(store)["results"], jobs(store)[0].state) == ([], "queued")


def test_a_heartbeat_renews_the_lease_during_long_work(lite, swap, setenv):
    def long(work):
        def renewed():
            with lite.read() as tx:
                return tx.get(JobRow, work.job.id).lease_ends_at > work.job.lease_ends_at

        return Done({"renewed": wait_for(renewed, "a renewal")})

    setenv(lease_s=0.2)
    swap("ingest", long)
    run_job(lite, upload := submit(lite, wind(periods=3)))
    assert get_job(lite, upload).outcome == {"renewed": True}


def test_of_several_claimants_one_runs_the_job(store, swap):
    runs, upload = [], submit(store, wind(periods=3))
    swap("ingest", lambda work: runs.append(work.job.id) or Done())
    threads = [threading.Thread(target=run_job, args=(store, upload)) for _ in range(4)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert runs == [upload]


def test_the_jobs_of_a_removed_station_go_with_it(store):
    put(store, statistics(a=7))
    queue_stale(store)
    remove_station(store, "a")
    assert jobs(store) == []


def test_finished_jobs_are_pruned_and_failures_are_kept_longer(lite):
    submit_file(lite, b"nothing here", "bad.csv"), submit_file(lite, statistics(a=7), "a.csv")
    run_job(lite, 1), run_job(lite, 2)
    age(lite, JobRow, days=8)
    work_here(lite)
    assert [job.state for job in jobs(lite, "ingest")] == ["failed"]
    for _ in range(3):
        age(lite, JobRow, hours=1)
        work_here(lite)
    assert len(jobs(lite, "review")) == 1


def test_status_counts_what_is_overdue(store):
    submit(store, wind(periods=3))
    assert (status(store).queued, status(store).overdue, status(store).broker_reachable) == (1, 0, None)
    age(store, JobRow, hours=1)
    assert status(store).overdue == 1
    assert status(store).oldest_queued_s >= 3600


def test_a_bad_setting_is_named(setenv):
    setenv(lease_s="soon")
    with pytest.raises(UsageError, match="WINDSITE_LEASE_S"):
        environment()


@pytest.mark.parametrize(
    ("variables", "text"),
    [
        ({"smtp_password": "hunter 2!"}, "535 no such login: hunter 2!"),
        ({"open_meteo_api_key": "hunter/2"}, "GET /v1/archive?apikey=hunter%2F2"),
        ({"webhook_url": "http://127.0.0.1/hooks/hunter2hunter2"}, "no route /hooks/hunter2hunter2"),
        ({"source_a_options": '{"passphrase": "hunter2", "tls": true}'}, "bad passphrase 'hunter2'"),
        ({"broker_url": "redis://:hunter%402@127.0.0.1/0"}, "AUTH hunter@2 failed"),
        ({}, "ftp://logger:hunter2@127.0.0.1/data"),
    ],
)
def test_secrets_are_struck_from_text(setenv, variables, text):
    setenv(**variables)
    assert "hunter" not in redact(text)
