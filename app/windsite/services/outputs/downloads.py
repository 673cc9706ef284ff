"""A view's reports and tables as files. Unlike written reports, they leave "what changed" as it is."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from windsite import reports
from windsite.domain.evidence import Channel
from windsite.readers.words.units import parse_unit
from windsite.reports.exports.geojson import geojson_bytes
from windsite.reports.exports.series import series_csv_bytes
from windsite.results.headline import Order
from windsite.science.arrays import Floats
from windsite.services.access.views import View
from windsite.services.assessment.sites import provenance
from windsite.services.library.settings import current_settings
from windsite.services.outputs import series
from windsite.services.outputs.exports import results_of
from windsite.services.outputs.reporting import heading_for
from windsite.services.outputs.series import UNITS, Column
from windsite.services.stations.managing import Station
from windsite.store.database import Store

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


def own_series(
    store: Store,
    columns: Sequence[Column],
    period_s: tuple[float, float],
    *,
    cleaned: bool = False,
    as_stored: bool = False,
) -> bytes:
    """One station's channels under their files' headings, so in those units.

    Each has its flags beside it or, if `cleaned`, blanks for what is left out.
    """
    traces = [each.between(*period_s) for each in series.traces(store, columns, as_stored=as_stored)]
    table: dict[str, object] = {}
    for each in traces:
        heading, values = _as_in_the_file(each.channel, each.usable if cleaned else each.values)
        table[heading] = values
        if each.codes.any() and not cleaned:
            words = {code: reason.text for code, reason in each.reasons.items()} | {0: ""}
            table[f"{heading} flag"] = pd.Series(each.codes).map(words).astype("category").array
    times = pd.to_datetime(traces[0].times_s, unit="s", utc=True).rename("Timestamp")
    return series_csv_bytes(pd.DataFrame(table, times))


def _as_in_the_file(channel: Channel, values: Floats) -> tuple[str, Floats]:
    """Where the file's unit cannot be had back, the heading says which one holds."""
    if channel.source_unit is None or channel.kind == "other":
        return channel.name, values
    if unit := parse_unit(channel.source_unit, channel.kind):
        return channel.name, ((values - unit.offset) / unit.factor).round(8)
    return f"{channel.name} (converted to {UNITS[channel.kind]})", values


def _report(html: str, suffix: str) -> bytes:
    return reports.to_pdf(html) if suffix == "pdf" else html.encode()
