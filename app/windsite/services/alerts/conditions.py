"""What is wrong at this moment. An alert stays open for as long as its condition is found here."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from windsite.domain.settings import AlertSettings
from windsite.domain.stages import STAGES
from windsite.services.alerts import assessments
from windsite.services.intake.naming import misnamed, names_a_station
from windsite.services.queue.cron import next_time
from windsite.store import alerts, files, jobs, sources
from windsite.store.database import Transaction
from windsite.store.models.alerts import HealthRow
from windsite.store.models.base import now
from windsite.store.models.jobs import FeedRow, SourceRow
from windsite.store.names import digest

_GROUP_NEWS_LASTS = timedelta(days=7)
_TIME_TO_FETCH = timedelta(hours=1)


@dataclass(frozen=True)
class Condition:
    """`detail` tells it from others of its kind and station. `message` does not repeat `subject`."""

    kind: str
    station_id: int | None
    detail: str
    subject: str
    message: str

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.station_id}:{self.detail}"


def conditions(tx: Transaction, settings: AlertSettings) -> dict[str, Condition]:
    of_sites = [found for row, name in alerts.health(tx) for found in _of_site(row, name, settings)]
    upgrades = [Condition(*each) for each in assessments.upgrades(tx)]
    upgraded = {each.station_id for each in upgrades}
    of_sites = [_after_upgrade(each) if each.station_id in upgraded else each for each in of_sites]
    of_sites += [*upgrades, *(Condition(*each) for each in assessments.findings(tx))]
    every, feeds = {row.id: row for row in sources.every(tx, SourceRow)}, sources.feeds(tx)
    of_sources = *_late(every, feeds, settings), *_misnamed(every, feeds), *map(conflict, files.disputed(tx))
    unchecked = [
        Condition("identity", None, str(row.id), row.name, row.progress["warning"])
        for row in every.values()
        if "warning" in row.progress
    ]
    return {found.key: found for found in (*of_sources, *unchecked, *of_sites, *_failures(tx))}


def conflict(link: files.Link) -> Condition:
    """A growing file is one condition for as long as it disagrees in the same way."""
    use, station = link.use, link.station
    command = shlex.join(["windsite", "files", "take", use.name, "--station", station.slug])
    message = (
        f"{use.name} disagrees with {use.conflict}. The stored ones stay, until `{command}` takes the new."
    )
    return Condition("conflict", station.id, digest(use.name, use.conflict), station.name, message)


def _misnamed(every: dict[int, SourceRow], feeds: list[tuple[FeedRow, str]]) -> Iterator[Condition]:
    """Stations that an earlier version named after a watched folder such as "2025"."""
    for feed, name in feeds:
        source = every[feed.source_id]
        watched = source.definition["kind"] == "folder" and not source.definition["station_per_file"]
        chosen = source.definition["request"]["station"] or name == source.name
        if watched and not chosen and not names_a_station(name):
            yield Condition("name", feed.station_id, "", name, misnamed(name))


def _after_upgrade(found: Condition) -> Condition:
    blame = " Windsite's upgrade moved its figures, so this may be the software, not the wind."
    return replace(found, message=found.message + blame) if found.kind == "group" else found


def _of_site(health: HealthRow, name: str, settings: AlertSettings) -> Iterator[Condition]:
    station_id, recovery = health.station_id, health.recent_recovery
    for sensor, day in health.failed_sensors.items():
        yield Condition("sensor", station_id, sensor, name, f"{sensor} has given no usable data since {day}.")
    if recovery is not None and recovery < settings.min_recovery:
        message = (
            f"Recovery is {recovery:.1%} over the record's last 30 days, below {settings.min_recovery:.1%}."
        )
        yield Condition("recovery", station_id, "", name, message)
    if health.regrouped_at and now() - health.regrouped_at < _GROUP_NEWS_LASTS:
        move = f"from group {health.former_group} to group {health.site_group}"
        yield Condition("group", station_id, move, name, f"It has moved {move}.")


def _late(
    every: dict[int, SourceRow], feeds: list[tuple[FeedRow, str]], settings: AlertSettings
) -> Iterator[Condition]:
    """By the time of arrival, since a reanalysis is always days behind."""
    newest = {feed.station_id: (feed, name) for feed, name in sorted(feeds, key=lambda pair: pair[0].fed_at)}
    for feed, name in newest.values():
        source = every[feed.source_id]
        if _is_late(source, feed.fed_at, settings):
            message = f"No new data have come from {source.name!r} since {feed.fed_at:%Y-%m-%d %H:%M} UTC."
            yield Condition("late", feed.station_id, "", name, message)
    for number in sorted(every.keys() - {feed.source_id for feed, _ in feeds}):
        if _is_late(every[number], every[number].created_at, settings):
            yield Condition("late", None, str(number), every[number].name, "The source feeds no station.")


def _is_late(source: SourceRow, since: datetime, settings: AlertSettings) -> bool:
    """A source that runs weekly is not late between its runs."""
    allowed = timedelta(hours=min(settings.late_after_h, 1e6))
    return now() - since > allowed and now() - next_time(source.cron, since) > min(allowed, _TIME_TO_FETCH)


def _failures(tx: Transaction) -> Iterator[Condition]:
    """A failed message raises none, since that would be one more to send."""
    for job in jobs.having(tx, ("failed",), ("poll", "ingest", "report", "farm", *STAGES)):
        if job.kind == "poll":
            yield Condition("source", None, job.topic, job.subject, f"The source is failing. {job.reason}")
        elif job.kind != "ingest" or "source_id" in job.payload:
            message = f"Its {job.kind} job failed. {job.reason}"
            yield Condition("job", job.station_id, job.topic, job.subject, message)
