import re
from datetime import timedelta
from html import unescape

import pytest
from markupsafe import Markup

from tests.reports import helpers
from tests.reports.helpers import (
    AWKWARD_NAMES,
    WHEN,
    assess,
    entry,
    mast,
    portfolio_of,
    scattered,
    statistics_site,
)
from windsite.domain.errors import UsageError
from windsite.domain.evidence import Evidence, PeriodStatistics
from windsite.domain.settings import ReportSettings
from windsite.reports import portfolio_html, site_html
from windsite.reports.environment import create_environment
from windsite.reports.pages import site_context
from windsite.reports.wording.terms import without_options
from windsite.results.headline import Change, Unranked
from windsite.results.site import HistoryPoint, SourceFile

PLAIN = ReportSettings()


def body(html):
    return html[html.index("<body>") : html.rindex("<script>")]


def text(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", body(html).replace("<wbr>", ""))).split())


def assert_sound(html):
    """No unfilled value, no inline style, nothing fetched, and a target for every link within the page."""
    assert not re.search(r"\b(nan|inf|None|Undefined)\b(?! of)", text(html).replace("50% None", ""))
    assert not re.search(r"<[^>]* (style|on\w+)=", body(html))
    assert not re.search(r'(src="|url\()(?!data:)', html)
    ids = re.findall(r'<[^>]* id="([^"]+)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]+)"', html)) <= set(ids)


def test_a_mast_report_has_every_section_and_chart():
    history = [
        HistoryPoint(
            at=WHEN + timedelta(day),
            mean_speed_ms=7 + day / 10,
            energy_density_kwh_m2=4e3,
            p50_mwh=9e3,
            rank=3 - day,
            group="B",
        )
        for day in range(3)
    ]
    files = [SourceFile(name="mast.csv", sha256="ab" * 32, format="table", size_bytes=1234, ingested_at=WHEN)]
    site = helpers.mast_site().model_copy(update={"history": history, "files": files})
    html, context = site_html(site, PLAIN), site_context(site)
    assert_sound(html)
    assert len(context["sections"]) == 14
    shown = {unescape(label) for label in re.findall(r'role="img" aria-label="([^"]+)"', html)}
    assert {key for key, label in context["charts"].items() if label not in shown} == {
        "capacity-factors",
        "long-term",
    }
    for expected in (
        "Censored likelihood",
        "P99",
        "ab" * 32,
        "Terrain flow",
        "Windsite 1.0.0",
        "losses.wakes",
    ):
        assert expected in text(html)
    assert f"{site.fit.long_term.measured_mean_speed_ms:.2f} m/s. The long-term mean" in text(html)
    assert '<a href="../index.html">' in html and '<a href="hill.pdf">' in html


@pytest.mark.parametrize(
    "make",
    [
        statistics_site,
        lambda: statistics_site(0.2),
        lambda: statistics_site(7.0, "jul"),
        lambda: assess(Evidence(statistics=(PeriodStatistics(10.0, mean_speed_ms=30.0),))),
        helpers.table_site,
        helpers.week_site,
        lambda: assess(mast(3)),
        lambda: assess(
            mast(2000), heights_m=range(10, 210, 10), compare_min_kw=9e4, compare_max_kw=9e5, qc=False
        ),
    ],
    ids=["statistics", "still air", "one month", "a gale's mean", "table", "week", "hours", "odd settings"],
)
def test_thin_or_odd_evidence_gives_a_sound_report(make):
    site = make()
    html = site_html(site, PLAIN)
    assert_sound(html)
    for note in (*site.warnings, *site.assumptions, *site.omitted.values()):
        assert " ".join(without_options(note).split())[1:] in text(html)


@pytest.mark.parametrize("order", ["energy", "p50", "p90", "cost"])
def test_a_portfolio_links_to_every_site(order):
    ranking = portfolio_of([*scattered(10), entry(statistics_site(0.2), "Still")], order)
    html = portfolio_html(ranking, PLAIN)
    assert_sound(html)
    assert set(re.findall(r'href="sites/(\w+).html"', html)) == {site.slug for site in ranking.sites}
    assert '<a href="portfolio.pdf">' in html
    assert "No coordinates are known for: D Still" in text(html)


def test_empty_and_single_portfolios():
    for entries in ([], scattered(1), [entry(statistics_site(0.2), "Still")]):
        assert_sound(portfolio_html(portfolio_of(entries), PLAIN))


def test_changes_and_unranked_stations_link_only_to_pages_that_exist():
    changes = [
        Change(name="Site 0", slug="site0", kind="group", summary="Moved from group B to A."),
        Change(name="Gone", slug="gone", kind="removed", summary="Left the ranking."),
    ]
    unranked = [Unranked(name="Lost", slug="lost", reason="The height is unknown.")]
    html = portfolio_html(
        portfolio_of(scattered(2), changes=changes, changes_since=WHEN, unranked=unranked), PLAIN
    )
    assert "There are 2 changes since the report of 9 Mar 2025" in text(html)
    assert "Lost The height is unknown." in text(html)
    assert "gone.html" not in html and "lost.html" not in html


def test_a_simulated_station_is_labelled_wherever_it_is_named():
    fake = entry(statistics_site(), "Decoy", 35.0, 9.0, simulated=True)
    shown = text(portfolio_html(portfolio_of([fake, *scattered(3)]), PLAIN))
    assert shown.count("Decoy") == shown.count("Decoy (simulated)") > 5


def test_awkward_names_stay_text():
    entries = [entry(statistics_site(), name, 30.0 + i, 9.0) for i, name in enumerate(AWKWARD_NAMES)]
    heading = ReportSettings(title="</style><b>", organisation="<i>")
    pages = [
        portfolio_html(portfolio_of(entries, name="<u>"), heading),
        site_html(helpers.renamed(statistics_site(), AWKWARD_NAMES[0]), heading),
    ]
    for html in pages:
        assert html.count("<script>") == html.count("</style>") == 1
        assert "<b>" not in html and "<u>" not in html and "\x07" not in html
    assert all(name in text(pages[0]) for name in AWKWARD_NAMES[:5])


def test_the_arabic_font_is_carried_only_when_needed():
    def fonts(name):
        return portfolio_html(portfolio_of([entry(statistics_site(), name)]), PLAIN).count("@font-face")

    assert (fonts("Béja"), fonts("تالة")) == (2, 3)


def test_the_logo_is_embedded_or_refused_by_name(tmp_path):
    logo = tmp_path / "logo.svg"
    settings = ReportSettings(logo=str(logo))
    with pytest.raises(UsageError, match=r"logo\.svg cannot be read"):
        portfolio_html(portfolio_of([]), settings)
    logo.write_text("password")
    with pytest.raises(UsageError, match="not a PNG, JPEG or SVG"):
        portfolio_html(portfolio_of([]), settings)
    logo.write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    assert 'src="data:image/svg+xml;base64,' in portfolio_html(portfolio_of([]), settings)


def test_another_page_can_include_a_section_with_its_own_charts():
    context = site_context(statistics_site()) | {"chart": Markup('<img src="/{}.svg">').format}
    html = create_environment().get_template("site/risk.html").render(context, section=context["sections"][1])
    assert '<img src="/losses.svg">' in html and "<svg" not in html
