import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CHANGE,
    CUPS,
    YEAR,
    hours_off,
    reference,
    reviewed,
    scaled,
    told,
    top_mean_ms,
    year,
)


@pytest.mark.parametrize("cup", CUPS)
@pytest.mark.parametrize("factor", [0.9, 1.12])
def test_the_cup_that_steps_is_named_timed_and_scaled_back(cup, factor):
    sound = year()
    result = reviewed(scaled(sound, [cup], factor))
    (finding,) = result.findings()
    assert told(result) == [("step", "corrected", [cup])]
    assert finding.size == approx(factor - 1, abs=0.01) and hours_off(finding.start) < 24
    means_ms = [np.nanmean(level.speed_ms) for level in result.site.levels[::-1]]
    assert means_ms == approx(sound[CUPS].mean().tolist(), rel=0.005)


def test_the_profile_can_show_that_the_earlier_part_was_wrong():
    sound = year()
    result = reviewed(scaled(sound, ["Spd80m"], 0.85, sound.index[0], CHANGE))
    (finding,) = result.findings()
    assert finding.start is None and hours_off(finding.end) < 24
    assert top_mean_ms(result) == approx(sound.Spd80m.mean(), rel=0.005)


def test_a_fault_that_was_mended_has_an_end():
    end = CHANGE + pd.Timedelta(days=50)
    (finding,) = reviewed(scaled(year(), ["Spd80m"], 1.1, end=end)).findings()
    assert hours_off(finding.start) < 24 and hours_off(finding.end, end) < 24


def test_a_dragging_cup_is_a_drift():
    sound = year()
    result = reviewed(sound.assign(Spd80m=sound.Spd80m * np.linspace(1, 0.88, YEAR)))
    assert told(result) == [("drift", "corrected", ["Spd80m"])]
    assert top_mean_ms(result) == approx(sound.Spd80m.mean(), rel=0.01)


def test_of_two_levels_only_a_reference_says_which_changed():
    sound = year(cups=CUPS[:2])
    faulty = scaled(sound, ["Spd80m"], 1.15)
    alone, witnessed = reviewed(faulty), reviewed(faulty, reference())
    assert told(alone) == [("step", "reported", CUPS[:2])] and alone.findings()[0].doubt > 0.05
    assert top_mean_ms(alone) == approx(faulty.Spd80m.mean(), rel=0.002)
    assert told(witnessed) == [("step", "corrected", ["Spd80m"])]
    assert top_mean_ms(witnessed) == approx(sound.Spd80m.mean(), rel=0.01)


def test_a_twin_that_steps_is_left_out():
    sound = year(cups=["Spd80mN", "Spd80mS", "Spd60m"])
    result = reviewed(scaled(sound, ["Spd80mN"], 1.08))
    assert told(result) == [("step", "excluded", ["Spd80mN"])]
    assert top_mean_ms(result) == approx(sound.Spd80mS.mean(), rel=0.002)


def test_daily_means_are_checked_too():
    faulty = scaled(year(), ["Spd80m"], 0.9)[CUPS].resample("D").mean()
    assert told(reviewed(faulty)) == [("step", "corrected", ["Spd80m"])]
