"""Server-rendered pages, one module a subject."""

from fastapi import APIRouter

from windsite.web.pages import (
    alerts,
    arrivals,
    assets,
    compare,
    farms,
    findings,
    login,
    operations,
    portfolio,
    portfolios,
    scatter,
    series,
    settings,
    sites,
    uploads,
    users,
)

router = APIRouter(include_in_schema=False)
for _module in (
    assets,
    login,
    portfolio,
    sites,
    series,
    settings,
    compare,
    uploads,
    operations,
    arrivals,
    alerts,
    scatter,
    findings,
    farms,
    portfolios,
    users,
):
    router.include_router(_module.router)
