"""Real SFTP and IMAP servers of a test's own, on 127.0.0.1 alone, and certificates for them."""

import grp
import imaplib
import os
import pwd
import shutil
import socket
import ssl
import subprocess
import tempfile
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import paramiko
import pytest
import trustme

from tests.services.cluster import free_port, wait_for
from tests.services.driving import look
from windsite.services.sources.identity import fingerprint_of
from windsite.services.sources.registry import list_sources

USER, PASSWORD = "logger", "right-hunter2"


def problem(store):
    """What a look at the only source runs into."""
    look(store, list_sources(store)[0].name)
    return list_sources(store)[0].problem


class Certificates:
    """An authority's file, and a server's key and certificate in one."""

    def __init__(self, folder, host="127.0.0.1"):
        authority = trustme.CA()
        issued = authority.issue_cert(host)
        self.authority, self.server = str(folder / "authority.pem"), str(folder / "server.pem")
        authority.cert_pem.write_to_path(self.authority)
        issued.private_key_and_cert_chain_pem.write_to_path(self.server)
        self.der = ssl.PEM_cert_to_DER_cert(issued.cert_chain_pems[0].bytes().decode())
        self.fingerprint = fingerprint_of(self.der)

    def serving(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.server)
        return context


@dataclass
class Ssh(paramiko.ServerInterface):
    """`passwords` are those that it was told. It stalls on reading a file whose name has "stall"."""

    url: str = ""
    key: object = field(default_factory=paramiko.ECDSAKey.generate)
    passwords: list = field(default_factory=list)
    ended: threading.Event = field(default_factory=threading.Event)

    def check_auth_password(self, username, password):
        self.passwords.append(password)
        return paramiko.AUTH_SUCCESSFUL if (username, password) == (USER, PASSWORD) else paramiko.AUTH_FAILED

    def check_channel_request(self, kind, chanid):
        return paramiko.OPEN_SUCCEEDED


class _Files(paramiko.SFTPServerInterface):
    def __init__(self, server, root):
        self.server, self.root = server, root

    def _local(self, path):
        return self.root / path.lstrip("/")

    def canonicalize(self, path):
        return "/" + "/".join(self._local(path).resolve().relative_to(self.root).parts)

    def list_folder(self, path):
        return [
            paramiko.SFTPAttributes.from_stat(each.lstat(), each.name) for each in self._local(path).iterdir()
        ]

    def stat(self, path):
        found = self._local(path)
        return (
            paramiko.SFTPAttributes.from_stat(found.stat()) if found.exists() else paramiko.SFTP_NO_SUCH_FILE
        )

    def open(self, path, flags, attr):
        if "locked" in path:
            return paramiko.SFTP_FAILURE
        handle = paramiko.SFTPHandle(flags)
        handle.readfile = self._local(path).open("rb")
        if "stall" in path:
            handle.read = lambda *_: self.server.ended.wait(60) and b""
        return handle


@contextmanager
def sftp_server(folder):
    ssh, transports = Ssh(), []

    def serve():
        with suppress(OSError):
            while True:
                transports.append(transport := paramiko.Transport(listener.accept()[0]))
                transport.add_server_key(ssh.key)
                transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Files, folder.resolve())
                transport.start_server(threading.Event(), ssh)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        ssh.url = f"sftp://127.0.0.1:{listener.getsockname()[1]}"
        threading.Thread(target=serve, daemon=True).start()
        try:
            yield ssh
        finally:
            ssh.ended.set()
            with suppress(OSError):
                listener.shutdown(socket.SHUT_RDWR)
            for transport in transports:
                transport.close()


_DOVECOT = """
base_dir = {home}/run
state_dir = {home}/state
log_path = {home}/log
protocols = imap
listen = 127.0.0.1
ssl = required
ssl_cert = <{pem}
ssl_key = <{pem}
auth_failure_delay = 0
default_login_user = {login_user}
default_internal_user = {user}
default_internal_group = {group}
first_valid_uid = 1
mail_location = maildir:{home}/mail/%u
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={home}/mail/%u
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {plain_port}
  }}
  inet_listener imaps {{
    port = {port}
  }}
}}
"""


@dataclass
class Dovecot:
    home: Path
    port: int
    plain_port: int
    certificates: Certificates

    def client(self):
        context = ssl.create_default_context(cafile=self.certificates.authority)
        client = imaplib.IMAP4_SSL("127.0.0.1", self.port, ssl_context=context, timeout=60)
        client.login(USER, PASSWORD)
        return client

    def deliver(self, *messages, folder="INBOX", flags=None):
        with self.client() as client:
            client.create(folder)
            for message in messages:
                assert client.append(folder, flags, None, message.as_bytes())[0] == "OK"

    def state(self, folder="INBOX"):
        """The folder's numbering, and each message's number and flags."""
        with self.client() as client:
            client.select(folder, readonly=True)
            return client.response("UIDVALIDITY")[1], client.uid("FETCH", "1:*", "(FLAGS)")[1]

    def listens(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return True


@contextmanager
def imap_server():
    """In a folder of its own, since Dovecot drops root's rights and its sockets need short paths."""
    if not (program := shutil.which("dovecot") or shutil.which("dovecot", path="/usr/sbin")):
        pytest.skip("dovecot is absent")
    user = pwd.getpwuid(os.getuid()) if os.getuid() else pwd.getpwnam("dovecot")
    with tempfile.TemporaryDirectory() as folder:
        (home := Path(folder)).chmod(0o755)
        (home / "mail").mkdir()
        os.chown(home / "mail", user.pw_uid, user.pw_gid)
        server = Dovecot(home, free_port(), free_port(), Certificates(home))
        names = {"user": user.pw_name, "group": grp.getgrgid(user.pw_gid).gr_name, "password": PASSWORD}
        names |= {
            "login_user": user.pw_name if os.getuid() else "dovenull",
            "pem": server.certificates.server,
        }
        (home / "conf").write_text(_DOVECOT.format(**vars(server), **names))
        with subprocess.Popen([program, "-F", "-c", home / "conf"]) as process:
            try:
                assert wait_for(lambda: process.poll() is not None or server.listens(), "Dovecot")
                assert process.poll() is None
                yield server
            finally:
                process.terminate()
