from math import exp, log1p, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsite.analysis.ranking.odds import group_chances, likely_ranks
from windsite.results.decision import Odds
from windsite.results.headline import Headline
from windsite.science import odds as formulas


def site(energy, uncertainty):
    return Headline.model_construct(
        comparison_height_m=60,
        energy_density_kwh_m2=2.4 * energy,
        group_energy_kwh_m2=energy,
        uncertainty=uncertainty,
        thresholds_kwh_m2=(2000.0, 800.0, 350.0),
    )


def ranking_odds(sites):
    ranks = zip(sites, likely_ranks(sites), strict=True)
    return [Odds(groups=group_chances(one), best_rank=best, worst_rank=worst) for one, (best, worst) in ranks]


def test_among_thousands_the_expected_ranks_agree_with_the_simulated_ones(monkeypatch):
    draw = np.random.default_rng(0)
    figures = draw.lognormal(7, 0.6, 1200), draw.uniform(0.05, 0.4, 1200)
    expected = np.array(formulas.rank_ranges(*figures))
    monkeypatch.setattr(formulas, "_MOST_SIMULATED", 2000)
    difference = expected - np.array(formulas.rank_ranges(*figures))
    assert abs(difference.mean()) < 2 and np.abs(difference).mean() < 12


def test_group_chances_are_those_of_a_log_normal():
    """One standard deviation above a threshold leaves 84.13% above it."""
    (odds,) = ranking_odds([site(1995 * exp(sqrt(log1p(0.1**2))), 0.1)])
    assert odds.groups == pytest.approx({"A": 0.8413, "B": 0.1587, "C": 0, "D": 0})
    assert (odds.best_rank, odds.worst_rank) == (1, 1)


def test_a_certain_site_follows_the_rounding_rule():
    """The 26-site paper puts Kebili, with 1,997.21 kWh/m², in group A."""
    odds = ranking_odds([site(1997.21, 0), site(1994, 0), site(0, 0.3)])
    assert [max(one.groups, key=one.groups.get) for one in odds] == ["A", "B", "D"]
    assert [(one.best_rank, one.worst_rank) for one in odds] == [(1, 1), (2, 2), (3, 3)]


@pytest.mark.parametrize(("z", "worst"), [(1.5, 2), (1.8, 1)])
def test_a_rank_is_in_range_when_its_chance_passes_five_percent(z, worst):
    """The difference of two errors has √2 times their spread, and 5% lie beyond z = 1.645."""
    lead = exp(z * sqrt(2 * log1p(0.2**2)))
    assert ranking_odds([site(1000 * lead, 0.2), site(1000, 0.2)])[0].worst_rank == worst


@given(st.lists(st.tuples(st.sampled_from([0, 300, 900]) | st.floats(0, 5000), st.floats(0, 2)), max_size=12))
def test_odds_ignore_the_order_and_include_the_actual_rank(figures):
    sites = [site(*pair) for pair in figures]
    odds = ranking_odds(sites)
    assert odds == ranking_odds(sites[::-1])[::-1]
    order = sorted(range(len(sites)), key=lambda index: -sites[index].energy_density_kwh_m2)
    for rank, index in enumerate(order, 1):
        assert 1 <= odds[index].best_rank <= rank <= odds[index].worst_rank <= len(sites)
        assert sum(odds[index].groups.values()) == pytest.approx(1)
