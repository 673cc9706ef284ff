"""A station's place, turbines, settings and files, and the turbine catalogue."""

from typing import Any, NamedTuple, get_args

from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel
from starlette.datastructures import FormData

from windsite.domain.errors import InputError, UsageError
from windsite.domain.settings import Extrapolation, SiteSettings, validated
from windsite.services.access.views import View
from windsite.services.intake import files
from windsite.services.library import turbines
from windsite.services.library.settings import current_settings, dotted, parse_assignments
from windsite.services.stations import managing
from windsite.services.stations.managing import Station, StationChange
from windsite.web import forms
from windsite.web.dependencies import CurrentStation, CurrentView, Fields, Server, require_editor
from windsite.web.rendering import page, see_other

router = APIRouter()
_PLACE = ("latitude", "longitude", "elevation_m")
_LISTS = ("turbines", "references")
_UNITS = {
    "_kwh_m2": "kWh/m²",
    "_kg_m3": "kg/m³",
    "_ms": "m/s",
    "_m": "m",
    "_kw": "kW",
}
_LABELS = {
    "qc": "Automatic quality control",
    "long_term": "Long-term correction",
    "price_per_mwh": "Price per MWh",
    "capital_per_kw": "Capital per kW",
    "capital_per_rotor_m2": "Capital per m² of rotor",
    "capital_per_tower_m3": "Capital per m³ of tower",
    "operating_per_kw_year": "Operating cost per kW a year",
    "life_years": "Life, years",
}


class Setting(NamedTuple):
    """One field of the form. `table` is "losses" for `losses.wakes`, and `choices` go by their labels."""

    key: str
    table: str
    label: str
    hint: str
    choices: dict[str, str]


def _settings(model: type[BaseModel] = SiteSettings, table: str = "") -> list[Setting]:
    """Every setting, so that a new one appears in the form by itself."""
    found = []
    for name, field in model.model_fields.items():
        if isinstance(field.default, BaseModel):
            found += _settings(type(field.default), name)
        elif name not in _LISTS:
            choices = {"true": "yes", "false": "no"} if field.annotation is bool else {}
            choices |= {method: method for method in get_args(Extrapolation) if name == "extrapolation"}
            found.append(
                Setting(f"{table}.{name}".lstrip("."), table, _label(name), field.description or "", choices)
            )
    return found


def _label(name: str) -> str:
    suffix = next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
    words = name.removesuffix(suffix).replace("_", " ").capitalize()
    return _LABELS.get(name) or (f"{words}, {_UNITS[suffix]}" if suffix else words)


def _stored(station: Station) -> FormData:
    own = {name: getattr(station, name) for name in _PLACE} | station.read_options | dotted(station.settings)
    fields = [(key, forms.typed(value)) for key, value in own.items() if key not in _LISTS]
    fields += [(key, name) for key in _LISTS for name in own.get(key, ())]
    return FormData(
        [*fields, ("tags", forms.typed(station.tags)), ("reference", "on" * station.is_reference)]
    )


def _change(station: Station, form: FormData) -> StationChange:
    """Only what the form changes, so that a position that came from a file stays the file's."""
    stored, keys = _stored(station), [setting.key for setting in _settings()]
    changed = [
        name
        for name in (*_PLACE, *forms.READ_FIELDS, *keys)
        if forms.text(form, name) != stored.get(name, "")
    ]
    changed += [name for name in _LISTS if forms.texts(form, name) != stored.getlist(name)]
    given = forms.filled(form, tuple(name for name in changed if name not in _LISTS))
    lists = {name: names for name in _LISTS if name in changed and (names := forms.texts(form, name))}
    columns = forms.read_options(form, station.read_options.get("columns", {}))["columns"]
    recolumned = columns != station.read_options.get("columns", {})
    values: dict[str, Any] = {
        **{name: given[name] for name in _PLACE if name in given},
        "is_reference": bool(forms.text(form, "reference")),
        "add_tags": forms.text(form, "tags").split(","),
        "options": {name: given[name] for name in forms.READ_FIELDS if name in given} | {"columns": columns},
        "settings": parse_assignments([f"{key}={given[key]}" for key in keys if key in given]) | lists,
        "unset": [
            "tags",
            *["columns"] * recolumned,
            *(name for name in changed if name not in given | lists),
        ],
    }
    return validated(StationChange, values, "The form")


def _page(
    request: Request, view: View, station: Station, form: FormData, error: str | None = None
) -> Response:
    shared = dotted(current_settings(view.store).assessment.model_dump())
    return page(
        request,
        "settings",
        422 if error else 200,
        view=view,
        station=station,
        tab="settings",
        form=form,
        error=error,
        most_columns=forms.MOST_COLUMNS,
        settings=_settings(),
        shared={key: forms.typed(value) for key, value in shared.items()},
        catalogue=sorted(turbines.catalogue(view.store).values(), key=lambda turbine: turbine.name),
        others=[
            each
            for each in view.stations().values()
            if each.is_reference or each.name in form.getlist("references")
        ],
        channels=managing.station_channels(view.store, station.name),
        files=files.list_files(view.store, station.name),
    )


@router.get("/sites/{slug}/settings", dependencies=[Depends(require_editor)])
def show(request: Request, view: CurrentView, station: CurrentStation) -> Response:
    return _page(request, view, station, _stored(station))


@router.post("/sites/{slug}/settings")
def save(
    request: Request, server: Server, view: CurrentView, station: CurrentStation, form: Fields
) -> Response:
    try:
        change = _change(station, form)
        station = managing.change_station(server.store, station.name, change)
    except (InputError, UsageError) as error:
        return _page(request, view, station, form, str(error))
    server.background.after_change()
    try:
        if "columns" in change.unset:
            forms.require_applied(change.options, managing.station_channels(server.store, station.name))
    except UsageError as error:
        return _page(request, view, station, _stored(station), f"The settings are saved. {error}")
    return see_other(request, f"/sites/{station.slug}", done="saved")


@router.post("/sites/{slug}/files/{sha256}/withdraw")
def withdraw(request: Request, server: Server, station: CurrentStation, sha256: str) -> Response:
    files.withdraw_file(server.store, sha256, station.name)
    server.background.after_change()
    return see_other(request, f"/sites/{station.slug}/settings", done="withdrawn")


@router.get("/turbines")
def catalogue(request: Request, server: Server) -> Response:
    added = turbines.added_turbines(server.store)
    found = sorted(
        turbines.catalogue_with(added).values(),
        key=lambda each: (each.name not in added, each.rated_power_kw),
    )
    return page(request, "turbines", turbines=found, added=added)
