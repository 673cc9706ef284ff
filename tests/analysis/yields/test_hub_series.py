"""The truth is the made-up site's own wind, whose afternoons and winters the reference lacks."""

import numpy as np
import pytest
from pytest import approx

from tests.analysis.helpers import assess, station
from tests.analysis.made_up import scattered, weather
from windsite.analysis.yields.hub_series import hub_series
from windsite.analysis.yields.sectors import sector_climate
from windsite.domain.errors import InputError
from windsite.domain.settings import SiteSettings
from windsite.readers.catalogue import builtin_turbines

WIND = weather(1, years=4).tz_localize("UTC")
WIND.loc["2012", "direction"] /= 2
_DAY, _YEAR = WIND.index.hour.to_numpy() / 24, WIND.index.day_of_year.to_numpy() / 365
SITE = scattered(WIND.speed, 0.1) * (1 - 0.15 * np.cos(2 * np.pi * _DAY) + 0.15 * np.cos(2 * np.pi * _YEAR))
VANE = (WIND.direction + 30) % 360


def built(speeds, reference=None):
    mast = station(speeds.index, {80: speeds}, direction=VANE.reindex(speeds.index))
    references = (
        []
        if reference is None
        else [station(reference.index, {50: reference.speed}, direction=reference.direction)]
    )
    site = assess(mast, references, hub_height_m=80, compare_max_kw=1)
    turbine = builtin_turbines()["V112/3000"]
    frame = hub_series(mast, references, SiteSettings(qc=False), site.fit, site.resource.shear, turbine, 80)
    assert frame.power_kw.mean() * 8.76 == approx(site.yields.turbines[0].gross_mwh, rel=0.005)
    assert frame.index.is_monotonic_increasing and frame.notna().all().all()
    return site, frame


def shape(speeds, by):
    return (speeds.groupby(getattr(speeds.index, by)).mean() / speeds.mean()).to_numpy()


def test_a_whole_year_without_a_reference_is_the_record():
    frame = built(SITE["2012":"2012"])[1]
    assert frame.speed_ms.to_numpy() == approx(SITE["2012":"2012"].to_numpy(), abs=0.15)
    assert set(frame.source) == {"measured"}


@pytest.mark.parametrize(
    "speeds",
    [
        SITE["2011-03-17":"2013-01-20"],
        SITE["2012-01-29":"2012-06-02"],
        SITE["2012":"2012"].iloc[::3],
        SITE["2012":"2012"][lambda v: (v.index.month > 3) | (v.index.day < 12)],
        SITE["2012":"2012"][lambda v: v.index.month != 7],
    ],
)
def test_uneven_records_keep_the_yield_and_mark_what_was_filled(speeds):
    frame = built(speeds)[1]
    assert set(frame.index.month) == set(speeds.index.month)
    assert (frame.source == "measured").mean() > 0.3


@pytest.mark.parametrize("step", ["h", "D"])
def test_the_long_term_keeps_spread_persistence_and_shapes(step):
    reference = WIND.resample(step).agg({"speed": "mean", "direction": "first"})
    frame = built(SITE["2012":"2012"], reference)[1]
    speeds = frame.speed_ms
    assert speeds.index.equals(SITE.index)
    assert (speeds.mean(), speeds.std()) == approx((SITE.mean(), SITE.std()), rel=0.04)
    assert speeds.autocorr() == approx(SITE.autocorr(), abs=0.03)
    assert shape(speeds, "hour") == approx(shape(SITE, "hour"), abs=0.04)
    assert shape(speeds, "month") == approx(shape(SITE, "month"), abs=0.06)
    assert speeds.corr(SITE) > (0.9 if step == "h" else 0.6)


def test_a_campaign_with_an_unusual_rose_gets_the_long_term_one():
    campaign = SITE["2012-05":"2013-04"]
    site, frame = built(campaign, WIND)

    def rose(directions_deg):
        return np.histogram((directions_deg + 45) % 360, 4, (0, 360))[0] / len(directions_deg)

    assert abs(rose(VANE[campaign.index]) - rose(VANE)).max() > 0.08
    assert rose(frame.direction_deg) == approx(rose(VANE), abs=0.01)
    shares = sector_climate(site.fit, site.resource, 80).in_sectors(4).shares
    assert shares.sum(axis=1) == approx(rose(VANE), abs=0.015)


def test_daily_means_give_no_hours():
    with pytest.raises(InputError, match="several records a day"):
        built(SITE["2012":"2012"].resample("D").mean())
