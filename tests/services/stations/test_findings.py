import pytest

from tests.analysis.quality.setups.helpers import logged, mast, nrg
from tests.store.helpers import assess, put
from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.assessment.planning import pending
from windsite.services.assessment.sites import site
from windsite.services.intake.files import withdraw_file
from windsite.services.library.settings import save_settings
from windsite.services.stations.findings import judge, list_findings, reopen

TRUE = mast()
WRONG = TRUE.assign(Spd80m=logged(TRUE.Spd80m, 0.84))
FILES = nrg(TRUE[:1000]), nrg(WRONG[1000:1800], {"Spd80m": 0.84}), nrg(WRONG[1800:], {"Spd80m": 0.84})


def top_ms(store):
    assess(store)
    return site(store, "mast").fit.quality.clean_mean_speed_ms


@pytest.mark.slow
def test_a_verdict_makes_the_fit_stale_lasts_through_later_data_and_can_be_withdrawn(store):
    save_settings(store, {"assessment": {"compare_max_kw": 100}})
    put(store, FILES[0], "a.txt")
    put(store, FILES[1], "b.txt")
    assert top_ms(store) == pytest.approx(TRUE.Spd80m[:1800].mean(), rel=1e-3)
    [listed] = list_findings(store, "mast")
    number = listed.finding.id
    for wrong, error in (((number, "overruled", " "), UsageError), (("nope", "accepted"), NotFoundError)):
        with pytest.raises(error):
            judge(store, "mast", *wrong)
    judge(store, "mast", number, "accepted")
    judge(store, "mast", number, "overruled", "A new cup")
    assert [work.stage for work in pending(store)] == ["fit"]
    assert [(j.finding.verdict, j.reason) for j in list_findings(store, "mast")] == [
        ("overruled", "A new cup")
    ]

    put(store, FILES[2], "c.txt")
    assert top_ms(store) == pytest.approx(
        WRONG.Spd80m.mask(TRUE.index < TRUE.index[1000], TRUE.Spd80m).mean(), rel=1e-3
    )
    reopen(store, "mast", number)
    assert top_ms(store) == pytest.approx(TRUE.Spd80m.mean(), rel=1e-3)

    judge(store, "mast", number, "accepted")
    withdraw_file(store, "a.txt")
    assess(store)
    assert [(j.finding.id, j.current) for j in list_findings(store, "mast")] == [(number, False)]
    reopen(store, "mast", number)
    assert not list_findings(store, "mast")
