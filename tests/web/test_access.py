"""Every route, as each kind of visitor."""

import pytest
from fastapi.routing import iter_route_contexts

from tests.web.helpers import statistics
from windsite.services.intake import files
from windsite.services.queue.listing import list_jobs
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source

VISITORS = (None, "viewer", "north", "south", "editor")
IN = "asked to log in"
PUBLIC = (200, 200, 200, 200, 200)
USERS = (IN, 200, 200, 200, 200)
OWN_SITES = (IN, 200, 200, 404, 200)
EDITORS = (IN, 403, 403, 403, 200)
EDITS = (IN, 403, 403, 403, 303)
QUEUES = (IN, 403, 403, 403, 202)

# The site asked for is Ridge, of North. An editor's changes take effect, so the order matters.
ROUTES = {
    "GET /healthz": PUBLIC,
    "GET /readyz": PUBLIC,
    "GET /static/{name}": PUBLIC,
    "GET /login": PUBLIC,
    "POST /login": (401, 401, 401, 401, 401),
    "POST /logout": (IN, IN, IN, IN, IN),
    "GET /metrics": (IN, 200, 403, 403, 200),
    "GET /": USERS,
    "GET /charts/{name}.svg": USERS,
    "GET /map.svg": USERS,
    "GET /changes": USERS,
    "GET /alerts": USERS,
    "GET /stations": USERS,
    "GET /turbines": USERS,
    "GET /api": USERS,
    "GET /compare": OWN_SITES,
    "GET /compare/{name}.svg": OWN_SITES,
    "GET /sites/{slug}": OWN_SITES,
    "GET /sites/{slug}/results/{tab}": OWN_SITES,
    "GET /sites/{slug}/charts/{name}.svg": OWN_SITES,
    "GET /sites/{slug}/series": OWN_SITES,
    "GET /sites/{slug}/series.svg": OWN_SITES,
    "GET /api/v1/openapi.json": USERS,
    "GET /api/v1/sites": USERS,
    "GET /api/v1/turbines": USERS,
    "GET /api/v1/alerts": USERS,
    "GET /api/v1/reports/portfolio.{suffix}": USERS,
    "GET /api/v1/reports/sites/{slug}.{suffix}": OWN_SITES,
    "GET /api/v1/sites/{slug}": OWN_SITES,
    "GET /api/v1/sites/{slug}/history": OWN_SITES,
    "GET /api/v1/sites/{slug}/series.csv": OWN_SITES,
    "GET /sites/{slug}/settings": EDITORS,
    "GET /uploads": EDITORS,
    "GET /uploads/{key}": EDITORS,
    "GET /jobs": EDITORS,
    "GET /jobs/{number}": EDITORS,
    "GET /sources": EDITORS,
    "GET /api/v1/jobs": EDITORS,
    "GET /api/v1/jobs/{number}": EDITORS,
    "POST /api/v1/uploads/preview": EDITORS,
    "POST /api/v1/uploads": QUEUES,
    "POST /api/v1/jobs/{number}/retry": QUEUES,
    "POST /jobs/{number}/retry": (IN, 403, 403, 403, 422),  # It has just been retried.
    "POST /sources/run": EDITS,
    "POST /uploads": EDITS,
    "POST /uploads/{key}": EDITORS,
    "POST /uploads/{key}/discard": EDITS,
    "POST /sites/{slug}/flags": EDITS,
    "POST /sites/{slug}/flags/{number}/remove": EDITS,
    "POST /sites/{slug}/settings": EDITS,
    "POST /sites/{slug}/files/{sha256}/withdraw": EDITS,
}
NAMES = {"static": "web.css", "charts": "map", "compare": "months", "sites": "histogram"}
FILE = {"file": ("new.csv", statistics(("New", 2, 6)))}
FORM = {"name": "drop", "sensor": "All", "start": "2023-03-01T00:00", "reason": "ice"}


def test_every_route_is_listed(visit):
    routes = list(iter_route_contexts(visit().app.routes))
    assert all(route.methods for route in routes), "a mount or a websocket would escape this walk"
    assert {f"{method} {route.path}" for route in routes for method in route.methods - {"HEAD"}} == set(
        ROUTES
    )


def _outcome(response):
    to_login = response.status_code == 303 and response.headers["location"].startswith("/login")
    return IN if to_login or "www-authenticate" in response.headers else response.status_code


def test_each_visitor_gets_just_what_they_may(visit, store, prepared, tmp_path):
    add_source(store, "drop", Folder(location=str(tmp_path)))
    client = visit()
    headers = {name: {"Authorization": f"Bearer {token}"} for name, token in prepared.tokens.items()}
    staged = client.post("/uploads", files=FILE, headers=headers["editor"]).headers["location"]
    values = {"slug": "ridge", "tab": "energy", "suffix": "csv", "key": staged.rpartition("/")[2]}
    values["sha256"] = files.list_files(store, "Ridge")[0].sha256
    [failed] = list_jobs(store, ["failed"])
    found = {}
    for route in ROUTES:
        method, path = route.split()
        number = 1 if "flags" in path else failed.id
        address = path.format(**values, number=number, name=NAMES.get(path.split("/")[1]))
        address += "?site=ridge" * path.startswith("/compare")
        body = {} if method == "GET" else {"files": FILE} if "uploads" in path else {"data": FORM}
        answers = [client.request(method, address, headers=headers.get(name), **body) for name in VISITORS]
        found[route] = tuple(map(_outcome, answers))
        assert "Ridge" not in answers[0].text + answers[3].text, route
        assert all("default-src 'none'" in each.headers["content-security-policy"] for each in answers)
    assert found == ROUTES


@pytest.mark.parametrize("address", ["/docs", "/redoc", "/static/../../pyproject.toml", "/static/base.html"])
def test_nothing_else_is_served(visit, address):
    assert visit("editor").get(address).status_code == 404
