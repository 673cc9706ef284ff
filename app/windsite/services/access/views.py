"""The part of the store that one user may see. Pages, charts and downloads read through a `View`."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, partial
from threading import RLock
from typing import TypeVar

from windsite.domain.errors import InputError, NotFoundError
from windsite.results.headline import Change, Order, Portfolio, RankedSite
from windsite.results.site import HistoryPoint, Site
from windsite.services.access import withholding
from windsite.services.access.users import User
from windsite.services.alerts.listing import Alert, list_alerts
from windsite.services.assessment import ranking, sites
from windsite.services.assessment.ranking import WAITING, Board
from windsite.services.connection import Slug
from windsite.services.library import portfolios
from windsite.services.library.edits import Edit, list_edits
from windsite.services.library.references import stations_named
from windsite.services.library.settings import current_settings
from windsite.services.stations import managing
from windsite.services.stations.findings import Judged, list_findings
from windsite.services.stations.managing import Station
from windsite.services.terrain.crossing import site_with_cross_predictions
from windsite.store.database import Store
from windsite.store.models.base import now
from windsite.store.stations import former_names

T = TypeVar("T")
_RECENT = timedelta(days=7)
# Requests that arrive together after a change wait for one ranking instead of each making its own.
_BUILDING = RLock()


@dataclass(frozen=True)
class View:
    """One ranking. `choices` maps the slugs of the user's portfolios to their names.

    In a `limited` view, a station outside the ranking cannot be told from one that does not exist.
    """

    store: Store
    board: Board
    limited: bool
    choices: dict[str, str]

    @property
    def key(self) -> Hashable:
        """Equal for views that show the same."""
        return self.board.revision, self.board.scope, self.limited

    def cached(self, key: Hashable, build: Callable[[], T]) -> T:
        """For what there are few of: it is kept until the store changes."""
        with _BUILDING:
            return self.store.cached(self.board.revision, (self.key, key), build)

    def ranking(self, order: Order = "energy") -> Portfolio:
        return self.cached(("ranking", order), lambda: self._ranking(order))

    def _ranking(self, order: Order) -> Portfolio:
        ranked = self.board.ranked(order)
        return withholding.from_portfolio(ranked, self._references()) if self.limited else ranked

    def updating(self) -> dict[str, str]:
        """The names, by slug, of ranked sites whose figures predate their latest data or settings."""
        return {slug: entry.place.name for slug, entry in self.board.entries.items() if entry.stale}

    @cached_property
    def waiting(self) -> set[str]:
        """The slugs of those, and of the stations that have yet to be assessed."""
        return {*self.updating(), *(each.slug for each in self.board.unranked if each.reason == WAITING)}

    def stations(self) -> dict[str, Station]:
        """By slug. A view that is not limited holds every station, whatever its portfolio."""
        return self.cached("stations", self._stations)

    def _stations(self) -> dict[str, Station]:
        own = self._members()
        return {each.slug: each for each in self._all_stations() if each.slug in own or not self.limited}

    def _members(self) -> set[str]:
        return {*self.board.entries, *(each.slug for each in self.board.unranked)}

    def _all_stations(self) -> list[Station]:
        return managing.kept_stations(self.store, self.board.revision)

    def station(self, slug_or_name: str) -> Station:
        known = self.stations()
        found = known.get(slug_or_name) or next((s for s in known.values() if s.name == slug_or_name), None)
        if found is None:
            raise NotFoundError("There is no such site.")
        return found

    def why_unranked(self, station: Station) -> str:
        fallback = "References are not ranked." if station.is_reference else "It is not in this portfolio."
        return next((each.reason for each in self.ranking().unranked if each.slug == station.slug), fallback)

    def site(self, station: Station) -> Site:
        """Raises `InputError`, with the reason, for a station that is not ranked here."""
        standings = self.cached("standings", lambda: {site.slug: site for site in self.board.ranked().sites})
        if station.slug not in standings:
            raise InputError(f"{station.name} has no results. {self.why_unranked(station)}")
        return site_with_cross_predictions(
            self.store, self.site_at(standings[station.slug]), self.board.entries
        )

    def site_at(self, standing: RankedSite) -> Site:
        site = sites.site_on(self.store, self.board, standing)
        return withholding.from_site(site, self._references(), self._names()) if self.limited else site

    def history(self, station: Station) -> list[HistoryPoint]:
        points = sites.history(self.store, Slug(station.slug))
        return withholding.from_history(points) if self.limited else points

    def edits(self, station: Station) -> list[Edit]:
        """A limited viewer gets none: they name users, files and portfolios."""
        return [] if self.limited else list_edits(self.store, Slug(station.slug))

    def findings(self, station: Station) -> list[Judged]:
        found = list_findings(self.store, Slug(station.slug))
        if not self.limited:
            return found
        first, last = station.first_record, station.last_record
        years = range(first.year, last.year + 1) if first and last else ()
        return withholding.from_findings(found, self._references(), self._names(), years)

    def alerts(self) -> list[Alert]:
        """The open ones. Within a portfolio, only those of its stations."""
        found = list_alerts(self.store)
        if self.board.scope:
            own = self._members()
            found = [alert for alert in found if alert.station in own]
        return list(map(withholding.from_alert, found)) if self.limited else found

    def _names(self) -> frozenset[str]:
        return self.cached("names", lambda: frozenset(each.name for each in self.stations().values()))

    def _references(self) -> frozenset[str]:
        """The names of stations outside this view that its sites' results could mention."""

        def find() -> frozenset[str]:
            every = self._all_stations()
            shared = current_settings(self.store).assessment.model_dump()
            named = {name for own in (shared, *(s.settings for s in every)) for name in stations_named(own)}
            hidden = {
                s.id: s.name
                for s in every
                if (s.is_reference or s.name in named) and s.slug not in self.stations()
            }
            with self.store.read() as tx:
                former = {name for name, number in former_names(tx).items() if number in hidden}
            return frozenset({*named, *hidden.values(), *former} - self._names())

        return self.cached("references", find)

    def changes(self) -> tuple[datetime, list[Change]]:
        """Since the last written report or, if there is none, since a week ago."""
        ranked = self.ranking()
        if ranked.changes_since:
            return ranked.changes_since, ranked.changes
        since = (now() - _RECENT).replace(hour=0, minute=0, second=0, microsecond=0)
        find = partial(ranking.changes_since, self.store, self.board, since)
        return since, self.cached(("changes", since), find)


def view_for(store: Store, user: User, portfolio: str | None = None) -> View:
    """One of the user's portfolios, by slug or name, or else all the sites that the user may see."""
    with _BUILDING:
        everything = ranking.board(store)
        named = store.cached(everything.revision, "portfolios", lambda: portfolios.list_portfolios(store))
        own = [each for each in named if user.portfolios is None or each.name in user.portfolios]
        choices = {each.slug: each.name for each in own}
        if portfolio:
            name = choices.get(portfolio, portfolio)
            if name not in choices.values():
                raise NotFoundError("There is no such portfolio.")
            board = ranking.board(store, name)
        elif user.portfolios is None:
            board = everything
        else:
            board = ranking.board(store, own[0].name) if len(own) == 1 else _joined(store, everything, own)
    return View(store, board, user.portfolios is not None, choices)


def _joined(store: Store, everything: Board, named: list[portfolios.NamedPortfolio]) -> Board:
    """Any number of portfolios as one ranking. Its scope is no slug, so it is never taken for one."""
    scope = "+" + "+".join(each.slug for each in named)

    def build() -> Board:
        slugs = {slug for each in named for slug in each.stations}
        entries = {slug: entry for slug, entry in everything.entries.items() if slug in slugs}
        unranked = [each for each in everything.unranked if each.slug in slugs]
        return replace(everything, scope=scope, entries=entries, unranked=unranked, reported=None, _ranked={})

    return store.cached(everything.revision, ("joined", scope), build)
