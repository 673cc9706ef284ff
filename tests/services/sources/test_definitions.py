"""Options that make no sense are refused when a source is added, and none is stored."""

import pytest

pytestmark = pytest.mark.slow
POINT = "--latitude", "1", "--longitude", "2"


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["imaps://127.0.0.1"], "needs --sender"),
        (["imaps://127.0.0.1", "--sender", "*"], "needs --sender"),
        (["imaps:///INBOX", "--sender", "@example.org"], "not one that"),
        ([".", "--sender", "@example.org"], "A mailbox is given as"),
        ([".", "--fingerprint", "ab" * 32], "are for sftp://"),
        (["sftp://127.0.0.1", "--fingerprint", "ab:cd"], "must be SHA-256"),
        (["sftp://127.0.0.1", "--fingerprint", "ab" * 32, "--no-check-identity"], "make no sense"),
        (["ftps://127.0.0.1", "--trust-file", "absent.pem"], "there is no file"),
        (["simplecache::sftp://127.0.0.1/data"], "cannot be checked"),
        (["nasa-power", *POINT, "--cell-selection", "sea"], "is for open-meteo"),
    ],
)
def test_refusals(windsite, arguments, told):
    assert told in " ".join(windsite("sources", "add", "box", *arguments, status=2).err.split())
    assert windsite("sources", "list", "--json").json["sources"] == []
