import pytest

from tests.analysis.farm.helpers import table
from tests.analysis.helpers import assess
from windsite.analysis.ranking.headline import headline
from windsite.analysis.yields.turbine_choice import comparisons
from windsite.domain.settings import YieldSettings
from windsite.readers import read_file
from windsite.readers.catalogue import builtin_turbines
from windsite.science.turbine_physics import doubts

CATALOGUE = builtin_turbines()


def site(**settings):
    return assess(read_file(table(), "plain.tab").stations[0], **settings)


@pytest.mark.parametrize("offshore", [False, True])
def test_only_sound_turbines_for_the_place_are_compared(offshore):
    compared = comparisons(list(CATALOGUE.values()), YieldSettings(compare_max_kw=20_000), offshore)
    assert {(turbine.offshore, doubts(turbine)) for turbine, _ in compared} == {(offshore, ())}


def test_a_doubtful_curve_is_usable_by_name_and_warns_everywhere():
    done = site(turbines=("E-101/3050",), compare_min_kw=3050, compare_max_kw=3050)
    (warning,) = done.yields.turbines[0].warnings
    assert "Betz" in warning and warning in done.warnings and headline(done).turbine_warning == warning
    assert done.yields.recommended is None and "doubtful" in done.omitted["recommended"]


def test_a_product_is_recommended_before_a_cheaper_design():
    done = assess(read_file(table(scale_ms=7.0), "plain.tab").stations[0]).yields
    cheapest_product = next(each for each in done.candidates if not each.reference_design)
    assert done.candidates[0].reference_design and done.recommended.turbine == cheapest_product.turbine


def test_a_recommended_design_is_called_one():
    done = site(compare_min_kw=8100, compare_max_kw=20_000)
    assert done.yields.recommended.turbine == "Reference-NREL-8.3MW-196"
    assert any("reference design, not a product" in each for each in done.assumptions)
