"""Reports, tables and series as files."""

from typing import Annotated, Any, Literal, get_args

from fastapi import APIRouter, HTTPException, Query, Response

from windsite.domain.errors import InputError
from windsite.results.headline import Order
from windsite.services.connection import Slug
from windsite.services.outputs import downloads, exports, series
from windsite.services.outputs.downloads import PortfolioFormat, SiteFormat
from windsite.web.dependencies import CurrentStation, CurrentView
from windsite.web.periods import Period, Shown

router = APIRouter(tags=["reports"], default_response_class=Response)
_TYPES = {
    "pdf": "application/pdf",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "tab": "text/plain",
    "geojson": "application/geo+json",
}
Table = Annotated[
    str | None, Query(description=f"For csv and xlsx, one of: {', '.join(exports.RESULT_TABLES)}.")
]


def _files(*suffixes: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"description": "The file.", "content": {_TYPES[suffix]: {} for suffix in suffixes}}}


def _attachment(content: bytes, slug: str, suffix: str) -> Response:
    """Named by a slug, which is safe in a header and on any file system."""
    headers = {"Content-Disposition": f'attachment; filename="{slug}.{suffix}"'}
    return Response(content, headers=headers, media_type=_TYPES[suffix])


@router.get("/reports/portfolio.{suffix}", responses=_files(*get_args(PortfolioFormat)))
def portfolio_report(
    view: CurrentView, suffix: PortfolioFormat, order: Order = "energy", table: Table = None
) -> Response:
    """The portfolio report, its tables, or its map layer."""
    stem = view.board.scope if view.board.name else "portfolio"
    return _attachment(downloads.portfolio_file(view, suffix, order, table), stem, suffix)


@router.get("/reports/sites/{slug}.{suffix}", responses=_files(*get_args(SiteFormat)))
def site_report(
    view: CurrentView, station: CurrentStation, suffix: SiteFormat, table: Table = None
) -> Response:
    """A site's report, or its tables."""
    return _attachment(downloads.site_file(view, station, suffix, table), station.slug, suffix)


@router.get("/sites/{slug}/series.csv", responses=_files("csv"))
def site_series(
    view: CurrentView,
    station: CurrentStation,
    cleaned: Annotated[bool, Query(description="Only what the assessment uses.")] = False,
    names: Annotated[
        Literal["standard", "own"], Query(description="With `own`, the headings and units of your files.")
    ] = "standard",
) -> Response:
    """Every channel of a station's time series, with its flags."""
    if names == "own":
        columns = [each for each in series.columns_of(view, station).values() if each.own]
        content = downloads.own_series(view.store, columns, Period.whole(station).seconds, cleaned=cleaned)
    else:
        content = exports.series(view.store, Slug(station.slug), "csv", cleaned=cleaned)
    return _attachment(content, f"{station.slug}-series", "csv")


@router.get("/sites/{slug}/traces.csv", responses=_files("csv"))
def site_traces_file(view: CurrentView, station: CurrentStation, window: Shown) -> Response:
    """Every record of some of the site's channels over a period, with your own headings and units."""
    columns = [each for each in window.shown if each.own] or window.shown[:1]
    return _attachment(
        downloads.own_series(view.store, columns, window.period.seconds, as_stored=window.as_stored),
        f"{station.slug}-period",
        "csv",
    )


@router.get("/sites/{slug}/hub-series.csv", responses=_files("csv"))
def site_hub_series(view: CurrentView, station: CurrentStation) -> Response:
    """The hours behind the first turbine's gross yield. They follow a reference: no limited viewer."""
    if view.limited:
        raise HTTPException(403, "This series draws on stations that are not shared with you.")
    return _attachment(
        exports.hub_series(view.store, Slug(station.slug), "csv"), f"{station.slug}-hub", "csv"
    )


@router.get("/sites/{slug}/long-term.tab", responses=_files("tab"))
def site_long_term_table(view: CurrentView, station: CurrentStation) -> Response:
    """The climate behind the yields, at the first turbine's hub height, as a WAsP table."""
    if not view.site(station).yields.turbines:
        raise InputError(f"{station.name} has no yield, and so no hub height.")
    return _attachment(exports.long_term_table(view.store, Slug(station.slug)), station.slug, "tab")
