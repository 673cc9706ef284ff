"""Named portfolios: sets of stations, each with its own ranking and report."""

from collections.abc import Iterable

from windsite.domain.errors import NotFoundError, UsageError
from windsite.results.base import Result
from windsite.services.library.edits import require_version, version_of
from windsite.store import library, sources, stations
from windsite.store.database import Store, Transaction, retrying
from windsite.store.models.jobs import ScheduleRow
from windsite.store.models.library import PortfolioRow
from windsite.store.names import required


class NamedPortfolio(Result):
    """`stations` holds the slugs of its members."""

    id: int
    name: str
    slug: str
    stations: list[str]

    @property
    def version(self) -> str:
        return version_of(self.id, self.name, self.stations)


def _view(tx: Transaction, row: PortfolioRow) -> NamedPortfolio:
    slugs = sorted(library.member_slugs(tx, row.id))
    return NamedPortfolio(id=row.id, name=row.name, slug=row.slug, stations=slugs)


def list_portfolios(store: Store) -> list[NamedPortfolio]:
    with store.read() as tx:
        return [_view(tx, row) for row in library.portfolios(tx)]


def find_portfolio(store: Store, name: str) -> NamedPortfolio:
    with store.read() as tx:
        return _view(tx, library.find_portfolio(tx, name))


def create_portfolio(store: Store, name: str, members: Iterable[str] = ()) -> NamedPortfolio:
    """Refused if the name is taken, since adding to that portfolio would show the sites to its viewers."""
    with store.read() as tx:
        _require_free(tx, required(name, "portfolio"))
    return find_portfolio(store, add_to_portfolio(store, name, members))


def change_portfolio(
    store: Store, portfolio: str, name: str | None, members: Iterable[str] | None, version: str | None = None
) -> NamedPortfolio:
    """Give it this name and just these stations. `None` leaves either as it is, and the slug stays."""
    with store.write() as tx:
        row = library.find_portfolio(tx, portfolio)
        tx.refresh(row, with_for_update={"key_share": True})
        require_version(version, _view(tx, row).version, f"the portfolio {row.name!r}")
        if name is not None:
            _rename(tx, row, required(name, "portfolio"))
        if members is not None:
            ids = {stations.find(tx, station).id for station in members}
            library.remove_members(tx, row.id, library.members(tx, row.id) - ids)
            library.add_members(tx, row.id, ids)
        return _view(tx, row)


def _rename(tx: Transaction, row: PortfolioRow, name: str) -> None:
    _require_free(tx, name, row)
    for schedule in sources.every(tx, ScheduleRow):
        if schedule.portfolio == row.name:
            schedule.portfolio = name
    row.name = name


def _require_free(tx: Transaction, name: str, own: PortfolioRow | None = None) -> None:
    try:
        holder = library.find_portfolio(tx, name)
    except NotFoundError:
        return
    if holder is not own:
        raise UsageError(f"There is already a portfolio {holder.name!r}. Choose another name.")


def add_to_portfolio(store: Store, name: str, members: Iterable[str] = ()) -> str:
    """Add stations to a portfolio, which is made if it is new. Returns its name as stored."""
    name, members = required(name, "portfolio"), list(members)

    def attempt() -> str:
        with store.write() as tx:
            ids = [stations.find(tx, station).id for station in members]
            row = library.ensure_portfolio(tx, name)
            library.add_members(tx, row.id, ids)
            return row.name

    return retrying(attempt)


def remove_from_portfolio(store: Store, name: str, members: Iterable[str]) -> None:
    with store.write() as tx:
        ids = [stations.find(tx, station).id for station in members]
        library.remove_members(tx, library.find_portfolio(tx, name).id, ids)


def remove_portfolio(store: Store, name: str) -> None:
    """Its stations stay in the store. Refused while a schedule reports on it."""
    with store.write() as tx:
        row = library.find_portfolio(tx, name)
        for schedule in sources.every(tx, ScheduleRow):
            if schedule.portfolio == row.name:
                raise UsageError(
                    f"The schedule {schedule.name!r} reports on {row.name!r}. Remove that first."
                )
        library.remove_portfolio(tx, row)
