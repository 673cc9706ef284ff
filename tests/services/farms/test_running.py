"""Farms stay current, in this process and through the workers."""

import pytest
from pytest import approx

from tests.analysis.farm.helpers import TURBINE, table
from tests.services.cluster import wait_for
from tests.services.driving import jobs
from tests.store.helpers import assess, dump, put
from windsite.analysis.farm import search, stage
from windsite.domain.errors import InputError, UsageError
from windsite.domain.farms import FarmOptions
from windsite.services.assessment.ranking import portfolio
from windsite.services.assessment.sites import site
from windsite.services.connection import open_store
from windsite.services.farms import listing
from windsite.services.farms.defining import FarmRequest, Upload, add_farm, move_turbine, remove_farm
from windsite.services.farms.running import run_farm
from windsite.services.farms.stale import stale_farms
from windsite.services.maintenance import backup, restore
from windsite.services.stations.managing import StationChange, change_station, remove_station
from windsite.services.worker.clock import work_here

PAIR = Upload("pair.csv", b"x_m,y_m\n0,0\n650,0\n")
SQUARE = [(0, 0), (900, 0), (900, 900), (0, 900)]


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    for name, value in {"_SPOTS": 200, "_MOVES_EACH": 50, "_MOST_STARTS": 1}.items():
        monkeypatch.setattr(search, name, value)


def wind(store, **given):
    put(store, table(**given), "plain.tab", station="Plain", replace=True)
    assess(store)


def add(store, name="Pair", here=True, count=None, **request):
    request = request if count else {"layout": PAIR} | request
    options = FarmOptions(turbine=TURBINE, count=count)
    return add_farm(store, FarmRequest(name=name, site="Plain", options=options, **request), here)


@pytest.mark.slow
def test_new_wind_moves_the_yield_and_never_the_layout(store):
    wind(store)
    first = add(store, count=3, corners=SQUARE)
    wind(store, shares=(100,) + (0,) * 11, scale_ms=8.0)
    assert listing.farm(store, "Pair").stale and "out of date" in portfolio(store).sites[0].farm_warning
    work_here(store)
    second = listing.farm(store, "Pair")
    assert not second.stale and second.plan == first.plan and second.result.p50_mwh < first.result.p50_mwh
    assert [point.cause for point in second.history] == ["added", "site"]
    row = portfolio(store).sites[0]
    assert (row.farm_capacity_mw, row.farm_p50_mwh) == approx((3 * 3.37, second.result.p50_mwh))
    assert site(store, "Plain").farms == [second] and not stale_farms(store)


def test_wakes_are_kept_while_the_climate_stands(lite, monkeypatch):
    wind(lite)
    first = add(lite)
    monkeypatch.setattr(stage, "compute_flow", pytest.fail)
    for settings, points in ({"compare_max_kw": 4000}, 1), ({"losses": {"curtailment": 0.5}}, 2):
        change_station(lite, "Plain", StationChange(settings=settings))
        work_here(lite)
        found = listing.farm(lite, "Pair")
        assert not found.stale and len(found.history) == points
    assert found.result.p50_mwh == approx(first.result.p50_mwh / 2)


def test_a_queued_farm_waits_and_shows_its_progress(lite):
    wind(lite)
    waiting = add(lite, here=False)
    assert waiting.result is None and waiting.document()["p50_mwh"] is None
    assert [job.state for job in jobs(lite, "farm")] == ["queued"]
    seen = []
    assert run_farm(lite, 1, watch=lambda _: seen.append(listing.farm(lite, "Pair").progress)) == "done"
    assert 0 < seen[-1] <= 1 and listing.farm(lite, "Pair").progress is None
    assert run_farm(lite, 1) == "skipped"


@pytest.mark.slow
def test_a_result_never_lands_on_a_plan_that_has_changed(lite):
    wind(lite)
    add(lite, here=False)
    assert run_farm(lite, 1, watch=lambda _: move_turbine(lite, "Pair", "T2", 0, 700, False)) == "superseded"
    work_here(lite)
    assert listing.farm(lite, "Pair").result.wake_loss == approx(0, abs=1e-6)


@pytest.mark.slow
def test_a_farm_that_can_no_longer_be_built_loses_its_figures(lite):
    wind(lite)
    add(lite)
    change_station(lite, "Plain", StationChange(settings={"hub_height_m": 50}))
    work_here(lite)
    assert "hit the ground" in listing.farm(lite, "Pair").refusal and portfolio(lite).sites[0].farm is None


@pytest.mark.parametrize("here", [True, False])
@pytest.mark.slow
def test_what_is_refused_stores_nothing(lite, here):
    wind(lite)
    add(lite, here=False)
    before = dump(lite)
    with pytest.raises(InputError, match="too small"):
        add(lite, "Crowd", here, count=40, corners=SQUARE)
    with pytest.raises(InputError, match="overlap"):
        move_turbine(lite, "Pair", "T2", 100, 0, here)
    with pytest.raises(UsageError, match="--replace"):
        add(lite, here=here)
    assert dump(lite) == before


@pytest.mark.slow
def test_farms_are_backed_up_and_go_with_their_station(store, tmp_path):
    wind(store)
    kept, _ = add(store), add(store, "Other", here=False)
    remove_farm(store, "Other")
    backup(store, tmp_path / "copy.db")
    with open_store(f"sqlite:///{tmp_path / 'restored.db'}") as restored:
        restore(restored, tmp_path / "copy.db")
        assert listing.farms(restored) == [kept]
    remove_station(store, "Plain")
    assert not any(rows for name, rows in dump(store).items() if name.startswith("farm"))


def test_a_worker_computes_a_farm_and_keeps_it_current(postgres_url, cluster, setenv, windsite, tmp_path):
    setenv(DATABASE_URL=postgres_url)
    with open_store(postgres_url) as store:
        cluster.redis(), cluster.worker()
        wind(store)
        assert add(store, here=False).result is None
        wait_for(lambda: listing.farm(store, "Pair").result, "the farm")
        windsite("stations", "set", "Plain", "--hub-height", "130")
        wait_for(lambda: listing.farm(store, "Pair").result.hub_height_m == 130, "the taller farm")
        assert {job.state for job in jobs(store, "farm")} <= {"done", "running"}
