"""Expected values are the closed forms of docs/investment.md, worked by hand."""

from math import hypot, log, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.analysis.made_up import ASSUMED, MEASURED, correction, fit_of
from windsite.analysis.uncertainty import speed_terms
from windsite.analysis.yields.net import net_factor, net_yield
from windsite.domain.settings import Losses, Uncertainties, YieldSettings
from windsite.results.findings import Finding

STATISTICS = {"evidence": "statistics", "origin": "unknown", "heights_m": [11.0], "data_days": None}


def of_speed(fit, shear=MEASURED, height_m=80.0, **given):
    return {term.name: term.of_speed for term in speed_terms(fit, shear, height_m, Uncertainties(**given), 2)}


def actions(fit, hub_m=100.0, shear=MEASURED):
    return [step.action for step in net_yield(1000, 2, hub_m, fit, shear, YieldSettings()).improvements]


def test_losses_multiply_and_their_steps_add_up():
    assert net_factor(Losses()) == pytest.approx(0.97 * 0.98 * 0.98 * 0.985)
    net = net_yield(1000, 2, 80, fit_of(), MEASURED, YieldSettings(losses=Losses(wakes=0.1)))
    assert net.p50_mwh == pytest.approx(825.853, abs=0.001)
    assert sum(step.lost_mwh for step in net.losses) == pytest.approx(1000 - net.p50_mwh)


def test_terms_add_in_quadrature_over_each_horizon():
    net = net_yield(1000, 1.8, 100, fit_of(data_days=730.0), MEASURED, YieldSettings())
    assert [row.years for row in net.exceedance] == [1, 10, 20]
    for row in net.exceedance:
        total = hypot(1.8 * hypot(0.025, 0.06 / sqrt(2), 0.06 * log(1.25), 0.06 / sqrt(row.years)), 0.04)
        expected = [net.p50_mwh * (1 - z * total) for z in (0.674, 1.282, 2.326)]
        assert [row.p75_mwh, row.p90_mwh, row.p99_mwh] == pytest.approx(expected, rel=2e-4)
    assert (net.years, net.largest_term) == (10, "Long-term wind")
    assert net.p90_mwh == net.exceedance[1].p90_mwh == dict(net.curve)[0.9]


def test_a_reference_brings_its_own_variation_only_with_ten_years():
    assert of_speed(fit_of(correction()))["Long-term wind"] == pytest.approx(0.04 * sqrt(0.8 / 20 + 0.2))
    short = correction(reference_years=4.0, yearly_mean_speeds_ms=dict.fromkeys(range(4), 7))
    assert of_speed(fit_of(short))["Long-term wind"] == pytest.approx(0.06 * sqrt(0.8 / 4 + 0.2))


def test_missing_seasons_count_unless_they_balance():
    half = of_speed(fit_of(data_days=182.5, missing_months=[1, 2, 3, 4, 5, 6]))
    assert half["Missing seasons"] == pytest.approx(0.15 / sqrt(2) * 0.644, rel=0.001)
    assert "Missing seasons" not in of_speed(fit_of(missing_months=[1, 7]))


def test_weaker_evidence_is_less_sure():
    origins = ("mast", "unknown", "weather_station", "model")
    shares = [of_speed(fit_of(origin=origin, heights_m=[80.0]))["Measurement"] for origin in origins]
    assert shares == [0.025, 0.04, 0.06, 0.10]
    assert of_speed(fit_of(origin="model"), measurement=0.01)["Measurement"] == 0.01
    terms = of_speed(fit_of(**STATISTICS, spread_assumed=True), ASSUMED, 60)
    assert terms["Height extrapolation"] == pytest.approx(0.13 * log(60 / 11))
    assert "Spread of speeds" in terms


def test_the_doubts_of_findings_add_in_quadrature():
    found = [
        Finding(kind="step", sensors=[], action="reported", message="", doubt=d) for d in (0.03, 0, 0.04)
    ]
    assert "Changes in the record" not in of_speed(fit_of())
    doubted = fit_of().model_copy(update={"findings": found})
    assert of_speed(doubted)["Changes in the record"] == pytest.approx(0.05)


def test_only_steps_that_apply_are_offered():
    assert [action.split()[:2] for action in actions(fit_of(), hub_m=140)] == [
        ["Add", "a"],
        ["Measure", "for"],
        ["Measure", "at"],
    ]
    assert actions(fit_of(correction()), hub_m=80) == ["Measure for another year"]
    for fit in (fit_of(**STATISTICS), fit_of(origin="weather_station", typical_year=True)):
        assert actions(fit, shear=ASSUMED) == ["Measure on the site at 100 m for a year"]


def test_another_year_gives_the_p90_of_two_years():
    one, two = (
        net_yield(1000, 2, 80, fit_of(data_days=d), MEASURED, YieldSettings()) for d in (365.0, 730.0)
    )
    step = next(step for step in one.improvements if "another year" in step.action)
    assert (step.p90_mwh, step.gain) == pytest.approx((two.p90_mwh, two.p90_mwh / one.p90_mwh - 1))


@given(
    gross_mwh=st.sampled_from([0.0, 0.001, 9000.0]),
    sensitivity=st.floats(-1, 12),
    hub_m=st.floats(1, 500),
    days=st.none() | st.floats(0, 9000),
    missing=st.sets(st.integers(1, 12), max_size=11),
)
def test_yields_fall_with_probability_and_never_below_zero(gross_mwh, sensitivity, hub_m, days, missing):
    fit = fit_of(data_days=days, missing_months=sorted(missing))
    net = net_yield(gross_mwh, sensitivity, hub_m, fit, ASSUMED, YieldSettings())
    for row in net.exceedance:
        assert gross_mwh >= row.p50_mwh >= row.p75_mwh >= row.p90_mwh >= row.p99_mwh >= 0
    better = [step.p90_mwh for step in net.improvements]
    assert better == sorted(better, reverse=True)
    assert all(p90_mwh > net.p90_mwh for p90_mwh in better)


def test_a_year_on_site_uses_a_long_station_record_as_its_reference():
    station = fit_of(origin="weather_station", heights_m=[10.0], data_days=30 * 365.0)
    mast = fit_of(correction(r2=0.7, reference_years=30.0, interannual_variation=0.06))
    best = net_yield(1000, 2, 80, station, ASSUMED, YieldSettings()).improvements[0]
    assert best.p90_mwh == pytest.approx(net_yield(1000, 2, 80, mast, MEASURED, YieldSettings()).p90_mwh)
