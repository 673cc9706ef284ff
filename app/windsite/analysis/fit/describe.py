"""Figures that describe the wind at the top height, whatever the kind of evidence."""

from collections.abc import Mapping

import numpy as np

from windsite.results.fit import Fit, Histogram, Measured, PeriodFits, Sector
from windsite.science import weibull
from windsite.science.arrays import Floats
from windsite.science.distributions import Distribution, Weibull
from windsite.science.histograms import Observations
from windsite.science.periods import MONTHS

_LEAST_FITTED_RECORDS = 20


def measured(height_m: float, wind: Distribution, records: int | None, calms_known: bool) -> Measured:
    return Measured(
        height_m=height_m,
        records=records,
        calm_share=wind.calms if calms_known else None,
        mean_speed_ms=wind.mean_speed_ms,
        power_density_wm2=wind.power_density_wm2(),
        std_ms=wind.std_ms,
        most_frequent_speed_ms=wind.most_frequent_speed_ms,
        most_energetic_speed_ms=wind.most_energetic_speed_ms,
    )


def period_fits(period: str, wind: Distribution, edges_ms: Floats, data: Observations | None) -> PeriodFits:
    """The figures of `wind`, with every estimator's fit where there are observations to fit."""
    fits = {} if data is None else _fits(data)
    by_shape = {name: fit.rmse for name, fit in fits.items() if fit.rmse is not None}
    by_power = {name: abs(fit.power_density_error or 0.0) for name, fit in fits.items()}
    best = min(by_shape, key=by_shape.__getitem__, default=None)
    return PeriodFits(
        period=period,
        records=data.records if data else None,
        mean_speed_ms=wind.mean_speed_ms,
        power_density_wm2=wind.power_density_wm2(),
        fits=fits,
        best_by_shape=best,
        best_by_power=min(by_power, key=by_power.__getitem__, default=None),
        histogram=histogram(wind, {best: fits[best]}, edges_ms) if best and period in MONTHS else None,
    )


def _fits(data: Observations) -> dict[str, Fit]:
    if data.records is not None and data.records < _LEAST_FITTED_RECORDS:
        return {}
    return {
        name: Fit(k=fit.k, c_ms=fit.c_ms, calm_share=fit.calm_share, **vars(weibull.goodness(fit, data)))
        for name, fit in weibull.fit_all(data).items()
    }


def histogram(wind: Distribution, fits: Mapping[str, Fit], edges_ms: Floats) -> Histogram:
    """Time and energy by speed, up to the class that holds the last 0.1% of the energy."""
    classes = wind.classes()
    edges_ms = edges_ms + 1e-9 * (edges_ms > 0)
    time, energy = (
        np.histogram(classes.speeds_ms, edges_ms, weights=classes.shares * classes.speeds_ms**order)[0]
        for order in (0, 3)
    )
    energy = energy / wind.moment(3)
    shown = min(int(np.searchsorted(np.cumsum(energy), 0.999)) + 1, len(time))
    edges = edges_ms[: shown + 1]
    return Histogram(
        edges_ms=np.round(edges, 6).tolist(),
        frequency=np.round(time[:shown], 7).tolist(),
        energy=np.round(energy[:shown], 7).tolist(),
        fitted={
            name: Weibull(fit.k, fit.c_ms, fit.calm_share).share_between(edges).round(7).tolist()
            for name, fit in fits.items()
        },
    )


def histogram_edges_ms(resolution_ms: float = 0.0) -> Floats:
    """Classes about 1 m/s wide that each hold the same number of recordable speeds."""
    if not resolution_ms:
        return np.arange(0.0, 121)
    width_ms = resolution_ms * max(1, round(1 / resolution_ms))
    return np.append(0.0, np.arange(width_ms, 121, width_ms) + (resolution_ms / 2 - 1e-6))


def sector(
    centre_deg: float, frequency: float, energy: float, wind: Distribution | None, fit: bool
) -> Sector:
    shape = weibull.equivalent(wind) if wind is not None and fit else None
    return Sector(
        centre_deg=centre_deg,
        frequency=frequency,
        energy=energy,
        mean_speed_ms=None if wind is None else wind.mean_speed_ms,
        k=shape.k if shape else None,
        c_ms=shape.c_ms if shape else None,
    )
