"""`windsite serve`."""

import gc
import logging
from typing import Annotated

import typer
import uvicorn

from windsite.cli.terminal import inform
from windsite.domain.errors import UsageError
from windsite.services.access.users import any_user
from windsite.services.connection import open_store
from windsite.services.queue.redaction import RedactingFormatter, quieten_clients
from windsite.web.app import create_app
from windsite.web.config import Config


def _log_without_secrets() -> None:
    logging.basicConfig(format="%(levelname)s: %(name)s: %(message)s")
    quieten_clients()
    for handler in (*logging.getLogger().handlers, *logging.getLogger("uvicorn").handlers):
        handler.setFormatter(RedactingFormatter(handler.formatter))


def serve(
    host: Annotated[
        str, typer.Option(help="Address to listen on. Any but loopback needs a user.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
) -> None:
    """Run the web application and the HTTP API."""
    config = Config.from_environment(host)
    with open_store() as store:
        if not any_user(store):
            if not config.local_only:
                raise UsageError(
                    "Other machines could reach this server, and there is no user to log in as. "
                    "Add one first: windsite users add NAME --role editor"
                )
            inform("There is no user yet, so anyone on this machine can use Windsite without a login.")
        server = uvicorn.Server(uvicorn.Config(create_app(store, config), host, port, server_header=False))
        _log_without_secrets()
        gc.freeze()  # A full collection over all that is loaded would hold up every page for 0.2 s.
        try:
            server.run()
        except SystemExit:
            raise UsageError(f"Windsite cannot serve on {host}, port {port}. Try another --port.") from None
        except KeyboardInterrupt:
            pass
