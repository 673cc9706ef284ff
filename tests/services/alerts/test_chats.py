"""Alerts through Apprise, to a local server."""

import pytest

from tests.services.driving import age, jobs
from tests.store.helpers import dump
from windsite.services.alerts.chats import chat_jobs
from windsite.services.queue.environment import environment
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source
from windsite.services.worker.clock import work_here
from windsite.services.worker.runner import run_due
from windsite.store import jobs as rows
from windsite.store.models.jobs import JobRow

TOKEN = "hunter2-" + "t" * 60


@pytest.fixture
def discord(web, monkeypatch):
    """Apprise's own plug-in, turned to the local server."""
    import apprise

    url = f"discord://{'1' * 18}/{TOKEN}"
    monkeypatch.setattr(type(apprise.Apprise.instantiate(url)), "notify_url", web.url)
    assert apprise.Apprise.instantiate(url).notify_url == web.url
    return url


@pytest.mark.slow
def test_each_service_is_told_and_retried_by_itself_with_no_secret_spilt(
    lite, web, discord, setenv, inbox, caplog
):
    caplog.set_level("DEBUG")
    setenv(
        apprise_urls=f"{discord} {web.url.replace('http', 'json')}/{TOKEN} nothing://{TOKEN}", max_attempts=1
    )
    add_source(lite, "@everyone", Folder(location=str(inbox)), "0 0 1 1 *")
    inbox.rmdir()
    web.script = [(500, {}, {})]
    work_here(lite)
    first, second, third = jobs(lite, "chat")
    assert (first.state, second.state, third.state) == ("queued", "done", "failed")
    assert "Discord did not take" in first.reason and "Address 3" in third.reason
    assert "hunter2" not in repr(dump(lite)) + caplog.text
    age(lite, JobRow, hours=1)
    run_due(lite)
    assert ["content" in request for request in web.requests] == [True, False, True]
    assert "failing source" in web.requests[2]["content"] and "@everyone" not in web.requests[2]["content"]


@pytest.mark.slow
def test_a_flood_of_alerts_stays_within_discord_s_2000_characters(lite, web, discord, setenv):
    setenv(apprise_urls=discord)
    with lite.write() as tx:
        rows.add(tx, *chat_jobs(environment(), "s" * 300, "Ridge: late data\n" * 1000))
    run_due(lite)
    [request] = web.requests
    assert len(request["content"]) <= 2000 and request["content"].endswith("lists the rest.")
