"""The ranking, from headlines alone, kept in memory for as long as the store is unchanged."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from windsite.analysis.ranking.order import rank_sites, summarise_groups
from windsite.domain.errors import UsageError
from windsite.domain.stages import STAGES
from windsite.results.headline import Headline, Order, Place, Portfolio, Unranked
from windsite.results.site import HistoryPoint
from windsite.services.assessment.changes import changes_between
from windsite.services.assessment.planning import Pending, pending_in
from windsite.store import library, results, stations
from windsite.store.database import Store, Transaction, retrying, revision
from windsite.store.models.base import now
from windsite.store.models.library import ReportedRow
from windsite.store.models.results import StageRow
from windsite.store.models.stations import StationRow

WAITING = "It is waiting to be assessed."


@dataclass(frozen=True)
class Entry:
    """An assessed station. `stale` means that newer data or settings are waiting to be assessed."""

    station_id: int
    station_version: int
    place: Place
    headline: Headline
    assessed_at: datetime
    result_ids: tuple[int, int, int]
    stale: bool


@dataclass(frozen=True)
class Board:
    """One portfolio at one revision of the store.

    `scope` is its slug, `entries` go by slug, and `pending` covers the whole store.
    """

    revision: int
    name: str | None
    scope: str
    entries: dict[str, Entry]
    unranked: list[Unranked]
    reported: ReportedRow | None
    pending: list[Pending]
    _ranked: dict[Order, Portfolio] = field(default_factory=dict)

    def ranked(self, order: Order = "energy") -> Portfolio:
        if order not in self._ranked:
            self._ranked[order] = self._rank(order)
        return self._ranked[order]

    def _rank(self, order: Order) -> Portfolio:
        if order == "cost":
            _require_one_currency(self.entries.values())
        sites = rank_sites([(e.place, e.headline, e.assessed_at) for e in self.entries.values()], order)
        by_energy = sites if order == "energy" else self.ranked().sites
        return Portfolio(
            name=self.name,
            order=order,
            sites=sites,
            groups=summarise_groups(sites),
            unranked=self.unranked,
            changes=changes_between(self.reported.sites, by_energy) if self.reported else [],
            changes_since=self.reported.written_at if self.reported else None,
        )


def _require_one_currency(entries: Iterable[Entry]) -> None:
    named = {e.headline.currency: e.place.name for e in entries if e.headline.cost_per_mwh is not None}
    if len(named) > 1:
        examples = " and ".join(f"{name} in {currency}" for currency, name in named.items())
        raise UsageError(
            f"Costs in different currencies cannot be ranked: {examples}. "
            "Give the sites one currency, or rank a portfolio of those that share one."
        )


def board(store: Store, portfolio: str | None = None) -> Board:
    with store.read() as tx:
        at = revision(tx)
        everything = store.cached(at, "board", lambda: _load(tx, at))
        if portfolio is None:
            return everything
        return store.cached(at, (type(portfolio), portfolio), lambda: _narrowed(tx, everything, portfolio))


def portfolio(store: Store, name: str | None = None, order: Order = "energy") -> Portfolio:
    """The ranking of a named portfolio, or of all stations. `updating` says which sites are stale."""
    return board(store, name).ranked(order)


def updating(store: Store, name: str | None = None) -> list[str]:
    """The names of ranked sites whose figures predate their latest data or settings."""
    return [entry.place.name for entry in board(store, name).entries.values() if entry.stale]


def place_of(row: StationRow) -> Place:
    return Place(**{name: getattr(row, name) for name in Place.model_fields})


def _load(tx: Transaction, at: int) -> Board:
    rows = [row for row in stations.every(tx) if not row.is_reference]
    done, assessments = results.all_stages(tx), results.assessments(tx)
    pending = pending_in(tx, rows, done)
    stale = {work.station_id for work in pending}
    entries, unranked = {}, []
    for row in rows:
        if row.data_hash and (found := assessments.get(row.id)):
            ids = found.fit_id, found.resource_id, found.yields_id
            headline = Headline.model_validate(found.headline)
            entries[row.slug] = Entry(
                row.id, row.version, place_of(row), headline, found.assessed_at, ids, row.id in stale
            )
        else:
            reason = _reason(row, done.get(row.id, {}), row.id in stale)
            unranked.append(Unranked(name=row.name, slug=row.slug, reason=reason))
    return Board(at, None, "", entries, unranked, library.reported(tx, ""), pending)


def _reason(row: StationRow, done: dict[str, StageRow], stale: bool) -> str:
    if row.data_hash is None:
        return "It has no measurements yet."
    states = [done[stage] for stage in STAGES if stage in done]
    refusals = (state.refusal for state in states if not (stale and state.input_hash))
    return next(filter(None, refusals), WAITING)


def _narrowed(tx: Transaction, everything: Board, name: str) -> Board:
    row = library.find_portfolio(tx, name)
    slugs = library.member_slugs(tx, row.id)
    entries = {slug: entry for slug, entry in everything.entries.items() if slug in slugs}
    unranked = [station for station in everything.unranked if station.slug in slugs]
    reported = library.reported(tx, row.slug)
    return Board(everything.revision, row.name, row.slug, entries, unranked, reported, everything.pending)


def record_ranking(store: Store) -> int:
    """Append to the history of each site whose figures, rank or group changed. Returns how many did."""
    return retrying(lambda: _record(store, board(store)))


def _record(store: Store, current: Board) -> int:
    at = now()
    figures = set(HistoryPoint.model_fields) - {"at"}
    points = {
        current.entries[site.slug].station_id: HistoryPoint(at=at, **site.model_dump(include=figures))
        for site in current.ranked().sites
    }

    def changed(tx: Transaction) -> dict[int, HistoryPoint]:
        latest = {
            key: point.model_copy(update={"at": at}) for key, point in results.latest_history(tx).items()
        }
        return {key: point for key, point in points.items() if latest.get(key) != point}

    with store.read() as tx:
        if not changed(tx):
            return 0
    with store.write() as tx:
        new = changed(tx) if results.claim_history(tx, current.revision) else {}
        results.append_history(tx, new)
    return len(new)
