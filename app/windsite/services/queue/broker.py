"""Tells workers which jobs to look at. A message that is lost here is sent again by the next tick."""

import logging
import os
import time
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

from windsite.services.connection import broker_url
from windsite.services.queue.redaction import redact

T = TypeVar("T")
QUEUE = "windsite"
_TIMEOUT_S = 2.0
_REST_S = 2.0
_log = logging.getLogger(__name__)


def celery_settings() -> dict[str, Any]:
    """What publishers and workers must agree on."""
    return {
        "task_default_queue": QUEUE,
        "task_serializer": "json",
        "accept_content": ["json"],
        "task_ignore_result": True,
        "result_backend": None,
    }


class _Publisher:
    """One process's link to the broker. After a fault it rests, so that many calls wait only once."""

    def __init__(self, url: str) -> None:
        self.url, self.resting_until = url, 0.0

    @cached_property
    def app(self) -> Any:
        from celery import Celery

        limits = {"socket_timeout": _TIMEOUT_S, "socket_connect_timeout": _TIMEOUT_S, "max_retries": 0}
        app = Celery(broker=self.url, set_as_current=False, fixups=[])
        app.conf.update(celery_settings(), broker_transport_options=limits, task_publish_retry=False)
        return app

    def attempt(self, use: Callable[[Any], T]) -> T | None:
        """Gives `None` on the broker's faults, of which the client libraries have many kinds."""
        try:
            with self.app.producer_pool.acquire(block=True, timeout=_TIMEOUT_S) as producer:
                try:
                    return use(producer)
                except Exception:
                    producer.connection.collect()
                    raise
        except Exception as error:
            self.resting_until = time.monotonic() + _REST_S
            _log.info("The broker cannot be reached: %s", redact(str(error)))
            return None


@lru_cache(maxsize=1)
def _publisher_for(url: str, _pid: int) -> _Publisher:
    return _Publisher(url)


def _publisher() -> _Publisher | None:
    publisher = _publisher_for(url, os.getpid()) if (url := broker_url()) else None
    return publisher if publisher and time.monotonic() >= publisher.resting_until else None


def is_resting() -> bool:
    """Whether the broker has just failed this process."""
    return broker_url() is not None and _publisher() is None


def publish(jobs: Sequence[tuple[int, str]]) -> None:
    """Send each job's id to the task of its kind."""

    def send(app: Any, producer: Any) -> None:
        for job_id, kind in jobs:
            app.send_task(f"windsite.{kind}", (job_id,), producer=producer, ignore_result=True)

    if jobs and (publisher := _publisher()):
        publisher.attempt(partial(send, publisher.app))


def waiting_messages() -> int | None:
    """The length of the queue, or `None` if there is no broker or it cannot be reached."""

    def measure(producer: Any) -> int:
        queue = producer.connection.default_channel.queue_declare(QUEUE, durable=True, auto_delete=False)
        return int(queue.message_count)

    publisher = _publisher()
    return publisher.attempt(measure) if publisher else None
