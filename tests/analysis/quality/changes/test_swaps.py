import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import CHANGE, CUPS, reviewed, scaled, told, top_mean_ms, year


@pytest.mark.parametrize(("cups", "lower"), [(CUPS, "Spd40m"), (CUPS, "Spd60m"), (CUPS[::2], "Spd40m")])
def test_swapped_channels_are_swapped_back(cups, lower):
    sound = year(cups=cups)
    faulty, pair = sound.copy(), ["Spd80m", lower]
    faulty.loc[CHANGE:, pair] = sound.loc[CHANGE:, pair[::-1]].to_numpy()
    result = reviewed(faulty)
    assert told(result) == [("swap", "corrected", pair)]
    assert top_mean_ms(result) == approx(sound.Spd80m.mean(), rel=0.001)


def test_a_step_that_happens_to_mirror_the_ratio_is_no_swap():
    faulty = scaled(year(cups=CUPS[::2]), ["Spd80m"], 0.5 ** (2 * 0.18))
    assert [each.kind for each in reviewed(faulty).findings()] == ["step"]
