"""The API against the command line's JSON and its own OpenAPI document."""

import json

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from prometheus_client.parser import text_string_to_metric_families
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.web.helpers import HEIGHTLESS, PASSWORD, client_of, serving, statistics
from windsite.cli import main
from windsite.services.access import users
from windsite.services.connection import open_store
from windsite.services.intake.ingest import ingest
from windsite.services.queue.listing import list_jobs
from windsite.services.worker.clock import work_here
from windsite.web.api.documents import SiteDocument

pytestmark = pytest.mark.slow

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


def test_answers_are_the_json_of_the_commands(open_site, sqlite_url, monkeypatch, capsys):
    def printed(*arguments):
        main([*arguments, "--json"])
        return json.loads(capsys.readouterr().out)

    client, _ = open_site
    monkeypatch.setenv("WINDSITE_DATABASE_URL", sqlite_url)
    whole = printed("portfolio")
    paging = {"sites": whole["sites"][1:3], "total": 4, "offset": 1, "limit": 2}
    assert client.get("/api/v1/sites?offset=1&limit=2").json() == whole | paging
    assert client.get("/api/v1/sites/ridge/history").json() == printed("history", "ridge")
    assert client.get("/api/v1/turbines").json() == printed("turbines", "list")
    for name in ("ridge", "Zq peak"):
        document = client.get(f"/api/v1/sites/{name}").json()
        assert document == printed("show", name)
        assert SiteDocument.model_validate(document).model_dump(mode="json") == document


def test_an_upload_is_refused_whole_or_followed_to_its_results(open_site):
    client, store = open_site
    file, jobs = {"file": ("cape.csv", HEIGHTLESS)}, len(list_jobs(store))
    refused = client.post("/api/v1/uploads", files=file)
    assert (refused.status_code, "height" in refused.json()["detail"]) == (422, True)
    answers = {"columns": json.dumps({"speed": {"height_m": 30, "unit": "knots"}})}
    seen = client.post("/api/v1/uploads/preview", files=file, data=answers).json()
    assert (seen["refusal"], seen["destinations"], len(list_jobs(store))) == (None, {"cape": False}, jobs)
    accepted = client.post("/api/v1/uploads", files=file, data=answers)
    assert (accepted.status_code, accepted.json()["settled"]) == (202, False)
    work_here(store)
    progress = client.get(accepted.headers["location"]).json()
    assert (progress["settled"], progress["job"]["stations"]) == (True, {"cape": "cape"})
    mean_ms = sum(3 + n % 7 for n in range(240)) / 240 * 1852 / 3600
    assert client.get("/api/v1/sites/cape").json()["measured"]["mean_speed_ms"] == pytest.approx(mean_ms)


def test_metrics(visit):
    families = text_string_to_metric_families(visit("viewer").get("/metrics").text)
    values = {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}
    assert values["windsite_jobs", "failed"] == 1
    assert values["windsite_queue_age_seconds",] == 0
    assert values["windsite_data_age_seconds",] > 365 * 86400


def test_nul_and_huge_numbers_are_refused_on_either_store(database_url):
    huge, file = "9" * 30, {"file": ("x.csv", HEIGHTLESS)}
    with open_store(database_url) as store:
        client = client_of(store)
        for address in (
            "sites/a%00",
            "sites?portfolio=%00",
            f"sites?offset={huge}",
            f"jobs/{huge}",
            f"jobs/{2**31}",
            f"jobs?limit={huge}",
        ):
            assert 400 <= client.get(f"/api/v1/{address}").status_code < 500, address
        for data in (
            {"station": "a\0"},
            {"height_m": "1e999"},
            {"height_m": "nan"},
            {"columns": "[" * 5000},
            {"columns": '{"\\ud800": 1}'},
        ):
            assert 400 <= client.post("/api/v1/uploads", files=file, data=data).status_code < 500, data
        assert client.post("/login", data={"name": "a\0", "password": "b"}).status_code == 400
        odd = {"height_m": 10, "columns": '{"\\u0000": {"height_m": 5}}'}
        assert (
            client.post("/api/v1/uploads", files={"file": ("a\0.csv", HEIGHTLESS)}, data=odd).status_code
            < 500
        )


def test_schemathesis_finds_no_fault(postgres_url):
    """Valid and invalid requests, half of them for a site and a job that exist."""
    with open_store(postgres_url) as store:
        ingest(store, statistics(("Bay", 2, 5)), "bay.csv")
        work_here(store)
        tokens = [
            users.add_token(store, users.add_user(store, name, PASSWORD, "editor").name) for name in "ab"
        ]
        headers = {"Authorization": f"Bearer {tokens[1]}"}
        with serving(client_of(store).app) as address:
            schema = schemathesis.openapi.from_url(f"{address}/api/v1/openapi.json", headers=headers)
            operations = [result.ok() for result in schema.get_all_operations()]
            for operation in sorted(operations, key=lambda each: each.method.upper() == "DELETE"):
                _explore(operation, headers)


def _explore(operation, headers):
    cases = st.one_of(
        [
            operation.as_strategy(generation_mode=mode)
            for mode in schemathesis.GenerationMode
            if mode.value == "positive" or list(operation.iter_parameters()) or operation.body
        ]
    )

    @given(cases, st.booleans())
    @settings(max_examples=8, suppress_health_check=list(HealthCheck))
    def explore(case, existing):
        for key, value in {"slug": "bay", "number": 1, "suffix": "csv"}.items():
            if existing and key in (case.path_parameters or {}):
                case.path_parameters[key] = value
        case.headers.pop("Authorization", None)
        case.call_and_validate(headers=headers, checks=CHECKS)

    explore()
