"""Portfolios, stations, the shared settings, alerts, and the record of who changed them."""

from typing import Annotated, Any, Self

from fastapi import APIRouter, Depends, Query
from pydantic import BaseModel, Field

from windsite.domain.settings import Settings
from windsite.services.alerts.deciding import take_values_of_alert
from windsite.services.alerts.listing import dismiss_alert
from windsite.services.connection import Slug, Store
from windsite.services.library import portfolios, settings
from windsite.services.library.edits import Edit, list_edits, version_of
from windsite.services.library.portfolios import NamedPortfolio
from windsite.services.stations import managing
from windsite.services.stations.managing import Station, StationChange
from windsite.web.api.documents import Body, Versioned, why
from windsite.web.dependencies import CurrentStation, CurrentView, RowId, Server, require_editor

router = APIRouter(tags=["managing"], dependencies=[Depends(require_editor)])
_CHANGES = [Depends(why)]


class PortfolioDocument(BaseModel):
    name: str
    slug: str
    stations: list[str] = Field(description="Their slugs")
    version: str

    @classmethod
    def of(cls, named: NamedPortfolio) -> Self:
        return cls(name=named.name, slug=named.slug, stations=named.stations, version=named.version)


class Portfolios(BaseModel):
    portfolios: list[PortfolioDocument]


class NewPortfolio(Body):
    name: str
    stations: list[str] = Field([], description="Slugs or names.")


class PortfolioChange(Versioned):
    name: str | None = None
    stations: list[str] | None = Field(None, description="All that it is to hold, by slug or name.")


class StationDocument(BaseModel):
    station: Station
    version: str


class StationEdit(StationChange, defer_build=False):
    __doc__ = StationChange.__doc__


class Stations(BaseModel):
    stations: list[Station]


class SettingsDocument(BaseModel):
    settings: Settings = Field(description="All that are in force")
    stored: dict[str, Any] = Field(description="Those that were set")
    version: str


class SettingsChange(Versioned):
    settings: dict[str, Any] = Field({}, description='Such as {"assessment": {"losses": {"wakes": 0.05}}}.')
    unset: list[str] = Field([], description="Dotted keys that go back to their defaults.")


class Edits(BaseModel):
    edits: list[Edit]


def _slugs(view: CurrentView, stations: list[str]) -> list[str]:
    """A slug comes before a name, as in every address."""
    return [Slug(each) if each in view.stations() else each for each in stations]


@router.get("/portfolios")
def list_portfolios(server: Server) -> Portfolios:
    return Portfolios(portfolios=list(map(PortfolioDocument.of, portfolios.list_portfolios(server.store))))


@router.post("/portfolios", status_code=201, dependencies=_CHANGES)
def add_portfolio(view: CurrentView, new: NewPortfolio) -> PortfolioDocument:
    return PortfolioDocument.of(portfolios.create_portfolio(view.store, new.name, _slugs(view, new.stations)))


@router.patch("/portfolios/{name}", dependencies=_CHANGES)
def change_portfolio(view: CurrentView, name: str, new: PortfolioChange) -> PortfolioDocument:
    """Rename it, or choose its stations. Its slug stays."""
    members = None if new.stations is None else _slugs(view, new.stations)
    named = Slug(name) if name in view.choices else name
    return PortfolioDocument.of(
        portfolios.change_portfolio(view.store, named, new.name, members, new.version)
    )


@router.delete("/portfolios/{name}", status_code=204, dependencies=_CHANGES)
def remove_portfolio(view: CurrentView, name: str) -> None:
    """Its stations stay in the store."""
    portfolios.remove_portfolio(view.store, Slug(name) if name in view.choices else name)


@router.get("/stations")
def list_stations(view: CurrentView) -> Stations:
    """As `windsite stations list --json`: references and unranked stations too."""
    return Stations(stations=list(view.stations().values()))


@router.get("/stations/{slug}")
def show_station(station: CurrentStation) -> StationDocument:
    """What has been set for a station."""
    return StationDocument(station=station, version=station.version)


@router.patch("/stations/{slug}", dependencies=_CHANGES)
def change_station(server: Server, station: CurrentStation, change: StationEdit) -> StationDocument:
    """Rename a station, or change its place, tags, settings or read options. Its slug stays."""
    changed = managing.change_station(server.store, Slug(station.slug), change)
    server.background.after_change()
    return StationDocument(station=changed, version=changed.version)


@router.delete("/stations/{slug}", status_code=204, dependencies=_CHANGES)
def remove_station(server: Server, station: CurrentStation) -> None:
    """With its measurements, results, history and source files."""
    managing.remove_station(server.store, Slug(station.slug))
    server.background.after_change()


def _settings(store: Store) -> SettingsDocument:
    stored = settings.stored_settings(store)
    return SettingsDocument(
        settings=Settings.model_validate(stored), stored=stored, version=version_of(stored)
    )


@router.get("/settings")
def show_settings(server: Server) -> SettingsDocument:
    return _settings(server.store)


@router.patch("/settings", dependencies=_CHANGES)
def change_settings(server: Server, new: SettingsChange) -> SettingsDocument:
    """Change shared settings. What is left out stays as it is."""
    settings.change_settings(server.store, new.settings, new.unset, new.version)
    server.background.after_change()
    return _settings(server.store)


@router.put("/alerts/{number}/dismissal", status_code=204, dependencies=_CHANGES)
def dismiss(server: Server, number: RowId) -> None:
    """Hide an alert for as long as its cause lasts."""
    dismiss_alert(server.store, number)


@router.delete("/alerts/{number}/dismissal", status_code=204, dependencies=_CHANGES)
def bring_back(server: Server, number: RowId) -> None:
    dismiss_alert(server.store, number, dismissed=False)


@router.post("/alerts/{number}/take", status_code=204, dependencies=_CHANGES)
def take_new_values(server: Server, number: RowId) -> None:
    """Settle a `conflict` alert: the file that it names overrules the stored values."""
    take_values_of_alert(server.store, number)
    server.background.wake()


@router.get("/edits")
def show_edits(
    view: CurrentView,
    station: Annotated[str | None, Query(description="Only those of this slug.")] = None,
    before: Annotated[
        int | None, Query(ge=1, le=2**31 - 1, description="Only those with a lower id.")
    ] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> Edits:
    """Who changed what and why, newest first, with what it did to the mean speed and P50."""
    slug = None if station is None else Slug(view.station(station).slug)
    return Edits(edits=list_edits(view.store, slug, before=before, limit=limit))
