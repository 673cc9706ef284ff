"""The ranking that is kept up to date, against one that is read afresh and one that is derived in full."""

import random

import pytest

from tests.store.helpers import assess, csv, put, statistics, wind
from windsite.services.assessment import planning, ranking, sites
from windsite.services.connection import open_store
from windsite.services.library.settings import save_settings
from windsite.services.stations.managing import StationChange, change_station, list_stations, remove_station


def _changes(store, draw):
    def any_site():
        return draw.choice([each.name for each in list_stations(store) if not each.is_reference])

    def change(**values):
        return lambda: change_station(store, any_site(), StationChange(**values))

    return [
        lambda: put(store, statistics(**{f"S{draw.randrange(10**6)}": draw.choice([5, 7, 9])})),
        lambda: len(ranking.board(store).entries) > 2 and remove_station(store, any_site()),
        lambda: save_settings(store, {"assessment": {"compare_max_kw": draw.choice([500, 600])}}),
        lambda: put(store, csv(wind(periods=draw.randrange(48, 480))), "ref.csv", reference=True),
        change(settings={"roughness_m": 0.3}),
        change(settings={"references": ["ref"]}),
        change(add_tags=("coast",)),
        *[lambda: assess(store)] * 2,
    ]


def test_after_any_changes_the_kept_ranking_is_the_true_one(store, database_url):
    draw = random.Random(4)
    save_settings(store, {"assessment": {"compare_max_kw": 500}})
    put(store, statistics(b=7, B=7, Ä=7))
    put(store, csv(wind()), "ref.csv", reference=True)
    changes = _changes(store, draw)
    for change in [*draw.sample(changes, len(changes)), *draw.sample(changes, len(changes))]:
        change()
        derived = [work for each in list_stations(store) if (work := planning.pending_for(store, each.id))]
        assert planning.pending(store) == derived
        with open_store(database_url) as afresh:
            assert planning.pending(afresh) == derived
            assert ranking.board(store).entries == ranking.board(afresh).entries
            assert ranking.portfolio(store) == ranking.portfolio(afresh)
        ranking.record_ranking(store)
        for site in ranking.portfolio(store).sites:
            assert sites.history(store, site.name)[-1].rank == site.rank


def test_a_change_of_one_station_reads_and_plans_no_other(lite, sqlite_url, monkeypatch):
    put(lite, statistics(A=7, B=8))
    assess(lite)
    planning.pending(lite)
    before = ranking.board(lite)
    change_station(lite, "A", StationChange(add_tags=("coast",)))
    after = ranking.board(lite)
    assert after.entries["b"] is before.entries["b"] and after.entries["a"].place.tags == ["coast"]
    planning.pending(lite)
    monkeypatch.setattr(planning.Planner, "plan", pytest.fail)
    with open_store(sqlite_url) as other_process:
        assert planning.pending(other_process) == []


def test_a_survey_is_saved_once_and_stays_as_it_was(lite, monkeypatch):
    put(lite, statistics(A=7, B=8))
    with lite.read() as tx:
        found = planning.survey(lite, tx)
    planning.pending(lite)
    assert len(found.unsaved) == 2
    monkeypatch.setattr(lite, "write", pytest.fail)
    assert planning.pending(lite) == found.pending
