from datetime import datetime

import pytest

from tests.store.helpers import assess, csv, dump, put, statistics, wind
from windsite.domain.errors import InputError, NotFoundError, UsageError
from windsite.domain.evidence import Correction, FlagPeriod
from windsite.services import maintenance
from windsite.services.assessment import planning, stages
from windsite.services.assessment.planning import Planner, pending
from windsite.services.assessment.ranking import portfolio, record_ranking, updating
from windsite.services.assessment.sites import history, site
from windsite.services.intake.turbines import add_turbines
from windsite.services.library import turbines
from windsite.services.library.portfolios import add_to_portfolio
from windsite.services.library.settings import save_settings
from windsite.services.stations import adjustments
from windsite.services.stations.managing import StationChange, change_station, find_station, remove_station
from windsite.store import stations

TURBINE = b"name,rated_power_kw,hub_height_m,cut_in_ms,rated_speed_ms,cut_out_ms\nMine,%d,50,3,13,20\n"


def _due(store):
    return {work.name: work.stage for work in pending(store)}


def _set(store, station, **settings):
    change_station(store, station, StationChange(settings=settings))


def test_each_change_reruns_only_what_it_affects(store):
    put(store, statistics(A=7, B=8))
    assert _due(store) == {"A": "fit", "B": "fit"}
    assess(store)
    save_settings(store, {"report": {"title": "Ours"}})
    change_station(store, "A", StationChange(add_tags=("coast",)))
    assert _due(store) == {}
    add_turbines(store, TURBINE % 600, "mine.csv")
    assert _due(store) == {"A": "yield", "B": "yield"}
    _set(store, "A", roughness_m=0.3)
    assert _due(store) == {"A": "extrapolate", "B": "yield"}
    change_station(store, "B", StationChange(elevation_m=900))
    assert _due(store) == {"A": "extrapolate", "B": "fit"}


def test_a_new_version_reruns_everything(lite, monkeypatch):
    put(lite, statistics(A=7))
    assess(lite)
    monkeypatch.setattr(planning, "__version__", "99")
    assert _due(lite) == {"A": "fit"}


def test_a_changed_turbine_changes_the_yield_and_one_in_use_stays(lite):
    put(lite, statistics(A=7))
    with pytest.raises(UsageError, match="no turbine 'Mine'"):
        _set(lite, "A", turbines=["Mine"])
    gross = []
    for rating_kw in (600, 300):
        add_turbines(lite, TURBINE % rating_kw, "mine.csv")
        _set(lite, "A", turbines=["mine"])
        assess(lite)
        gross.append(site(lite, "A").standing.gross_mwh)
    assert gross[1] == pytest.approx(gross[0] / 2)
    with pytest.raises(UsageError, match="used by station 'A'"):
        turbines.remove_turbine(lite, "Mine")


def test_going_back_to_earlier_settings_brings_back_the_earlier_result(store):
    put(store, statistics(A=7))
    assess(store)
    first = site(store, "A")
    _set(store, "A", losses={"wakes": 0.1})
    assert updating(store) == ["A"] and "out of date" in site(store, "A").warnings[0]
    assert site(store, "A").settings.losses.wakes == 0
    assess(store)
    assert site(store, "A").standing.p50_mwh == pytest.approx(0.9 * first.standing.p50_mwh)
    change_station(store, "A", StationChange(unset=("losses.wakes",)))
    assess(store)
    assert site(store, "A").yields == first.yields and site(store, "A").warnings == first.warnings
    assert len(dump(store)["results"]) == 4


def test_a_slow_computation_never_becomes_current(store, monkeypatch):
    [station_id] = put(store, statistics(A=7)).stations.values()
    compute = stages._compute

    def overtaken(inputs):
        put(store, statistics(A=9), "new.csv", replace=True)
        return compute(inputs)

    monkeypatch.setattr(stages, "_compute", overtaken)
    assert stages.run_stage(store, station_id, "fit") == "superseded"
    assert dump(store)["results"] == []


def test_a_guard_can_prevent_the_commit_and_stages_keep_their_order(store):
    def lose_lease(tx):
        raise TimeoutError

    [station_id] = put(store, statistics(A=7)).stations.values()
    with pytest.raises(TimeoutError):
        stages.run_stage(store, station_id, "fit", lose_lease)
    order = ("yield", "fit", "fit", "extrapolate")
    assert [stages.run_stage(store, station_id, s) for s in order] == ["skipped", "done", "skipped", "done"]


def test_a_station_that_cannot_be_assessed_leaves_the_ranking_and_can_return(store):
    put(store, wind())
    assess(store)
    number = adjustments.add_flag(store, "mast", FlagPeriod("All", datetime(2020, 1, 1), None, "ice"))
    assess(store)
    assert portfolio(store).sites == [] and "waiting" not in portfolio(store).unranked[0].reason
    assert _due(store) == {}
    with pytest.raises(InputError, match="no results"):
        site(store, "mast")
    adjustments.remove_adjustment(store, "mast", "flags", number)
    assess(store)
    assert site(store, "mast").standing.rank == 1 and len(dump(store)["results"]) == 3


def test_an_unforeseen_fault_spares_the_others_and_is_tried_again(lite, monkeypatch):
    put(lite, statistics(A=7, B=8))
    fit = stages._fit
    with monkeypatch.context() as patch:
        patch.setattr(
            stages, "_fit", lambda inputs: 1 / 0 if inputs.plan.station.name == "A" else fit(inputs)
        )
        assess(lite)
    assert [s.name for s in portfolio(lite).sites] == ["B"] and "fault" in portfolio(lite).unranked[0].reason
    assess(lite)
    assert len(portfolio(lite).sites) == 2


def test_a_correction_applies_once_and_bad_ones_are_refused(lite):
    put(lite, wind())
    for _ in range(2):
        adjustments.add_correction(lite, "mast", Correction("Spd80m", slope=1.1))
    assess(lite)
    assert site(lite, "mast").fit.measured.mean_speed_ms == pytest.approx(1.1 * wind().Spd80m.mean())
    backwards = Correction("Spd80m", 1.1, 0, datetime(2021, 2, 1), datetime(2021, 1, 1))
    for wrong in (Correction("Spd99m", 1.1), Correction("Spd80m", float("nan")), backwards):
        with pytest.raises(UsageError):
            adjustments.add_correction(lite, "mast", wrong)


def test_references_are_the_nearest_four_unless_named_and_are_not_ranked(store):
    def candidates():
        with store.read() as tx:
            return list(Planner(tx).plan(stations.find(tx, "mast")).references)

    put(store, csv(wind(), "Latitude: 36\nLongitude: 9\n"))
    for name, north in {"far": 1.4, "c": 0.3, "a": 0.1, "b": -0.2}.items():  # a degree is 111 km
        put(store, csv(wind(), f"Latitude: {36 + north}\nLongitude: 9\n"), f"{name}.csv", reference=True)
    put(store, wind(), "nowhere.csv", reference=True)
    put(store, wind(), "nowhere else.csv", reference=True)
    assert candidates() == ["a", "b", "c", "nowhere"]
    _set(store, "mast", references=["FAR"])
    assert candidates() == ["far"]
    assess(store)
    assert [s.name for s in portfolio(store).sites] == ["mast"] and not portfolio(store).unranked
    put(store, wind("2021-06-01"), "a.csv")
    assert _due(store) == {}
    put(store, wind("2021-06-01"), "far.csv")
    assert _due(store) == {"mast": "fit"}
    with pytest.raises(UsageError, match="reference of station 'mast'"):
        remove_station(store, "far")


def test_named_portfolios_have_their_own_ranks(store, database_url):
    put(store, statistics(A=7, B=8, C=9))
    assess(store)
    add_to_portfolio(store, "The South", ["A", "B"])
    assert [(s.rank, s.name) for s in portfolio(store, "the-south").sites] == [(1, "B"), (2, "A")]
    assert (site(store, "B").standing.rank, site(store, "B", "The South").ranked_sites) == (2, 2)
    with pytest.raises(NotFoundError):
        site(store, "C", "The South")
    assert portfolio(store) is portfolio(store)
    with type(store)(database_url) as other_process:
        remove_station(other_process, "B")
    assert [s.name for s in portfolio(store, "The South").sites] == ["A"]


def test_history_grows_only_with_change_and_outlives_pruning(store):
    put(store, statistics(A=7, B=8))
    assess(store)
    assert (record_ranking(store), record_ranking(store)) == (2, 0)
    put(store, statistics(A=12), "new.csv", replace=True)
    assert stages.run_stage(store, find_station(store, "A").id, "fit") == "done"
    assert maintenance.prune(store, 0) == 0  # The ranking still shows the earlier fit.
    assess(store)
    assert record_ranking(store) == 2
    assert (maintenance.prune(store), maintenance.prune(store, 1), maintenance.prune(store, 0)) == (0, 0, 3)
    assert [point.rank for point in history(store, "A")] == [2, 1]
    assert site(store, "A").standing.rank == 1


def test_shared_settings_may_not_clash_with_a_stations_own(lite):
    put(lite, statistics(A=7))
    _set(lite, "A", compare_min_kw=3000)
    before = dump(lite)
    with pytest.raises(UsageError, match="station 'A'"):
        save_settings(lite, {"assessment": {"compare_max_kw": 100}})
    with pytest.raises(UsageError, match=r"losses\.wake"):
        _set(lite, "A", losses={"wake": 0.1})
    assert dump(lite) == before
