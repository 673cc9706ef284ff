"""The three stages on time series whose answers are known by construction."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.analysis.helpers import assess, hours, station, wind_at, winds
from windsite.analysis.ranking.headline import headline
from windsite.domain.errors import InputError
from windsite.domain.evidence import StationInfo
from windsite.readers.catalogue import builtin_turbines
from windsite.results.site import Assessment
from windsite.science.shear import log_law_ratio

YEAR, SPEEDS = hours(), winds(8760)


def test_headline_figures_come_from_the_data_with_their_calms():
    speeds = np.where(np.arange(8760) % 3 == 0, 0, SPEEDS)
    site = assess(station(YEAR, {60: speeds}), hub_height_m=60)
    assert site.resource.energy_density_kwh_m2 == approx(8.76 * 0.6125 * np.mean(speeds**3), rel=1e-5)
    assert site.fit.measured.calm_share == approx(1 / 3)
    output_kw = builtin_turbines()["V112/3000"].power_kw(speeds)
    assert site.yields.turbines[0].gross_mwh == approx(output_kw.sum() / 1000, rel=1e-4)
    assert site.yields.turbines[0].operating_hours == approx((output_kw > 0).sum(), rel=1e-3)
    assert any("calm" in warning for warning in site.warnings)


def test_months_and_seasons_add_up_to_the_year():
    energy = {row.period: row.gross_mwh for row in assess(station(YEAR, {60: SPEEDS})).yields.yields}
    assert len(energy) == 17
    assert sum(energy.values()) == approx(3 * energy["annual"])


def test_thirteen_months_from_july_count_no_season_twice_and_each_month_has_its_shear():
    times = hours("2021-07-01", 8760 + 744)
    july = times.month == 7
    low = np.where(july, 12.0, 6.0) + np.resize([-1.0, 0.0, 1.0], len(times))
    alpha = np.where(july, 0.3, 0.1)
    site = assess(station(times, {40: low, 80: low * 2**alpha}), heights_m=(40, 160))
    assert wind_at(site, 40).mean_speed_ms == approx((31 * 12 + 334 * 6) / 365)
    assert site.fit.measured.mean_speed_ms == approx(np.mean(low * 2**alpha))
    assert wind_at(site, 160, "jul").mean_speed_ms == approx(12 * 4**0.3, rel=1e-5)
    assert wind_at(site, 160, "jan").mean_speed_ms == approx(6 * 4**0.1, rel=1e-5)


def test_a_last_hour_does_not_stand_for_a_whole_month():
    times = hours(count=745)
    site = assess(station(times, {60: np.append(winds(744), 30.0)}))
    assert site.resource.mean_speed_ms == approx(winds(744).mean(), rel=0.02)
    assert {row.period for row in site.resource.resource} == {"annual", "jan"}
    assert any("missing: all but January." in warning for warning in site.warnings)


def test_seasons_follow_the_hemisphere_and_hours_the_local_clock():
    speeds = SPEEDS * np.where(YEAR.month == 7, 2, 1) * np.where(YEAR.hour == 15, 1.5, 1)
    site = assess(station(YEAR, {60: speeds}, StationInfo(latitude=-30, utc_offset_h=-3)))
    assert wind_at(site, 60, "winter").mean_speed_ms > 1.2 * wind_at(site, 60, "summer").mean_speed_ms
    assert np.argmax(site.fit.diurnal_ms["annual"]) == 12


@pytest.mark.parametrize(
    ("options", "ratio"),
    [
        ({}, log_law_ratio(10, 60)),
        ({"roughness_m": 0.5}, np.log(120) / np.log(20)),
        ({"alpha": 0.2}, 6**0.2),
        ({"extrapolation": "power"}, 6 ** (1 / 7)),
        ({"extrapolation": "measured"}, log_law_ratio(10, 60)),
    ],
)
def test_each_height_rule_scales_the_mean_by_its_closed_form(options, ratio):
    site = assess(station(YEAR, {10: SPEEDS}), **options)
    assert site.resource.mean_speed_ms == approx(SPEEDS.mean() * ratio)
    assert site.resource.shear.alpha == approx(np.log(ratio) / np.log(6))
    assert any("log law is used" in text for text in site.warnings) == ("measured" in options.values())


def test_justus_moves_the_shape_of_data_too():
    site = assess(station(YEAR, {10: SPEEDS}), extrapolation="justus")
    assert wind_at(site, 60).k == approx(wind_at(site, 10).k / (1 - 0.0881 * np.log(6)), rel=0.005)


@pytest.mark.parametrize(
    ("heights", "reason"), [({70: 1, 78: 1.02}, "close"), ({40: 0.5, 80: 1}, "plausible")]
)
def test_a_shear_that_cannot_be_trusted_is_not_used(heights, reason):
    site = assess(station(YEAR, {height: SPEEDS * factor for height, factor in heights.items()}))
    assert site.resource.shear.method == "log"
    assert any(reason in warning for warning in site.warnings)


def test_shear_by_sector_and_hour_and_the_withheld_top():
    directions = np.where(np.arange(8760) % 2, 90.0, 270.0)
    alpha = np.where(directions == 90, 0.1, 0.3)
    speeds = {height: (SPEEDS + 4) * (height / 40) ** alpha for height in (40, 60, 80)}
    shear = assess(station(YEAR, speeds, direction=directions)).fit.shear
    assert [shear.by_sector[index] for index in (4, 12, 0)] == [approx(0.1), approx(0.3), None]
    assert shear.by_hour_and_month[5][:2] == approx([0.3, 0.1])
    assert abs(shear.top_check.error) < 0.002


def test_gaps_in_the_vane_change_neither_the_mean_nor_the_calms():
    speeds = np.where(np.arange(8760) % 10 == 0, 0, SPEEDS)
    directions = np.where(speeds == 0, 0, np.where(speeds > 8, np.nan, 200.0))
    site = assess(station(YEAR, {60: speeds}, direction=directions))
    rose = site.fit.roses[0]
    assert site.resource.mean_speed_ms == approx(speeds.mean())
    assert (rose.calm_share, rose.sectors[9].frequency, rose.sectors[0].frequency) == approx((0.1, 0.9, 0))


@pytest.mark.parametrize("rule", ["D", "MS"])
def test_daily_and_monthly_means_do_not_hide_the_energy(rule):
    means = pd.Series(SPEEDS, YEAR).resample(rule).mean()
    site = assess(station(means.index, {60: means}))
    assert site.resource.power_density_wm2 == approx(0.6125 * np.mean(SPEEDS**3), rel=0.03)
    assert site.fit.fits == {}
    assert any("hide the spread" in warning for warning in site.warnings)


@pytest.mark.parametrize(
    ("info", "air", "density", "source"),
    [
        # ISO 2533 gives 1.1116 kg/m³ at 1,000 m, where it has 898.75 hPa; 80 m lower it has 9.02 °C.
        ({"elevation_m": 920}, {}, 1.1116, "elevation"),
        ({}, {"temperature": 9.0, "pressure": 907.3}, 1.1116, "measured temperature and pressure"),
        ({}, {"pressure": 907.3}, 1.1116, "measured pressure"),
        ({"elevation_m": 920}, {"temperature": 9.0, "pressure": 1013.0}, 1.1116, "sea level"),
        ({}, {}, 1.225, "assumed"),
    ],
)
def test_air_density_comes_from_the_best_source(info, air, density, source):
    site = assess(station(YEAR, {80: SPEEDS}, StationInfo(**info), **air), hub_height_m=80)
    year = site.yields.turbines[0]
    assert year.air_density_kg_m3 == approx(density, abs=3e-4)
    assert source in site.yields.air_density_source
    once_kw = builtin_turbines()["V112/3000"].power_kw(SPEEDS, density)
    assert year.gross_mwh == approx(once_kw.sum() / 1000, rel=1e-3)
    assert wind_at(site, 80).power_density_wm2 == approx(0.6125 * np.mean(SPEEDS**3), rel=1e-5)


def test_the_catalogue_keeps_to_the_size_range_and_to_towers_that_fit():
    site = assess(station(YEAR, {60: SPEEDS}), compare_min_kw=2000, compare_max_kw=2500)
    candidates = site.yields.candidates
    assert {2000, 2500} <= {each.rated_power_kw for each in candidates}
    assert all(2000 <= each.rated_power_kw <= 2500 for each in candidates)
    assert all(each.hub_height_m >= each.rotor_diameter_m / 2 + 10 for each in candidates)
    best = site.yields.recommended
    listed = next(c for c in candidates if (c.turbine, c.hub_height_m) == (best.turbine, best.hub_height_m))
    assert (listed.p50_mwh, listed.cost_per_mwh) == approx((best.net.p50_mwh, best.economics.cost_per_mwh))


def test_a_very_windy_site_is_not_given_a_turbine_of_unknown_class():
    site = assess(station(YEAR, {80: SPEEDS * 1.4}))
    assert site.yields.recommended.site_class.wind_class == "I"
    assert site.yields.recommended.iec_class and not site.yields.recommended.class_warning


def test_a_typical_year_is_never_a_reference():
    typical = station(
        hours("2010-01-01", 12 * 8760), {10: np.tile(SPEEDS, 12)}, StationInfo(typical_year=True)
    )
    site = assess(station(YEAR, {60: SPEEDS}), [typical])
    assert site.fit.long_term is None
    assert "typical year" in site.omitted["long_term"]


def test_nothing_but_zeros_is_refused():
    with pytest.raises(InputError):
        assess(station(YEAR, {60: np.zeros(8760)}))


@settings(max_examples=25)
@given(
    st.lists(st.one_of(st.just(0.0), st.integers(1, 450).map(lambda n: n / 10)), min_size=1, max_size=60),
    st.sampled_from(["10min", "h", "D", "31D", "366D"]),
    st.sampled_from([None, "justus"]),
    st.booleans(),
)
def test_any_short_record_gives_storable_results_or_a_refusal(speeds, step, rule, qc):
    speeds = np.array(speeds)
    evidence = station(hours("2021-01-31 20:00", len(speeds), step), {20: speeds, 40: speeds * 1.1})
    try:
        site = assess(evidence, extrapolation=rule, qc=qc)
    except InputError as refusal:
        assert len(str(refusal)) > 20
        return
    assert Assessment.model_validate_json(site.model_dump_json()) == site
    assert 0 <= headline(site).capacity_factor <= 1.03


def test_a_windy_week_at_rated_power_still_has_a_low_p90():
    week = station(hours(count=168), {80: 14 + np.sin(np.arange(168))})
    year = assess(week, hub_height_m=80).yields.turbines[0]
    assert year.capacity_factor > 0.99
    assert year.net.p90_mwh < 0.65 * year.net.p50_mwh
    assert year.net.largest_term == "Long-term wind"


def test_a_buoy_is_carried_up_over_water_not_over_land():
    site = assess(station(YEAR, {4: SPEEDS}, StationInfo(offshore=True)))
    assert site.resource.mean_speed_ms == approx(SPEEDS.mean() * np.log(60 / 0.0002) / np.log(4 / 0.0002))
    assert any("at sea" in warning for warning in site.warnings)
