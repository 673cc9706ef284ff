"""Turbulence, extreme wind and class, against closed forms, SciPy and IEC 61400-1's own table."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from tests.analysis.quality.helpers import DAY, cleaned, frame, rayleigh
from windsite.analysis.fit.extremes import estimate_extreme
from windsite.analysis.fit.turbulence import describe_turbulence
from windsite.analysis.yields.suitability import class_warning, meets, site_class
from windsite.domain.errors import UnsupportedError
from windsite.science import extremes, iec
from windsite.science.sampling import ten_minute_records

YEAR = 8766


def turbulent(reference, step_s=600):
    """A site whose σ is exactly the standard's curve for a reference intensity."""
    speeds, directions = rayleigh(np.random.default_rng(0), 100 * DAY, 20, c_ms=10)
    speeds = speeds.round()
    values = frame(step_s, Spd80m=speeds, Spd80mStd=reference * (0.75 * speeds + 5.6), Dir78m=directions)
    return cleaned(values, qc=False)


@pytest.mark.parametrize(
    ("reference", "category"), [(0.11, "C"), (0.13, "B"), (0.159, "A"), (0.161, "A+"), (0.19, "S")]
)
def test_the_category_is_the_mildest_curve_above_the_site(reference, category):
    turbulence = describe_turbulence(turbulent(reference))
    assert turbulence.category == category
    assert turbulence.representative_at_15_ms == pytest.approx(reference * 16.85 / 15)
    at_15 = [item.speed_ms for item in turbulence.by_speed].index(15)
    assert turbulence.iec_curves["A"][at_15] == pytest.approx(0.1797, abs=1e-4)
    assert [item.sector_deg for item in turbulence.by_sector] == list(range(0, 360, 30))


def test_minutes_pool_into_the_ten_minute_deviation_of_their_samples():
    samples = np.random.default_rng(0).normal(8, 1, (30, 60)) + np.arange(30)[:, None] / 5
    _, means, stds = ten_minute_records(60.0 * np.arange(30), 60, samples.mean(axis=1), samples.std(axis=1))
    assert means == pytest.approx(samples.reshape(3, -1).mean(axis=1))
    assert stds == pytest.approx(samples.reshape(3, -1).std(axis=1))


def test_turbulence_is_refused_without_a_deviation_or_with_long_means():
    with pytest.raises(UnsupportedError, match="not recorded"):
        describe_turbulence(cleaned(frame(Spd80m=[4, 5, 6])))
    with pytest.raises(UnsupportedError, match="longer means"):
        describe_turbulence(turbulent(0.12, step_s=86400))


def test_annual_maxima_recover_scipys_quantile_even_from_gappy_years():
    law, rng = stats.gumbel_r(25, 3), np.random.default_rng(0)
    maxima = law.rvs(20000, random_state=rng)
    assert extremes.from_annual_maxima(maxima).speed_ms == pytest.approx(law.ppf(0.98), rel=0.005)
    seen = law.ppf(rng.uniform(size=20000) ** (1 / 0.8))
    assert extremes.from_annual_maxima(seen, coverage=0.8).speed_ms == pytest.approx(law.ppf(0.98), rel=0.005)


def covers(levels, truth):
    return np.mean([level.low_ms <= truth <= level.high_ms for level in levels])


@pytest.mark.parametrize("years", [10, 30])
def test_the_interval_of_annual_maxima_covers_the_truth_nine_times_in_ten(years):
    law = stats.gumbel_r(25, 3)
    samples = law.rvs((1000, years), random_state=np.random.default_rng(0))
    assert 0.86 < covers(map(extremes.from_annual_maxima, samples), law.ppf(0.98)) < 0.94


@pytest.mark.parametrize("years", [1, 5])
def test_the_interval_of_storms_covers_the_truth_nine_times_in_ten(years):
    """With 100 Rayleigh storms a year, the yearly maximum has the distribution F(v)¹⁰⁰."""
    law = stats.weibull_min(2, scale=12)
    storms = np.sort(law.rvs((1000, 100 * years), random_state=np.random.default_rng(0)))
    levels = [extremes.from_storms(row[-max(20, 10 * years) - 1 :], years) for row in storms]
    truth = law.ppf(0.98 ** (1 / 100))
    assert 0.86 < covers(levels, truth) < 0.94
    assert np.mean([level.speed_ms for level in levels]) == pytest.approx(truth, rel=0.015)


def test_one_storm_gives_one_peak():
    speeds = np.ones(30 * 24)
    speeds[[100, 130, 400, 424]] = 20, 22, 18, 18
    assert extremes.storm_peaks_ms(3600.0 * np.arange(speeds.size), speeds, 2).tolist() == [22, 18]


@pytest.fixture(scope="module")
def hourly():
    return frame(3600, Spd80m=rayleigh(np.random.default_rng(0), 30 * YEAR, 24)[0])


def test_a_short_record_agrees_with_the_long_one(hourly):
    long, short = (estimate_extreme(cleaned(values, qc=False)) for values in (hourly, hourly[: 3 * YEAR]))
    assert (long.method, short.method) == ("annual maxima", "independent storms")
    assert short.low_ms < long.high_ms and long.low_ms < short.high_ms
    assert long.peaks_ms[0] == pytest.approx(1.06 * hourly["Spd80m"].max())
    assert long.peak_return_years[0] == pytest.approx(30.12 / 0.56)


def test_an_extreme_is_refused_with_the_reason(hourly):
    years = hourly[: 3 * YEAR]
    cases = {
        "200 days": cleaned(years[: 200 * 24]),
        "every month": cleaned(years[years.index.month > 2]),
        "typical year": cleaned(years[:8760], typical_year=True),
        "six hours": cleaned(years.resample("D").mean()),
        "ceiling": cleaned(years.clip(upper=15), qc=False),
    }
    for reason, clean in cases.items():
        with pytest.raises(UnsupportedError, match=reason):
            estimate_extreme(clean)


def site(mean_ms, extreme_ms=None, reference=None, ratio=1.0):
    fit = SimpleNamespace(
        extreme=extreme_ms and SimpleNamespace(speed_50_year_ms=extreme_ms),
        turbulence=reference and describe_turbulence(turbulent(reference)),
    )
    return site_class(fit, 100.0, mean_ms, ratio)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((7.5,), "III"),
        ((7.6,), "II"),
        ((8.6,), "I"),
        ((10.1,), "S"),
        ((6.0, 43.0), "I"),
        ((6.0, 36.0, None, 1.1), "II"),
        ((8.0, 30.0, 0.145), "IIA"),
        ((8.0, 30.0, 0.145, 1.2), "IIB"),
        ((6.0, 30.0, 0.2), "S"),
    ],
)
def test_the_site_class(arguments, name):
    assert site(*arguments).name == name


def test_a_class_without_an_extreme_says_so():
    assert any("0.2 Vref" in line for line in site(7.0).basis)


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        ("IEC/EN IA; IEC/EN IIA", "IA IIA"),
        ("IIIa", "IIIA"),
        ("Iia", "IIA"),
        ("IEC 3", "III"),
        ("IEC-2B", "IIB"),
        ("IEC SA", ""),
        ("IEC IIA/IEC S", "IIA"),
        ("IEC Ib/ IEC S", "IB"),
        ("IEC lla +", "IIA"),
        ("IEC IA+", "IA+"),
        ("IEC IV", "IV"),
        ("IEC II (GL-TK 1 & GL-TK S)", "II"),
        ("DIBt WZ 2, IEC 61400-1 ed. 3 class III B", "IIIB"),
        ("unknown in 2021", ""),
    ],
)
def test_classes_in_free_text(text, classes):
    assert [wind + (category or "") for wind, category in iec.listed_classes(text)] == classes.split()


@pytest.mark.parametrize(
    ("text", "verdict", "cause"),
    [
        ("IEC IIIA; IEC IIA", True, None),
        ("IEC 1", True, None),
        ("IEC IIIA/IEC S", False, "windier"),
        ("IEC Ib", False, "more turbulent"),
        ("IEC S", None, None),
        (None, None, None),
    ],
)
def test_a_turbine_against_a_class_iia_site(text, verdict, cause):
    two_a = site(8.0, 30.0, 0.15)
    assert meets(two_a, text) is verdict
    warning = class_warning(two_a, text)
    assert cause in warning if cause else warning is None
    assert meets(None, text) is None
