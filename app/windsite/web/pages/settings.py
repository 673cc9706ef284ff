"""A station's name, place, settings and files, the shared settings, and the turbine catalogue."""

from typing import Any

from fastapi import APIRouter, Depends, Request, Response
from starlette.datastructures import FormData

from windsite.domain.errors import InputError, NotFoundError, UsageError
from windsite.domain.settings import Settings, SiteSettings, validated
from windsite.science.turbine_physics import doubts
from windsite.services.access.views import View
from windsite.services.connection import Slug
from windsite.services.intake import files
from windsite.services.library import turbines
from windsite.services.library.edits import OutdatedError, version_of
from windsite.services.library.settings import change_settings, current_settings, stored_settings
from windsite.services.stations import managing
from windsite.services.stations.managing import Station, StationChange
from windsite.web import forms
from windsite.web.conflicts import refusal, stamps
from windsite.web.dependencies import CurrentStation, CurrentView, Fields, Server, require_editor
from windsite.web.rendering import page, see_other
from windsite.web.settings_form import changes_in, fields_of, label, rebased, settings_of, snapshot, topic

router = APIRouter()
_EDITORS = [Depends(require_editor)]
_PLACE = ("latitude", "longitude", "elevation_m")
_REFUSED = (InputError, NotFoundError, OutdatedError, UsageError)


def _stored(station: Station) -> FormData:
    own = {name: getattr(station, name) for name in (*_PLACE, "tags")} | {"station_name": station.name}
    own |= {name: station.read_options.get(name) for name in forms.READ_FIELDS}
    fields = [(key, forms.typed(value)) for key, value in own.items()]
    settings = fields_of(settings_of(SiteSettings), station.settings)
    return FormData([*fields, *settings, ("reference", "on" * station.is_reference)])


def _change(station: Station, form: FormData) -> StationChange:
    """Only what the form changes, so that a position that came from a file stays the file's."""
    stored = _stored(station)
    changed = [name for name in (*_PLACE, *forms.READ_FIELDS) if forms.text(form, name) != stored[name]]
    given = forms.filled(form, tuple(changed))
    settings, reset = changes_in(settings_of(SiteSettings), stored, form)
    columns = forms.read_options(form, station.read_options.get("columns", {}))["columns"]
    recolumned = columns != station.read_options.get("columns", {})
    values: dict[str, Any] = {
        **{name: given[name] for name in _PLACE if name in given},
        "name": forms.text(form, "station_name") or None,
        "version": forms.text(form, "version"),
        "is_reference": bool(forms.text(form, "reference")),
        "add_tags": forms.text(form, "tags").split(","),
        "options": {name: given[name] for name in forms.READ_FIELDS if name in given} | {"columns": columns},
        "settings": settings,
        "unset": [
            "tags",
            *["columns"] * recolumned,
            *reset,
            *(name for name in changed if name not in given),
        ],
    }
    return validated(StationChange, values, "The form")


def _choices(view: View, chosen: list[str]) -> dict[str, Any]:
    return {
        "label": label,
        "topic": topic,
        "catalogue": sorted(turbines.catalogue(view.store).values(), key=lambda turbine: turbine.name),
        "others": [each for each in view.stations().values() if each.is_reference or each.name in chosen],
    }


def _form(stored: FormData, version: str, sent: FormData | None, status: int) -> dict[str, Any]:
    """After a conflict it holds both people's changes, and can be saved."""
    form = stored if sent is None else rebased(sent, stored) if status == 409 else sent
    return {"form": form, "stamps": stamps(version, None if status == 409 else sent, was=snapshot(stored))}


def _page(
    request: Request,
    view: View,
    station: Station,
    sent: FormData | None = None,
    status: int = 200,
    **more: Any,
) -> Response:
    settings, slug = settings_of(SiteSettings), Slug(station.slug)
    context = _form(_stored(station), station.version, sent, status)
    return page(
        request,
        "settings",
        status,
        view=view,
        station=station,
        tab="settings",
        most_columns=forms.MOST_COLUMNS,
        settings=settings,
        below=FormData(list(fields_of(settings, current_settings(view.store).assessment.model_dump()))),
        channels=managing.station_channels(view.store, slug),
        files=files.list_files(view.store, slug),
        **context | _choices(view, context["form"].getlist("references")) | more,
    )


@router.get("/sites/{slug}/settings", dependencies=_EDITORS)
def show(request: Request, view: CurrentView, station: CurrentStation) -> Response:
    return _page(request, view, station)


@router.post("/sites/{slug}/settings")
def save(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, form: Fields
) -> Response:
    slug = Slug(station.slug)
    try:
        change = _change(station, form)
        station = managing.change_station(server.store, slug, change)
    except _REFUSED as error:
        refused = refusal(server.store, error, form, "station", slug)
        return _page(request, view, managing.find_station(server.store, slug), form, **refused)
    server.background.after_change()
    try:
        if "columns" in change.unset:
            forms.require_applied(change.options, managing.station_channels(server.store, slug))
    except UsageError as error:
        return _page(request, view, station, status=422, error=f"The settings are saved. {error}")
    return see_other(request, f"/sites/{station.slug}", done="saved")


@router.post("/sites/{slug}/files/{sha256}/withdraw")
def withdraw(request: Request, server: Server, station: CurrentStation, sha256: str) -> Response:
    files.withdraw_file(server.store, sha256, Slug(station.slug))
    server.background.after_change()
    return see_other(request, f"/sites/{station.slug}/settings", done="withdrawn")


@router.post("/sites/{slug}/remove")
def remove(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, form: Fields
) -> Response:
    try:
        if forms.text(form, "confirm") not in (station.name, station.slug):
            raise UsageError(f"Nothing was removed. To remove the station, type its name: {station.name}")
        managing.remove_station(server.store, Slug(station.slug))
    except UsageError as error:
        return _page(request, view, station, status=422, error=str(error))
    server.background.after_change()
    return see_other(request, "/", done="removed")


def _shared_page(
    request: Request, view: View, sent: FormData | None = None, status: int = 200, **more: Any
) -> Response:
    settings, document = settings_of(Settings), stored_settings(view.store)
    context = _form(FormData(list(fields_of(settings, document))), version_of(document), sent, status)
    below = FormData(list(fields_of(settings, Settings().model_dump())))
    choices = _choices(view, context["form"].getlist("assessment.references"))
    return page(
        request, "shared-settings", status, settings=settings, below=below, **context | choices | more
    )


@router.get("/settings", dependencies=_EDITORS)
def show_shared(request: Request, view: CurrentView) -> Response:
    return _shared_page(request, view)


@router.post("/settings")
def save_shared(request: Request, server: Server, view: CurrentView, form: Fields) -> Response:
    settings = settings_of(Settings)
    stored = FormData(list(fields_of(settings, stored_settings(server.store))))
    try:
        change_settings(server.store, *changes_in(settings, stored, form), forms.text(form, "version"))
    except _REFUSED as error:
        return _shared_page(request, view, form, **refusal(server.store, error, form, "settings"))
    server.background.after_change()
    return see_other(request, "/settings", done="saved")


@router.get("/turbines")
def catalogue(request: Request, server: Server) -> Response:
    added = turbines.added_turbines(server.store)
    found = sorted(
        turbines.catalogue_with(added).values(),
        key=lambda each: (each.name not in added, each.rated_power_kw),
    )
    return page(request, "turbines", turbines=found, added=added, doubts=doubts)
