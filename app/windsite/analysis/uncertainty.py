"""The uncertainty of a site's long-term wind, term by term, from the kind and extent of its evidence."""

from dataclasses import dataclass
from math import hypot, log

from windsite.domain.settings import Uncertainties
from windsite.results.decision import UncertaintyTerm
from windsite.results.extrapolate import Shear
from windsite.results.findings import Finding
from windsite.results.fit import FitResult, LidarProfile, Record
from windsite.science import uncertainty as formulas

DAYS_PER_YEAR = 365.0
USUAL_INTERANNUAL = 0.06
# A standard deviation from fewer years than this is too rough to replace the usual value.
_YEARS_FOR_OWN_INTERANNUAL = 10

MAST = (0.025, "a mast or lidar on the site")
_INSTRUMENTS = {
    "mast": MAST,
    "lidar": MAST,
    "unknown": (0.04, "an instrument of unknown kind and exposure"),
    "weather_station": (0.06, "a weather station, whose exposure and upkeep are unknown"),
    "model": (0.10, "a weather model, not a measurement"),
}
# A lidar that does not see the mast's top gives only a ratio between two instruments. The mast's own
# calibration then drops out and the lidar's comes in, and this much is left for the ground between them.
_BETWEEN_INSTRUMENTS = 0.01
_STATISTICS = (0.06, "published statistics, which cannot be checked")


@dataclass(frozen=True)
class Campaign:
    """What the uncertainty depends on, so that a better campaign can be tried in its place.

    With a reference (`r2` above zero), `years` and `missing_months` are those of the overlap.
    """

    measurement: tuple[float, str]
    interannual: float
    years: float
    length: str
    missing_months: tuple[int, ...]
    heights_m: tuple[float, ...]
    shear_measured: bool
    spread_assumed: bool
    r2: float = 0.0
    reference_years: float = 1.0
    modelled: bool = False
    lidar: LidarProfile | None = None
    doubts: tuple[Finding, ...] = ()


def speed_terms(
    fit: FitResult, shear: Shear, height_m: float, uncertainties: Uncertainties, sensitivity: float
) -> list[UncertaintyTerm]:
    """The uncertainty of the long-term wind at a height, for energy that goes as speed^`sensitivity`."""
    return campaign_terms(campaign_of(fit, shear, uncertainties), height_m, uncertainties, sensitivity)


def combined(terms: list[UncertaintyTerm]) -> float:
    """The terms in quadrature, as a fraction of energy."""
    return hypot(*(term.of_energy for term in terms))


def campaign_of(fit: FitResult, shear: Shear, uncertainties: Uncertainties) -> Campaign:
    record, corrected = fit.record, fit.long_term
    years, length = _length(record)
    return Campaign(
        measurement=_measurement(record, uncertainties),
        interannual=_interannual(fit, uncertainties),
        years=corrected.overlap_years if corrected else years,
        length=length,
        missing_months=tuple(corrected.missing_months if corrected else record.missing_months),
        heights_m=_starting_heights_m(fit),
        shear_measured=shear.method == "measured",
        spread_assumed=record.spread_assumed or record.coarse,
        r2=(corrected.daily_r2 or corrected.r2) if corrected else 0.0,
        modelled=record.origin == "model",
        lidar=fit.lidar if shear.method == "measured" else None,
        doubts=tuple(each for each in fit.findings if each.doubt),
        reference_years=corrected.reference_years if corrected else 1.0,
    )


def campaign_terms(
    campaign: Campaign, height_m: float, uncertainties: Uncertainties, sensitivity: float
) -> list[UncertaintyTerm]:
    """The terms that are not zero for this campaign."""
    terms = [
        speed_term("Measurement", *campaign.measurement, sensitivity),
        speed_term("Long-term wind", *_long_term(campaign), sensitivity),
        speed_term("Missing seasons", *_seasonal(campaign, uncertainties), sensitivity),
        speed_term("Height extrapolation", *_vertical(campaign, height_m, uncertainties), sensitivity),
        speed_term("Changes in the record", *_doubt(campaign.doubts), sensitivity),
    ]
    if campaign.spread_assumed:
        share, basis = formulas.shape_uncertainty(sensitivity), "only mean speeds are known"
        terms.append(UncertaintyTerm(name="Spread of speeds", of_speed=None, of_energy=share, basis=basis))
    return [term for term in terms if term.of_speed or term.of_energy]


def speed_term(name: str, of_speed: float, basis: str, sensitivity: float) -> UncertaintyTerm:
    return UncertaintyTerm(name=name, of_speed=of_speed, of_energy=of_speed * abs(sensitivity), basis=basis)


def _starting_heights_m(fit: FitResult) -> tuple[float, ...]:
    """A height that lacks some of the series' months is never the one that the wind is carried from."""
    if fit.record.evidence != "series":
        return tuple(fit.record.heights_m)
    most = max(len(level.periods) for level in fit.climate)
    return tuple(level.height_m for level in fit.climate if len(level.periods) == most)


def _measurement(record: Record, uncertainties: Uncertainties) -> tuple[float, str]:
    if uncertainties.measurement is not None:
        return uncertainties.measurement, "as set"
    if record.evidence == "statistics":
        return _INSTRUMENTS["model"] if record.origin == "model" else _STATISTICS
    if record.origin == "unknown" and len(record.heights_m) > 1:
        return MAST[0], "several heights, so taken as a mast or lidar on the site"
    return _INSTRUMENTS[record.origin]


def _interannual(fit: FitResult, uncertainties: Uncertainties) -> float:
    if uncertainties.interannual is not None:
        return uncertainties.interannual
    corrected = fit.long_term
    if corrected and len(corrected.yearly_mean_speeds_ms) >= _YEARS_FOR_OWN_INTERANNUAL:
        return corrected.interannual_variation or USUAL_INTERANNUAL
    return USUAL_INTERANNUAL


def _length(record: Record) -> tuple[float, str]:
    if record.typical_year:
        return 1.0, "a typical year, counted as one year because its months were not chosen for their wind"
    if record.evidence == "atlas":
        return 1.0, "a modelled climate of unknown period, counted as one year"
    if record.data_days is None:
        years = max(12 - len(record.missing_months), 1) / 12
        return years, f"a record of unknown length, counted as {duration(years)}"
    years = record.data_days / DAYS_PER_YEAR
    return years, f"{duration(years)} of data, not corrected against a reference"


def _long_term(campaign: Campaign) -> tuple[float, str]:
    sigma, r2 = campaign.interannual, campaign.r2
    variation = f"years vary by {sigma:.1%}"
    if not r2:
        return formulas.record_uncertainty(sigma, campaign.years), f"{campaign.length}; {variation}"
    overlap = f"{duration(campaign.years)} beside a reference of {duration(campaign.reference_years)}"
    share = formulas.correction_uncertainty(sigma, r2, campaign.reference_years, campaign.years)
    return share, f"{overlap}, daily r² = {r2:.2f}; {variation}"


def _seasonal(campaign: Campaign, uncertainties: Uncertainties) -> tuple[float, str]:
    """A reference accounts for the seasons as far as it accounts for the site's wind at all."""
    share = formulas.seasonal_uncertainty(campaign.missing_months, uncertainties.seasonal)
    basis = f"no data in {len(campaign.missing_months)} of the 12 calendar months"
    return share * (1 - campaign.r2), basis


def _vertical(campaign: Campaign, height_m: float, uncertainties: Uncertainties) -> tuple[float, str]:
    nearest_m = min(campaign.heights_m, key=lambda measured_m: abs(log(height_m / measured_m)))
    if campaign.lidar and height_m > nearest_m == campaign.lidar.from_m:
        return _beside_lidar(campaign.lidar, height_m, uncertainties)
    alpha = uncertainties.alpha_measured if campaign.shear_measured else uncertainties.alpha_assumed
    kind = ("modelled" if campaign.modelled else "measured") if campaign.shear_measured else "assumed"
    basis = f"from {nearest_m:g} m to {height_m:g} m with {kind} shear, exponent ± {alpha:g}"
    return formulas.vertical_uncertainty(nearest_m, height_m, alpha), basis


def _beside_lidar(lidar: LidarProfile, height_m: float, uncertainties: Uncertainties) -> tuple[float, str]:
    """Up to the lidar's top the doubt is whether its weeks were typical. Beyond, it is as for a mast."""
    reach_m = min(height_m, lidar.heights_m[-1])
    alpha = formulas.campaign_shear_uncertainty(lidar.days, lidar.missing_months)
    share = hypot(
        formulas.vertical_uncertainty(lidar.from_m, reach_m, alpha),
        formulas.vertical_uncertainty(reach_m, height_m, uncertainties.alpha_measured),
        _BETWEEN_INSTRUMENTS if lidar.disagreement is None else 0.0,
    )
    measured = f"{duration(lidar.days / DAYS_PER_YEAR)} of lidar data up to {lidar.heights_m[-1]:g} m"
    return share, f"from {lidar.from_m:g} m to {height_m:g} m with {measured}, exponent ± {alpha:.3f}"


def _doubt(findings: tuple[Finding, ...]) -> tuple[float, str]:
    kinds = dict.fromkeys(each.kind.replace("_", " ") for each in findings)
    return hypot(*(each.doubt for each in findings)), f"what the findings leave in doubt: {', '.join(kinds)}"


def duration(years: float) -> str:
    """A length of time in the unit that suits it."""
    days = years * DAYS_PER_YEAR
    if days < 60:
        count, unit = round(days, 1 if days < 10 else 0), "day"
    elif years < 1.96:
        count, unit = round(12 * years), "month"
    else:
        count, unit = round(years, 1), "year"
    return f"{count:g} {unit}{'' if count == 1 else 's'}"
