"""The service as real Redis, worker and beat processes, and what it survives."""

import json
import os
import signal
import subprocess
import sys

import pytest
from sqlalchemy import make_url

from tests.services.cluster import wait_for
from tests.services.driving import drop, jobs, ranked, submit
from tests.services.servers import ftp_server
from tests.store.helpers import assess, csv, dump, put, speeds, wind
from windsite.domain.stages import STAGES
from windsite.services.assessment.planning import pending
from windsite.services.assessment.ranking import portfolio
from windsite.services.assessment.sites import site
from windsite.services.connection import open_store
from windsite.services.queue import broker
from windsite.services.queue.listing import get_job, is_settled
from windsite.services.queue.queueing import retry_job
from windsite.services.queue.status import status
from windsite.services.worker.clock import tick

pytestmark = pytest.mark.xdist_group("processes")
FAULTY = "tests.workers.faulty"


@pytest.fixture
def served(database_url, setenv):
    """Either kind of store, shared with the processes."""
    setenv(database_url=database_url)
    with open_store() as opened:
        yield opened


@pytest.fixture
def postgres(postgres_url, setenv):
    setenv(database_url=postgres_url)
    with open_store() as opened:
        yield opened


def until_idle(store):
    def idle():
        return not [job for job in jobs(store, states=("queued", "running")) if job.kind != "review"]

    wait_for(idle, "the queue to empty")


def test_dropped_files_reach_the_ranking_the_report_and_the_mail_with_no_secret_spilt(
    postgres, cluster, windsite, setenv, inbox, tmp_path, mailbox, web
):
    secrets = "ftp-p@ss/word", "hook-token-0123456789", cluster.password
    setenv(source_far_user="logger", source_far_password=secrets[0], webhook_url=f"{web.url}/{secrets[1]}")
    (remote := tmp_path / "remote").mkdir()
    with ftp_server(remote, "logger", secrets[0]) as url:
        cluster.redis(), cluster.worker(), cluster.beat()
        windsite("sources", "add", "near", inbox, "--cron", "* * * * * *")
        windsite("sources", "add", "far", url, "--cron", "* * * * * *")
        windsite("schedules", "add", "board", "--out", tmp_path / "out", "--to", "board@example.org")
        dropped = [
            drop(inbox, "Ridge/a.csv", csv(wind(scale=9))),
            drop(inbox, "Ridge/broken.csv", b"no wind here\n"),
            drop(remote, "Valley/a.csv", csv(wind(scale=6))),
        ]
        mail = wait_for(
            lambda: [m for m in mailbox.mails if "2. Valley" in m.get_body().get_content()], "mail"
        )[0]
        wait_for(lambda: "broken.csv" in json.dumps(web.requests), "the webhook")
    assert ranked(postgres) == ["Ridge", "Valley"]
    assert all(name in (tmp_path / "out/index.html").read_text() for name in ("Ridge", "Valley"))
    assert (tmp_path / "out/sites/valley.pdf").read_bytes().startswith(b"%PDF")
    assert mail["To"] == "board@example.org"
    assert next(mail.iter_attachments()).get_content().startswith(b"%PDF")
    assert all(path.exists() for path in dropped)
    assert [(job.subject, job.attempts) for job in jobs(postgres, "ingest", ["failed"])] == [
        ("Ridge/broken.csv", 1)
    ]
    written = cluster.logs() + repr(dump(postgres))
    assert "windsite.fit" in written
    assert [secret for secret in secrets if secret in written] == []


def figures(store):
    sites = [site(store, name) for name in ranked(store)]
    return [(s.standing.model_dump(exclude={"assessed_at"}), s.fit, s.resource, s.yields) for s in sites]


def test_nothing_is_lost_or_doubled_whatever_breaks(served, cluster, setenv, tmp_path, request, database_url):
    setenv(lease_s=1.5, max_attempts=10)
    frames = {f"site {number}": wind(scale=5 + number) for number in range(5)}
    files, hold = iter(frames.items()), cluster.folder / "hold"

    def submit_next():
        station, frame = next(files)
        return submit(served, frame, station)

    def hold_next():
        """Gives a fit job that a worker is in the middle of."""
        until_idle(served)
        hold.touch()
        submit_next()
        job = wait_for(lambda: jobs(served, "fit", ["running"]), "a fit to start")[0]
        wait_for(lambda: list(cluster.folder.glob(f"holding-{job.id}-*")), "the fit to be held")
        return job

    redis, worker = cluster.redis(), cluster.worker(FAULTY)
    cluster.beat(), cluster.beat()

    killed = hold_next()
    cluster.kill(worker)
    hold.unlink()
    submit_next()
    cluster.client.flushall()
    cluster.worker(FAULTY)
    until_idle(served)
    assert get_job(served, killed.id).attempts >= 2

    hold_next()
    submit_next()
    cluster.kill(redis)
    cluster.redis()
    hold.unlink()

    repeated = hold_next()
    wait_for(lambda: not broker.is_resting(), "the publisher")
    broker.publish([(job.id, job.kind) for job in jobs(served)] * 2)
    if database_url.startswith("postgresql"):
        request.getfixturevalue("postgres_server").execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s",
            [make_url(database_url).database],
        )
    hold.unlink()
    wait_for(lambda: is_settled(served, repeated.id), "the last assessment")
    until_idle(served)

    with open_store(f"sqlite:///{tmp_path / 'calm.db'}") as calm:
        for station, frame in frames.items():
            put(calm, frame, "data.csv", station=station)
        assess(calm)
        assert figures(served) == figures(calm)
        counts = [{table: len(rows) for table, rows in dump(store).items()} for store in (served, calm)]
    for table in ("stations", "source_files", "station_files", "measurements", "daily_means", "results"):
        assert counts[0][table] == counts[1][table], table
    assert jobs(served, states=["failed"]) == []


def test_a_worker_with_a_job_and_a_free_slot_outlives_redis(postgres, cluster):
    (hold := cluster.folder / "hold").touch()
    redis, worker = cluster.redis(), cluster.worker(FAULTY, processes=2)
    submit(postgres, wind(), "first")
    wait_for(lambda: list(cluster.folder.glob("holding-*")), "the fit to be held")
    redis.terminate()
    wait_for(lambda: worker.poll() is not None or "Cannot connect" in cluster.logs(), "the loss to be seen")
    hold.unlink()
    wait_for(lambda: jobs(postgres, "fit", ["done"]), "the held fit")
    cluster.redis()
    submit(postgres, wind(), "second")
    wait_for(lambda: tick(postgres) or worker.poll() is not None or len(ranked(postgres)) == 2, "both sites")
    assert worker.poll() is None
    assert [job.attempts for job in jobs(postgres, "fit")] == [1, 1]


def test_a_child_that_is_killed_while_its_worker_starts_is_replaced(postgres, cluster):
    worker = cluster.worker()
    wait_for(lambda: "Cannot connect" in cluster.logs(), "the worker to wait for Redis")
    os.kill(int(subprocess.check_output(["pgrep", "-P", str(worker.pid)])), signal.SIGKILL)
    cluster.redis()
    job = submit(postgres, wind())
    wait_for(lambda: worker.poll() is not None or get_job(postgres, job).state == "done", "the file")
    assert worker.poll() is None


def test_two_workers_merge_overlapping_files_without_loss(postgres, cluster):
    whole, files = wind(periods=20 * 24 + 48), 20
    cluster.redis(), cluster.worker(), cluster.worker()
    wait_for(lambda: cluster.logs().count(" ready.") == 2, "both workers")
    ids = [submit(postgres, whole[day * 24 : day * 24 + 72], name=f"{day}.csv") for day in range(files)]
    wait_for(lambda: all(is_settled(postgres, number) for number in ids), "the files")
    assert speeds(postgres) == whole["Spd80m"].tolist()
    assert sum(job.outcome["records"] for job in jobs(postgres, "ingest")) == len(whole)
    assert site(postgres, "mast").fit.measured.records == len(whole)
    assert all("windsite.ingest[" in (cluster.folder / f"{n}.log").read_text() for n in (1, 2))
    assert pending(postgres) == []


def test_a_job_that_kills_its_worker_ends_as_failed_and_unranks_its_station(postgres, cluster, setenv):
    setenv(lease_s=1, max_attempts=3)
    put(postgres, wind(), station="poison")
    assess(postgres)
    (cluster.folder / "poisoned").touch()
    cluster.redis(), cluster.worker(FAULTY), cluster.beat()
    submit(postgres, wind(periods=600), "poison"), submit(postgres, wind(), "sound")
    [failed] = wait_for(lambda: jobs(postgres, states=["failed"]), "the job to fail")
    assert (failed.kind, failed.attempts, failed.stations) == ("fit", 3, {"poison": "poison"})
    until_idle(postgres)
    tick(postgres)
    assert [job.id for job in jobs(postgres, "fit") if job.subject == "poison"] == [failed.id]
    assert ranked(postgres) == ["sound"]
    assert "worker was killed" in portfolio(postgres).unranked[0].reason

    (cluster.folder / "poisoned").unlink()
    retry_job(postgres, failed.id)
    wait_for(lambda: len(ranked(postgres)) == 2, "the retry")


def test_with_the_broker_down_ingest_stores_and_the_jobs_run_once_it_is_back(postgres, cluster, inbox):
    cluster.worker()
    command = cluster.start(sys.executable, "-m", "windsite", "ingest", drop(inbox, "mast.csv", csv(wind())))
    assert command.wait(60) == 0
    cluster.beat()  # Any sooner, and it might queue the job that the command is to report on.
    assert "The broker cannot be reached. Nothing is lost" in cluster.logs()
    assert len(speeds(postgres)) == 480
    assert (status(postgres).broker_reachable, ranked(postgres)) == (False, [])
    cluster.redis()
    wait_for(lambda: ranked(postgres) == ["mast"], "the ranking")
    assert [job.kind for job in jobs(postgres) if job.kind != "review"] == list(STAGES)


def test_a_broker_that_never_answers_is_given_up_on_once(lite, cluster):
    cluster.redis().send_signal(signal.SIGSTOP)
    submit(lite, wind())
    assert broker.is_resting()
    assert [job.state for job in jobs(lite)] == ["queued"]


def test_a_backlog_is_published_again_only_as_far_as_it_was_lost(lite, cluster, setenv):
    setenv(tick_s=1e-6)
    cluster.redis()
    for number in range(5):
        submit(lite, wind(periods=3), f"site {number}")
    for lose in (lambda: None, lambda: cluster.client.rpop(broker.QUEUE, 2), cluster.client.flushall):
        lose()
        for _ in range(4):
            tick(lite)
        assert cluster.client.llen(broker.QUEUE) == 5


def test_celery_refuses_to_start_without_a_broker(cluster, monkeypatch):
    monkeypatch.delenv("WINDSITE_BROKER_URL")
    assert [process.wait(60) for process in (cluster.worker(), cluster.beat())] == [1, 1]
    assert cluster.logs().count("Set WINDSITE_BROKER_URL") == 2
