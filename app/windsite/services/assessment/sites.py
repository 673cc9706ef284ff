"""One site's results, history and evidence."""

from collections.abc import Iterator
from datetime import datetime

from windsite.domain.errors import InputError, NotFoundError
from windsite.domain.evidence import Evidence
from windsite.domain.settings import SiteSettings
from windsite.results.extrapolate import ResourceResult
from windsite.results.fit import FitResult
from windsite.results.headline import Order, RankedSite
from windsite.results.site import HistoryPoint, Provenance, Site, SourceFile
from windsite.results.yields import YieldResult
from windsite.services.assessment.atlases import atlas_comparison
from windsite.services.assessment.ranking import Board, board
from windsite.services.library.settings import site_settings
from windsite.store import evidence, farms, files, results, stations
from windsite.store.database import Store
from windsite.store.history import of_station

_STALE = "Newer data or settings are waiting to be assessed, so these figures are out of date."


def site(store: Store, station: str, portfolio: str | None = None) -> Site:
    """A station by name or slug, ranked within a portfolio. One that is unranked raises `InputError`."""
    current = board(store, portfolio)
    return site_on(store, current, standing_of(store, current, station))


def all_sites(store: Store, portfolio: str | None = None, order: Order = "energy") -> Iterator[Site]:
    """Every ranked site in rank order, loaded one at a time."""
    current = board(store, portfolio)
    return (site_on(store, current, standing) for standing in current.ranked(order).sites)


def standing_of(store: Store, current: Board, station: str) -> RankedSite:
    with store.read() as tx:
        row = stations.find(tx, station)
    for standing in current.ranked().sites:
        if standing.slug == row.slug:
            return standing
    for unranked in current.unranked:
        if unranked.slug == row.slug:
            raise InputError(f"{row.name} has no results. {unranked.reason}")
    if row.is_reference:
        raise NotFoundError(f"{row.name} is a reference, and references are not assessed.")
    raise NotFoundError(f"{row.name} is not in this portfolio.")


def site_on(store: Store, current: Board, standing: RankedSite) -> Site:
    entry = current.entries[standing.slug]
    with store.read() as tx:
        rows = results.whole(tx, entry.result_ids)
        fit_json, resource_json, yields_json = (results.unpack(row.document) for row in rows)
        fit = FitResult.model_validate_json(fit_json)
        long = fit.long_term
        names = [long.reference, *(each.reference for each in long.comparisons)] if long else []
        references = (stations.named(tx, name) for name in dict.fromkeys(names))
        sources = [entry.station_id, *(row.id for row in references if row)]
        links = [link for number in sources for link in files.in_force(files.links(tx, number))]
        points = of_station(tx, entry.station_id)
        atlas = atlas_comparison(tx, current, entry, fit)
        own_farms = farms.of_station(tx, entry.station_id, entry.stale)
    return Site(
        fit=fit.model_copy(update={"warnings": [_STALE, *fit.warnings]}) if entry.stale else fit,
        resource=ResourceResult.model_validate_json(resource_json),
        yields=YieldResult.model_validate_json(yields_json),
        standing=standing,
        ranked_sites=len(current.entries),
        settings=SiteSettings(**{key: value for row in rows for key, value in row.settings.items()}),
        files=[source_file(link) for link in links],
        history=points,
        atlas=atlas,
        farms=own_farms,
        version=rows[-1].version,
    )


def provenance(store: Store, current: Board) -> Provenance:
    """The shared settings, and each of the ranked sites' source files once."""
    by_station: dict[int, list[files.Link]] = {entry.station_id: [] for entry in current.entries.values()}
    with store.read() as tx:
        settings = site_settings(tx, {}, "The stored settings")
        for link in (every := files.links(tx)):
            by_station.get(link.station.id, []).append(link)
    links = [link for held in by_station.values() for link in files.in_force(held)]
    return Provenance(
        settings=settings,
        own_settings=sorted({link.station.name for link in links if link.station.settings}),
        files=[source_file(link) for link in {link.file.id: link for link in links}.values()],
        formats=sorted(
            {link.use.format for link in every if link.station.is_reference and not link.use.withdrawn_at}
            | {link.use.format for link in links}
        ),
    )


def source_file(link: files.Link) -> SourceFile:
    return SourceFile(
        name=link.use.name,
        sha256=link.file.sha256,
        format=link.use.format,
        size_bytes=link.file.size_bytes,
        ingested_at=link.use.ingested_at,
    )


def history(store: Store, station: str) -> list[HistoryPoint]:
    with store.read() as tx:
        return of_station(tx, stations.find(tx, station).id)


def station_evidence(
    store: Store, station: str, first: datetime | None = None, last: datetime | None = None
) -> Evidence:
    """All that the store holds on a station. With times, only the whole UTC months that cover them."""
    with store.read() as tx:
        packed = evidence.load(tx, stations.find(tx, station), first, last)
    return packed.unpack()
