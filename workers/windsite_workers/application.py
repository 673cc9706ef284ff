"""Celery's settings, and one task for each kind of job. A task is only told a job's id."""

import logging
from typing import Any

from celery import Celery, signals

from windsite.services.connection import StoreError, broker_url
from windsite.services.queue.broker import celery_settings
from windsite.services.queue.redaction import RedactingFormatter
from windsite.services.worker.kinds import KINDS
from windsite.services.worker.runner import run_job
from windsite_workers.process import checked_environment, own_store, warm_up

_log = logging.getLogger(__name__)

# Without a URL Celery would turn to a RabbitMQ on this machine. Workers and beat refuse to start instead.
app = Celery("windsite", broker=broker_url() or "memory://")
app.conf.update(
    celery_settings(),
    # Leases and the tick bring lost work back, so Redis need not. Its way of doing so, by acknowledging or
    # restoring a message, ends the worker when the connection has closed meanwhile.
    task_acks_late=False,
    worker_disable_prefetch=True,
    worker_prefetch_multiplier=1,
    worker_enable_prefetch_count_reduction=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_max_memory_per_child=2_000_000,  # kB; the process is replaced after the job that passed it
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    broker_transport_options={
        "ack_emulation": False,
        "socket_timeout": 30,
        "socket_connect_timeout": 5,
        "socket_keepalive": True,
    },
    worker_pool="windsite_workers.pool:Pool",
    worker_proc_alive_timeout=60,  # s; on a busy machine a new child can need more than the usual four
    beat_scheduler="windsite_workers.beat:Clock",
)


def _run(job_id: int) -> None:
    try:
        run_job(own_store(), job_id)
    except StoreError as error:
        _log.warning("job %s: left for a later tick. %s", job_id, error)


for _kind in KINDS:
    app.task(_run, name=f"windsite.{_kind}")


def _prepare_worker(conf: Any, **_: object) -> None:
    conf.task_time_limit = checked_environment().job_limit_s
    warm_up()


def _redact_logs(logger: logging.Logger, **_: object) -> None:
    for handler in logger.handlers:
        handler.setFormatter(RedactingFormatter(handler.formatter))


signals.celeryd_init.connect(_prepare_worker)
signals.after_setup_logger.connect(_redact_logs)
signals.after_setup_task_logger.connect(_redact_logs)
