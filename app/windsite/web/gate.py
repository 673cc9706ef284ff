"""What every request passes before any route sees it, and before its body is read.

It denies by default: a new route needs a login, and an editor if it changes anything
but the user's own account.
"""

from urllib.parse import unquote, urlencode, urlsplit

from fastapi import HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from windsite.readers.limits import unpacking_at_most
from windsite.services.access import logins
from windsite.services.access.users import User, any_user
from windsite.services.connection import Store, StoreError
from windsite.web import errors
from windsite.web.config import Config, host_name, is_loopback

SESSION_COOKIE = "windsite_session"
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
EDITORS_ONLY = "Only an editor can do this."

_NO_LOGIN = User(id=0, name="", role="editor")
_PUBLIC = ("/login", "/healthz", "/readyz")
_ANY_USERS = ("/logout", "/account/", "/api/v1/account/")
_UPLOADS = (
    "/uploads",
    "/api/v1/uploads",
    "/api/v1/uploads/preview",
    "/farms",
    "/farms/backdrop",
    "/api/v1/farms",
)
_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_MAX_FORM_BYTES = 1_000_000
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class Gate:
    """Leaves `user` in the request's state, and `session` where a cookie was the credential."""

    def __init__(self, app: ASGIApp, store: Store, config: Config) -> None:
        self._app, self._store, self._config = app, store, config

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        request.state.user = request.state.session = None
        limit = self._config.max_upload_bytes if scope["path"] in _UPLOADS else _MAX_FORM_BYTES
        try:
            answer = await self._admit(request, limit) or self._app
        except (HTTPException, StoreError) as error:
            answer = errors.respond(request, error)
        with unpacking_at_most(self._config.max_upload_bytes):
            await answer(scope, _limited(receive, limit), _with_headers(send))

    async def _admit(self, request: Request, limit: int) -> Response | None:
        path = request.scope["path"]
        self._check_address(request)
        if request.method not in SAFE_METHODS and _is_cross_site(request):
            raise HTTPException(403, "This request came from another site, so it was refused.")
        if path not in _PUBLIC and not path.startswith("/static/"):
            user = request.state.user = await run_in_threadpool(self._identify, request)
            if user is None:
                return _turn_away(request)
            if (
                request.method not in SAFE_METHODS
                and user.role != "editor"
                and not path.startswith(_ANY_USERS)
            ):
                raise HTTPException(403, EDITORS_ONLY)
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and (len(declared) > 18 or int(declared) > limit):
            raise _too_large(limit)
        return None

    def _check_address(self, request: Request) -> None:
        if not self._config.answers_to(host_name(request.headers.get("host", ""))):
            raise HTTPException(400, "This server does not answer to that name. See WINDSITE_ALLOWED_HOSTS.")
        if "\0" in request.scope["path"] + unquote(request.scope["query_string"]):
            raise HTTPException(400, "The address holds a NUL character.")

    def _identify(self, request: Request) -> User | None:
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return logins.identify(self._store, "token", secret.strip())
        key = request.cookies.get(SESSION_COOKIE)
        if key and (user := logins.identify(self._store, "session", key)):
            request.state.session = key
            return user
        return _NO_LOGIN if needs_no_login(request, self._store, self._config) else None


def needs_no_login(request: Request, store: Store, config: Config) -> bool:
    """Only on this machine, and not through a proxy that runs on it."""
    direct = is_loopback(host_name(request.headers["host"])) and not any(
        name in request.headers for name in _PROXY_HEADERS
    )
    return config.local_only and direct and not any_user(store)


def _is_cross_site(request: Request) -> bool:
    """Browsers say where a request comes from. One that has neither header is from a program."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    source = request.headers.get("origin") or request.headers.get("referer")
    try:
        return source is not None and urlsplit(source).netloc.lower() != request.headers["host"].lower()
    except ValueError:
        return True


def _turn_away(request: Request) -> Response:
    if errors.wants_json(request):
        message = "Send a valid token, in the header Authorization: Bearer TOKEN."
        raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})
    wanted = f"{request.url.path}?{request.url.query}".rstrip("?") if request.method == "GET" else "/"
    return RedirectResponse("/login" if wanted == "/" else f"/login?{urlencode({'next': wanted})}", 303)


def _too_large(limit: int) -> HTTPException:
    return HTTPException(
        413, f"This is more than the limit of {limit / 1e6:g} MB. Compress or split the file."
    )


def _limited(receive: Receive, limit: int) -> Receive:
    """Counts the body as it arrives, since a client need not declare its length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise _too_large(limit)
        return message

    return counting


def _with_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return sending
