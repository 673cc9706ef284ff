"""Fetches from a weather service the days that are new, incomplete or provisional."""

import json
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from pydantic import BaseModel

from windsite.domain.errors import InputError
from windsite.services.queue import http
from windsite.services.queue.work import NotYetError, PassingError, Work
from windsite.services.sources.definitions import WeatherPoint
from windsite.services.sources.handover import kept_for_ingest
from windsite.services.sources.providers import PROVIDERS, Provider
from windsite.store import jobs, sources
from windsite.store.counters import counter, set_counter
from windsite.store.models.base import now
from windsite.store.models.jobs import SourceRow
from windsite.store.names import digest

_DAY = timedelta(days=1)
_USUAL_YEARS = 20
_ASK_AGAIN_FOR = timedelta(days=180)
_WORTH_ONE_REQUEST = timedelta(days=7)
_BETWEEN_REVISIONS = timedelta(days=7)
_USUAL_WAIT_S = 60
_LONGER_WAITS_S = {"daily": 86400, "hourly": 3600}


class _Progress(BaseModel):
    """`gaps` has, for each incomplete day, its number of values and the day on which it was first asked.

    `provisional` has a hash of the values of each day that the service may yet replace.
    """

    next_day: date
    gaps: dict[date, tuple[int, date]] = {}
    provisional: dict[date, str] = {}
    revised_on: date = date.min

    def is_time_to_revise(self, today: date) -> bool:
        return today - self.revised_on >= _BETWEEN_REVISIONS

    def wanted(self, today: date) -> list[date]:
        again = {day for day, (_, asked) in self.gaps.items() if today - asked <= _ASK_AGAIN_FOR}
        again.update(self.provisional if self.is_time_to_revise(today) else ())
        return sorted(again) + _days(self.next_day, today - _DAY)

    def note(
        self, days: list[date], values: dict[date, list[float]], provider: Provider, today: date
    ) -> bool:
        """Says whether the reply had a value that earlier ones lacked, or gave otherwise."""
        new = False
        for day in days:
            count, mark = len(values.get(day, ())), digest(values.get(day))[:12]
            new |= self.provisional.pop(day, mark) != mark and count > 0
            if count and today - day <= provider.provisional_for:
                self.provisional[day] = mark
            if day >= self.next_day or day in self.gaps:
                had, asked = self.gaps.pop(day, (0, today))
                new |= count > had
                if count < 24 * len(provider.variables):
                    self.gaps[day] = max(had, count), asked
        self.next_day = max(self.next_day, days[-1] + _DAY)
        return new


def fetch_weather(work: Work, source: SourceRow, point: WeatherPoint) -> int:
    """Returns the number of replies queued. Progress is saved after each, so a fault loses none."""
    provider, today, queued = PROVIDERS[point.kind], now().date(), 0
    progress = _progress(source, point, today)
    spans = list(_spans(progress.wanted(today)))
    for number, (first, last) in enumerate(spans):
        time.sleep(work.settings.request_gap_s if number else 0)
        body = _fetch(work, point, first, last)
        # On days that it has given before, the service's later word holds.
        overrules = point.request.replace or first < progress.next_day
        changes = {"station": point.request.station or source.name, "replace": overrules}
        name, request = f"{point.kind}_{first}_{last}.json", point.request.model_copy(update=changes)
        new = progress.note(_days(first, last), _by_day(provider, body), provider, today)
        found = [kept_for_ingest(work, name, body, request)] if new else []
        if number == len(spans) - 1 and progress.is_time_to_revise(today):
            progress.revised_on = today
        with work.store.write(work.guard) as tx:
            sources.get(tx, SourceRow, source.id).progress = progress.model_dump(mode="json")
            jobs.add(tx, *found)
        queued += len(found)
    return queued


def _progress(source: SourceRow, point: WeatherPoint, today: date) -> _Progress:
    """A source that is older than the revisions asks once more for all that may have been provisional."""
    provider, begun = PROVIDERS[point.kind], source.created_at.date()
    first_day = max(point.since or date(begun.year - _USUAL_YEARS, 1, 1), provider.first_day)
    progress = _Progress.model_validate(source.progress or {"next_day": first_day, "revised_on": today})
    if source.progress and "provisional" not in source.progress and provider.provisional_for:
        doubtful = _days(
            max(first_day, min(begun, today) - provider.provisional_for), progress.next_day - _DAY
        )
        progress.provisional = dict.fromkeys(doubtful, "")
    return progress


def _days(first: date, last: date) -> list[date]:
    return [first + offset * _DAY for offset in range((last - first).days + 1)]


def _spans(days: list[date]) -> Iterator[tuple[date, date]]:
    """Runs of nearby days, none across a new year: the services refuse long periods."""
    start = 0
    for index, day in enumerate(days, 1):
        if index == len(days) or days[index].year != day.year or days[index] - day > _WORTH_ONE_REQUEST:
            yield days[start], day
            start = index


def _fetch(work: Work, point: WeatherPoint, first: date, last: date) -> bytes:
    """A request to slow down holds back every source of that service, since the limit is the caller's."""
    provider, pause = PROVIDERS[point.kind], f"pause:{point.kind}"
    with work.store.read() as tx:
        left_s = (counter(tx, pause) or 0) - time.time()
    if left_s > 0:
        raise NotYetError(f"{provider.title} has asked for a pause.", left_s)
    url, parameters = provider.ask(work.settings, point, first, last)
    reply = http.request(provider.title, "GET", url, work.settings.timeout_s, params=parameters)
    if reply.status == 200:
        return reply.body
    refusal = f"{provider.title} answered {reply.status} for {first} to {last}{_explanation(reply.body)}."
    if wait_s := reply.wait_s or (_limit_s(reply.body) if reply.status == 429 else 0):
        with work.store.write() as tx:
            set_counter(tx, pause, math.ceil(time.time() + wait_s))
    if wait_s or reply.status == 408 or reply.status >= 500:
        raise PassingError(refusal, wait_s)
    raise InputError(refusal)


def _limit_s(body: bytes) -> float:
    """Open-Meteo sends no Retry-After, but its reason names the limit that was met."""
    reason = _explanation(body).lower()
    return next((wait_s for word, wait_s in _LONGER_WAITS_S.items() if word in reason), _USUAL_WAIT_S)


def _explanation(body: bytes) -> str:
    with suppress(ValueError, AttributeError, TypeError):
        reply = json.loads(body)
        if (
            text := reply.get("reason")
            or " ".join(map(str, reply.get("messages") or ()))
            or reply.get("detail")
        ):
            return f": {str(text).rstrip('.')}"
    return ""


def _by_day(provider: Provider, body: bytes) -> dict[date, list[float]]:
    try:
        return provider.by_day(json.loads(body))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise PassingError(f"{provider.title} sent something other than its documented reply.") from None
