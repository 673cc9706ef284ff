"""Logging in and out."""

import re

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from windsite.services.access import logins
from windsite.web.dependencies import Fields, Server, client_address
from windsite.web.forms import text
from windsite.web.gate import SESSION_COOKIE, needs_no_login
from windsite.web.rendering import page

router = APIRouter()
_OWN_PATH = re.compile(r"/(?!/)[!-\[\]-~]*")


@router.get("/login")
def login_form(request: Request, server: Server) -> Response:
    if needs_no_login(request, server.store, server.config):
        return RedirectResponse("/", 303)
    return page(request, "login", name="", error=None)


@router.post("/login")
def log_in(request: Request, server: Server, form: Fields, next: str = "/") -> Response:
    name, onward = text(form, "name"), RedirectResponse(next if _OWN_PATH.fullmatch(next) else "/", 303)
    try:
        return logged_in(request, server, name, str(form.get("password", "")), onward)
    except logins.LoginError as error:
        status = 429 if isinstance(error, logins.TooManyAttemptsError) else 401
        return page(request, "login", status, name=name, error=str(error))


def logged_in(request: Request, server: Server, name: str, password: str, response: Response) -> Response:
    """The response, with the cookie of a new session."""
    key = logins.log_in(server.store, name, password, client_address(request))
    life_s, secure = int(logins.SESSION_LIFE.total_seconds()), request.url.scheme == "https"
    response.set_cookie(SESSION_COOKIE, key, life_s, secure=secure, httponly=True, samesite="lax")
    return response


@router.post("/logout")
def log_out(request: Request, server: Server) -> Response:
    if request.state.session:
        logins.log_out(server.store, request.state.session)
    response = RedirectResponse("/login", 303)
    response.delete_cookie(SESSION_COOKIE)
    return response
