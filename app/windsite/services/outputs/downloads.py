"""A view's reports and tables as files. Unlike written reports, they leave "what changed" as it is."""

from typing import Literal

from windsite import reports
from windsite.reports.exports.geojson import geojson_bytes
from windsite.results.headline import Order
from windsite.services.access.views import View
from windsite.services.assessment.sites import provenance
from windsite.services.library.settings import current_settings
from windsite.services.outputs.exports import results_of
from windsite.services.outputs.reporting import heading_for
from windsite.services.stations.managing import Station

SiteFormat = Literal["pdf", "html", "xlsx", "csv"]
PortfolioFormat = Literal[SiteFormat, "geojson"]


def portfolio_file(
    view: View, suffix: PortfolioFormat, order: Order = "energy", table: str | None = None
) -> bytes:
    if suffix == "geojson":
        return geojson_bytes(view.ranking(order).sites)
    if suffix in ("csv", "xlsx"):
        return results_of(view.ranking(order).sites, view.site_at, view.board, suffix, table)
    heading = heading_for(view.board, current_settings(view.store).report)
    basis = None if view.limited else provenance(view.store, view.board)
    return _report(reports.portfolio_html(view.ranking(order), heading, basis), suffix)


def site_file(view: View, station: Station, suffix: SiteFormat, table: str | None = None) -> bytes:
    site = view.site(station)
    if suffix in ("csv", "xlsx"):
        return results_of([site.standing], lambda _: site, view.board, suffix, table)
    return _report(reports.site_html(site, current_settings(view.store).report), suffix)


def _report(html: str, suffix: str) -> bytes:
    return reports.to_pdf(html) if suffix == "pdf" else html.encode()
