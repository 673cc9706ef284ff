"""Net yield: losses, the yields exceeded with each probability, and what would raise P90."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import hypot, prod, sqrt

from windsite.analysis.uncertainty import MAST, Campaign, campaign_of, campaign_terms, combined, speed_term
from windsite.domain.settings import Losses, Uncertainties, YieldSettings
from windsite.results.decision import Exceedance, Improvement, LossStep, NetYield, UncertaintyTerm
from windsite.results.extrapolate import Shear
from windsite.results.fit import FitResult, Record
from windsite.science.uncertainty import exceeded

HEADLINE_YEARS = 10
_HORIZONS_YEARS = (1, HEADLINE_YEARS, 20)
_CURVE_PERCENTS = (1, 2, 3, *range(5, 100, 5), 97, 98, 99)

# What a reanalysis usually offers beside a mast.
_LIKELY_R2 = 0.7
_LIKELY_REFERENCE_YEARS = 20.0
_LEAST_YEARS_FOR_REFERENCE = 0.25
_LEAST_GAIN_OF_P50 = 0.005


def net_factor(losses: Losses) -> float:
    """The share of gross energy that is left after all losses."""
    return float(prod(1 - fraction for _, fraction in losses))


def speed_shortfall(hub_height_m: float, fit: FitResult, shear: Shear, uncertainties: Uncertainties) -> float:
    """How much weaker the wind is in the headline P90 case: the step over which to take the sensitivity."""
    terms = _Estimate(1.0, 1.0, hub_height_m, uncertainties).terms(
        campaign_of(fit, shear, uncertainties), HEADLINE_YEARS
    )
    return 1 - exceeded(1.0, hypot(*(term.of_speed or 0.0 for term in terms)), 0.9)


def net_yield(
    gross_mwh: float,
    sensitivity: float,
    hub_height_m: float,
    fit: FitResult,
    shear: Shear,
    settings: YieldSettings,
    further: tuple[UncertaintyTerm, ...] = (),
) -> NetYield:
    """The net yield of a turbine whose energy goes as speed^`sensitivity`. A farm has `further` terms."""
    p50_mwh = gross_mwh * net_factor(settings.losses)
    estimate = _Estimate(p50_mwh, sensitivity, hub_height_m, settings.uncertainties, further)
    campaign = campaign_of(fit, shear, settings.uncertainties)
    terms = estimate.terms(campaign, HEADLINE_YEARS)
    total = combined(terms)
    return NetYield(
        gross_mwh=gross_mwh,
        p50_mwh=p50_mwh,
        p90_mwh=exceeded(p50_mwh, total, 0.9),
        years=HEADLINE_YEARS,
        sensitivity=sensitivity,
        losses=list(_loss_steps(gross_mwh, settings.losses)),
        terms=terms,
        largest_term=max(terms, key=lambda term: (term.of_energy, term.of_speed or 0.0)).name,
        exceedance=[estimate.exceedance(campaign, years) for years in _HORIZONS_YEARS],
        curve=[(percent / 100, exceeded(p50_mwh, total, percent / 100)) for percent in _CURVE_PERCENTS],
        improvements=_improvements(estimate, campaign, fit.record),
    )


@dataclass(frozen=True)
class _Estimate:
    """A P50, whose spread depends on the campaign behind it."""

    p50_mwh: float
    sensitivity: float
    hub_height_m: float
    uncertainties: Uncertainties
    further: tuple[UncertaintyTerm, ...] = ()

    def terms(self, campaign: Campaign, years: int) -> list[UncertaintyTerm]:
        given = self.uncertainties
        future = campaign.interannual / sqrt(years), f"the wind of the next {years} years is not the average"
        direct = [
            ("Power curve", given.power_curve, "the turbine may not follow its stated curve"),
            ("Losses", given.losses, "the losses are estimates"),
        ]
        return [
            *campaign_terms(campaign, self.hub_height_m, given, self.sensitivity),
            speed_term("Year-to-year variation", *future, self.sensitivity),
            *(
                UncertaintyTerm(name=name, of_speed=None, of_energy=share, basis=basis)
                for name, share, basis in direct
                if share
            ),
            *self.further,
        ]

    def exceedance(self, campaign: Campaign, years: int) -> Exceedance:
        total = combined(self.terms(campaign, years))
        p75, p90, p99 = (exceeded(self.p50_mwh, total, probability) for probability in (0.75, 0.9, 0.99))
        return Exceedance(
            years=years, uncertainty=total, p50_mwh=self.p50_mwh, p75_mwh=p75, p90_mwh=p90, p99_mwh=p99
        )


def _loss_steps(gross_mwh: float, losses: Losses) -> Iterator[LossStep]:
    """Each loss acts on what the earlier ones leave, so the steps add up to gross less P50."""
    left_mwh = gross_mwh
    for key, fraction in losses:
        yield LossStep(
            name=key.replace("_", " ").capitalize(), fraction=fraction, lost_mwh=left_mwh * fraction
        )
        left_mwh *= 1 - fraction


def _improvements(estimate: _Estimate, campaign: Campaign, record: Record) -> list[Improvement]:
    """The steps that would raise P90 noticeably if P50 stayed as it is, best first."""
    now_mwh = estimate.exceedance(campaign, HEADLINE_YEARS).p90_mwh
    found = []
    for action, better in _steps(campaign, record, estimate):
        p90_mwh = estimate.exceedance(better, HEADLINE_YEARS).p90_mwh
        if p90_mwh - now_mwh > _LEAST_GAIN_OF_P50 * estimate.p50_mwh:
            gain = p90_mwh / now_mwh - 1 if now_mwh else None
            found.append(Improvement(action=action, p90_mwh=p90_mwh, gain=gain))
    return sorted(found, key=lambda step: -step.p90_mwh)


def _steps(campaign: Campaign, record: Record, estimate: _Estimate) -> Iterator[tuple[str, Campaign]]:
    dated = record.evidence == "series" and not record.typical_year
    if dated and record.origin != "model":
        yield "Measure for another year", replace(campaign, years=campaign.years + 1, missing_months=())
    if dated and not campaign.r2 and not record.coarse:
        yield from _with_reference(campaign)
    hub_m = estimate.hub_height_m
    at_hub = replace(campaign, heights_m=(*campaign.heights_m, hub_m))
    if record.origin in ("weather_station", "model") or not dated or record.coarse:
        yield f"Measure on the site at {hub_m:g} m for a year", _on_site(at_hub, estimate.uncertainties)
    elif hub_m > max([*campaign.heights_m, *record.lidar_heights_m]):
        yield f"Measure at {hub_m:g} m with a taller mast or a lidar", at_hub


def _on_site(campaign: Campaign, given: Uncertainties) -> Campaign:
    """A year from a new mast, for which a long record that the site already has becomes the reference."""
    if not campaign.r2 and campaign.years >= 2:
        campaign = replace(campaign, r2=_LIKELY_R2, reference_years=campaign.years)
    measurement = MAST if given.measurement is None else campaign.measurement
    return replace(
        campaign, measurement=measurement, years=1.0, missing_months=(), spread_assumed=False, doubts=()
    )


def _with_reference(campaign: Campaign) -> Iterator[tuple[str, Campaign]]:
    if _LEAST_YEARS_FOR_REFERENCE <= campaign.years <= _LIKELY_REFERENCE_YEARS / 2:
        better = replace(campaign, r2=_LIKELY_R2, reference_years=_LIKELY_REFERENCE_YEARS)
        yield "Add a long-term reference that follows the site's wind", better
