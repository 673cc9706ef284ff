"""FTP and FTPS against pyftpdlib. The replies are those of RFC 959, 2428 and 4217."""

import hashlib
import ssl
from pathlib import Path

import pytest
from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler

from tests.services.driving import drop, jobs
from tests.services.servers import ftp_server
from tests.services.sources.stands import PASSWORD, USER, Certificates, problem
from tests.store.helpers import csv, speeds, wind
from windsite.services.sources.definitions import Folder
from windsite.services.sources.ftp import _from_line
from windsite.services.sources.identity import Identity
from windsite.services.sources.registry import add_source, change_source

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("login")]
DATA = csv(wind(periods=30))
NO_MLSD = {"proto_cmds": {name: about for name, about in FTPHandler.proto_cmds.items() if name != "MLSD"}}


def watch(store, url, **identity):
    add_source(store, "box", Folder(location=url, identity=Identity(**identity)), "0 0 1 1 *")


def taken(store):
    return [job.subject for job in jobs(store, "ingest", ["done"])]


def answering(command, reply, word):
    def answer(self, path):
        return self.respond(reply) if word in path else getattr(FTPHandler, f"ftp_{command}")(self, path)

    return {f"ftp_{command}": answer}


@pytest.mark.parametrize(
    ("command", "reply", "told", "others"),
    [
        ("RETR", "550 The file is in use.", "/north/a.csv cannot be read", ["south/a.csv"]),
        ("MLSD", "550 Access is denied.", "/north cannot be listed", ["south/a.csv"]),
        ("RETR", "425 Can't open data connection.", "passive ports", []),
        ("MLSD", "425 Can't open data connection.", "passive ports", []),
        ("MLSD", "522 Data connections must be encrypted.", "ftps://", []),
    ],
)
def test_a_refusal_is_told_in_the_server_s_words(lite, inbox, command, reply, told, others):
    drop(inbox, "north/a.csv", DATA), drop(inbox, "south/a.csv", DATA)
    with ftp_server(inbox, USER, PASSWORD, **answering(command, reply, "north")) as url:
        watch(lite, url)
        found = problem(lite)
    assert reply.rstrip(".") in found and told in found and "does not exist" not in found
    assert taken(lite) == others


def test_a_file_that_goes_between_listing_and_reading_is_no_fault(lite, inbox):
    def vanish(self, path):
        (inbox / "a.csv").unlink()
        FTPHandler.ftp_RETR(self, path)

    drop(inbox, "a.csv", DATA)
    with ftp_server(inbox, USER, PASSWORD, ftp_RETR=vanish) as url:
        watch(lite, url)
        assert (problem(lite), taken(lite)) == (None, [])


def test_a_server_with_dos_listings_is_read(lite, inbox):
    def dos(self, path):
        sizes = {p.name: "<DIR>         " if p.is_dir() else p.stat().st_size for p in Path(path).iterdir()}
        lines = (f"03-14-25  06:05PM {size:>20} {name}\r\n" for name, size in sizes.items())
        self.push_dtp_data("".join(lines).encode(), cmd="LIST")

    drop(inbox, "North Ridge/day 1.csv", DATA)
    with ftp_server(inbox, USER, PASSWORD, ftp_LIST=dos, **NO_MLSD) as url:
        watch(lite, url)
        assert problem(lite) is None
        drop(inbox, "North Ridge/day 1.csv", csv(wind(periods=40)))
        assert (problem(lite), len(speeds(lite, "North Ridge"))) == (None, 40)


@pytest.mark.parametrize("behaviour", [{}, NO_MLSD], ids=["MLSD", "LIST"])
def test_a_link_to_a_file_is_followed(lite, inbox, behaviour):
    (inbox / "north").mkdir()
    (inbox / "north/a.csv").symlink_to(drop(inbox, "elsewhere/b.csv", DATA))
    with ftp_server(inbox, USER, PASSWORD, **behaviour) as url:
        watch(lite, f"{url}/north")
        assert (problem(lite), len(speeds(lite, "north"))) == (None, 30)


@pytest.mark.parametrize(
    ("line", "name", "kind", "size"),
    [
        ("-rw-r--r--   1 ftp ftp   1234 Mar 14 18:05 day 1.csv", "day 1.csv", "file", 1234),
        ("-rw-r--r--+  1 1000 1000 12 Mar  4  2024 2024 Mar 4 12:00.csv", "2024 Mar 4 12:00.csv", "file", 12),
        ("drwxr-xr-x   2 owner 4096 2025-03-14 18:05 north", "north", "directory", 4096),
        ("lrwxrwxrwx   1 ftp ftp 9 14. Mär 18:05 now.csv -> day 1.csv", "now.csv", "link", 9),
        ("03-14-2025  18:05              1,234 a b c d e f g.csv", "a b c d e f g.csv", "file", 1234),
        ("03-14-25  06:05PM       <DIR>          2025", "2025", "directory", 0),
    ],
)
def test_lines_of_listings(line, name, kind, size):
    assert [_from_line(line)[key] for key in ("name", "type", "size")] == [name, kind, size]


def test_a_listing_in_an_unknown_style_is_not_taken_for_an_empty_folder(lite, inbox):
    def vms(self, path):
        self.push_dtp_data(b"DAY.CSV;1  2/4  14-MAR-2025 18:05 [LOGGER] (RWED,RWED,,)\r\n", cmd="LIST")

    with ftp_server(inbox, USER, PASSWORD, ftp_LIST=vms, **NO_MLSD) as url:
        watch(lite, url)
        assert "no known style: 'DAY.CSV;1" in problem(lite)


def secure_server(inbox, certificates, **behaviour):
    strict = {"certfile": certificates.server, "tls_control_required": True, "tls_data_required": True}
    return ftp_server(inbox, USER, PASSWORD, TLS_FTPHandler, ssl_context=None, **strict, **behaviour)


@pytest.mark.parametrize("way", ["trust_file", "fingerprint"])
def test_ftps_tells_no_password_until_the_certificate_is_trusted(lite, inbox, certificates, way):
    logins, known = [], {"trust_file": certificates.authority}
    known["fingerprint"] = hashlib.sha256(certificates.der).digest().hex(":").upper()
    drop(inbox, "north/a.csv", DATA)
    with secure_server(inbox, certificates, on_login=lambda _, user: logins.append(user)) as url:
        watch(lite, url.replace("ftp:", "ftps:"))
        assert "is not trusted" in problem(lite)
        change_source(lite, "box", identity=Identity(fingerprint="ab" * 32))
        assert (certificates.fingerprint in problem(lite), logins) == (True, [])
        change_source(lite, "box", identity=Identity(**{way: known[way]}))
        assert (problem(lite), taken(lite)) == (None, ["north/a.csv"])


def test_a_trusted_certificate_for_another_host_is_refused(lite, inbox, tmp_path):
    other = Certificates(tmp_path, "ftp.example.org")
    with secure_server(inbox, other) as url:
        watch(lite, url, trust_file=other.authority)
        assert "mismatch" in problem(lite)


def test_data_connections_resume_the_session(lite, inbox, certificates, monkeypatch):
    """Servers such as vsftpd answer 522 otherwise."""
    sessions, wrap = [], ssl.SSLContext.wrap_socket

    def noting(*arguments, **options):
        sessions.append((wrapped := wrap(*arguments, **options)).session_reused)
        return wrapped

    monkeypatch.setattr(ssl.SSLContext, "wrap_socket", noting)
    drop(inbox, "a.csv", DATA)
    with secure_server(inbox, certificates) as url:
        watch(lite, url, trust_file=certificates.authority)
        assert (problem(lite), sessions) == (None, [False, True, True])


def test_implicit_tls_as_the_options_of_1_0_0_ask_for_it(lite, inbox, certificates, setenv):
    def handle(self):
        self.secure_connection(self.ssl_context)

    setenv(source_box_options='{"tls": "tls"}')
    drop(inbox, "north/a.csv", DATA)
    implicit = {"handle": handle, "handle_ssl_established": TLS_FTPHandler.handle}
    with secure_server(inbox, certificates, **implicit) as url:
        watch(lite, url, trust_file=certificates.authority)
        assert (problem(lite), taken(lite)) == (None, ["north/a.csv"])
