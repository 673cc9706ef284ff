import pytest

from tests.services.sources.stands import PASSWORD, USER, Certificates


@pytest.fixture
def login(setenv, monkeypatch, tmp_path):
    """For the source "box", and with none of the developer's own keys or known hosts."""
    setenv(source_box_user=USER, source_box_password=PASSWORD, max_attempts=1)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)


@pytest.fixture
def certificates(tmp_path):
    return Certificates(tmp_path)


@pytest.fixture(autouse=True)
def _no_assessments(request, monkeypatch):
    """Tests of a protocol need the files stored, but not assessed."""
    if "login" in request.fixturenames:
        for name in ("pipeline.queue_next_stages", "clock.queue_stale"):
            monkeypatch.setattr(f"windsite.services.worker.{name}", lambda *_: 0)
