import pandas as pd
import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CHANGE,
    CUPS,
    hours_off,
    reference,
    reviewed,
    scaled,
    told,
    top_mean_ms,
    year,
)

KNOTS = 3600 / 1852


@pytest.mark.parametrize(("unit", "factor"), [("knots", KNOTS), ("km/h", 3.6)])
def test_a_new_unit_is_converted(unit, factor):
    sound = year()
    result = reviewed(scaled(sound, CUPS, factor), reference())
    assert told(result) == [("unit", "corrected", CUPS)] and unit in result.findings()[0].message
    assert top_mean_ms(result) == approx(sound.Spd80m.mean(), rel=0.015)


def test_a_lone_series_shows_it_too():
    (finding,) = reviewed(scaled(year(cups=CUPS[:1]), CUPS[:1], 3.6)).findings()
    assert (finding.kind, finding.action, finding.size) == ("unit", "corrected", approx(2.6))


@pytest.mark.parametrize("factor", [KNOTS, 1 / 0.44704, 3.6])
def test_the_digits_of_a_converted_month_give_its_unit_and_its_hours(factor):
    sound, end = year()["2021-07":"2021-09"].round(2), CHANGE + pd.Timedelta(days=30)
    (finding,) = reviewed(scaled(sound, CUPS, factor, end=end).round(2)).findings()
    assert finding.size == approx(factor - 1)
    assert hours_off(finding.start) < 12 and hours_off(finding.end, end) < 12


def test_a_monsoon_that_doubles_the_wind_is_no_unit():
    calm = year(cups=CUPS[:1])
    monsoon = calm.assign(Spd80m=calm.Spd80m / 2 + 3.6 * calm.index.month.isin([6, 7, 8, 9]))
    assert told(reviewed(monsoon.round(2))) == []


def test_a_calm_season_is_no_reason_to_convert_the_other_years():
    daily = scaled(reference(years=5, daily=True), ["Spd10m"], 0.5, "2019-11-15", "2020-02-01")
    assert told(reviewed(daily)) == []
