"""Pages from the templates under web/, in the reports' environment."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cache, partial
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment
from markupsafe import Markup, escape

from windsite.reports.environment import create_environment
from windsite.reports.formats import day
from windsite.web import csrf, tables

_FIELDS = {
    "height": "Height", "unit": "Unit of speed", "day-first": "Date order: day first",
    "month-first": "Date order: month first", "utc-offset": "UTC offset", "time-zone": "Time zone",
    "time-column": "Time column", "stamps-at-end": "Stamps mark", "station": "Station",
    "replace": "Replace stored values", "as-reference": "Long-term reference", "column": "Columns",
}  # fmt: skip
_OPTION = re.compile(rf"""(?<![\w-])--({"|".join(_FIELDS)})(?![\w-])(?: NAME| "Heading=[^"]*")?""")


def page(request: Request, template: str, status: int = 200, /, **context: Any) -> Response:
    """With `csv=N` in its address, the page's Nth table instead.

    `elsewhere` in the context gives the addresses of anchors that a report has on one page.
    """
    within_portfolio = link(request, "")
    shared = {
        "error": None,
        "form": {},
        "meanwhile": [],
        "user": request.state.user,
        "path": request.scope["path"],
        "query": request.query_params,
        "csrf_token": csrf.token(request),
        "link": partial(link, request),
        "site_url": lambda slug: f"/sites/{slug}{within_portfolio}",
    }
    html = _environment().get_template(f"web/{template}.html").render(shared | context)
    for anchor, address in context.get("elsewhere", {}).items():
        html = html.replace(f'href="#{anchor}"', f'href="{escape(address)}#{anchor}"')
    repeatable = request.method == "GET" and status == 200
    if repeatable and (number := request.query_params.get("csv")):
        content = tables.as_csv(html, number)
        stem = "-".join(
            re.findall("[a-z0-9]+", f"{request.scope['path']} table {number}".removeprefix("/sites"))
        )
        headers = {"Content-Disposition": f'attachment; filename="{stem}.csv"'}
        return Response(content, headers=headers, media_type="text/csv")
    html = tables.equipped(html, partial(_table_address, request) if repeatable else None)
    return HTMLResponse(html.encode(errors="replace"), status)


def _table_address(request: Request, number: int) -> str:
    return (
        f"{quote(request.scope['path'])}?{urlencode([*request.query_params.multi_items(), ('csv', number)])}"
    )


def link(request: Request, path: str, /, **parameters: object) -> str:
    """An address that stays within the chosen portfolio. Blank parameters are left out."""
    given = {"portfolio": request.query_params.get("portfolio")} | parameters
    return f"{path}?{urlencode({k: v for k, v in given.items() if v}, doseq=True)}".rstrip("?")


def see_other(request: Request, path: str, /, **parameters: object) -> RedirectResponse:
    return RedirectResponse(link(request, path, **parameters), 303)


def images(charts: Mapping[str, str], url_of: Callable[[str], str]) -> Callable[[str], Markup]:
    """In place of the reports' inline charts, so that a page never waits for one to be drawn."""
    return lambda name: _picture(url_of(name), charts[name])


def _picture(address: str, description: str) -> Markup:
    return Markup(
        '<img loading="lazy" src="{0}" alt="{1}">'
        '<a class="save" href="{0}" download>SVG<span class="unseen"> of {1}</span></a>'
    ).format(address, description)


def load_templates() -> None:
    """Compile them all now, so that the first visitors do not wait for it."""
    for name in _environment().list_templates(["html"]):
        _environment().get_template(name)


def _for_forms(message: str) -> str:
    """Messages name the command line's options. Here they name the fields that stand for those."""
    return _OPTION.sub(lambda found: f"“{_FIELDS[found[1]]}”", message)


def _moment(time: datetime | str | None) -> str:
    if time is None:
        return day(None)
    time = datetime.fromisoformat(time) if isinstance(time, str) else time
    shown = time.astimezone(UTC) if time.tzinfo else time
    return f"{day(shown)}, {shown:%H:%M}{'' if time.tzinfo else ' station time'}"


@cache
def _environment() -> Environment:
    environment = create_environment()
    environment.filters.update(for_forms=_for_forms, moment=_moment)
    environment.globals.update(picture=_picture)
    return environment
