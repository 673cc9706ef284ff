"""Puts the application together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from windsite import __version__
from windsite.services.connection import Store
from windsite.web import api, csrf, errors, monitoring, pages
from windsite.web.background import Background
from windsite.web.caches import Recent
from windsite.web.config import Config
from windsite.web.dependencies import Runtime, note_author
from windsite.web.gate import Gate
from windsite.web.rendering import load_templates
from windsite.web.staging import Staging

_SITES_KEPT = 64
_CHARTS_KEPT = 1000
_PAIRS_KEPT = 2
_FULL_UPLOADS_STAGED = 5


def create_app(store: Store, config: Config) -> FastAPI:
    """FastAPI's own documentation pages load from a CDN, so /api takes their place."""
    app = FastAPI(
        title="Windsite",
        version=__version__,
        summary="The ranked portfolio, each site's results, uploads, jobs, alerts and reports.",
        openapi_url="/api/v1/openapi.json",
        docs_url=None,
        redoc_url=None,
        lifespan=_lifespan,
        dependencies=[Depends(csrf.check), Depends(note_author)],
        generate_unique_id_function=lambda route: route.name,
    )
    staging = Staging(_FULL_UPLOADS_STAGED * config.max_upload_bytes)
    background = Background(store, staging.expire)
    app.state.runtime = Runtime(
        store, config, background, staging, Recent(_SITES_KEPT), Recent(_CHARTS_KEPT), Recent(_PAIRS_KEPT)
    )
    for kind in errors.HANDLED:
        app.add_exception_handler(kind, errors.respond)
    app.add_middleware(GZipMiddleware, compresslevel=3)
    app.add_middleware(Gate, store=store, config=config)
    for router in (pages.router, api.router, monitoring.router):
        app.include_router(router)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    runtime: Runtime = app.state.runtime
    load_templates()
    with runtime.background.running():
        yield
    runtime.staging.expire(0)
