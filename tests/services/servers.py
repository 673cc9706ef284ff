"""Local stand-ins for the outside world. Each listens on 127.0.0.1 alone."""

import json
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.services.cluster import free_port


@dataclass
class Web:
    """`script` holds the next (status, body, headers) replies; after those, `answer` makes them."""

    url: str = ""
    requests: list = field(default_factory=list)
    script: list = field(default_factory=list)
    answer: object = lambda request: (200, {}, {})


@contextmanager
def web_server():
    web = Web()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.reply(dict(parse_qsl(urlsplit(self.path).query)))

        def do_POST(self):
            self.reply(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

        def reply(self, request):
            web.requests.append(request)
            status, body, headers = web.script.pop(0) if web.script else web.answer(request)
            with suppress(ConnectionError):  # The client may have timed out.
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        web.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield web
        server.shutdown()


@dataclass
class Mailbox:
    """It turns away the next `refusals` mails."""

    port: int
    mails: list = field(default_factory=list)
    recipients: list = field(default_factory=list)
    refusals: int = 0

    async def handle_DATA(self, server, session, envelope):
        if self.refusals:
            self.refusals -= 1
            return "451 Try again later"
        self.recipients += envelope.rcpt_tos
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@contextmanager
def smtp_server(**options):
    from aiosmtpd.controller import Controller

    mailbox = Mailbox(free_port())
    controller = Controller(
        mailbox, hostname="127.0.0.1", port=mailbox.port, server_hostname="test", **options
    )
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()


@contextmanager
def ftp_server(folder, user, password, base=None, **behaviour):
    """Gives its URL. The user may also write and delete, so that a test can see that nobody does.

    `behaviour` overrides attributes of pyftpdlib's handler, or of `base`.
    """
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

    authorizer = DummyAuthorizer()
    authorizer.add_user(user, password, str(folder), perm="elradfmw")
    usual = {"authorizer": authorizer, "auth_failed_timeout": 0.01}
    handler = type("Handler", (base or FTPHandler,), usual | behaviour)
    server, ended = FTPServer(("127.0.0.1", 0), handler, IOLoop()), threading.Event()

    def serve():
        while not ended.is_set():
            server.ioloop.loop(0.01, blocking=False)
        server.close_all()

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield f"ftp://127.0.0.1:{server.address[1]}"
    finally:
        ended.set()
        thread.join()
