"""The fault is a logger slope that was put into made-up files."""

from tests.services.stations.test_findings import FILES
from tests.store.helpers import assess, put
from windsite.services.alerts.listing import list_alerts
from windsite.services.alerts.raising import update_alerts
from windsite.services.library.settings import save_settings
from windsite.services.stations.findings import judge, list_findings


def finding_alerts(store):
    assess(store)
    update_alerts(store)
    return [(alert.id, alert.message) for alert in list_alerts(store) if alert.kind == "finding"]


def test_a_finding_raises_one_alert_that_lasts_through_later_data_until_its_verdict(lite):
    save_settings(lite, {"assessment": {"compare_max_kw": 100}})
    put(lite, FILES[0], "a.txt")
    assert finding_alerts(lite) == []
    put(lite, FILES[1], "b.txt")
    [raised] = finding_alerts(lite)
    [listed] = list_findings(lite, "mast")
    assert raised[1] == listed.finding.message
    put(lite, FILES[2], "c.txt")
    assert finding_alerts(lite) == [raised]
    judge(lite, "mast", listed.finding.id, "accepted")
    assert finding_alerts(lite) == []
