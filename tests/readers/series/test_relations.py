"""Statistics and components that only their values give away. The headings are Welsh, which is not known."""

import re

import numpy as np
import pytest

from tests.readers.helpers import channels, mean_speeds, read, says, series_text, speeds, station
from windsite.domain.errors import InputError

_RNG = np.random.default_rng(0)
MEAN = np.round(7 * _RNG.weibull(2, 60) + 0.5, 2)
MAX, MIN, STD = (MEAN * _RNG.uniform(*factors, 60) for factors in ((1.3, 1.7), (0.5, 0.7), (0.08, 0.15)))


def table(**columns):
    rows = [",".join(f"{value:.2f}" for value in row) for row in zip(*columns.values(), strict=True)]
    return series_text(",".join(f"{name.replace('_', ' ')} (m/s)" for name in columns), rows)


@pytest.mark.parametrize(
    ("columns", "statistics"),
    [
        ({"cymedrig": MEAN, "uchaf": MAX}, ["mean", "max"]),
        ({"cymedrig": MEAN, "uchaf": MAX, "isaf": MIN, "gwyriad": STD}, ["mean", "max", "min", "std"]),
    ],
)
def test_a_column_that_is_always_above_the_first_is_its_maximum(columns, statistics):
    found = station(table(**columns), height_m=10)
    assert [(c.statistic, c.sensor) for c in found.series.channels] == [
        (s, "cymedrig (m/s)") for s in statistics
    ]
    assert says(found, "'uchaf (m/s)' is the maximum")


@pytest.mark.parametrize(
    "columns",
    [
        {"uchaf": MAX, "cymedrig": MEAN},
        {"cymedrig": MEAN, "gwyriad": STD},
        {"cymedrig": MEAN, "uchaf": MAX, "hyrddiad": 1.4 * MAX},
        {"Thies_alpha": MEAN, "Windsensor_beta": MAX},
        {"speed_1": MEAN, "speed_2": MAX},
    ],
)
def test_where_the_mean_is_unclear_the_refusal_gives_options_that_work(columns):
    with pytest.raises(InputError, match="always above") as refusal:
        read(table(**columns), height_m=10)
    told = {h: {"statistic": s} for h, s in re.findall(r'--column "(.*?)=(\w+)"', str(refusal.value))}
    assert speeds(station(table(**columns), height_m=10, columns=told)) == pytest.approx(MEAN)


@pytest.mark.parametrize("names", [("Spd80mN", "Spd80mS"), ("WS1_avg", "WS2_avg"), ("Spd80mA", "Spd80mB")])
def test_a_dragging_cup_stays_a_cup(names):
    assert len(mean_speeds(station(table(**{names[0]: 0.6 * MEAN, names[1]: MEAN}), height_m=80))) == 2


def test_bare_words_over_a_row_of_units_are_not_taken_for_stations():
    text = table(cymedrig=MEAN, gwyriad=STD).replace(" (m/s)", "").replace("\n", "\n,m/s,m/s\n", 1)
    with pytest.raises(InputError, match="always above"):
        read(text)


def test_cups_of_unknown_heights_are_left_for_the_user():
    found = station(table(WS1=0.7 * MEAN, WS2=MEAN))
    assert len(mean_speeds(found)) == 2 and says(found, "always above")


@pytest.mark.parametrize("columns", [{"u": MEAN - 7}, {"wind_speed": MEAN - 7}, {"u100": MEAN, "v10": MEAN}])
def test_a_lone_component_is_refused(columns):
    with pytest.raises(InputError, match="one component"):
        read(table(**columns))


def test_a_dead_cups_offset_and_a_code_are_not_a_component():
    rows = [*MEAN[:20], *[-0.1] * 20, *[-5] * 20]
    assert channels(station(series_text("speed", rows)))["speed"].kind == "speed"


def test_one_speed_in_two_units_is_one_cup():
    rows = [f"{speed},{speed * 3.6:.0f}" for speed in MEAN]
    assert speeds(station(series_text("Speed (m/s),Speed (km/h)", rows))) == pytest.approx(MEAN)
