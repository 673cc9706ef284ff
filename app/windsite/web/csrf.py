"""The token that a session's forms carry. It backs up the gate's check of where a request came from."""

import hmac

from fastapi import HTTPException, Request

FIELD = "csrf_token"


def token(request: Request) -> str:
    """Derived from the session's key, which another site cannot read. Empty without a session."""
    session: str | None = request.state.session
    return hmac.new(session.encode(), b"csrf", "sha256").hexdigest() if session else ""


async def check(request: Request) -> None:
    """A dependency of every route. It also keeps NUL, which no database takes, out of forms."""
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    form = await request.form()
    if any("\0" in f"{name}{value if isinstance(value, str) else ''}" for name, value in form.multi_items()):
        raise HTTPException(400, "The form holds a NUL character.")
    given = str(request.headers.get("x-csrf-token") or form.get(FIELD, ""))
    if request.state.session and not hmac.compare_digest(
        given.encode(errors="replace"), token(request).encode()
    ):
        raise HTTPException(403, "This form is out of date. Go back, reload the page and try again.")
