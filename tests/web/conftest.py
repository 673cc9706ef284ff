import shutil
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.helpers import add_people, client_of, fill, serving
from windsite.services.connection import open_store

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 90_000


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    """The store as a file without users and as one with them, and the users' tokens."""
    folder = tmp_path_factory.mktemp("web")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("WINDSITE_BROKER_URL", raising=False)
        with open_store(f"sqlite:///{folder / 'open.db'}") as store:
            fill(store)
    shutil.copy(folder / "open.db", folder / "guarded.db")
    with open_store(f"sqlite:///{folder / 'guarded.db'}") as store:
        return SimpleNamespace(folder=folder, tokens=add_people(store))


@pytest.fixture
def store(prepared, tmp_path, sqlite_url):
    """With users."""
    shutil.copy(prepared.folder / "guarded.db", tmp_path / "windsite.db")
    with open_store(sqlite_url) as store:
        yield store


@pytest.fixture
def open_site(prepared, tmp_path, sqlite_url):
    """A client and a store without users."""
    shutil.copy(prepared.folder / "open.db", tmp_path / "windsite.db")
    with open_store(sqlite_url) as store:
        yield client_of(store), store


@pytest.fixture
def visit(store, prepared):
    """Gives a client with a user's token, or a stranger's."""
    return lambda name=None, **config: client_of(store, prepared.tokens.get(name), **config)


@pytest.fixture
def window(sqlite_url):
    """On the test's store. A script's error, a blocked load or a request to another server fails the test."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    complaints, asked = [], []
    with (
        open_store(sqlite_url) as store,
        serving(client_of(store).app) as address,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium, args=FLAGS).new_page(base_url=address)
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("request", lambda request: asked.append(request.url))
        page.goto("/")
        yield page
    assert complaints == []
    assert [url for url in asked if not url.removeprefix("blob:").startswith(address)] == []
