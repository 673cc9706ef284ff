"""The truth here is the made-up site's own wind over all the reference's years."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.analysis.made_up import clean, scattered, weather
from windsite.analysis.reference.long_term import correct_long_term
from windsite.domain.errors import UnsupportedError

WIND = weather(1)
WIND.loc["2014", "speed"] *= 1.15
SITE = scattered(1.1 * WIND.speed, 0.2)
REFERENCE = clean(WIND.speed, WIND.direction)


def corrected(site, reference=REFERENCE):
    return correct_long_term(clean(site), {"ref": reference}).summary


def with_months(site, references):
    found = correct_long_term(site, references)
    return found.summary, found.months


def assert_true_to(result, truth, speed=0.01, power=0.03):
    assert result.mean_speed_ms == pytest.approx(truth.mean(), rel=speed)
    assert result.power_density_wm2 == pytest.approx(0.6125 * (truth**3).mean(), rel=power)


def test_a_windy_year_is_brought_back_with_its_spread():
    result, months = with_months(clean(SITE["2014":"2014"]), {"ref": REFERENCE})
    assert result.measured_mean_speed_ms == pytest.approx(SITE["2014":"2014"].mean())
    assert result.measured_mean_speed_ms > 1.08 * SITE.mean()
    assert_true_to(result, SITE)
    assert (result.clock_shift_h, result.missing_months, len(result.trials)) == (0, [], 4)
    assert (result.overlap_years, result.reference_years) == pytest.approx((1, 6), rel=0.01)
    yearly = WIND.speed.groupby(WIND.index.year).mean()
    assert result.interannual_variation == pytest.approx(yearly.std() / yearly.mean(), rel=0.01)
    for month, wind in months.items():
        assert wind.shares.sum() == pytest.approx(1)
        assert wind.mean_speed_ms == pytest.approx(SITE[SITE.index.month == month].mean(), rel=0.02)


def test_an_exact_copy_gives_the_reference_itself():
    result = corrected(WIND.speed["2012":"2012"])
    assert result.r2 == pytest.approx(1)
    assert_true_to(result, WIND.speed, speed=0.001, power=0.002)


@pytest.mark.parametrize("hours", [-11, -1, 2, 9])
def test_the_clock_shift_is_found(hours):
    result = corrected(SITE["2014":"2014"].shift(hours, freq="h"))
    assert result.clock_shift_h == hours
    assert any("time zones" in note for note in result.notes) == (abs(hours) > 3)


@pytest.mark.parametrize("step", ["h", "3h", "6h", "D"])
def test_a_ten_minute_site_keeps_its_energy_beside_a_coarser_reference(step):
    truth = scattered(SITE.resample("10min").ffill(), 0.15, seed=5)
    result = corrected(truth["2014":"2014"], clean(WIND.speed.resample(step).mean()))
    assert_true_to(result, truth, speed=0.012, power=0.04)
    assert [trial.method for trial in result.trials] == ["linear regression", "variance ratio"]


def test_a_site_coarser_than_its_reference():
    assert_true_to(corrected(SITE["2014":"2014"].iloc[::3]), SITE, speed=0.015, power=0.04)


def test_daily_means_at_the_site_take_k_of_two():
    result = corrected(SITE["2014":"2014"].resample("D").mean())
    assert result.mean_speed_ms == pytest.approx(SITE.mean(), rel=0.01)
    assert result.power_density_wm2 > 0.6125 * 6 / np.pi * result.mean_speed_ms**3


def test_half_hour_stamps_lose_nothing():
    result = corrected(SITE["2014":"2014"], clean(WIND.speed.shift(30, freq="min")))
    assert result.r2 == pytest.approx(corrected(SITE["2014":"2014"]).r2, abs=0.002)


def test_extra_reports_in_storms_do_not_count_more():
    storms = WIND.speed[WIND.speed > 12]
    reports = pd.concat([WIND.speed, storms.shift(20, freq="min"), storms.shift(35, freq="min")]).sort_index()
    assert_true_to(corrected(SITE["2014":"2014"], clean(reports)), SITE)


def test_calms_keep_their_share():
    truth = SITE.where(SITE > 4, 0.0)
    result, months = with_months(clean(truth["2014":"2014"]), {"ref": REFERENCE})
    assert_true_to(result, truth)
    assert np.mean([wind.calms for wind in months.values()]) == pytest.approx((truth == 0).mean(), abs=0.015)


def test_gaps_and_part_years_do_not_weight_a_season():
    seasons = 1 + 0.3 * np.cos(2 * np.pi * WIND.index.day_of_year.to_numpy() / 365)
    reference, truth = WIND.speed * seasons, SITE * seasons
    summerless = (WIND.index.year < 2013) & WIND.index.month.isin([6, 7, 8])
    site = truth["2013-10":"2015-03"].copy()
    site.iloc[::7] = np.nan
    result = corrected(site, clean(reference.mask(summerless)["2010-10":]))
    assert result.mean_speed_ms == pytest.approx(truth.mean(), rel=0.025)
    assert list(result.yearly_mean_speeds_ms) == [2013, 2014, 2015]


def test_the_sites_own_seasons_survive():
    truth = SITE * (1 + 0.15 * np.cos(2 * np.pi * WIND.index.day_of_year.to_numpy() / 365))
    _, months = with_months(clean(truth["2013":"2013"]), {"ref": REFERENCE})
    for month in (1, 7):
        assert months[month].mean_speed_ms == pytest.approx(
            truth[truth.index.month == month].mean(), rel=0.03
        )


def test_sectors_are_chosen_where_terrain_matters():
    truth = scattered(WIND.speed * np.where((WIND.direction + 15) % 360 < 180, 1.3, 0.8), 0.1)
    result = corrected(truth["2014":"2014"])
    assert result.method.endswith("by sector")
    assert_true_to(result, truth)


def test_the_best_reference_wins_in_any_order_and_refusals_are_noted():
    other = weather(2).speed
    references = {"far": clean(0.6 * WIND.speed + 0.4 * other), "near": REFERENCE, "other": clean(other)}
    site = clean(SITE["2014":"2014"])
    result = correct_long_term(site, references).summary
    assert result == correct_long_term(site, dict(reversed(references.items()))).summary
    assert result.reference == "near"
    assert {trial.reference for trial in result.trials} == {"far", "near"}
    assert "other has too weak a correlation" in result.notes[-1]


def test_references_that_err_differently_are_combined_and_a_copy_is_not():
    first, second = (clean(WIND.speed + 0.5 * weather(seed).speed) for seed in (2, 3))
    site = clean(SITE["2014":"2014"])
    both = correct_long_term(site, {"a": first, "b": second}).summary
    assert [each.weight for each in both.comparisons] == pytest.approx([0.5, 0.5], abs=0.15)
    assert both.daily_r2 > max(each.daily_r2 for each in both.comparisons)
    copies = correct_long_term(site, {"a": first, "b": first}).summary
    assert [each.weight for each in copies.comparisons] == [1, 0]


def test_references_that_disagree_are_named():
    risen = clean(WIND.speed * np.where(WIND.index.year >= 2014, 1.25, 1))
    result = correct_long_term(clean(SITE["2014":"2014"]), {"a": REFERENCE, "b": risen}).summary
    assert any("references disagree" in warning for warning in result.warnings)


def test_the_chosen_years_are_the_long_term_even_with_the_campaign_outside_them():
    site = clean(SITE["2014":"2014"])
    result = correct_long_term(site, {"ref": REFERENCE}, (2010, 2012)).summary
    assert_true_to(result, SITE[:"2012"])
    assert list(result.reference_yearly_ms) == [2010, 2011, 2012]
    with pytest.raises(UnsupportedError, match="no data from 1990 to 1999"):
        correct_long_term(site, {"ref": REFERENCE}, (1990, 1999))


def test_three_windy_months_with_gaps_are_corrected():
    site = SITE["2014-01":"2014-03"]
    assert corrected(site[site.index.day > 10]).mean_speed_ms == pytest.approx(SITE.mean(), rel=0.02)


def test_a_middling_reference_counts_for_less_the_more_the_record_knows():
    middling = clean(WIND.speed + 0.8 * weather(2).speed)
    year, season = (corrected(SITE["2014-01":end], middling).weight for end in ("2014-12", "2014-03"))
    assert 0.6 < year < 0.9 < season < corrected(SITE["2014":"2014"]).weight


def test_a_drifting_reference_is_named():
    wind = weather(3, years=10).speed
    result = corrected(wind["2019":], clean(wind * np.linspace(1.2, 0.8, len(wind))))
    assert any("drifts by -" in note for note in result.notes)


@pytest.mark.parametrize(
    ("site", "reference", "reason"),
    [
        (SITE["2014-01-01":"2014-01-09"], WIND.speed, "overlaps the site's record for only 9 days"),
        (SITE["2014":"2014"], WIND.speed[:"2012"], "does not overlap"),
        (SITE["2014":"2014"], weather(2).speed, "too weak"),
        (SITE["2014":"2014"], 40 - WIND.speed, "too weak"),
        (SITE["2014":"2014"], 0 * WIND.speed + 5, "too weak"),
        (0 * SITE["2014":"2014"], WIND.speed, "too weak"),
        (SITE["2014":"2014"], WIND.speed["2014":"2015-03"], "holds 15 months of data"),
        (SITE["2011":], WIND.speed, "1.5 times the site's record"),
        (SITE["2014":"2014"], WIND.speed[WIND.index.month != 5], "almost no data for May"),
        (SITE["2014":"2014"], WIND.speed.resample("MS").mean(), "at least daily"),
        (SITE["2013-10":], (WIND.speed + 0.5 * weather(2).speed)[:"2013"], "give a surer mean"),
    ],
)
def test_what_cannot_be_corrected_says_why(site, reference, reason):
    with pytest.raises(UnsupportedError, match=reason):
        corrected(site, clean(reference))


@pytest.mark.slow
@settings(max_examples=25)
@given(
    site_step=st.sampled_from(["30min", "h", "100min", "3h", "D"]),
    reference_step=st.sampled_from(["h", "90min", "6h", "D"]),
    days=st.integers(3, 500),
    lost=st.floats(0, 0.9),
    resolution_ms=st.sampled_from([0.01, 1.0, 8.0]),
)
def test_any_record_gives_distributions_or_a_reason(site_step, reference_step, days, lost, resolution_ms):
    site = SITE["2013-03":].iloc[: 24 * days].resample(site_step).first().ffill()
    site.iloc[1:] = site.iloc[1:].mask(np.random.default_rng(days).random(len(site) - 1) < lost)
    reference = WIND.resample(reference_step).first()
    reference["speed"] = (reference.speed / resolution_ms).round() * resolution_ms
    try:
        result, months = with_months(clean(site), {"ref": clean(reference.speed, reference.direction)})
    except UnsupportedError:
        return
    allowed = 0.12 if result.overlap_years > 0.2 else 2.5 * result.comparisons[0].expected_error + 0.02
    assert result.mean_speed_ms == pytest.approx(SITE.mean(), rel=allowed)
    assert all(wind.speeds_ms.min() >= 0 for wind in months.values())
