from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

from tests.analysis.farm.helpers import ROTOR_M, result, setting, square
from windsite.analysis.farm import search
from windsite.analysis.farm.ground import FlatGround
from windsite.analysis.farm.search import search_of
from windsite.analysis.farm.worth import Worth
from windsite.domain.errors import InputError
from windsite.validation.farms import task_37

HOLE = ((300, 300), (1200, 300), (1200, 1200), (300, 1200))


@pytest.fixture
def brief(monkeypatch):
    for name, value in {
        "_SPOTS": 400,
        "_MOVES_EACH": 100,
        "_TRIAL_MOVES_EACH": 50,
        "_MOST_STARTS": 1,
    }.items():
        monkeypatch.setattr(search, name, value)


@dataclass(frozen=True)
class Slope(FlatGround):
    """Windier to the east, and too steep beyond 1,000 m."""

    def allows(self, points_m):
        return points_m[:, 0] <= 1000

    def speed_ups(self, points_m, sectors_deg):
        return super().speed_ups(points_m, sectors_deg) + points_m[:, :1] / 5000


def test_a_layout_keeps_the_rules_and_repeats(brief):
    first, again, other = (
        search_of(setting(area=square(1500, HOLE), seed=seed), FlatGround()).best(12) for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()
    for points_m in first, other:
        assert len(points_m) == 12 and pdist(points_m).min() >= 3 * ROTOR_M - 1e-5
        from_middle_m = np.abs(points_m - 750).max(axis=1)
        assert (from_middle_m >= 450 - 1e-5).all() and (from_middle_m <= 750 + 1e-5).all()


@pytest.mark.slow
def test_the_search_climbs_as_far_as_the_ground_allows(brief):
    points_m = search_of(setting(area=square(1500)), Slope()).best(2)
    assert (points_m[:, 0] <= 1000).all() and (points_m[:, 0] > 980).all()


def test_a_grid_that_fits_exactly_is_found_and_no_more():
    """Nine points is the most that a square of side 2 holds at distance 1 (Schaer 1965)."""
    assert search_of(setting(area=square(6 * ROTOR_M), count=9), FlatGround()).room == 9
    with pytest.raises(InputError, match=r"too small for 10 turbines.*room for 9"):
        search_of(setting(area=square(6 * ROTOR_M), count=10), FlatGround())


def test_the_table_of_pairs_agrees_with_pywake():
    site = setting(area=square(1500))
    found, worth = search_of(site, FlatGround()), Worth(site.wakes, site.wind, FlatGround(), 390)
    for pair in np.random.default_rng(0).uniform([[0, 0], [400, -100]], [[1, 1], [1500, 100]], (4, 2, 2)):
        gross_mwh, waked_mwh = found.energies_mwh(pair)
        assert worth.lost_mwh(pair[:1], pair[1:]).item() == approx(gross_mwh - waked_mwh, rel=0.03)


@pytest.mark.slow
def test_with_no_count_turbines_are_added_while_they_pay(brief):
    farm = result(area=square(1600), settings={"costs": {"price_per_mwh": 48}})
    counts = [row.count for row in farm.counts]
    chosen = counts.index(len(farm.turbines))
    assert counts[0] == 1 and 0 < chosen < len(counts) - 1
    assert farm.counts[chosen].marginal_cost_per_mwh < 48 < farm.counts[chosen + 1].marginal_cost_per_mwh
    assert farm.counts[chosen].p50_mwh == approx(farm.p50_mwh, rel=0.01)


def test_task_37s_own_model_confirms_the_score(real_data):
    """The circle, spacing and best entry are the case study's, and PyWake has its model."""
    from py_wake.literature.iea37_case_study1 import IEA37CaseStudy1

    case = task_37(real_data, 16)
    points_m = case.best(16)
    assert np.hypot(*points_m.T).max() <= 1300.001 and pdist(points_m).min() >= 259.999
    judged_mwh = 1000 * float(IEA37CaseStudy1(16)(*points_m.T).aep(normalize_probabilities=True).sum())
    assert case.energies_mwh(points_m)[1] == approx(judged_mwh, rel=1e-4)
    assert judged_mwh > 0.98 * 418_924
