"""Expected times and speeds are worked by hand from the clock and the unit."""

from itertools import permutations

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.analysis.quality.setups.helpers import CHANGE, applied, column, description, mast, merged, point
from tests.store.helpers import csv, put
from windsite.services.assessment.sites import station_evidence
from windsite.services.intake.files import withdraw_file
from windsite.services.stations.managing import find_station
from windsite.store import stations

TRUE = mast(days=60)
LATE = TRUE.index >= CHANGE
KNOT_MS = 1852 / 3600
CLOCK = {"offset_from_utc_hrs": -5, "timestamp_is_end_of_period": True}


def first(store):
    return f"{station_evidence(store, 'mast').series.values.index[0]:%d %H:%M}"


def test_clock_unit_calibration_and_dead_band_together(store):
    """00:10 ending on UTC−5 starts at 05:00 UTC; ((11.29 − 0.2) × 1.1 + 0.2) knots are 6.379 m/s."""
    cup = point(
        "Spd80mN",
        slope=0.1,
        offset=0.2,
        measurement_units_id="knots",
        start="2024-01-01T00:00:00",
        certificate={"slope": 0.11, "offset": 0.2},
    )
    vane = point(
        "Dir78mS", 78, kind="wind_direction", offset=0, mounting=[{"vane_dead_band_orientation_deg": 180}]
    )
    rows = b"Timestamp,Spd80mN,Dir78mS\n2024-01-01 00:10:00,11.29,97.2\n2024-01-01 00:20:00,10.07,86.2\n"
    result = applied(store, rows, description(cup, vane, clocks=[CLOCK]))
    assert first(store) == "01 05:00" == f"{find_station(store, 'mast').first_record:%d %H:%M}"
    assert_allclose(result.evidence.series.values.iloc[0], [6.379, 277.2], atol=1e-3)
    assert result.evidence.info.utc_offset_h == -5 and "(see --" not in " ".join(result.evidence.assumptions)
    withdraw_file(store, "file1.json")
    assert first(store) == "01 00:10" and column(applied(store), "Spd80mN")[0] == 11.29


def test_the_order_of_files_makes_no_difference(lite):
    units = [
        point("Spd80m", end=CHANGE, measurement_units_id="m/s"),
        point("Spd80m", start=CHANGE, measurement_units_id="knots"),
    ]
    parts = csv(TRUE[~LATE]), csv(TRUE[LATE].assign(Spd80m=TRUE.Spd80m / KNOT_MS)), description(*units)
    hashes = set()
    for number, order in enumerate(permutations(range(3))):
        for index in order:
            put(lite, parts[index], ("a.csv", "b.csv", "c.json")[index], station=str(number))
        assert_allclose(station_evidence(lite, str(number)).series.values.Spd80m, TRUE.Spd80m)
        with lite.read() as tx:
            hashes.add(str(stations.named(tx, str(number)).facts["spells"]))
    assert len(hashes) == 1


def test_what_a_file_or_the_user_states_is_not_converted_again_and_that_is_said(lite):
    put(lite, csv(TRUE, "Wind speed unit: knots\n"), utc_offset_h=1, stamps_at_end=False)
    result = applied(
        lite, description(point("Spd80m", measurement_units_id="mph"), point("Gone"), clocks=[CLOCK])
    )
    assert first(lite) == "31 23:00"
    assert_allclose(column(result, "Spd80m"), TRUE.Spd80m * KNOT_MS)
    said = " ".join(result.evidence.assumptions)
    assert all(
        words in said for words in ("UTC-5, was not applied", "mph, which was not applied", "no file: Gone")
    )


def test_only_the_files_without_a_zone_are_moved():
    zoned = csv(TRUE[LATE], "Time zone: UTC-5\n")
    result = merged(zoned, TRUE[~LATE], description(point("Spd80m"), clocks=[{"offset_from_utc_hrs": -5}]))
    assert list(result.evidence.series.values.index) == list(
        TRUE.index.tz_localize("UTC") + pd.Timedelta(hours=5)
    )


def test_a_clock_that_changes_is_followed():
    clocks = [{"offset_from_utc_hrs": 0, "date_to": CHANGE}, {"offset_from_utc_hrs": 2, "date_from": CHANGE}]
    times = merged(TRUE, description(point("Spd80m"), clocks=clocks)).evidence.series.values.index
    assert times.is_unique and (times[0].hour, times[-1].hour, len(times)) == (0, 21, len(TRUE) - 2)


def test_a_description_with_a_unit_makes_a_sensor_of_an_unknown_column():
    described = description(point("X7", 2, kind="air_temperature", measurement_units_id="deg_F"))
    result = merged(TRUE.assign(X7=41.0), described)
    assert_allclose(column(result, "X7"), 5)
    assert result.evidence.series.channels[-1].kind == "temperature"


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_the_later_of_two_descriptions_holds(order):
    versions = (
        description(point("Spd80m", 70), date="2021-01-01"),
        description(point("Spd80m", 81), date="2021-06-01"),
    )
    result = merged(TRUE, *(versions[index] for index in order))
    assert result.evidence.series.channels[0].height_m == 81 and not result.findings
