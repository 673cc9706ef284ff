"""Named portfolios: sets of stations, each with its own ranking and report."""

from collections.abc import Iterable

from windsite.domain.errors import UsageError
from windsite.results.base import Result
from windsite.store import library, sources, stations
from windsite.store.database import Store, retrying
from windsite.store.models.jobs import ScheduleRow
from windsite.store.names import required


class NamedPortfolio(Result):
    """`stations` holds the slugs of its members."""

    id: int
    name: str
    slug: str
    stations: list[str]


def list_portfolios(store: Store) -> list[NamedPortfolio]:
    with store.read() as tx:
        return [
            NamedPortfolio(
                id=row.id, name=row.name, slug=row.slug, stations=sorted(library.member_slugs(tx, row.id))
            )
            for row in library.portfolios(tx)
        ]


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
