"""What a release stored opens whole. The expected contents are what that release itself read back."""

import json
import lzma

import pytest

from tests.compatibility import stores
from windsite.cli import main
from windsite.services import maintenance
from windsite.services.access import logins
from windsite.services.assessment import ranking
from windsite.services.connection import open_store

RELEASES = sorted(path.name.removesuffix(".db.xz") for path in stores.FOLDER.glob("*.db.xz"))


def lost(expected, found, path=""):
    """The paths of what is missing or changed. Later releases may add keys."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return [
            each for key in expected for each in lost(expected[key], found.get(key, ...), f"{path}/{key}")
        ]
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return [each for n, item in enumerate(expected) for each in lost(item, found[n], f"{path}/{n}")]
    return [] if expected == found else [path]


@pytest.fixture(params=RELEASES)
def released(request, database_url, tmp_path, monkeypatch):
    """The expected contents of a store that is opened in place on SQLite, and restored into PostgreSQL."""
    database, expected = (
        lzma.decompress((stores.FOLDER / f"{request.param}.{suffix}.xz").read_bytes())
        for suffix in ("db", "json")
    )
    (tmp_path / "windsite.db").write_bytes(database)
    monkeypatch.setenv("WINDSITE_DATABASE_URL", database_url)
    if not database_url.startswith("sqlite"):
        with open_store() as store:
            maintenance.restore(store, tmp_path / "windsite.db")
    return json.loads(expected)


def test_a_released_store_opens_whole(released):
    with open_store() as store:
        assert lost(released, stores.contents(store)) == []
        assert logins.log_in(store, "investor", stores.PASSWORD, "127.0.0.1")


def test_a_released_store_can_be_rebuilt_from_its_files_and_assessed_again(released):
    assert main(["stations", "set", "Mast", "--utc-offset", "2", "--hub-height", "70"]) == 0
    with open_store() as store:
        sites = {site.name: site for site in ranking.portfolio(store).sites}
        assert ranking.updating(store) == []
    assert sites.keys() == released["results"].keys()
    assert sites["Mast"].hub_height_m == 70
