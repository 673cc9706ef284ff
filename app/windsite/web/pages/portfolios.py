"""Making portfolios, and choosing their stations."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from starlette.datastructures import FormData

from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.access.users import list_users
from windsite.services.access.views import View
from windsite.services.connection import Slug
from windsite.services.library import portfolios
from windsite.services.library.edits import OutdatedError
from windsite.services.library.portfolios import NamedPortfolio
from windsite.web.conflicts import refusal, stamps
from windsite.web.dependencies import CurrentView, Fields, Server, require_editor
from windsite.web.forms import text, texts
from windsite.web.rendering import page, see_other

router = APIRouter(prefix="/portfolios", dependencies=[Depends(require_editor)])
_MOST_OFFERED = 300


def _named(server: Server, name: str) -> NamedPortfolio:
    return portfolios.find_portfolio(server.store, Slug(name))


Named = Annotated[NamedPortfolio, Depends(_named)]


@router.get("")
def show_all(request: Request, server: Server) -> Response:
    return _list(request, server)


def _list(request: Request, server: Server, status: int = 200, **more: Any) -> Response:
    found, users = portfolios.list_portfolios(server.store), list_users(server.store)
    return page(request, "portfolios", status, portfolios=found, users=users, **more)


@router.post("")
def create(request: Request, server: Server, form: Fields) -> Response:
    try:
        made = portfolios.create_portfolio(server.store, text(form, "name"))
    except UsageError as error:
        return _list(request, server, 422, error=str(error), form=form)
    return see_other(request, f"/portfolios/{made.slug}")


@router.get("/{name}")
def show(request: Request, view: CurrentView, named: Named) -> Response:
    return _page(request, view, named)


def _page(
    request: Request,
    view: View,
    named: NamedPortfolio,
    sent: FormData | None = None,
    status: int = 200,
    **more: Any,
) -> Response:
    wanted, members = request.query_params.get("q", "").strip().casefold(), set(named.stations)
    matching = [
        s for s in view.stations().values() if any(wanted in word.casefold() for word in (s.name, *s.tags))
    ]
    renamed = sent is not None and text(sent, "name") != text(sent, "was")
    return page(
        request,
        "portfolio-members",
        status,
        named=named,
        name=text(sent, "name") if sent and renamed else named.name,
        form=sent or FormData(),
        stamps=stamps(named.version, None if status == 409 else sent, was=named.name),
        inside=[each for each in matching if each.slug in members],
        outside=[each for each in matching if each.slug not in members],
        most=_MOST_OFFERED,
        viewers=[user.name for user in list_users(view.store) if named.name in (user.portfolios or ())],
        **more,
    )


@router.post("/{name}")
def save(request: Request, server: Server, view: CurrentView, named: Named, form: Fields) -> Response:
    members = {*named.stations, *texts(form, "add")} - set(texts(form, "drop"))
    try:
        portfolios.change_portfolio(
            server.store,
            Slug(named.slug),
            text(form, "name") or None,
            map(Slug, members),
            text(form, "version"),
        )
    except (NotFoundError, OutdatedError, UsageError) as error:
        return _page(request, view, named, form, **refusal(server.store, error, form, "portfolio"))
    return see_other(request, f"/portfolios/{named.slug}", done="portfolio")


@router.post("/{name}/remove")
def remove(request: Request, server: Server, named: Named) -> Response:
    portfolios.remove_portfolio(server.store, Slug(named.slug))
    return see_other(request, "/portfolios", done="removed")
