"""A logger's mailbox, against Dovecot."""

import io
import zipfile
from email.message import EmailMessage

import pytest

from tests.services.driving import jobs
from tests.services.sources.stands import PASSWORD, imap_server, problem
from tests.store.helpers import csv, dump, speeds, wind
from windsite.services.alerts.listing import list_alerts
from windsite.services.stations.managing import list_stations

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("login")]
NORTH = "north@loggers.example.org"


@pytest.fixture
def imap():
    with imap_server() as server:
        yield server


@pytest.fixture
def watch(imap, windsite):
    def add(*options, url=f"imaps://127.0.0.1:{imap.port}"):
        trust = "--trust-file", imap.certificates.authority
        windsite("sources", "add", "box", url, "--sender", NORTH.upper(), *trust, *options)

    return add


def day(number):
    return csv(wind(periods=24 * (number + 1))[-24:])


def mail(attachments, sender=NORTH):
    """With the same Message-ID every time, as some loggers send it."""
    message = EmailMessage()
    message["From"], message["Message-ID"] = sender, "<1@logger>"
    message.set_content("Battery 12.6 V")
    for name, data in attachments.items():
        message.add_attachment(data, maintype="application", subtype="octet-stream", filename=name)
    return message


def zipped(**members):
    with io.BytesIO() as packed:
        with zipfile.ZipFile(packed, "w") as archive:
            for name, data in members.items():
                archive.writestr(f"{name}.csv", data)
        return packed.getvalue()


def test_attachments_and_zips_are_taken_and_the_mailbox_is_left_as_it_was(
    store, imap, setenv, database_url, watch
):
    setenv(database_url=database_url)
    forwarded = mail({})
    forwarded.add_attachment(mail({"تالة.csv": day(3)}, "other@example.org"))
    imap.deliver(mail({"../../day.csv": day(0), "logo.png": b"x"}), mail({}), forwarded)
    imap.deliver(mail({"days.zip": zipped(a=day(1), b=day(2))}), flags=r"(\Deleted)")
    before = imap.state()
    watch("--station", "North")
    assert (problem(store), speeds(store, "North")) == (None, wind(periods=96).Spd80m.tolist())
    assert problem(store) is None
    assert ([job.state for job in jobs(store, "ingest")], imap.state()) == (["done"] * 3, before)
    assert PASSWORD not in repr(dump(store))


def test_only_allowed_senders_are_taken_and_each_has_its_station(lite, imap, watch, windsite):
    posing = f'"{NORTH}" <a@example.com>', f"{NORTH}, b@example.com", "c@loggers.example.org.example.com"
    senders = NORTH, "South <south@loggers.example.org>", *posing
    imap.deliver(*(mail({"day.csv": day(number)}, sender) for number, sender in enumerate(senders)))
    watch(url=f"imap://127.0.0.1:{imap.plain_port}")
    assert (problem(lite), [station.name for station in list_stations(lite)]) == (None, [NORTH])
    assert (
        "other senders was left: south@loggers.example.org, a@example.com"
        in windsite("jobs", "list", "--json").out
    )
    windsite("sources", "set", "box", "--sender", "@loggers.example.org")
    assert (problem(lite), len(jobs(lite, "ingest"))) == (None, 2)
    assert [station.name for station in list_stations(lite)] == [NORTH, "south@loggers.example.org"]


def test_a_malformed_sender_does_not_hold_up_later_mail(lite, imap, watch):
    with imap.client() as client:
        client.append("INBOX", None, None, b"From: " + b"(" * 3000 + b"\r\n\r\nHello\r\n")
    imap.deliver(mail({"day.csv": day(0)}))
    watch()
    assert (problem(lite), len(speeds(lite, NORTH))) == (None, 24)


def test_each_message_is_taken_once_when_the_server_renumbers_them(lite, imap, watch):
    first, second, third = (mail({"day.csv": day(number)}) for number in range(3))
    imap.deliver(first, second, first, folder="Masts")
    watch(url=f"imaps://127.0.0.1:{imap.port}/Masts")
    assert (problem(lite), len(jobs(lite, "ingest"))) == (None, 2)
    numbering, _ = imap.state("Masts")
    with imap.client() as client:
        client.delete("Masts")
    assert "no folder 'Masts'" in problem(lite)
    imap.deliver(third, second, first, mail({}), folder="Masts")
    assert imap.state("Masts")[0] != numbering
    assert (problem(lite), len(jobs(lite, "ingest")), len(speeds(lite, NORTH))) == (None, 3, 72)


def test_a_refused_attachment_stays_an_alert_when_the_next_day_s_has_its_name(lite, imap, watch):
    imap.deliver(mail({"day.csv": b"no wind here\n"}), mail({"day.csv": day(1)}))
    watch()
    assert (problem(lite), len(speeds(lite, NORTH))) == (None, 24)
    assert [alert.subject.endswith("/day.csv") for alert in list_alerts(lite)] == [True]


def test_the_server_and_the_login_are_checked(lite, imap, windsite, setenv):
    windsite("sources", "add", "box", f"imaps://127.0.0.1:{imap.port}", "--sender", NORTH)
    assert "is not trusted" in problem(lite)
    windsite("sources", "set", "box", "--fingerprint", "ab" * 32)
    assert imap.certificates.fingerprint in problem(lite)
    windsite("sources", "set", "box", "--fingerprint", imap.certificates.fingerprint)
    assert problem(lite) is None
    setenv(source_box_password="wrong-hunter2")
    assert "refused the login" in problem(lite)
