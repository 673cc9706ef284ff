"""The first pages must stay true whatever the results."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reports.helpers import assess, entry, mast, mast_site, portfolio_of, statistics_site, week_site
from windsite.reports.wording import portfolio, site, terms
from windsite.reports.wording.stance import stance
from windsite.reports.wording.terms import evidence
from windsite.results.headline import Unranked


def words(summary):
    return " ".join([summary.verdict, *summary.grounds, *summary.certainty, *summary.steps])


def test_a_well_measured_windy_site_is_pursued():
    summary = site.summarise(mast_site())
    assert summary.verdict.endswith("worth pursuing.")
    assert "long-term mean wind" in summary.grounds[0]
    assert "rank" not in words(summary)


def test_a_windy_week_is_not_a_recommendation():
    assert week_site().standing.group == "A"
    summary = site.summarise(week_site())
    assert "too thin to decide on" in summary.verdict
    assert "7 days" in summary.certainty[0]
    assert summary.steps[0].startswith("Decide nothing yet")
    assert "less than" not in words(summary)


def test_statistics_call_for_measurement_led_by_the_largest_uncertainty():
    own = statistics_site()
    net, summary = own.yields.turbines[0].net, site.summarise(own)
    assert "weak evidence" in summary.verdict
    assert summary.steps[0].startswith(net.improvements[0].action)
    assert net.largest_term == "Height extrapolation"
    assert summary.steps[0].endswith("is how the wind changes with height.")
    assert "If that confirms the estimate" in summary.steps[0]


def test_a_portfolio_names_the_wind_the_price_and_the_turbine_that_its_sites_share():
    (row,) = (one := portfolio_of([entry(statistics_site(5.2), "Real")])).sites
    grounds = portfolio.summarise(one).grounds[0]
    assert grounds.startswith("It has good wind") and "price of 70 USD/MWh" in grounds
    assert terms.machines([row, row]) == f"one {row.turbine} at {row.hub_height_m:g} m"
    other = row.model_copy(update={"price_per_mwh": 50.0, "hub_height_m": 33.0})
    assert terms.assumed_price([row, other]) == "the assumed price"
    assert row.turbine not in terms.machines([row, other])


def test_notes_lose_their_command_line_hints():
    assert terms.without_options("UTC is assumed (see --utc-offset).") == "UTC is assumed."


def test_a_poor_site_is_not_told_to_measure_more():
    summary = site.summarise(statistics_site(2.5))
    assert summary.verdict == "Low wind: not worth pursuing at the assumed price."
    assert "Measure" not in " ".join(summary.steps)


def test_a_site_where_no_turbine_turns():
    assert "would produce nothing" in words(site.summarise(statistics_site(0.2)))


def test_good_wind_that_loses_money_is_marginal():
    summary = site.summarise(assess(mast(8784), costs={"price_per_mwh": 10}))
    assert "would cost more than the assumed price" in summary.verdict


def test_a_simulated_station_is_never_recommended():
    fake = assess(mast(8784, simulated=True))
    assert "not a site to invest in" in site.summarise(fake).verdict
    alone = portfolio.summarise(portfolio_of([entry(fake, "Demo")]))
    assert "recommends nothing" in alone.verdict
    mixed = portfolio.summarise(portfolio_of([entry(fake, "Demo"), entry(statistics_site(5.2), "Real")]))
    assert mixed.verdict.startswith("Real looks promising")
    assert "Real is in group B" in words(mixed)
    assert "Demo (simulated) is not real" in words(mixed)


def test_the_record_is_dated_by_the_stations_own_clock():
    record = week_site().fit.record.model_copy(update={"utc_offset_h": -5.0})
    assert evidence(record) == "mast data at 40, 60 and 80 m, 24 Dec 2023 to 31 Dec 2023 (7 days usable)"


def test_an_empty_portfolio():
    assert portfolio.summarise(portfolio_of([])).verdict == "No site has been assessed yet."
    waiting = portfolio_of([], unranked=[Unranked(name="x", slug="x", reason="No height.")])
    assert portfolio.summarise(waiting).steps == ["Look into the 1 station that could not be ranked."]


def test_a_portfolio_all_in_group_d():
    poor = portfolio_of([entry(statistics_site(2.5), name) for name in "xyzw"])
    summary = portfolio.summarise(poor)
    assert summary.verdict == "No site is worth pursuing on these assumptions."
    assert summary.steps == ["Set aside the 4 least promising sites, unless prices or costs change."]
    assert portfolio.groups(poor) == "No site is in group A or B."


def test_two_windy_weeks_lead_the_ranking_but_not_the_advice():
    summary = portfolio.summarise(portfolio_of([entry(week_site(), "Gusty"), entry(mast_site(), "Steady")]))
    assert summary.verdict == "Pursue Steady."
    assert "Gusty looks windy, but on too little evidence" in words(summary)


def test_the_first_page_shows_a_recommended_site_however_low_its_rank():
    gusty = [entry(week_site(), f"Gusty {index}") for index in range(10)]
    featured = portfolio.featured(portfolio_of([*gusty, entry(mast_site(), "Steady")]))
    assert [row.rank for row in featured] == [1, 2, 3, 4, 5, 6, 7, 11]


@pytest.mark.parametrize(
    ("order", "text"),
    [
        ("energy", "Windy leads by energy density"),
        ("p50", "Other leads by net yield at P50, with 90,000 MWh a year"),
        ("p90", "Other leads by net yield at P90, with 80,000 MWh a year"),
        ("cost", "Other leads by cost of energy, with 20.0 USD/MWh"),
    ],
)
def test_the_leader_follows_the_order(order, text):
    other = entry(statistics_site(5.2), "Other", p50_mwh=9e4, p90_mwh=8e4, cost_per_mwh=20.0)
    assert text in words(portfolio.summarise(portfolio_of([entry(statistics_site(), "Windy"), other], order)))


@given(
    st.lists(
        st.fixed_dictionaries(
            {
                "group": st.sampled_from("ABCD"),
                "confidence": st.sampled_from(["high", "medium", "low", "very low"]),
                "simulated": st.booleans(),
                "cost_per_mwh": st.sampled_from([None, 40.0, 200.0]),
            }
        ),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(["energy", "p50", "p90", "cost"]),
)
def test_only_real_windy_paying_and_well_measured_sites_are_pursued(kinds, order):
    ranking = portfolio_of([entry(statistics_site(), f"S{i}", **kind) for i, kind in enumerate(kinds)], order)
    summary = portfolio.summarise(ranking)
    pursued = [row for row in ranking.sites if stance(row) == "pursue"]
    for row in pursued:
        assert row.group in "AB" and row.confidence in ("high", "medium")
        assert not row.simulated and row.cost_per_mwh != 200.0
    assert summary.verdict.startswith("Pursue") == bool(pursued)
    assert not any(row.name in summary.verdict for row in ranking.sites if row.simulated)
    assert summary.steps and "None" not in words(summary)
