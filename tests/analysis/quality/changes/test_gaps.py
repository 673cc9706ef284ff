import numpy as np
import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CUPS,
    YEAR,
    reviewed,
    told,
    top_mean_ms,
    year,
)
from tests.analysis.quality.helpers import drifting


def thinned(sound, wind_weight):
    signal = wind_weight * sound.Spd80m.rank(pct=True) + 0.3 * drifting(
        np.random.default_rng(5), len(sound), 10
    )
    return sound[signal.rank(pct=True) > 0.12]


@pytest.mark.parametrize("wind_weight", [1, -1])
def test_gaps_that_favour_some_winds_are_partly_made_up_for_and_the_rest_is_doubt(wind_weight):
    sound = year()[CUPS].rolling(4).mean().dropna()
    left = thinned(sound, wind_weight)
    result = reviewed(left)
    assert told(result) == [("gaps", "corrected", ["Spd80m"])]
    before, after = (
        mean_ms / sound.Spd80m.mean() - 1 for mean_ms in (left.Spd80m.mean(), top_mean_ms(result))
    )
    assert 0 < after / before < 0.6 and abs(after) < 2 * result.findings()[0].doubt
    assert result.site.durations_s.sum() == approx(3600 * len(left))


def test_in_gusty_wind_the_edges_tell_too_little_to_correct_by():
    sound = year(cups=CUPS[:1])
    left = thinned(sound.assign(Spd80m=sound.Spd80m * np.random.default_rng(0).lognormal(0, 0.15, YEAR)), 1)
    result = reviewed(left)
    assert told(result) == [("gaps", "reported", ["Spd80m"])] and result.findings()[0].doubt > 0.03
    assert top_mean_ms(result) == approx(left.Spd80m.mean(), rel=0.002)


def test_gaps_at_random_are_no_finding():
    assert told(reviewed(thinned(year(), 0))) == []
