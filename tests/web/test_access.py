"""Every route, as each kind of visitor."""

import pytest
from fastapi.routing import iter_route_contexts

from tests.web.farming import add_pair
from tests.web.helpers import PASSWORD, statistics
from windsite.services.intake import files
from windsite.services.queue.listing import list_jobs
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source

pytestmark = pytest.mark.slow
VISITORS = (None, "viewer", "north", "south", "editor")
IN = "asked to log in"
PUBLIC = (200, 200, 200, 200, 200)
USERS = (IN, 200, 200, 200, 200)
OWN_SITES = (IN, 200, 200, 404, 200)
EDITORS = (IN, 403, 403, 403, 200)
EDITS = (IN, 403, 403, 403, 303)
QUEUES = (IN, 403, 403, 403, 202)
CREATES = (IN, 403, 403, 403, 201)
DONE = (IN, 403, 403, 403, 204)
NOT_THERE = (IN, 403, 403, 403, 404)  # An editor gets as far as to learn that.
REFUSED = (IN, 403, 403, 403, 422)  # An editor gets as far as to learn what the request lacks.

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
    "GET /sites/{slug}/scatter": OWN_SITES,
    "GET /sites/{slug}/scatter/{name}.svg": OWN_SITES,
    "GET /sites/{slug}/findings": OWN_SITES,
    "GET /sites/{slug}/findings/{finding_id}": (IN, 404, 404, 404, 404),
    "GET /api/v1/sites/{slug}/traces": OWN_SITES,
    "GET /api/v1/sites/{slug}/traces.csv": OWN_SITES,
    "GET /api/v1/sites/{slug}/comparison": OWN_SITES,
    "GET /api/v1/sites/{slug}/adjustments": OWN_SITES,
    "GET /api/v1/sites/{slug}/findings": OWN_SITES,
    "GET /api/v1/sites/{slug}/long-term.tab": OWN_SITES,
    "GET /api/v1/sites/{slug}/hub-series.csv": (IN, 200, 403, 404, 200),
    "GET /farms": USERS,
    "GET /api/v1/farms": USERS,
    "GET /sites/{slug}/farms": OWN_SITES,
    "GET /farms/{farm}": OWN_SITES,
    "GET /api/v1/farms/{farm}": OWN_SITES,
    "GET /api/v1/farms/{farm}/export.{kind}": OWN_SITES,
    "POST /farms": REFUSED,
    "POST /farms/backdrop": EDITORS,
    "POST /farms/{farm}/move": REFUSED,
    "POST /farms/{farm}/search": REFUSED,
    "POST /farms/{farm}/variants": REFUSED,
    "POST /api/v1/farms": REFUSED,
    "POST /api/v1/farms/{farm}/move": REFUSED,
    "POST /api/v1/farms/{farm}/search": REFUSED,
    "POST /api/v1/farms/{farm}/variants": QUEUES,
    "POST /farms/{farm}/remove": EDITS,
    "DELETE /api/v1/farms/{farm}": DONE,
    "GET /account": USERS,
    "GET /api/v1/account": USERS,
    "GET /api/v1/account/tokens": USERS,
    "GET /arrivals": EDITORS,
    "GET /edits": EDITORS,
    "GET /settings": EDITORS,
    "GET /portfolios": EDITORS,
    "GET /portfolios/{name}": EDITORS,
    "GET /users": EDITORS,
    "GET /users/{number}": EDITORS,
    "GET /api/v1/edits": EDITORS,
    "GET /api/v1/settings": EDITORS,
    "GET /api/v1/portfolios": EDITORS,
    "GET /api/v1/stations": EDITORS,
    "GET /api/v1/stations/{slug}": EDITORS,
    "GET /api/v1/users": EDITORS,
    "GET /api/v1/tokens": EDITORS,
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
    "POST /api/v1/sites/{slug}/flags": CREATES,
    "POST /api/v1/sites/{slug}/corrections": CREATES,
    "POST /sites/{slug}/corrections/{number}/remove": EDITS,
    "DELETE /api/v1/sites/{slug}/{kind}/{number}": DONE,
    "POST /sites/{slug}/findings/{finding_id}": NOT_THERE,
    "PUT /api/v1/sites/{slug}/findings/{finding_id}/verdict": NOT_THERE,
    "DELETE /api/v1/sites/{slug}/findings/{finding_id}/verdict": NOT_THERE,
    "POST /alerts/{number}/dismiss": EDITS,
    "POST /alerts/{number}/restore": EDITS,
    "POST /alerts/{number}/take": NOT_THERE,
    "PUT /api/v1/alerts/{number}/dismissal": DONE,
    "DELETE /api/v1/alerts/{number}/dismissal": DONE,
    "POST /api/v1/alerts/{number}/take": NOT_THERE,
    "POST /sources/conflicts": EDITS,
    "POST /settings": EDITS,
    "PATCH /api/v1/settings": EDITORS,
    "POST /portfolios": EDITS,
    "POST /portfolios/{name}": EDITS,
    "POST /portfolios/{name}/remove": EDITS,
    "POST /api/v1/portfolios": CREATES,
    "PATCH /api/v1/portfolios/{name}": EDITORS,
    "DELETE /api/v1/portfolios/{name}": DONE,
    "POST /users": EDITS,
    "POST /users/{number}": EDITS,
    "POST /users/{number}/password": EDITS,
    "POST /users/{number}/tokens": EDITORS,
    "POST /tokens/{number}/revoke": EDITS,
    "POST /users/{number}/remove": EDITS,
    "POST /api/v1/users": CREATES,
    "PUT /api/v1/users/{number}": EDITORS,
    "PUT /api/v1/users/{number}/password": DONE,
    "POST /api/v1/users/{number}/tokens": CREATES,
    "DELETE /api/v1/tokens/{number}": DONE,
    "DELETE /api/v1/users/{number}": DONE,
    "POST /account/tokens": USERS,
    "POST /api/v1/account/tokens": (IN, 201, 201, 201, 201),
    "POST /account/tokens/{number}/revoke": (IN, 303, 404, 404, 404),
    "DELETE /api/v1/account/tokens/{number}": (IN, 404, 204, 404, 404),
    "POST /account/password": (IN, 303, 303, 303, 303),
    "PUT /api/v1/account/password": (IN, 204, 204, 204, 204),
    "POST /sites/{slug}/settings": EDITS,
    "PATCH /api/v1/stations/{slug}": EDITORS,
    "POST /sites/{slug}/files/{sha256}/withdraw": EDITS,
    "POST /sites/{slug}/remove": EDITS,
    "DELETE /api/v1/stations/{slug}": DONE,
}
# What the last route whose text this is part of is asked about. Ids count up as the routes above add rows.
VALUES = {
    "/static/": {"name": "web.css"},
    " /charts/": {"name": "map"},
    "/compare/": {"name": "months"},
    "}/charts/": {"name": "histogram"},
    "/scatter/": {"name": "values"},
    "/flags/": {"number": 1},
    "/corrections/": {"number": 4},
    "/{kind}/": {"kind": "flags", "number": 3},
    "/alerts/": {"number": 1},
    "/farms/": {"farm": "pair", "kind": "csv"},
    "DELETE /api/v1/farms/": {"farm": "other"},
    "/portfolios/": {"name": "drop"},
    "GET /portfolios/": {"name": "north"},
    "/users/": {"number": 5},
    "v1/users/": {"number": 6},
    "GET /users/": {"number": 1},
    " /tokens/": {"number": 5},
    "v1/tokens/": {"number": 6},
    " /account/tokens/": {"number": 7},
    "v1/account/tokens/": {"number": 8},
    "DELETE /api/v1/stations/": {"slug": "bay"},
}
PERIOD = {"sensor": "Spd60m", "start": "2023-04-01T00:00", "reason": "ice"}
JSON = {
    "/flags": PERIOD,
    "/corrections": PERIOD | {"slope": 1.1},
    "/variants": {"name": "Other"},
    "/verdict": {"verdict": "accepted"},
    "/portfolios": {"name": "drop"},
    "/users": {"name": "new", "password": PASSWORD},
    "/users/{number}": {"role": "viewer", "portfolios": []},
    "/password": {"password": PASSWORD},
    "/account/password": {"password": PASSWORD, "current": PASSWORD},
    "/account/tokens": {"current": PASSWORD},
}
FILE = {"file": ("new.csv", statistics(("New", 2, 6)))}
FORM = {"name": "drop", "sensor": "All", "start": "2023-03-01T00:00", "reason": "ice", "confirm": "Ridge"}
FORM |= {"site": "ridge", "access": "viewer", "verdict": "accepted"} | dict.fromkeys(
    ("password", "repeated", "current"), PASSWORD
)


def _request(route, values):
    method, path = route.split()
    for part, own in VALUES.items():
        values = values | own if part in route else values
    address = path.format(**values) + "?site=ridge" * path.startswith("/compare")
    address += f"?job={values['number']}" * (path == "/arrivals")
    if method in ("GET", "DELETE") or "uploads" in path:
        return method, address, {"files": FILE} if method == "POST" else {}
    if path.startswith("/api/"):
        return (
            method,
            address,
            {"json": [{}, *(body for end, body in JSON.items() if path.endswith(end))][-1]},
        )
    return method, address, {"data": FORM}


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
    add_pair(store)
    add_source(store, "drop", Folder(location=str(tmp_path)))
    client = visit()
    headers = {name: {"Authorization": f"Bearer {token}"} for name, token in prepared.tokens.items()}
    staged = client.post("/uploads", files=FILE, headers=headers["editor"]).headers["location"]
    values = {"slug": "ridge", "tab": "energy", "suffix": "csv", "key": staged.rpartition("/")[2]}
    values["sha256"] = files.list_files(store, "Ridge")[0].sha256
    [failed] = list_jobs(store, ["failed"])
    found = {}
    for route in ROUTES:
        method, address, body = _request(route, values | {"number": failed.id, "finding_id": "none"})
        answers = []
        for name in VISITORS:
            client.cookies.clear()
            answers.append(client.request(method, address, headers=headers.get(name), **body))
        found[route] = tuple(map(_outcome, answers))
        assert "Ridge" not in answers[0].text + answers[3].text, route
        assert all("default-src 'none'" in each.headers["content-security-policy"] for each in answers)
    assert found == ROUTES


@pytest.mark.parametrize("address", ["/docs", "/redoc", "/static/../../pyproject.toml", "/static/base.html"])
def test_nothing_else_is_served(visit, address):
    assert visit("editor").get(address).status_code == 404
