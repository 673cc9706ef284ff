"""Whether P90 means what it says: how often a known truth exceeds it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from windsite.analysis.climate.series import long_term_climates, measured_climate
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.extrapolate.rules import choose_shear
from windsite.analysis.fit.measured_shear import series_shear
from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.reference.long_term import correct_long_term
from windsite.analysis.uncertainty import MAST
from windsite.analysis.yields.density import AirDensity
from windsite.analysis.yields.hub import Hub
from windsite.analysis.yields.net import net_factor, net_yield, speed_shortfall
from windsite.domain.evidence import Evidence
from windsite.domain.settings import SiteSettings, Uncertainties
from windsite.readers.catalogue import builtin_turbines
from windsite.results.decision import NetYield
from windsite.results.fit import FitResult, Record
from windsite.science.shear import power_law_ratio
from windsite.validation.campaigns import (
    FUTURE_YEARS,
    MONTHS_MEASURED,
    PAST_YEARS,
    STEP_S,
    World,
    past_times,
    simulate,
)
from windsite.validation.inputs import TURBINE, mast_of
from windsite.validation.section import Row, Table

_CAMPAIGNS = 300
_SEED = 90
_LOW_M, _TOP_M, _HUB_M = 40.0, 60.0, 100.0
_ALPHA = 0.15
_DEFAULTS = SiteSettings(qc=False)
_WIND_ONLY = SiteSettings(uncertainties=Uncertainties(measurement=0, alpha_measured=0, power_curve=0))


@dataclass(frozen=True)
class _Outcome:
    """The truth as a share of P50, and P90 as one: with the wind's own terms, then with all."""

    truths: tuple[float, float]
    p90s: tuple[float, float]


def calibration() -> list[str | Table]:
    outcomes = [_outcome(number) for number in range(_CAMPAIGNS)]
    return [
        f"Seeded campaigns of {MONTHS_MEASURED[0]} to {MONTHS_MEASURED[-1]} months at {_LOW_M:g} and "
        f"{_TOP_M:g} m, two in three with a reference of {PAST_YEARS} years, give P90 for a {TURBINE} at "
        f"{_HUB_M:g} m. Its mean net yield over the next {FUTURE_YEARS} simulated years must exceed P90 in "
        "85 to 95%. Chance moves that share by about 2 points. The figure on real records is under "
        "Withheld years.",
        Table(
            ("Uncertainty", "Campaigns", "Truth above P90", "Truth above P50", "Mean P90/P50"),
            [_row("All terms", outcomes, 1), _row("Wind terms only", outcomes, 0)],
        ),
        "The wind terms (long-term, missing seasons, year-to-year) meet errors that arise from the simulated "
        "weather: independent years that vary by 4 to 7%, and seasons of up to 25%. Errors of measurement, "
        "shear and power curve are drawn with the sizes that we assume, which tests only how they combine. "
        "The losses, an assumed spread of speeds, the larger terms for stations, models and statistics, "
        "and a changing climate are not tested.",
    ]


def _row(name: str, outcomes: list[_Outcome], index: int) -> Row:
    truths, p90s = np.array([(each.truths[index], each.p90s[index]) for each in outcomes]).T
    share = float(np.mean(truths > p90s))
    cells = name, str(len(outcomes)), f"{share:.1%}", f"{np.mean(truths > 1):.1%}", f"{p90s.mean():.3f}"
    return Row(cells, 0.85 <= share <= 0.95)


def stations(world: World, with_reference: bool) -> tuple[Evidence, list[Evidence]]:
    """The campaign's mast and its references."""
    top_ms = world.past_ms[world.measured]
    levels = {_LOW_M: top_ms * power_law_ratio(_TOP_M, _LOW_M, _ALPHA), _TOP_M: top_ms}
    references = [mast_of(past_times(), STEP_S, {50.0: world.reference_ms})] if with_reference else []
    return mast_of(past_times()[world.measured], STEP_S, levels), references


def yield_inputs(mast: Evidence, references: list[Evidence]) -> FitResult:
    """The parts of the fit stage that a yield depends on. Its descriptive fits would triple the time."""
    clean = clean_series(mast, _DEFAULTS)
    climate, long_term = measured_climate(clean, clean.top, southern=False), None
    record = Record(
        evidence="series",
        origin=mast.info.origin,
        heights_m=[_LOW_M, _TOP_M],
        data_days=len(clean.times) * STEP_S / 86400,
        missing_months=climate.missing_months,
    )
    if references:
        corrected = correct_long_term(clean, {"reference": clean_series(references[0], _DEFAULTS)})
        long_term, months = corrected.summary, corrected.months
        (climate,) = long_term_climates(replace(clean, levels=(clean.top,)), months, southern=False)
    parts: dict[str, Any] = {
        "shear": series_shear(clean),
        "long_term": long_term,
        "climate": [climate.stored()],
    }
    return FitResult.model_construct(record=record, **parts)


def _outcome(number: int) -> _Outcome:
    random = np.random.default_rng([_SEED, number])
    world, turbine = simulate(random), builtin_turbines()[TURBINE]
    fit = yield_inputs(*stations(world, with_reference=number % 3 > 0))
    shear = choose_shear(fit, _DEFAULTS)
    hub = Hub(Profile(fit, shear).at(_HUB_M), AirDensity(fit, None))

    def estimate(settings: SiteSettings) -> NetYield:
        sensitivity = hub.sensitivity(turbine, speed_shortfall(_HUB_M, fit, shear, settings.uncertainties))
        return net_yield(hub.output(turbine).gross_mwh, sensitivity, _HUB_M, fit, shear, settings)

    wind_only, whole = estimate(_WIND_ONLY), estimate(_DEFAULTS)
    given = _DEFAULTS.uncertainties
    cup, alpha, curve = random.normal(0, [MAST[0], given.alpha_measured, given.power_curve])
    erring_mwh = _true_mwh(world, _ALPHA + alpha, 1 + cup) * (1 + curve)
    return _Outcome(
        (_true_mwh(world, _ALPHA, 1.0) / whole.p50_mwh, erring_mwh / whole.p50_mwh),
        (wind_only.p90_mwh / whole.p50_mwh, whole.p90_mwh / whole.p50_mwh),
    )


def _true_mwh(world: World, alpha: float, speed_factor: float) -> float:
    speeds_ms = world.future_ms * power_law_ratio(_TOP_M, _HUB_M, alpha) * speed_factor
    return float(builtin_turbines()[TURBINE].power_kw(speeds_ms).mean()) * 8.76 * net_factor(_DEFAULTS.losses)
