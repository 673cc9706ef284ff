"""Reports that are written, and perhaps mailed, on a schedule or whenever the results change."""

import os
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import cast

from windsite import __version__
from windsite.domain.errors import NotFoundError, UsageError, WindsiteError
from windsite.results.headline import Order
from windsite.services.alerts.sending import mail_job
from windsite.services.alerts.smtp import checked_address
from windsite.services.assessment.ranking import Board, board, record_ranking
from windsite.services.disk import absolute, write_atomically
from windsite.services.library.settings import current_settings
from windsite.services.outputs.reporting import write_reports
from windsite.services.queue.cron import next_time
from windsite.services.queue.queueing import PIPELINE, REVIEW
from windsite.services.queue.work import Done, NotYetError, Work
from windsite.store import jobs, library, sources
from windsite.store.database import Store, Transaction
from windsite.store.jobs import NewJob
from windsite.store.models.base import now
from windsite.store.models.jobs import ScheduleRow
from windsite.store.names import digest, required

_WAITS_FOR_ASSESSMENTS = timedelta(minutes=10)
_BETWEEN_FRESH_STARTS = timedelta(hours=1)
_ROOM_TO_TRY_BYTES = 256_000
_LINES_IN_A_MAIL = 10


@dataclass(frozen=True)
class Schedule:
    """Without a `cron`, the reports follow every change. `problem` says what went wrong last time."""

    name: str
    folder: str
    cron: str | None = None
    portfolio: str | None = None
    order: Order = "energy"
    recipients: Sequence[str] = ()
    last_run_at: datetime | None = None
    next_run_at: datetime | None = None
    problem: str | None = None


def report_job(schedule: ScheduleRow) -> NewJob:
    return NewJob(
        "report", f"report:{schedule.id}", schedule.name, {"schedule_id": schedule.id}, batch="report"
    )


def add_schedule(store: Store, schedule: Schedule) -> Schedule:
    row = ScheduleRow(
        name=required(schedule.name, "schedule"),
        cron=schedule.cron,
        folder=str(absolute(schedule.folder)),
        ranked_by=schedule.order,
        recipients=[checked_address(address) for address in schedule.recipients],
        next_run_at=now() if schedule.cron is None else next_time(schedule.cron, now()),
    )
    with store.write() as tx:
        row.portfolio = (
            None if schedule.portfolio is None else library.find_portfolio(tx, schedule.portfolio).name
        )
        for other in sources.every(tx, ScheduleRow):
            if other.folder == row.folder and other.name != row.name:
                raise UsageError(f"The schedule {other.name!r} writes to {row.folder}. Give another --out.")
        sources.add(tx, row)
        return _view(tx, row)


def list_schedules(store: Store) -> list[Schedule]:
    with store.read() as tx:
        return [_view(tx, row) for row in sources.every(tx, ScheduleRow)]


def _view(tx: Transaction, row: ScheduleRow) -> Schedule:
    last = jobs.latest(tx, report_job(row).key)
    settings = row.name, row.folder, row.cron, row.portfolio, cast(Order, row.ranked_by), row.recipients
    return Schedule(*settings, row.last_run_at, row.next_run_at, last.reason if last else None)


def remove_schedule(store: Store, name: str) -> str:
    """The reports that it wrote stay."""
    with store.write() as tx:
        row = sources.find(tx, ScheduleRow, name)
        jobs.remove_topic(tx, report_job(row).key)
        sources.remove(tx, row)
        return row.name


def outdated_reports(store: Store) -> list[NewJob]:
    """The jobs of the schedules that follow changes, where something has changed since their last try."""
    with store.read() as tx:
        following = [row for row in sources.every(tx, ScheduleRow) if row.cron is None]
    outdated = []
    for row in following:
        with suppress(NotFoundError):
            if row.written_hash != _content_hash(store, board(store, row.portfolio)):
                outdated.append(report_job(row))
    return outdated


def reports_to_retry(store: Store) -> list[NewJob]:
    """Those that failed for good, once their folder takes a file: at once the first time, and then hourly."""
    with store.read() as tx:
        failed = [
            job for job in jobs.having(tx, ("failed",), ("report",)) if jobs.latest(tx, job.topic) is job
        ]
        rows = {row.id: row for row in sources.every(tx, ScheduleRow)} if failed else {}
    rested = now() - _BETWEEN_FRESH_STARTS
    due = [job for job in failed if "retry" not in job.payload or (job.finished_at or rested) <= rested]
    return [
        replace(report_job(row), payload=job.payload | {"retry": True})
        for job in due
        if (row := rows.get(job.payload["schedule_id"])) and _has_room(Path(row.folder))
    ]


def _has_room(folder: Path) -> bool:
    probe = folder / f".{uuid.uuid4().hex}.part"
    try:
        write_atomically(probe, os.urandom(_ROOM_TO_TRY_BYTES))
    except WindsiteError:
        return False
    probe.unlink(missing_ok=True)
    return True


def _content_hash(store: Store, current: Board) -> str:
    sites = [(each.place, each.result_ids, each.stale, each.farms.mark) for each in current.entries.values()]
    return digest(__version__, current_settings(store).report, sites, current.unranked)


def write_report(work: Work) -> Done:
    """The mail is a job of its own, so that a mail server's fault does not rewrite what has changed."""
    store = work.store
    with store.read() as tx:
        schedule = sources.get(tx, ScheduleRow, work.job.payload["schedule_id"])
        if jobs.any_open(tx, PIPELINE) and now() - work.job.created_at < _WAITS_FOR_ASSESSMENTS:
            raise NotYetError("It is waiting for assessments to end.", work.settings.tick_s)
    record_ranking(store)
    current, order = board(store, schedule.portfolio), cast(Order, schedule.ranked_by)
    content_hash = _content_hash(store, current)
    with store.write(work.guard) as tx:
        sources.get(tx, ScheduleRow, schedule.id).written_hash = content_hash
    if not current.entries and not current.unranked and current.reported is None:
        return Done({"sites": 0})
    written = write_reports(store, Path(schedule.folder), schedule.portfolio, order)
    subject = f"{current_settings(store).report.title}: {schedule.name}"

    def then(tx: Transaction) -> None:
        sources.get(tx, ScheduleRow, schedule.id).last_run_at = now()
        if schedule.recipients:
            jobs.add(tx, mail_job(schedule.recipients, subject, _covering_text(current, order), written.pdf))
        jobs.add(tx, REVIEW)

    return Done({"sites": len(current.entries), "pages_written": written.sites_written}, then)


def _covering_text(current: Board, order: Order) -> str:
    ranked = current.ranked(order)
    parts = {
        "Ranking": [f"{site.rank}. {site.name} (group {site.group})" for site in ranked.sites],
        "Changed since the last report": [f"{change.name}: {change.summary}" for change in ranked.changes],
        "Out of date, with newer data waiting": [e.place.name for e in current.entries.values() if e.stale],
        "Not ranked": [f"{station.name}: {station.reason}" for station in ranked.unranked],
    }
    sections = ["\n  ".join([f"{title}:", *_first(lines)]) for title, lines in parts.items() if lines]
    return "\n\n".join(["The portfolio report is attached.", *sections])


def _first(lines: list[str]) -> list[str]:
    more = len(lines) - _LINES_IN_A_MAIL
    return lines[:_LINES_IN_A_MAIL] + ([f"and {more} more"] if more > 0 else [])
