import numpy as np
import pytest
from scipy.signal import lfilter

from windsite.science.homogeneity import Change, Homogeneity, Nature

DAYS = np.arange(730.0)
NATURE = Nature(season=1.0, wander=0.0, least=0.01)


def weather(seed):
    """A yearly cycle and AR(1) noise, on which a test that assumes independence finds breaks all the time."""
    rng = np.random.default_rng(seed)
    return np.sin(2 * np.pi * (DAYS / 365.25 + rng.random())) + lfilter(
        [0.7], [1, -0.7], rng.normal(size=730)
    )


def test_seasons_and_autocorrelation_are_seldom_taken_for_a_change():
    assert sum(bool(Homogeneity(DAYS, weather(seed), NATURE).changes()) for seed in range(100)) <= 3


def test_the_error_of_a_step_is_that_of_a_difference_of_means():
    # Closed form for white noise: σ √(1/n + 1/m). Taking the largest of the batches' variances adds a little.
    noise = np.random.default_rng(0).normal(size=730)
    test = Homogeneity(DAYS, noise + (DAYS >= 200), Nature(1e-6, 0, 0.01, persistence=1))
    (step,) = test.measured([Change(200)])
    assert step.size == pytest.approx(1 + noise[200:].mean() - noise[:200].mean(), abs=0.02)
    assert step.error == pytest.approx((1 / 200 + 1 / 530) ** 0.5, rel=0.35)


@pytest.mark.parametrize("seed", range(5))
def test_a_spell_is_two_steps_and_a_ramp_is_a_drift(seed):
    spell = Homogeneity(DAYS, weather(seed) + 6 * ((DAYS >= 300) & (DAYS < 380)), NATURE).changes()
    assert [each.day for each in spell] == pytest.approx([300, 380], abs=2)
    assert [each.size for each in spell] == pytest.approx([6, -6], abs=1)
    (drift,) = Homogeneity(DAYS, weather(seed) + np.clip(DAYS - 229, 0, None) / 50, NATURE).changes()
    assert (drift.until, drift.size) == (729, pytest.approx(10, abs=1))


@pytest.mark.parametrize("values", [np.full(730, np.nan), np.zeros(730), np.where(DAYS < 5, 1.0, np.nan)])
def test_an_empty_or_flat_series_has_no_changes(values):
    assert Homogeneity(DAYS, values, NATURE).changes() == []
