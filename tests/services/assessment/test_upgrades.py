"""An upgrade is played by raising the version and changing what the extrapolate stage computes."""

import pytest

from tests.store.helpers import assess, put, statistics
from windsite.analysis.extrapolate import stage
from windsite.analysis.ranking import headline
from windsite.services.alerts.listing import list_alerts
from windsite.services.alerts.raising import update_alerts
from windsite.services.assessment import planning, ranking, sites


@pytest.fixture
def upgrade(lite, monkeypatch):
    put(lite, b"station,height_m,weibull_k,weibull_c_ms\nLow,10,2,5\n", "low.csv")
    put(lite, statistics(Level=7))
    assess(lite)
    ranking.record_ranking(lite)
    update_alerts(lite)
    original = stage.extrapolate_site

    def rougher(fit, settings):
        low = fit.measured.height_m < 60
        return original(fit, settings.model_copy(update={"roughness_m": 1.0}) if low else settings)

    monkeypatch.setattr(stage, "extrapolate_site", rougher)
    for module in (planning, headline):
        monkeypatch.setattr(module, "__version__", "9.0.0")

    def run():
        lite._cache = (-1, {})  # A new version is a new process.
        assess(lite)
        ranking.record_ranking(lite)
        update_alerts(lite)

    return run


def notes(store, station):
    return [point.note for point in sites.history(store, station) if point.note]


def test_the_history_and_an_alert_say_that_the_software_moved_the_figures(lite, upgrade):
    upgrade()
    (note,) = notes(lite, "Low")
    assert "to 9.0.0 moved the mean speed from" in note and "software did this, not the wind" in note
    assert notes(lite, "Level") == []
    alerts = {alert.kind: alert.message for alert in list_alerts(lite)}
    assert alerts["upgrade"] == note and "upgrade" in alerts["group"]


def test_the_software_is_not_blamed_alone_where_data_came_too(lite, upgrade):
    put(lite, b"station,height_m,weibull_k,weibull_c_ms\nLow,10,2,6\n", "new.csv", replace=True)
    upgrade()
    assert "either may have moved" in notes(lite, "Low")[0]
