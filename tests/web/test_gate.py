"""Logins, tokens, the Host and origin checks, and limits."""

import asyncio
import io
import json
import socket
from datetime import timedelta

import pytest

from tests.web.helpers import PASSWORD, PEOPLE, Page, client_of, log_in, statistics
from windsite.cli import main
from windsite.services.access import logins, users
from windsite.services.connection import open_store
from windsite.store.models.base import now

pytestmark = pytest.mark.slow

FILE = {"file": ("new.csv", statistics(("New", 2, 6)))}
CROSS_SITE = [
    {"Origin": "http://elsewhere.example"},
    {"Origin": "null"},
    {"Origin": "http://localhost:9999"},
    {"Referer": "http://elsewhere.example/page"},
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site"},
]


def test_a_session_starts_at_login_and_ends_at_logout(visit):
    client = visit()
    assert (
        client.get("/sites/ridge?portfolio=north").headers["location"]
        == "/login?next=%2Fsites%2Fridge%3Fportfolio%3Dnorth"
    )
    cookie = log_in(client, " Editor ").headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie
    client.post("/logout", data=Page(client.get("/"), "/logout").fields)
    assert client.get("/", headers={"Cookie": cookie.partition(";")[0]}).status_code == 303


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/jobs?state=done", "/jobs?state=done"),
        ("//a.example", "/"),
        ("/\\a.example", "/"),
        ("/\t/a.example", "/"),
        ("https://a.example", "/"),
    ],
)
def test_login_leads_only_to_this_site(visit, wanted, reached):
    response = visit().post("/login", params={"next": wanted}, data={"name": "viewer", "password": PASSWORD})
    assert response.headers["location"] == reached


def test_attempts_are_limited_until_the_window_has_passed(visit, store, monkeypatch):
    client = visit()
    assert [log_in(client, "editor", "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert log_in(client, "editor").status_code == 429
    assert logins.log_in(store, "editor", PASSWORD, "another address")
    monkeypatch.setattr(logins, "now", lambda: now() + timedelta(minutes=16))
    assert log_in(client, "editor").status_code == 303


def test_a_session_expires(visit, monkeypatch):
    client = visit()
    log_in(client, "viewer")
    monkeypatch.setattr("windsite.store.users.now", lambda: now() + timedelta(hours=13))
    assert client.get("/api/v1/sites").status_code == 401


def test_removing_a_user_revoking_a_token_and_a_new_password_act_at_once(visit, store):
    browsers = {name: visit() for name in ("editor", "north")}
    for name, client in browsers.items():
        log_in(client, name)
    clients = [*browsers.values(), visit("editor"), visit("viewer"), visit("north")]
    assert [client.get("/api/v1/alerts").status_code for client in clients] == [200] * 5
    users.remove_user(store, "editor")
    users.set_password(store, "north", "another password")
    users.revoke_token(store, next(token.id for token in users.list_tokens(store) if token.user == "viewer"))
    assert [client.get("/api/v1/alerts").status_code for client in clients] == [401] * 4 + [200]


def test_no_secret_is_stored(visit, store, prepared, tmp_path):
    client = visit()
    log_in(client, "viewer")
    log_in(client, "typed my password here", "")
    store.close()
    stored = (tmp_path / "windsite.db").read_bytes()
    for secret in (
        PASSWORD,
        "typed my password",
        client.cookies["windsite_session"],
        *prepared.tokens.values(),
    ):
        assert secret.encode() not in stored
    assert b"$argon2id$" in stored


def test_removing_the_last_user_opens_only_a_server_on_loopback(visit, store):
    public, local = visit(host="0.0.0.0"), visit(allowed_hosts=frozenset({"wind.example"}))
    for name in PEOPLE:
        users.remove_user(store, name)
    assert public.get("/api/v1/sites").status_code == 401
    assert local.get("/api/v1/sites").status_code == 200
    for proxied in ({"Host": "wind.example"}, {"X-Forwarded-For": "192.0.2.1"}):
        assert local.get("/api/v1/sites", headers=proxied).status_code == 401


def test_the_first_user_closes_a_running_server(open_site):
    client, store = open_site
    assert client.get("/").status_code == 200
    users.add_user(store, "first", PASSWORD, "editor")
    assert client.get("/").headers["location"] == "/login"


def test_other_host_names_are_refused_in_every_mode(open_site):
    local, store = open_site
    public = client_of(store, host="0.0.0.0", allowed_hosts=frozenset({"wind.example"}))
    for name in (
        "evil.example",
        "localhost.evil.example",
        "evil.example@localhost",
        "localhost/x",
        "localhost:x",
        "",
    ):
        assert {client.get("/healthz", headers={"Host": name}).status_code for client in (local, public)} == {
            400
        }
    for name in ("WIND.example:8000", "192.0.2.1", "[::1]:8000"):
        assert public.get("/healthz", headers={"Host": name}).status_code == 200


def test_without_a_login_a_program_can_upload_and_another_site_cannot(open_site):
    client, _ = open_site
    for headers in CROSS_SITE:
        for address in ("/api/v1/uploads", "/uploads", "/login"):
            assert client.post(address, files=FILE, headers=headers).status_code == 403
    for headers in ({}, {"Origin": "http://localhost"}, {"Sec-Fetch-Site": "same-origin"}):
        assert client.post("/api/v1/uploads", files=FILE, headers=headers).status_code == 202


def test_a_cookie_needs_its_own_token_and_this_origin(visit):
    client, other = visit(), visit()
    for each in (client, other):
        log_in(each, "editor")
    own, foreign = (
        Page(each.get("/uploads"), "/uploads").fields["csrf_token"][0] for each in (client, other)
    )
    for address in ("/uploads", "/api/v1/uploads"):
        for headers in (
            {},
            {"X-CSRF-Token": foreign},
            *({"X-CSRF-Token": own} | each for each in CROSS_SITE),
        ):
            assert client.post(address, files=FILE, headers=headers).status_code == 403
    assert client.post("/uploads", files=FILE, data={"csrf_token": own}).status_code == 303
    assert client.post("/api/v1/uploads", files=FILE, headers={"X-CSRF-Token": own}).status_code == 202


def _stream_endless_upload(app, headers):
    """The status, and how many chunks of 1,000 bytes the server asked for."""
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="x.csv"\r\n\r\n'
    headers = {"host": "localhost", "content-type": "multipart/form-data; boundary=b"} | headers
    scope = {"type": "http", "method": "POST", "path": "/api/v1/uploads", "query_string": b""}
    scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
    chunks, sent = [], []

    async def receive():
        chunks.append((b"" if chunks else start).ljust(1000, b"1"))
        return {"type": "http.request", "body": chunks[-1], "more_body": len(chunks) < 1000}

    async def send(message):
        sent.append(message)

    asyncio.run(app(scope, receive, send))
    return sent[0]["status"], len(chunks)


def test_an_upload_is_cut_off_at_the_limit_and_a_strangers_is_never_read(visit, prepared):
    app = visit(max_upload_bytes=10_000).app
    editor, viewer = ({"authorization": f"Bearer {prepared.tokens[name]}"} for name in ("editor", "viewer"))
    assert _stream_endless_upload(app, editor) == (413, 11)
    assert _stream_endless_upload(app, editor | {"content-length": "10"}) == (413, 11)
    assert _stream_endless_upload(app, editor | {"content-length": "10001"}) == (413, 0)
    assert _stream_endless_upload(app, viewer) == (403, 0)
    assert _stream_endless_upload(app, {}) == (401, 0)


def test_a_store_that_is_down_admits_nobody_and_is_not_ready(tmp_path):
    (tmp_path / "gone").mkdir()
    store = open_store(f"sqlite:///{tmp_path / 'gone' / 'w.db'}")
    client = client_of(store)
    store.close()
    (tmp_path / "gone").rename(tmp_path / "away")
    answers = [client.get(address) for address in ("/healthz", "/readyz", "/", "/api/v1/sites")]
    assert [answer.status_code for answer in answers] == [200, 503, 503, 503]
    assert not any("w.db" in answer.text for answer in answers)


def test_users_and_tokens_from_the_command_line(database_url, monkeypatch, capsys):
    def run(*arguments, password=PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(password + "\n"))
        return main(arguments), capsys.readouterr().out

    monkeypatch.setenv("WINDSITE_DATABASE_URL", database_url)
    run("portfolios", "add", "North")
    add = ("users", "add", "reader", "--password-stdin")
    assert run(*add, password="short")[0] == run(*add, "--portfolio", "Nowhere")[0] == 2
    assert run(*add, "--role", "editor", "--portfolio", "North")[0] == 2
    assert [run(*add, "--portfolio", "North")[0] for _ in range(2)] == [0, 2]
    [user] = json.loads(run("users", "list", "--json")[1])["users"]
    assert (user["role"], user["portfolios"]) == ("viewer", ["North"])
    token = run("tokens", "add", "reader", "--days", "1")[1].strip()
    with open_store() as store:
        assert client_of(store, token).get("/api/v1/sites").json()["name"] == "North"
        assert log_in(client_of(store), "reader").status_code == 303
        assert token not in run("tokens", "list")[1]
        assert [run("tokens", "revoke", "1")[0] for _ in range(2)] == [0, 2]
        assert client_of(store, token).get("/api/v1/sites").status_code == 401
    assert [run("users", "remove", "reader")[0] for _ in range(2)] == [0, 2]


def test_serve_refuses_a_public_address_without_a_user_and_a_port_in_use(sqlite_url, monkeypatch, capsys):
    monkeypatch.setenv("WINDSITE_DATABASE_URL", sqlite_url)
    monkeypatch.setattr("logging.config.dictConfig", lambda config: None)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr("windsite.cli.serve._log_without_secrets", lambda: None)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert main(["serve", "--host", "0.0.0.0", "--port", port]) == 2
        assert "windsite users add" in capsys.readouterr().err
        assert main(["serve", "--port", port]) == 2
        assert "--port" in capsys.readouterr().err
