"""S3 against moto's server, with made-up keys."""

import json
import os

import pytest

from tests.services.cluster import free_port
from tests.services.driving import jobs
from tests.services.sources.stands import PASSWORD, USER, problem
from tests.store.helpers import csv, speeds, wind
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source

pytestmark = pytest.mark.slow


@pytest.fixture
def s3(login, setenv, monkeypatch):
    import boto3
    from moto.server import ThreadedMotoServer

    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    server = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
    server.start()
    url = f"http://127.0.0.1:{port}"
    setenv(source_box_options=json.dumps({"endpoint_url": url}))
    yield boto3.client(
        "s3", "us-east-1", endpoint_url=url, aws_access_key_id=USER, aws_secret_access_key=PASSWORD
    )
    server.stop()


def test_a_bucket_is_watched_like_a_folder(lite, s3):
    add_source(lite, "box", Folder(location="s3://loggers/masts"), "0 0 1 1 *")
    assert "does not exist" in problem(lite)
    s3.create_bucket(Bucket="loggers")
    s3.put_object(Bucket="loggers", Key="masts/north/", Body=b"")
    for periods in (30, 30, 40):
        s3.put_object(Bucket="loggers", Key="masts/north/2025/day 1.csv", Body=csv(wind(periods=periods)))
        assert (problem(lite), len(speeds(lite, "north"))) == (None, periods)
    assert (len(jobs(lite, "ingest")), s3.list_objects_v2(Bucket="loggers")["KeyCount"]) == (2, 2)
