"""Standard uncertainties of a wind estimate, as fractions. Independent terms add in quadrature."""

import cmath
from collections.abc import Collection
from math import hypot, log, pi, sqrt
from statistics import NormalDist

# The scatter of the mean of a day or two, which σ/√years would overstate without limit.
_SHORTEST_RECORD_SCATTER = 0.35


def record_uncertainty(interannual: float, years: float) -> float:
    """σ/√years: how far the mean speed of a record lies from the long-term mean."""
    return min(interannual / sqrt(max(years, 1e-6)), max(_SHORTEST_RECORD_SCATTER, interannual))


def correction_uncertainty(
    interannual: float, r2: float, reference_years: float, overlap_years: float
) -> float:
    """σ√(r²/N_ref + (1 − r²)/N_overlap): the same, after correction against a reference."""
    return interannual * sqrt(r2 / reference_years + (1 - r2) / overlap_years)


def seasonal_uncertainty(missing_months: Collection[int], amplitude: float) -> float:
    """The RMS bias of a mean over the other calendar months, for a yearly sine of unknown phase.

    It is amplitude/√2 for a single month, 0.46 × amplitude for half a year, and zero for a whole one.
    """
    phases = [cmath.exp(2j * pi * month / 12) for month in range(1, 13) if month not in missing_months]
    imbalance = abs(sum(phases)) / len(phases) if phases else 1.0
    return round(amplitude * imbalance / sqrt(2), 12)


def least_error_weight(variance: float, other_variance: float, covariance: float) -> float:
    """The weight, from 0 to 1, of one estimate beside another that gives their mean the least variance."""
    apart = variance + other_variance - 2 * covariance
    return min(max((other_variance - covariance) / apart, 0.0), 1.0) if apart > 1e-15 else 0.0


def vertical_uncertainty(from_height_m: float, to_height_m: float, alpha_uncertainty: float) -> float:
    """|ln(z₂/z₁)|·σ_α: what an error in the shear exponent does to the speed."""
    return abs(log(to_height_m / from_height_m)) * alpha_uncertainty


def campaign_shear_uncertainty(days: float, missing_months: Collection[int]) -> float:
    """How far the shear exponent of a short campaign lies from the usual: weather, season and a floor."""
    return hypot(0.02 * sqrt(30 / days), seasonal_uncertainty(missing_months, 0.03), 0.01)


def shape_uncertainty(sensitivity: float) -> float:
    """Of energy that goes as v^s, when k = 2 is assumed and k really lies within about 0.3 of it.

    The mean of v^s moves with the spread roughly as s(s − 1): 15% for s = 3 and 5% for s = 2.
    """
    return max(0.025 * sensitivity * (sensitivity - 1), 0.03)


def exceeded(p50: float, uncertainty: float, probability: float) -> float:
    """P50(1 − zσ): the value exceeded with this probability, and never below zero."""
    return p50 * max(1 - NormalDist().inv_cdf(probability) * uncertainty, 0.0)
