import numpy as np
import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CHANGE,
    reference,
    reviewed,
    told,
    year,
)


def turned(values, degrees):
    return values.assign(Dir78m=(values.Dir78m + degrees * (values.index >= CHANGE)) % 360)


@pytest.mark.parametrize("degrees", [40, -90, 180])
def test_a_vane_is_turned_back_by_the_reference(degrees):
    sound = year()
    result = reviewed(turned(sound, degrees), reference())
    assert told(result) == [("vane", "corrected", ["Dir78m"])]
    misses = (result.site.direction.values - sound.Dir78m + 180) % 360 - 180
    assert np.quantile(np.abs(misses), 0.98) < 5


def test_a_third_vane_says_which_of_two_has_turned():
    sound = year().assign(Dir58m=lambda v: (v.Dir78m + 2) % 360, Dir38m=lambda v: (v.Dir78m + 5) % 360)
    result = reviewed(turned(sound, 20))
    assert told(result) == [("vane", "corrected", ["Dir78m"])] and result.findings()[0].size == approx(
        20, abs=1
    )
