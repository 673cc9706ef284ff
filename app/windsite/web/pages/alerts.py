"""The alerts, and what can be done about them."""

from fastapi import APIRouter, Request, Response

from windsite.services.alerts.deciding import take_values_of_alert
from windsite.services.alerts.listing import dismiss_alert, list_alerts
from windsite.web.dependencies import CurrentUser, CurrentView, RowId, Server
from windsite.web.listing import paged
from windsite.web.pages.portfolio import PageNumber
from windsite.web.rendering import page, see_other

router = APIRouter(prefix="/alerts")


@router.get("")
def show(request: Request, user: CurrentUser, view: CurrentView, number: PageNumber = 1) -> Response:
    every = list_alerts(view.store, cleared=True) if user.role == "editor" else []
    dismissed = [alert for alert in every if alert.dismissed_at and not alert.cleared_at]
    return page(request, "alerts", listing=paged(view.alerts(), number), dismissed=dismissed)


@router.post("/{number}/dismiss")
def dismiss(request: Request, server: Server, number: RowId) -> Response:
    dismiss_alert(server.store, number)
    return see_other(request, "/alerts", done="dismissed")


@router.post("/{number}/restore")
def restore(request: Request, server: Server, number: RowId) -> Response:
    dismiss_alert(server.store, number, dismissed=False)
    return see_other(request, "/alerts")


@router.post("/{number}/take")
def take(request: Request, server: Server, number: RowId) -> Response:
    take_values_of_alert(server.store, number)
    server.background.wake()
    return see_other(request, "/alerts", done="taken")
