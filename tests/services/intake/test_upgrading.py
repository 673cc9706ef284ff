import pytest

from tests.analysis.quality.setups.helpers import applied, description, done, mast, point
from tests.store.helpers import dump
from windsite.services.intake.upgrading import catch_up
from windsite.store import stations

GAINED = {"setups", "clocks", "spells", "with_setups"}


@pytest.mark.parametrize("described_first", [True, False])
def test_a_station_stored_without_set_ups_gains_them_once_and_keeps_its_values(store, described_first):
    described = description(
        point("Spd80m", slope=0.8, certificate={"slope": 0.765}, measurement_units_id="knots")
    )
    applied(store, mast(days=5), *[described] * described_first)
    with store.write() as tx:
        row = stations.named(tx, "mast")
        row.facts = {key: value for key, value in row.facts.items() if key not in GAINED}
    applied(store, *[described] * (not described_first))
    stored = dump(store)["measurements"]
    catch_up(store, row.id)
    result = applied(store)
    assert done(result) == [("calibration", "corrected")] and dump(store)["measurements"] == stored
    assert result.evidence.series.values.Spd80m.mean() == pytest.approx(
        mast(days=5).Spd80m.mean() * 0.765 / 0.8 * 1852 / 3600
    )
    everything = dump(store)
    catch_up(store, row.id)
    assert dump(store) == everything
