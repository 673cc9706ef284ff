"""Results, series and tables as files for other tools. A format is named by its file suffix."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from windsite.domain.errors import InputError, UsageError
from windsite.domain.evidence import Evidence
from windsite.domain.settings import YieldSettings, validated
from windsite.reports.exports import geojson, spreadsheets, tables
from windsite.results.headline import RankedSite
from windsite.results.site import Site
from windsite.services.assessment import ranking, sites
from windsite.services.stations.managing import effective_settings
from windsite.store.database import Store

RESULT_TABLES = tuple(tables.TABLES)


def results(
    store: Store,
    suffix: str,
    table: str | None = None,
    portfolio: str | None = None,
    station: str | None = None,
) -> bytes:
    """One table as "csv", by default the ranking; or one or all tables as "xlsx"."""
    current = ranking.board(store, portfolio)
    standings = [sites.standing_of(store, current, station)] if station else current.ranked().sites
    return results_of(standings, partial(sites.site_on, store, current), current, suffix, table)


def results_of(
    standings: Iterable[RankedSite],
    load: Callable[[RankedSite], Site],
    current: ranking.Board,
    suffix: str,
    table: str | None = None,
) -> bytes:
    """The ranking alone loads no site's results."""
    _require_format(suffix, ("csv", "xlsx"))
    if table is not None and table not in RESULT_TABLES:
        raise UsageError(f"There is no table {table!r}. The tables are {', '.join(RESULT_TABLES)}.")
    names = [table] if table else ["ranking"] if suffix == "csv" else RESULT_TABLES
    content: dict[str, list[tables.Row]] = {name: [] for name in names}
    details = [name for name in names if name != "ranking"]
    for standing in standings:
        if "ranking" in content:
            stale = current.entries[standing.slug].stale
            content["ranking"].append(tables.ranking_row(standing) | {"updating": stale})
        if details:
            site = load(standing)
            for name in details:
                content[name] += tables.rows(site, name)
    if not any(content.values()):
        raise InputError("There are no such results to export. `windsite portfolio` lists the ranked sites.")
    return spreadsheets.csv_bytes(content[names[0]]) if suffix == "csv" else spreadsheets.xlsx_bytes(content)


def site_map(store: Store, portfolio: str | None = None) -> bytes:
    """The ranking as GeoJSON."""
    return geojson.geojson_bytes(ranking.portfolio(store, portfolio).sites)


def series(store: Store, station: str, suffix: str, *, cleaned: bool = False) -> bytes:
    """As "csv" or "parquet": every channel with its flags or, if `cleaned`, what the assessment uses."""
    from windsite.analysis.tabulate import clean_frame, stored_frame
    from windsite.reports.exports.series import series_csv_bytes, series_parquet_bytes

    _require_format(suffix, ("csv", "parquet"))
    evidence, references = _with_references(store, station)
    with _naming(station):
        tabulated = clean_frame if cleaned else stored_frame
        frame = tabulated(evidence, effective_settings(store, station), references)
    return series_csv_bytes(frame) if suffix == "csv" else series_parquet_bytes(frame)


def wasp_table(store: Store, station: str, height_m: float | None = None, sectors: int = 12) -> bytes:
    """A WAsP .tab file of the wind as measured, after quality control."""
    from windsite.analysis.tabulate import frequency_table
    from windsite.reports.exports.wasp_tab import tab_bytes

    evidence, references = _with_references(store, station)
    with _naming(station):
        table = frequency_table(evidence, effective_settings(store, station), height_m, sectors, references)
    return tab_bytes(table, evidence.info)


def long_term_table(store: Store, station: str, height_m: float | None = None, sectors: int = 12) -> bytes:
    """A WAsP .tab file of the climate behind the yields, by default at the first turbine's hub height.

    Where directions are not known it has one sector.
    """
    from windsite.analysis.yields.sectors import sector_climate
    from windsite.reports.exports.wasp_tab import tab_bytes

    if height_m is not None:
        validated(YieldSettings, {"hub_height_m": height_m}, "--height")
    site = sites.site(store, station)
    with _naming(station):
        climate = sector_climate(site.fit, site.resource, height_m or site.yields.turbines[0].hub_height_m)
    if site.fit.record.evidence != "table" or not climate.directions_known:
        climate = climate.in_sectors(sectors if climate.directions_known else 1)
    return tab_bytes(climate.table(), sites.station_evidence(store, station).info)


def long_term_basis(store: Store, station: str) -> str:
    """What an export of the long-term wind rests on, which its file has no place for."""
    fit = sites.site(store, station).fit
    term, directions = fit.long_term, fit.directions[-1].source if fit.directions else "not known"
    wind = (
        f"corrected to {term.reference_years:.0f} years of {term.reference}"
        if term
        else "that of the record, with no long-term correction"
    )
    return f"The wind is {wind}. Directions are {directions}."


def hub_series(store: Store, station: str, suffix: str) -> bytes:
    """As "csv" or "parquet": the hours behind the first turbine's gross yield."""
    from windsite.analysis.yields.hub_series import hub_series as built
    from windsite.reports.exports.series import series_csv_bytes, series_parquet_bytes
    from windsite.services.assessment.stages import fit_inputs
    from windsite.services.library.turbines import catalogue, find

    _require_format(suffix, ("csv", "parquet"))
    site = sites.site(store, station)
    if site.standing.name in ranking.updating(store):
        raise InputError(
            f"{station} has newer data or settings than its results. Try again when it is assessed."
        )
    evidence, references, _ = fit_inputs(store, station)
    settings, first = effective_settings(store, station), site.yields.turbines[0]
    turbine = find(catalogue(store), first.turbine)
    with _naming(station):
        frame = built(
            evidence, references, settings, site.fit, site.resource.shear, turbine, first.hub_height_m
        )
    return series_csv_bytes(frame, "utf-8") if suffix == "csv" else series_parquet_bytes(frame)


def _with_references(store: Store, station: str) -> tuple[Evidence, list[Evidence]]:
    """A reference that is missing stops the assessment, but must not keep anyone from their data."""
    from windsite.services.assessment.stages import fit_inputs

    try:
        return fit_inputs(store, station)[:2]
    except InputError:
        return sites.station_evidence(store, station), []


def _require_format(suffix: str, choices: Collection[str]) -> None:
    if suffix not in choices:
        endings = " or ".join(f".{choice}" for choice in choices)
        raise UsageError(f"This cannot be exported as {suffix!r}. Give a file name that ends in {endings}.")


@contextmanager
def _naming(station: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{station}: {error}") from None
