"""Errors as JSON for programs, and as a page for people."""

import logging
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from windsite.domain.errors import NotFoundError, WindsiteError
from windsite.services.access.logins import LoginError, TooManyAttemptsError
from windsite.services.connection import StoreError
from windsite.services.library.edits import OutdatedError
from windsite.web.rendering import page

HANDLED = (HTTPException, RequestValidationError, WindsiteError, Exception)
_log = logging.getLogger(__name__)


def wants_json(request: Request) -> bool:
    """A download link leads a browser into the API, and it is to get a page there too."""
    for_programs = request.scope["path"].startswith(("/api/v1/", "/metrics", "/readyz", "/healthz"))
    return for_programs and "text/html" not in request.headers.get("accept", "")


def respond(request: Request, error: Exception) -> Response:
    status, message = _explained(error)
    if status == 404 and request.state.user and request.state.user.portfolios is not None:
        # A service's own message may suggest the names of other stations.
        message = "This does not exist, or is not shared with you."
    response = (
        JSONResponse({"detail": message}, status)
        if wants_json(request)
        else page(request, "error", status, title=HTTPStatus(status).phrase.capitalize(), message=message)
    )
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def _explained(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, "There is no such page." if error.detail == "Not Found" else error.detail
    if isinstance(error, RequestValidationError):
        return 422, " ".join(f"{each['loc'][-1]!a}: {each['msg']}." for each in error.errors())
    if isinstance(error, StoreError):
        _log.error("%s", error)
        return 503, "The store cannot be used just now. Try again shortly."
    if isinstance(error, OutdatedError):
        return 409, f"{error} Read it again, and repeat your change."
    if isinstance(error, LoginError):
        return 429 if isinstance(error, TooManyAttemptsError) else 403, str(error)
    if isinstance(error, WindsiteError):
        return 404 if isinstance(error, NotFoundError) else 422, str(error).encode(errors="replace").decode()
    return 500, "Windsite met a fault of its own. The server's log has the details."
