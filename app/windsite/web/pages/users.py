"""Users and their tokens: as an editor manages them, and as each looks after their own."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Request, Response
from starlette.datastructures import FormData

from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.access import logins, users
from windsite.services.access.users import MOST_TOKEN_DAYS, Role, User
from windsite.services.library.edits import OutdatedError
from windsite.services.library.portfolios import list_portfolios
from windsite.web.conflicts import refusal, stamps
from windsite.web.dependencies import (
    Account,
    CurrentUser,
    Fields,
    RowId,
    Server,
    client_address,
    require_editor,
)
from windsite.web.forms import text, texts
from windsite.web.pages.login import logged_in
from windsite.web.rendering import page, see_other

router = APIRouter()
_EDITORS = [Depends(require_editor)]
_REFUSED = (NotFoundError, OutdatedError, UsageError, logins.LoginError)
Days = Annotated[int | None, Form(ge=1, le=MOST_TOKEN_DAYS)]


def _managed(server: Server, number: RowId) -> User:
    return users.find_user(server.store, number)


Managed = Annotated[User, Depends(_managed)]


def _access(form: FormData) -> tuple[Role, list[str] | None]:
    """A tick with "every site" is refused, since the viewer would see more than was meant."""
    access, ticked = text(form, "access"), texts(form, "portfolios")
    if access not in ("editor", "viewer", "limited"):
        raise UsageError("Choose what the user may do.")
    if ticked and access != "limited":
        raise UsageError(
            "Portfolios are ticked, but this role sees every site. Untick them or change the role."
        )
    return "editor" if access == "editor" else "viewer", ticked if access == "limited" else None


def _new_password(form: FormData) -> str:
    if form.get("password") != form.get("repeated"):
        raise UsageError("The two passwords differ.")
    return str(form.get("password", ""))


@router.get("/users", dependencies=_EDITORS)
def show_all(request: Request, server: Server) -> Response:
    return _list(request, server)


def _list(request: Request, server: Server, status: int = 200, **more: Any) -> Response:
    found = {"users": users.list_users(server.store), "tokens": users.list_tokens(server.store)}
    context = {"portfolios": list_portfolios(server.store), "form": FormData()}
    return page(request, "users", status, **found | context | more)


@router.post("/users")
def add(request: Request, server: Server, user: CurrentUser, form: Fields) -> Response:
    """The first user turns the login on, and is logged in at once."""
    try:
        role, portfolios = _access(form)
        password = _new_password(form)
        added = users.add_user_online(server.store, text(form, "name"), password, role, portfolios)
    except _REFUSED as error:
        return _list(request, server, 422, error=str(error), form=form)
    response = see_other(request, "/users", done="user")
    return response if user.id else logged_in(request, server, added.name, password, response)


@router.get("/users/{number}", dependencies=_EDITORS)
def show(request: Request, server: Server, managed: Managed) -> Response:
    return _page(request, server, managed)


def _page(
    request: Request,
    server: Server,
    managed: User,
    sent: FormData | None = None,
    status: int = 200,
    **more: Any,
) -> Response:
    access = managed.role if managed.portfolios is None else "limited"
    stored = FormData([("access", access), *(("portfolios", name) for name in managed.portfolios or ())])
    return page(
        request,
        "user",
        status,
        managed=managed,
        form=sent or stored,
        stamps=stamps(managed.version, None if status == 409 else sent),
        portfolios=list_portfolios(server.store),
        tokens=users.list_tokens(server.store, managed.name),
        **more,
    )


@router.post("/users/{number}")
def save(request: Request, server: Server, user: CurrentUser, managed: Managed, form: Fields) -> Response:
    try:
        saved = users.set_access(server.store, managed.name, *_access(form), text(form, "version"))
    except _REFUSED as error:
        return _page(request, server, managed, form, **refusal(server.store, error, form, "user"))
    return see_other(
        request, "/" if saved.id == user.id and saved.role != "editor" else "/users", done="user"
    )


@router.post("/users/{number}/password")
def reset_password(request: Request, server: Server, managed: Managed, form: Fields) -> Response:
    try:
        users.set_password(server.store, managed.name, _new_password(form))
    except UsageError as error:
        return _page(request, server, managed, status=422, error=str(error))
    return see_other(request, f"/users/{managed.id}", done="password")


@router.post("/users/{number}/tokens")
def add_token(
    request: Request, server: Server, managed: Managed, form: Fields, days: Days = None
) -> Response:
    secret = users.add_token(server.store, managed.name, text(form, "label"), days)
    return _page(request, server, managed, secret=secret)


@router.post("/users/{number}/remove")
def remove(request: Request, server: Server, managed: Managed) -> Response:
    users.remove_user(server.store, managed.name, keep_an_editor=True)
    return see_other(request, "/users", done="removed")


@router.post("/tokens/{number}/revoke")
def revoke(request: Request, server: Server, number: RowId) -> Response:
    users.revoke_token(server.store, number)
    return see_other(request, "/users", done="revoked")


@router.get("/account")
def account(request: Request, server: Server, user: Account) -> Response:
    return _account(request, server, user)


def _account(request: Request, server: Server, user: User, status: int = 200, **more: Any) -> Response:
    return page(request, "account", status, tokens=users.list_tokens(server.store, user.name), **more)


def _confirm(request: Request, server: Server, user: User, form: FormData) -> None:
    logins.confirm(server.store, user, str(form.get("current", "")), client_address(request))


@router.post("/account/password")
def change_password(request: Request, server: Server, user: Account, form: Fields) -> Response:
    """Ends every session, and begins a new one here."""
    try:
        _confirm(request, server, user, form)
        users.set_password(server.store, user.name, password := _new_password(form))
    except _REFUSED as error:
        return _account(request, server, user, 422, error=str(error))
    return logged_in(request, server, user.name, password, see_other(request, "/account", done="password"))


@router.post("/account/tokens")
def add_own_token(
    request: Request, server: Server, user: Account, form: Fields, days: Days = None
) -> Response:
    try:
        _confirm(request, server, user, form)
    except _REFUSED as error:
        return _account(request, server, user, 422, error=str(error))
    secret = users.add_token(server.store, user.name, text(form, "label"), days)
    return _account(request, server, user, secret=secret)


@router.post("/account/tokens/{number}/revoke")
def revoke_own(request: Request, server: Server, user: Account, number: RowId) -> Response:
    users.revoke_token(server.store, number, user.name)
    return see_other(request, "/account", done="revoked")
