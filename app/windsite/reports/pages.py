"""Reports as self-contained HTML, and what their sections need when another page includes them."""

from datetime import UTC, datetime
from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment
from markupsafe import Markup

from windsite.domain.settings import ReportSettings
from windsite.reports import assets
from windsite.reports.contents import portfolio_sections, site_sections
from windsite.reports.environment import create_environment
from windsite.reports.figures import portfolio_chart, portfolio_charts, site_chart, site_charts
from windsite.reports.formats import has_right_to_left
from windsite.reports.wording import portfolio as portfolio_words
from windsite.reports.wording import site as site_words
from windsite.results.headline import Portfolio
from windsite.results.site import Provenance, Site


def site_html(site: Site, settings: ReportSettings) -> str:
    """The page for sites/<slug>.html. It links to ../index.html and to <slug>.pdf."""
    return _report("report/site.html", site_context(site), settings, site.standing.assessed_at)


def portfolio_html(
    portfolio: Portfolio, settings: ReportSettings, provenance: Provenance | None = None
) -> str:
    """The page for index.html. It links to portfolio.pdf and to each sites/<slug>.html."""
    latest = max((site.assessed_at for site in portfolio.sites), default=None)
    context = portfolio_context(portfolio) | {"provenance": provenance}
    return _report("report/portfolio.html", context, settings, latest)


def site_context(site: Site) -> dict[str, Any]:
    """The variables of the templates under site/. Replace `chart` to place charts in another way."""
    return {
        "site": site,
        "summary": site_words.summarise(site),
        "sections": site_sections(site),
        "charts": site_charts(site),
        "chart": cache(lambda name: Markup(site_chart(site, name))),
    }


def portfolio_context(portfolio: Portfolio) -> dict[str, Any]:
    """The variables of the templates under portfolio/. `chart` and `site_url` may be replaced."""
    return {
        "portfolio": portfolio,
        "summary": portfolio_words.summarise(portfolio),
        "sections": portfolio_sections(portfolio),
        "charts": portfolio_charts(portfolio),
        "chart": lambda name: Markup(portfolio_chart(portfolio, name)),
        "site_url": lambda slug: f"sites/{quote(slug, safe='')}.html",
    }


def _report(template: str, context: dict[str, Any], settings: ReportSettings, dated: datetime | None) -> str:
    html = (
        _environment()
        .get_template(template)
        .render(
            context,
            heading=settings,
            logo=assets.logo_url(settings.logo),
            dated=dated and dated.astimezone(UTC),
            static_text=assets.static_text,
        )
    )
    # Only the finished page shows whether the Arabic font is needed.
    return html.replace("<style>", f"<style>{assets.embedded_font_css(has_right_to_left(html))}", 1)


@cache
def _environment() -> Environment:
    return create_environment()
