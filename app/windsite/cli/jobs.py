"""`windsite jobs`, `status`, `tick` and `migrate`."""

import logging
from collections.abc import Sequence
from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.terminal import complain, inform, print_json, say, table, warn
from windsite.domain.errors import UsageError
from windsite.reports.formats import counted
from windsite.services.connection import Store, broker_url, open_store
from windsite.services.queue import listing, queueing
from windsite.services.queue import status as summary
from windsite.services.queue.listing import STATES, Job, State

app = typer.Typer()
_MOST = 1_000_000
_FAILURES_SHOWN = 10


@app.command("list")
def list_(
    state: Annotated[State | None, typer.Option(help="Only jobs in this state.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=_MOST, help="The most to list.")] = 50,
    as_json: AsJson = False,
) -> None:
    """List jobs, newest first."""
    with open_store() as store:
        found = listing.list_jobs(store, [state] if state else STATES, limit)
    if as_json:
        print_json({"jobs": found})
    else:
        _print_jobs(found)


def _print_jobs(jobs: Sequence[Job], title: str = "") -> None:
    table(
        [">Job", "Kind", "Of", "State", ">Attempts", "Ended or due (UTC)", "Remarks"],
        (
            (j.id, j.kind, j.subject, j.state, j.attempts, j.finished_at or j.due_at, _remarks(j))
            for j in jobs
        ),
        title,
    )


def _remarks(job: Job) -> str:
    return job.reason or " ".join(job.outcome.get("notes", ()))


@app.command()
def retry(
    ids: Annotated[
        list[int] | None, typer.Argument(metavar="[JOB]...", help="Numbers of failed jobs.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every failed job.")] = False,
) -> None:
    """Give failed jobs their attempts again. Without a broker they run here."""
    if every == bool(ids):
        raise UsageError("Give the jobs' numbers or --all. `windsite jobs list --state failed` shows them.")
    with open_store() as store:
        queued = (
            [queueing.retry_job(store, job_id) for job_id in ids] if ids else queueing.retry_failed(store)
        )
        say(f"Queued {counted(len(queued), 'job')} again.")
        if broker_url() is None and not run_here(store):
            raise typer.Exit(1)


def run_here(store: Store) -> bool:
    """Do whatever is due in this process, and tell what went wrong. Says whether nothing did."""
    from windsite.services.worker.clock import work_here

    def troubles() -> dict[tuple[object, ...], Job]:
        found = listing.list_jobs(store, ("queued", "failed"), _MOST)
        return {(job.id, job.attempts, job.finished_at): job for job in reversed(found) if job.reason}

    logging.getLogger("windsite.services").addHandler(logging.NullHandler())
    before = troubles()
    done = work_here(store)
    new = [job for key, job in troubles().items() if key not in before]
    for job in new:
        tell, fate = (complain, "failed") if job.state == "failed" else (warn, "will be tried again")
        tell(f"Job {job.id} ({job.kind}) {fate}: {job.reason}")
    inform(f"Ran {counted(done, 'job')}.")
    return not any(job.attempts for job in new)


def tick(
    here: Annotated[bool, typer.Option("--here", help="Run the jobs here even if a broker is set.")] = False,
) -> None:
    """Do whatever is due: look at sources, assess, raise alerts and write reports.

    With a broker the jobs are only queued, as beat does.
    """
    from windsite.services.worker import clock

    with open_store() as store:
        if broker_url() and not here:
            clock.tick(store)
            inform("Queued what is due for the workers.")
        elif not run_here(store):
            raise typer.Exit(1)


def status(as_json: AsJson = False) -> None:
    """Say what is queued, failed and overdue, and whether the clock and the broker are running."""
    with open_store() as store:
        now, failed = summary.status(store), listing.list_jobs(store, ["failed"], _FAILURES_SHOWN)
        location = store.location
    if as_json:
        print_json(now)
        return
    waiting = "" if now.oldest_queued_s is None else f", the oldest due {_ago(now.oldest_queued_s)}"
    overdue = [counted(now.overdue, "job"), *(f"source {name!r}" for name in now.overdue_sources)]
    lines = {
        "Store": location,
        "Broker": {None: "none set", True: "reachable", False: "cannot be reached"}[now.broker_reachable],
        "Last tick": _ago(now.last_tick_s) or "never: run `windsite tick` or beat",
        "Queued": f"{now.queued:,}{waiting}",
        "Running": f"{now.running:,}",
        "Failed": f"{now.failed:,}",
        "Overdue": ", ".join([*overdue, *(f"schedule {name!r}" for name in now.overdue_schedules)]),
        "Open alerts": f"{now.open_alerts:,}",
        "Newest record": _ago(now.data_age_s) or "none",
    }
    for label, value in lines.items():
        say(f"{label:<15}{value}")
    if failed:
        _print_jobs(failed, "The latest failures (`windsite jobs retry JOB`)")


def _ago(seconds: float | None) -> str | None:
    if seconds is None:
        return None
    units = ((86400, "day"), (3600, "hour"), (60, "minute"))
    size, unit = next(((size, unit) for size, unit in units if seconds >= 2 * size), (1, "second"))
    return f"{counted(round(seconds / size), unit)} ago"


def migrate() -> None:
    """Create or upgrade the store. Every command does so on first use; this one does nothing else."""
    with open_store() as store:
        say(f"The store at {store.location} is up to date.")
