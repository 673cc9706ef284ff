"""What routes ask for: the running server's parts, the user, and the user's view of the store."""

from dataclasses import dataclass
from typing import Annotated, cast

from fastapi import Depends, HTTPException, Path, Query, Request
from starlette.datastructures import FormData

from windsite.domain.authors import AUTHOR, Author
from windsite.services.access.users import User
from windsite.services.access.views import View, view_for
from windsite.services.connection import Store
from windsite.services.stations.managing import Station
from windsite.web.background import Background
from windsite.web.caches import Recent
from windsite.web.config import Config
from windsite.web.forms import text
from windsite.web.gate import EDITORS_ONLY, SAFE_METHODS
from windsite.web.staging import Staging


@dataclass(frozen=True)
class Runtime:
    store: Store
    config: Config
    background: Background
    staging: Staging
    sites: Recent
    charts: Recent
    pairs: Recent


async def _runtime(request: Request) -> Runtime:
    return cast(Runtime, request.app.state.runtime)


async def _user(request: Request) -> User:
    return cast(User, request.state.user)


async def _form(request: Request) -> FormData:
    return await request.form()


Server = Annotated[Runtime, Depends(_runtime)]
CurrentUser = Annotated[User, Depends(_user)]
Fields = Annotated[FormData, Depends(_form)]
RowId = Annotated[int, Path(ge=1, le=2**31 - 1)]


async def note_author(request: Request) -> None:
    """A dependency of every route. The reason for a change is `why`, in its form or its address."""
    if request.method not in SAFE_METHODS and (user := request.state.user):
        why = text(await request.form(), "why") or request.query_params.get("why", "")
        AUTHOR.set(Author(user.name or "browser without a login", " ".join(why.split())))


async def require_editor(user: CurrentUser) -> None:
    if user.role != "editor":
        raise HTTPException(403, EDITORS_ONLY)


async def _account(user: CurrentUser) -> User:
    if not user.id:
        raise HTTPException(404, "Nobody has an account yet. Add the first user under Manage.")
    return user


Account = Annotated[User, Depends(_account)]


def client_address(request: Request) -> str:
    return request.client.host if request.client else ""


def _view(
    server: Server,
    user: CurrentUser,
    portfolio: Annotated[
        str | None, Query(description="Rank within this portfolio: its slug or name.")
    ] = None,
) -> View:
    return view_for(server.store, user, portfolio)


CurrentView = Annotated[View, Depends(_view)]


def _station(
    view: CurrentView, slug: Annotated[str, Path(description="The site's slug, or its name.")]
) -> Station:
    return view.station(slug)


CurrentStation = Annotated[Station, Depends(_station)]
