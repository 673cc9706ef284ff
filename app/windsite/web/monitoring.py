"""Probes and metrics."""

from fastapi import APIRouter, HTTPException, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest

from windsite.services.access.users import any_user
from windsite.services.queue.status import status
from windsite.web.dependencies import CurrentUser, Server

router = APIRouter(include_in_schema=False)


@router.get("/healthz")
async def health() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/readyz")
def readiness(server: Server) -> dict[str, str]:
    """The store must answer. The broker need not: pages work without it, and uploads wait for it."""
    any_user(server.store)
    return {"status": "ready"}


@router.get("/metrics")
def metrics(server: Server, user: CurrentUser) -> Response:
    if user.portfolios is not None:
        raise HTTPException(403, "The metrics cover every site, and you are limited to portfolios.")
    now, registry = status(server.store), CollectorRegistry()
    jobs = Gauge("windsite_jobs", "Jobs by state.", ["state"], registry=registry)
    for state, count in {"queued": now.queued, "running": now.running, "failed": now.failed}.items():
        jobs.labels(state).set(count)
    for name, meaning, value in (
        ("queue_age_seconds", "How long the oldest due job has waited.", now.oldest_queued_s or 0),
        ("data_age_seconds", "Age of the newest record of any site.", now.data_age_s),
        ("tick_age_seconds", "Time since the schedule was last looked at.", now.last_tick_s),
        ("overdue_jobs", "Jobs that are long overdue, or whose worker has gone.", now.overdue),
        ("overdue_sources", "Sources that are long overdue.", len(now.overdue_sources)),
        ("open_alerts", "Alerts that are open.", now.open_alerts),
        ("broker_up", "Whether the broker answers.", now.broker_reachable),
    ):
        if value is not None:
            Gauge(f"windsite_{name}", meaning, registry=registry).set(value)
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
