"""Inputs that trip wind tools, from a file to the JSON with default options.

Expected values are closed forms, or NumPy's on the speeds that were written.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

pytestmark = pytest.mark.slow
KNOT_MS = 1852 / 3600
CURVE = "wind speed (m/s),power (kW)\n3,0\n12,1000\n20,1000\n"


def draws(size=1000, c_ms=8.0, k=2.0, seed=0):
    """Independent Weibull speeds, as people make up for a trial."""
    return (c_ms * np.random.default_rng(seed).weibull(k, size)).round(2) + 0.01


def table(start="2021-01-01", step="h", times=None, **columns):
    frame = pd.DataFrame(columns)
    frame.insert(
        0, "Timestamp", pd.date_range(start, periods=len(frame), freq=step) if times is None else times
    )
    return frame.to_csv(index=False, lineterminator="\n")


def says(site, words):
    return any(words in sentence for sentence in (*site["warnings"], *site["assumptions"]))


def mean_ms(site, height_m, period="annual"):
    rows = {(row["height_m"], row["period"]): row for row in site["resource"]}
    return rows[height_m, period]["mean_speed_ms"]


def assert_unchanged(site, speeds_ms):
    assert site["measured"]["records"] == len(speeds_ms)
    assert site["measured"]["mean_speed_ms"] == approx(np.mean(speeds_ms))
    assert site["measured"]["power_density_wm2"] == approx(0.6125 * np.mean(np.power(speeds_ms, 3.0)))


@pytest.fixture
def assess(windsite):
    """Assesses a file's text. Gives the site, or the message if a status of 1 is expected."""

    def run(text, *options, name="site", status=0):
        Path(f"{name}.csv").write_text(text)
        result = windsite("assess", f"{name}.csv", "--no-report", "--json", *options, status=status)
        return result.err if status else next(s for s in result.json["sites"] if s["name"] == name)

    return run


@pytest.fixture
def inspect(windsite):
    def run(text, *options):
        Path("seen.csv").write_text(text)
        return windsite("inspect", "seen.csv", "--json", *options).json["stations"][0]

    return run


def test_directions_average_across_north(assess):
    site = assess(table(Spd80m=draws(), Dir80m=np.resize([350, 10], 1000)))
    assert site["quality"]["sensors"][1]["clean_mean"] == 0


def test_north_is_one_sector_and_a_calm_is_in_none_but_counts_in_the_mean(assess):
    speeds = draws() * np.resize([1, 1, 1, 1, 0], 1000)
    site = assess(table(Spd80m=speeds, Dir80m=np.resize([0, 360, 354, 11, 0], 1000)))
    rose = site["roses"][0]
    assert (rose["sectors"][0]["frequency"], rose["calm_share"]) == approx((0.8, 0.2), abs=1e-3)
    assert not any(sector["frequency"] for sector in rose["sectors"][1:])
    assert_unchanged(site, speeds)


def test_speeds_below_the_first_class_and_on_its_edges_count_once(assess):
    speeds = np.resize([0.01, 0.5, 1, 1.5, 2, 3, 4, 5], 1000)
    assert sum(assess(table(Spd80m=speeds))["histogram"]["frequency"]) == approx(1)


def test_gaps_in_the_vane_move_neither_the_mean_nor_the_exported_table(assess, windsite):
    speeds = draws(4000)
    directions = np.where(speeds > 9, np.nan, np.arange(4000) * 37 % 360)
    assert_unchanged(assess(table(Spd80m=speeds, Dir80m=directions)), speeds)
    windsite("export", "tab", "site", "site.tab")
    sites = windsite("assess", "site.tab", "--station", "back", "--no-report", "--json").json["sites"]
    assert [site["measured"]["mean_speed_ms"] for site in sites] == approx([speeds.mean()] * 2, rel=0.003)


def test_one_zero_barely_moves_the_fit(assess):
    plain = assess(table(Spd80m=draws()))["fits"]["mle"]
    zeroed = assess(table(Spd80m=[*draws(), 0]), name="zero")["fits"]["mle"]
    assert (zeroed["k"], zeroed["c_ms"]) == approx((plain["k"], plain["c_ms"]))


def test_whole_knots_with_false_calms_need_the_censored_likelihood(assess):
    quantiles = np.random.default_rng(0).permutation(np.arange(8760) + 0.5) / 8760
    knots = np.round(5 * np.sqrt(-np.log(quantiles)) / KNOT_MS)
    fits = assess(table(**{"Spd10m (knots)": np.where(knots < 3, 0, knots)}))["fits"]
    assert (fits["censored_mle"]["k"], fits["censored_mle"]["c_ms"]) == approx((2, 5), abs=0.005)
    assert fits["mle"]["k"] == approx(2.3, abs=0.1)


def test_the_order_of_day_and_month_is_the_continuous_one_or_is_asked_for(assess, inspect):
    midnight = table(times=["09/01/2016 23:50", "10/01/2016 00:00"], Spd80m=[5, 6])
    assert inspect(midnight)["last"].startswith("2016-01-10")
    either = table(times=["09/01/2016 10:00", "09/01/2016 10:10"], Spd80m=[5, 6])
    assert "--day-first" in assess(either, status=1)
    assert assess(either, "--day-first")["record"]["first"].startswith("2016-01-09")


def test_hour_24_ends_its_own_day(inspect):
    station = inspect(table(times=[f"2021-01-31 {hour:02}:00" for hour in range(1, 25)], Spd80m=draws(24)))
    assert (station["first"][:16], station["last"][:16]) == ("2021-01-31T00:00", "2021-01-31T23:00")


@pytest.mark.parametrize("options", [(), ("--time-zone", "Europe/Paris")])
def test_daylight_saving_doubles_and_loses_no_hour(assess, options):
    local = pd.date_range("2021-03-01", periods=6500, freq="h", tz="Europe/Paris").tz_localize(None)
    site = assess(table(times=local, Spd80m=draws(6500)), *options)
    assert_unchanged(site, draws(6500))
    assert site["record"]["recovery"] == 1


def test_a_typical_year_is_whole_and_is_no_reference(assess):
    hours = pd.date_range("2001-01-01", periods=8760, freq="h")
    typical = table(times=[f"{1990 + 5 * t.month % 13}-{t:%m-%d %H:%M}" for t in hours], Spd80m=draws(8760))
    site = assess(typical, name="typical")
    assert site["record"]["recovery"] == 1 and not says(site, "missing")
    site = assess(table("2001-01-01", Spd80m=draws(8760)), "--reference", "typical")
    assert site["long_term"] is None and says(site, "cannot be a long-term reference")


def test_special_reports_do_not_make_stormy_hours_count_more(assess):
    hours = pd.date_range("2021-01-01 00:50", periods=1000, freq="h")
    speeds = draws()
    stormy = speeds > 12
    specials = [hours[stormy] + pd.Timedelta(minutes=minutes) for minutes in (13, 37)]
    reported = np.concatenate([speeds, speeds[stormy], speeds[stormy]])
    site = assess(table(times=hours.append(specials), Spd10m=reported))
    assert site["measured"]["mean_speed_ms"] == approx(speeds.mean(), rel=0.002)


def test_an_empty_file_and_a_missing_path_are_named_and_the_rest_is_read(windsite):
    Path("mast").mkdir()
    Path("mast/a.csv").write_text("Timestamp,Spd80m\n")
    Path("mast/b.csv").write_text(table(Spd80m=draws()))
    run = windsite("assess", "mast", "absent.csv", "--no-report", "--json", status=1)
    assert "a.csv" in run.err and "absent.csv" in run.err
    assert_unchanged(run.json["sites"][0], draws())


def test_undeclared_codes_are_missing(assess, inspect):
    text = table(Spd80m=[99999, *draws(), -99.99])
    assert inspect(text)["channels"][0]["count"] == 1000
    assert_unchanged(assess(text), draws())


def test_gusts_are_not_taken_for_the_mean(assess):
    assert_unchanged(assess(table(Gust80m=1.6 * draws(), Spd80mMax=1.5 * draws(), Spd80m=draws())), draws())
    assert "maxima" in assess(table(step="D", Spd80mMax=draws(400)), name="maxima", status=1)


def test_daily_means_get_the_spread_that_they_hide(assess):
    site = assess(table(step="D", Spd60m=7 + np.sin(np.arange(365))))
    assert site["power_density_wm2"] == approx(0.6125 * 7**3 * 6 / np.pi, rel=0.01)
    assert says(site, "hide the spread")


@pytest.mark.parametrize(("unit", "unit_ms"), [("km/h", 1 / 3.6), ("knots", KNOT_MS), ("mph", 0.44704)])
def test_units_and_feet_in_a_preamble_are_converted(assess, unit, unit_ms):
    site = assess(f"Wind speed in {unit}\nAnemometer height: 100 ft\n" + table(Speed=draws()))
    assert_unchanged(site, draws() * unit_ms)
    assert site["measured"]["height_m"] == approx(30.48)


def test_an_assumed_unit_is_reported(assess):
    assert says(assess(table(Spd80m=draws())), "m/s")


def test_a_stuck_cup_gives_way_to_its_twin(assess):
    stuck = draws()
    stuck[300:600] = 3.3
    site = assess(table(step="10min", Spd80mN=stuck, Spd80mS=draws()))
    assert_unchanged(site, draws())
    assert site["quality"]["sensors"][0]["flagged"] == {"stuck": 300}


@pytest.mark.parametrize(("step", "records"), [("10min", 1), ("10min", 36), ("h", 3), ("h", 48)])
def test_a_storm_at_every_height_and_highland_air_are_kept(assess, step, records):
    speeds = draws()
    speeds[500 : 500 + records] = 30
    site = assess(table(step=step, Spd80m=speeds, Spd40m=0.9 * speeds, T80m=10.0, P80m=850.0))
    assert_unchanged(site, speeds)
    assert site["turbines"][0]["air_density_kg_m3"] == approx(85000 / 287.05 / 283.15, rel=0.003)


def test_thirteen_months_from_july_count_no_season_twice_and_each_has_its_shear(assess):
    times = pd.date_range("2021-07-01", "2022-07-31 23:00", freq="h")
    july = times.month == 7
    speeds = np.where(july, 12, 6) + np.sin(2 * np.pi * times.hour / 24)
    site = assess(table(times=times, Spd80m=speeds, Spd40m=speeds * 0.5 ** np.where(july, 0.1, 0.3)))
    assert mean_ms(site, 80) == approx(6 + 6 * 31 / 365)
    assert mean_ms(site, 100, "jul") == approx(12 * 1.25**0.1, rel=1e-4)
    assert mean_ms(site, 100, "jan") == approx(6 * 1.25**0.3, rel=1e-4)


@pytest.mark.parametrize("density", [1.225, 1.0])
def test_thin_air_is_corrected_once_and_nothing_comes_past_the_curve(assess, windsite, density):
    Path("mill.csv").write_text(CURVE)
    windsite("turbines", "add", "mill.csv")
    text = table(Spd80m=np.resize([8, 16, 21], 744), T80m=10.0, P80m=850.0)
    year = assess(text, "--turbine", "mill", "--hub-height", 80, "--air-density", density)["yields"][0]
    partial = (8 * (density / 1.225) ** (1 / 3) - 3) / 9
    assert year["capacity_factor"] == approx((partial + 1 + 0) / 3)
    assert year["operating_hours"] == approx(8760 * 2 / 3)


@pytest.mark.parametrize(("c_ms", "k"), [(8, 2), (12, 2), (7, 1.5)])
def test_independent_ten_minute_draws_come_through_unchanged(assess, c_ms, k):
    speeds = draws(5000, c_ms, k) * (np.arange(5000) % 17 > 0)
    assert_unchanged(assess(table(step="10min", Spd80m=speeds)), speeds)


def test_a_wild_value_among_independent_draws_is_still_a_spike(assess):
    assert_unchanged(assess(table(step="10min", Spd80m=np.insert(draws(), 500, 60))), draws())


def test_a_flat_storm_at_a_lone_cup_is_not_dropped_in_silence(assess):
    site = assess(table(step="10min", Spd80m=np.insert(draws(), 500, [30] * 12)))
    assert says(site, "30.0 m/s were left out (12 of the records)")


def test_heights_that_are_unrelated_are_not_trimmed_to_agree(assess):
    site = assess(table(Spd80m=draws(), Spd40m=draws(c_ms=7, seed=1)))
    assert_unchanged(site, draws())
    assert says(site, "do not rise and fall together")


def test_daily_means_on_hourly_rows_are_kept_with_a_warning(assess):
    speeds = np.repeat(draws(40), 24)
    site = assess(table(Spd80m=speeds))
    assert_unchanged(site, speeds)
    assert site["confidence"] == "very low" and says(site, "energy is understated")


def test_a_constant_speed_is_refused_with_a_remedy_that_works(assess):
    text = table(Spd80m=[8] * 1000)
    assert "--no-qc" in assess(text, status=1)
    assert_unchanged(assess(text, "--no-qc"), [8] * 1000)


def test_a_station_that_closes_at_night_is_pointed_out(assess):
    times = pd.date_range("2021-01-01", periods=2000, freq="h")
    assert says(assess(table(times=times[times.hour >= 6][:1000], Spd10m=draws())), "from 00:00 to 06:00")
    assert not says(assess(table(step="6h", Spd10m=draws()), name="synoptic"), "far less data")


def test_a_wind_that_falls_with_height_is_followed_with_a_warning(assess):
    site = assess(table(Spd80m=draws(), Spd40m=draws() * 2**0.15), "--roughness", 0.5)
    assert mean_ms(site, 100) / mean_ms(site, 80) == approx(1.25**-0.15, rel=1e-4)
    assert says(site, "falls with height") and says(site, "0.5, is not used")


def test_a_top_cup_that_dies_does_not_discredit_the_cups_below(assess):
    speeds = draws(8760)
    dying = np.where(np.arange(8760) < 4000, speeds, 0)
    site = assess(table(Spd80m=dying, Spd60m=speeds * 0.75**0.2, Spd40m=speeds * 0.5**0.2))
    assert (site["confidence"], site["turbines"][0]["confidence"]["grade"]) == ("high", "medium")
    assert mean_ms(site, 80) == approx(speeds.mean())


@pytest.mark.parametrize(
    "text",
    [table(**{"Spd60m (m/s)": 2.5 * draws(8760)}), "station,height_m,k,c_ms\nsite,60,2,20\n"],
    ids=["series", "statistics"],
)
def test_a_mean_that_no_site_has_gets_the_lowest_confidence(assess, text):
    site = assess(text)
    assert site["confidence"] == "very low" and says(site, "Check the unit")


def test_a_higher_comparison_height_buys_no_rank(assess, windsite):
    assess("station,height_m,k,c_ms\nsite,60,2,7\nbetter,60,2,7.2\n")
    windsite("stations", "set", "site", "--set", "comparison_height_m=120")
    assert [site["name"] for site in windsite("portfolio", "--json").json["sites"]] == ["better", "site"]


def test_a_multiple_of_the_reference_on_another_clock_is_recovered(assess):
    reference = draws(3 * 8760)
    Path("reference.csv").write_text(table("2021-01-01", Spd50m=reference))
    site = assess(table("2021-01-01 05:00", Spd80m=1.2 * reference[:4000]), "--reference", "reference.csv")
    corrected = site["long_term"]
    assert (corrected["r2"], corrected["clock_shift_h"]) == approx((1, 5))
    assert corrected["mean_speed_ms"] == approx(1.2 * reference.mean(), rel=1e-3)
    assert corrected["power_density_wm2"] == approx(0.6125 * np.mean((1.2 * reference) ** 3), rel=3e-3)
    assert says(site, "time zones")
