"""The ranking, from headlines alone, kept in memory. After a change, only the changed sites are read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from windsite.analysis.ranking.order import alone, ranked, summarise_groups
from windsite.domain.errors import UsageError
from windsite.domain.stages import STAGES
from windsite.results.headline import Change, Headline, Order, Place, Portfolio, RankedSite, Unranked
from windsite.services.assessment.changes import changes_between
from windsite.services.assessment.planning import Pending, survey
from windsite.store import history, library, states
from windsite.store.counters import counter
from windsite.store.database import Store, Transaction, retrying, revision
from windsite.store.farms import Summary, summaries
from windsite.store.models.base import now
from windsite.store.models.library import ReportedRow
from windsite.store.models.results import StageRow
from windsite.store.models.stations import StationRow

WAITING = "It is waiting to be assessed."
_EMPTY = "It has no measurements yet."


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
    farms: Summary
    _rows: dict[tuple[str, Order], RankedSite] = field(default_factory=dict, compare=False, repr=False)

    def row(self, scope: str, order: Order) -> RankedSite:
        """Its row in that ranking as last made, most of which the next one can keep."""
        kept = self._rows.get((scope, order))
        return kept or alone(self.place, self.headline, self.assessed_at, **self.farms.headline)

    def keep(self, scope: str, order: Order, row: RankedSite) -> None:
        self._rows[scope, order] = row


@dataclass(frozen=True)
class Board:
    """One portfolio at one revision of the store.

    `scope` is its slug, `entries` go by slug, and `pending` covers the whole store. The board of all
    sites also keeps its `stations` by id, from which the next revision's is made.
    """

    revision: int
    name: str | None
    scope: str
    entries: dict[str, Entry]
    unranked: list[Unranked]
    reported: ReportedRow | None
    pending: list[Pending]
    stations: dict[int, Entry | Unranked] = field(default_factory=dict)
    _ranked: dict[Order, Portfolio] = field(default_factory=dict)

    @cached_property
    def atlases(self) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.headline.evidence == "atlas"]

    def ranked(self, order: Order = "energy") -> Portfolio:
        if order not in self._ranked:
            self._ranked[order] = self._rank(order)
        return self._ranked[order]

    def _rank(self, order: Order) -> Portfolio:
        if order == "cost":
            _require_one_currency(self.entries.values())
        sites = ranked([entry.row(self.scope, order) for entry in self.entries.values()], order)
        for site in sites:
            self.entries[site.slug].keep(self.scope, order, site)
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
        everything: Board = store.renewed(at, "board", lambda _, last: _load(store, tx, at, last))
        if portfolio is None:
            return everything
        return store.cached(at, (type(portfolio), portfolio), lambda: _narrowed(tx, everything, portfolio))


def portfolio(store: Store, name: str | None = None, order: Order = "energy") -> Portfolio:
    """The ranking of a named portfolio, or of all stations. `updating` says which sites are stale."""
    return board(store, name).ranked(order)


def updating(store: Store, name: str | None = None) -> list[str]:
    """The names of ranked sites whose figures predate their latest data or settings."""
    return [entry.place.name for entry in board(store, name).entries.values() if entry.stale]


def place_of(row: StationRow | Any) -> Place:
    return Place(**{name: getattr(row, name) for name in Place.model_fields})


def _load(store: Store, tx: Transaction, at: int, last: Board | None) -> Board:
    pending = survey(store, tx).pending
    stale = {work.station_id for work in pending}
    if last is None:
        stations = _read(tx, None, stale)
    else:
        changed = states.changed_since(tx, last.revision) | (stale ^ {w.station_id for w in last.pending})
        stations = {key: each for key, each in last.stations.items() if key not in changed}
        stations |= _read(tx, changed, stale)
    entries = {each.place.slug: each for each in stations.values() if isinstance(each, Entry)}
    unranked = [each for each in stations.values() if isinstance(each, Unranked)]
    unranked.sort(key=lambda each: (each.name.casefold(), each.name))
    return Board(at, None, "", entries, unranked, library.reported(tx, ""), pending, stations)


def _read(tx: Transaction, ids: set[int] | None, stale: set[int]) -> dict[int, Entry | Unranked]:
    rows = states.sites(tx, ids, Place.model_fields)
    done = states.stages(tx, [row.id for row in rows if not (row.data_hash and row.headline)])
    farms, no_farms = summaries(tx, ids), Summary()

    def read(row: Any) -> Entry | Unranked:
        if row.id in done:
            reason = _reason(done[row.id], row.id in stale) if row.data_hash else _EMPTY
            return Unranked(name=row.name, slug=row.slug, reason=reason)
        headline, ids = Headline.model_validate(row.headline), (row.fit_id, row.resource_id, row.yields_id)
        state = row.id in stale, farms.get(row.id, no_farms)
        return Entry(row.id, row.version, place_of(row), headline, row.assessed_at, ids, *state)

    return {row.id: read(row) for row in rows}


def _reason(done: dict[str, StageRow], stale: bool) -> str:
    rows = [done[stage] for stage in STAGES if stage in done]
    refusals = (row.refusal for row in rows if not (stale and row.input_hash))
    return next(filter(None, refusals), WAITING)


def _narrowed(tx: Transaction, everything: Board, name: str) -> Board:
    row = library.find_portfolio(tx, name)
    slugs = library.member_slugs(tx, row.id)
    entries = {slug: entry for slug, entry in everything.entries.items() if slug in slugs}
    unranked = [station for station in everything.unranked if station.slug in slugs]
    reported = library.reported(tx, row.slug)
    return Board(everything.revision, row.name, row.slug, entries, unranked, reported, everything.pending)


def changes_since(store: Store, current: Board, since: datetime) -> list[Change]:
    """From the history. The earlier ranks are those among today's sites."""

    def read(*_: object) -> dict[int, dict[str, Any]]:
        with store.read() as tx:
            return {number: dict(point) for number, point in history.latest(tx, since).items()}

    # What lies before a time never changes, so the time serves as its revision.
    points = store.renewed(int(since.timestamp()), "history before", read)
    then = [(points[e.station_id], e) for e in current.entries.values() if e.station_id in points]
    then.sort(key=lambda pair: (-pair[0]["energy_density_kwh_m2"], pair[1].place.name))
    before = {
        entry.place.slug: dict(point, rank=rank, comparison_height_m=entry.headline.comparison_height_m)
        for rank, (point, entry) in enumerate(then, 1)
    }
    return changes_between(before, current.ranked().sites)


def record_ranking(store: Store) -> int:
    """Append to the history of each site whose figures, rank or group changed. Returns how many did."""
    return retrying(lambda: _record(store))


def _record(store: Store) -> int:
    with store.read() as tx:
        at = revision(tx)
        if not states.changed_since(tx, counter(tx, "history") or 0):
            return 0
    with store.write() as tx:
        return history.append_changed(tx, now()) if history.claim(tx, at) else 0
