"""The fit stage for a station with a time series."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.analysis.climate.series import annual_weights, long_term_climates, measured_climate
from windsite.analysis.fit import describe, patterns
from windsite.analysis.fit.extremes import estimate_extreme
from windsite.analysis.fit.measured_shear import series_shear
from windsite.analysis.fit.omissions import Omissions
from windsite.analysis.fit.turbulence import describe_turbulence
from windsite.analysis.quality.clean_series import CleanSeries, Track
from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.quality.levels import filled_share
from windsite.analysis.reference.long_term import correct_long_term
from windsite.domain.errors import InputError, UnsupportedError
from windsite.domain.evidence import Evidence
from windsite.domain.settings import FitSettings
from windsite.results.decision import LongTerm
from windsite.results.fit import Air, FitResult, PeriodFits, Record
from windsite.science.arrays import Floats, grouped_means
from windsite.science.distributions import Classes
from windsite.science.flat_lines import stepwise
from windsite.science.histograms import Observations, resolution_ms
from windsite.science.periods import DAY_S, MONTHS, months_of

_SCREEN_HEIGHT_M = 2.0
# A reference is only correlated, so one without a height can be given any.
_NOMINAL_HEIGHT_M = 10.0


def fit_series(
    evidence: Evidence, record: Record, settings: FitSettings, references: Sequence[Evidence]
) -> FitResult:
    clean = clean_series(evidence, settings)
    top = clean.top
    if not np.nanmax(top.measured_ms) > 0:
        raise InputError(f"Every wind speed at {top.height_m:g} m is zero. Check the sensor, or flag it.")
    climates = [measured_climate(clean, level, record.southern) for level in clean.levels]
    climate, weights, omitted = climates[-1], annual_weights(clean), Omissions()
    periods = climate.periods
    data = Observations.from_samples(top.measured_ms, clean.durations_s)
    wind = climate.wind() if clean.coarse else data.wind
    edges_ms = describe.histogram_edges_ms(0.0 if clean.coarse else resolution_ms(data.wind))
    whole = describe.period_fits("annual", wind, edges_ms, None if clean.coarse else data)
    corrected = omitted.attempt("long_term", lambda: _long_term(clean, record, settings, references))
    if corrected:
        climates = long_term_climates(clean, corrected[1], record.southern)
    measured = describe.measured(top.height_m, wind, data.records, calms_known=not clean.coarse)
    diurnal_ms = omitted.attempt("diurnal", lambda: patterns.diurnal_means_ms(clean, weights, periods))
    roses = omitted.attempt("roses", lambda: patterns.roses(clean, weights, periods, record.southern))
    return FitResult(
        record=_with_extent(record, clean, climate),
        measured=measured.model_copy(update={"mean_speed_ms": data.wind.mean_speed_ms}),
        fits=whole.fits,
        best_by_shape=whole.best_by_shape,
        best_by_power=whole.best_by_power,
        periods=[_period_fits(clean, climate, weights, edges_ms, period) for period in periods],
        histogram=describe.histogram(wind, whole.fits, edges_ms),
        diurnal_ms=diurnal_ms or {},
        roses=roses or [],
        directions=patterns.directions(clean, weights) if roses else [],
        shear=omitted.attempt("shear", lambda: series_shear(clean)),
        quality=clean.quality,
        turbulence=omitted.attempt("turbulence", lambda: describe_turbulence(clean)),
        extreme=omitted.attempt("extreme", lambda: estimate_extreme(clean)),
        long_term=corrected[0] if corrected else None,
        air=_air(clean),
        climate=[each.stored() for each in climates],
        findings=list(clean.findings),
        warnings=[*clean.warnings, *(corrected[0].warnings if corrected else ())],
        omitted=omitted,
    )


def _with_extent(record: Record, clean: CleanSeries, climate: Climate) -> Record:
    usable = np.isfinite(clean.top.speed_ms)
    data_s = float(clean.durations_s[usable].sum())
    span_s = (clean.times[-1] - clean.times[0]).total_seconds() + clean.step_s
    return record.model_copy(
        update={
            "heights_m": [level.height_m for level in clean.levels],
            "first": clean.times[0].to_pydatetime(),
            "last": clean.times[-1].to_pydatetime(),
            "step_s": clean.step_s,
            "data_days": data_s / DAY_S,
            "recovery": min(1.0, data_s / span_s),
            "filled_share": filled_share(clean.top),
            "stepwise": stepwise(clean.top.speed_ms[usable]),
            "missing_months": climate.missing_months,
            "coarse": clean.coarse,
            "spread_assumed": clean.coarse,
        }
    )


def _period_fits(
    clean: CleanSeries, climate: Climate, weights: Floats, edges_ms: Floats, period: str
) -> PeriodFits:
    if clean.coarse:
        return describe.period_fits(period, climate.wind(period), edges_ms, None)
    within = np.isin(clean.months, months_of(period, climate.southern))
    data = Observations.from_samples(clean.top.speed_ms[within], weights[within])
    return describe.period_fits(period, data.wind, edges_ms, data)


def _long_term(
    clean: CleanSeries, record: Record, settings: FitSettings, references: Sequence[Evidence]
) -> tuple[LongTerm, dict[int, Classes]]:
    if not settings.long_term:
        raise UnsupportedError("The long-term correction is switched off in the settings.")
    if record.typical_year:
        raise UnsupportedError("A typical year has no real dates to compare with a reference.")
    if not references:
        raise UnsupportedError("No long-term reference was given.")
    unusable = Omissions()
    named = {each.info.name or f"reference {number}": each for number, each in enumerate(references, 1)}
    cleaned = {name: unusable.attempt(name, partial(_reference, each)) for name, each in named.items()}
    usable = {name: each for name, each in cleaned.items() if each is not None}
    if not usable:
        raise UnsupportedError(" ".join(f"{name} {reason}." for name, reason in unusable.items()))
    return correct_long_term(clean, usable)


def _reference(evidence: Evidence) -> CleanSeries:
    series = evidence.series
    if series is None:
        raise UnsupportedError("has no time series")
    if evidence.info.typical_year:
        raise UnsupportedError("is a typical year, which cannot be a long-term reference")
    if not any(each.height_m for each in series.channels if each.kind == "speed"):
        channels = tuple(replace(each, height_m=_NOMINAL_HEIGHT_M) for each in series.channels)
        evidence = replace(evidence, series=replace(series, channels=channels))
    try:
        return clean_series(evidence, FitSettings())
    except InputError:
        raise UnsupportedError("has no usable wind speed") from None


def _air(clean: CleanSeries) -> Air | None:
    def monthly(track: Track | None) -> dict[str, float]:
        if track is None:
            return {}
        means = grouped_means(track.values, clean.months - 1, 12, clean.durations_s)
        return {month: float(mean) for month, mean in zip(MONTHS, means, strict=True) if np.isfinite(mean)}

    def height_m(track: Track | None) -> float:
        return _SCREEN_HEIGHT_M if track is None or track.height_m is None else track.height_m

    air = Air(
        temperature_height_m=height_m(clean.temperature),
        pressure_height_m=height_m(clean.pressure),
        temperature_c=monthly(clean.temperature),
        pressure_hpa=monthly(clean.pressure),
        humidity_pct=monthly(clean.humidity),
    )
    return air if air.temperature_c or air.pressure_hpa else None
