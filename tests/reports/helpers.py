"""Sites and portfolios for the report tests, assessed by the real analysis."""

from datetime import UTC, datetime
from functools import cache

import numpy as np
import pandas as pd
import pypdfium2
from scipy.signal import lfilter
from scipy.special import ndtr

from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.ranking.headline import headline
from windsite.analysis.ranking.order import rank_sites, summarise_groups
from windsite.analysis.yields.stage import estimate_yields
from windsite.domain.evidence import Channel, Evidence, FrequencyTable, PeriodStatistics, Series, StationInfo
from windsite.domain.settings import SiteSettings
from windsite.readers.catalogue import DEFAULT_TURBINES, builtin_turbines
from windsite.results.headline import Headline, Place, Portfolio
from windsite.results.site import Assessment, Site

WHEN = datetime(2025, 3, 9, 12, tzinfo=UTC)
AWKWARD_NAMES = ["<script>alert(1)</script>", "$x^2$", "Béja تالة", 'a"b & {{c}}', "W" * 120, "北京\x07\n"]


def assess(evidence, references=(), name="Hill", **settings):
    settings, catalogue = SiteSettings(**settings), builtin_turbines()
    fit = fit_site(evidence, settings, references)
    resource = extrapolate_site(fit, settings)
    turbines = [catalogue[key] for key in settings.turbines or DEFAULT_TURBINES]
    yields = estimate_yields(fit, resource, settings, turbines, list(catalogue.values()))
    assessment = Assessment(fit=fit, resource=resource, yields=yields)
    place = Place(name=name, slug="hill", latitude=35.6, longitude=8.7)
    [standing] = rank_sites([(place, headline(assessment), WHEN)])
    return Site(**vars(assessment), standing=standing, ranked_sites=1, settings=settings, version="1.0.0")


@cache
def statistics_site(c_ms=7.0, period="annual"):
    return assess(Evidence(statistics=(PeriodStatistics(11.0, period, k=2.0, c_ms=c_ms),)))


def table_site():
    shares = np.outer([0.4, 0.3, 0.2, 0.1], [0.1, 0.25, 0.3, 0.2, 0.1, 0.05])
    edges = tuple(np.arange(0.0, 13, 2))
    speeds = tuple(np.arange(1.0, 12, 2))
    table = FrequencyTable(60.0, edges, speeds, tuple(map(tuple, shares)), (0.0, 90.0, 180.0, 270.0))
    return assess(Evidence(tables=(table,)))


@cache
def _weather():
    """Six hourly years of Weibull wind with a day's memory."""
    times = pd.date_range("2018-01-01", "2023-12-31 23:00", freq="h", tz="UTC")
    noise = lfilter([np.sqrt(1 - 0.95**2)], [1, -0.95], np.random.default_rng(1).standard_normal(len(times)))
    return pd.Series(np.sqrt(-np.log(ndtr(noise))), times)


def mast(hours, c_ms=9.0, simulated=False):
    """The last hours of that weather, at three heights."""
    top, random = c_ms * _weather().iloc[-hours:], np.random.default_rng(2)
    values, channels = {}, []
    for height in (80.0, 60.0, 40.0):
        name = f"Spd{height:.0f}"
        values[name] = top * (height / 80) ** 0.15 * random.normal(1, 0.01, hours)
        values[f"{name}Std"] = (0.08 * values[name] + 0.3) * random.lognormal(0, 0.2, hours)
        channels += [
            Channel(name, "speed", "mean", height, name),
            Channel(f"{name}Std", "speed", "std", height, name),
        ]
    values["Dir"] = random.normal(250, 60, hours) % 360
    series = Series(
        (*channels, Channel("Dir", "direction", "mean", 78.0, "Dir")), pd.DataFrame(values), 3600.0
    )
    return Evidence(StationInfo(origin="mast", simulated=simulated), series)


@cache
def mast_site():
    """Two years with a long-term reference, which supports every part of a report."""
    model = (7 * _weather() * np.random.default_rng(3).lognormal(0, 0.15, len(_weather()))).to_frame("v")
    series = Series((Channel("v", "speed", "mean", 50.0, "v"),), model, 3600.0)
    return assess(mast(2 * 8760), [Evidence(StationInfo("Reanalysis", origin="model"), series)])


@cache
def week_site():
    return assess(mast(168, c_ms=14.0))


def renamed(site, name, **changes):
    return site.model_copy(update={"standing": site.standing.model_copy(update={"name": name, **changes})})


def entry(site, name, latitude=None, longitude=None, **changes):
    """A site under another name and place, with any of its headline figures changed."""
    figures = Headline(**{key: getattr(site.standing, key) for key in Headline.model_fields} | changes)
    slug = "".join(filter(str.isalnum, name.encode("ascii", "ignore").decode().lower())) or "site"
    return Place(name=name, slug=slug, latitude=latitude, longitude=longitude), figures, WHEN


def portfolio_of(entries, order="energy", **fields):
    sites = rank_sites(entries, order)
    return Portfolio(order=order, sites=sites, groups=summarise_groups(sites), **fields)


def scattered(count, south_west=(33.0, 8.0), span_deg=3.0):
    """Sites of all four groups, at seeded places."""
    kinds = [statistics_site(c_ms) for c_ms in (7.0, 5.2, 4.0, 2.5)]
    places = south_west + span_deg * np.random.default_rng(4).random((count, 2))
    return [
        entry(kinds[index % 4], f"Site {index}", latitude, (longitude + 180) % 360 - 180)
        for index, (latitude, longitude) in enumerate(places)
    ]


def page_texts(pdf):
    return [page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(pdf)]
