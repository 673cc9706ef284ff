"""The fit stage for a station with a time series."""

from collections.abc import Sequence

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.analysis.climate.series import annual_weights, long_term_climates, measured_climate
from windsite.analysis.fit import describe, patterns
from windsite.analysis.fit.extremes import estimate_extreme
from windsite.analysis.fit.lidar import lidar_profile, lidar_warnings
from windsite.analysis.fit.measured_shear import series_shear
from windsite.analysis.fit.omissions import Omissions
from windsite.analysis.fit.turbulence import describe_turbulence
from windsite.analysis.quality.clean_series import CleanSeries, Track
from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.quality.levels import filled_share
from windsite.analysis.quality.review import Review, review
from windsite.analysis.reference.long_term import Corrected, correct_long_term
from windsite.domain.errors import InputError, UnsupportedError
from windsite.domain.evidence import Evidence
from windsite.domain.settings import FitSettings
from windsite.results.fit import Air, FitResult, LidarProfile, MeasuredShear, PeriodFits, Record
from windsite.science.arrays import Floats, grouped_means
from windsite.science.flat_lines import stepwise
from windsite.science.histograms import Observations, resolution_ms
from windsite.science.periods import DAY_S, MONTHS, months_of

_SCREEN_HEIGHT_M = 2.0


def fit_series(
    evidence: Evidence,
    record: Record,
    settings: FitSettings,
    references: Sequence[Evidence],
    lidar: Evidence | None,
) -> FitResult:
    reviewed = review(evidence, settings, references)
    clean = reviewed.site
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
    corrected = omitted.attempt("long_term", lambda: _long_term(reviewed, record, settings))
    if corrected:
        climates = long_term_climates(clean, corrected.months, record.southern)
    long_term = corrected.summary if corrected else None
    used = [each.reference for each in long_term.comparisons if each.weight] if long_term else []
    shear = omitted.attempt("shear", lambda: series_shear(clean))
    aloft = omitted.attempt("lidar", lambda: _lidar(clean, shear, lidar)) if lidar else None
    measured = describe.measured(top.height_m, wind, data.records, calms_known=not clean.coarse)
    diurnal_ms = omitted.attempt("diurnal", lambda: patterns.diurnal_means_ms(clean, weights, periods))
    roses = omitted.attempt("roses", lambda: patterns.roses(clean, weights, periods, record.southern))
    directions, long_term_rose = patterns.directions(clean, weights, corrected.link if corrected else None)
    return FitResult(
        record=_with_extent(record, clean, climate, aloft),
        measured=measured.model_copy(update={"mean_speed_ms": data.wind.mean_speed_ms}),
        fits=whole.fits,
        best_by_shape=whole.best_by_shape,
        best_by_power=whole.best_by_power,
        periods=[_period_fits(clean, climate, weights, edges_ms, period) for period in periods],
        histogram=describe.histogram(wind, whole.fits, edges_ms),
        diurnal_ms=diurnal_ms or {},
        roses=roses or [],
        long_term_rose=long_term_rose,
        directions=[directions] if directions else [],
        shear=shear,
        lidar=aloft,
        quality=clean.quality,
        turbulence=omitted.attempt("turbulence", lambda: describe_turbulence(clean)),
        extreme=omitted.attempt("extreme", lambda: estimate_extreme(clean)),
        long_term=long_term,
        air=_air(clean),
        climate=[each.stored() for each in climates],
        findings=reviewed.findings(*used),
        warnings=[*clean.warnings, *(long_term.warnings if long_term else ()), *lidar_warnings(aloft)],
        omitted=omitted,
    )


def _with_extent(record: Record, clean: CleanSeries, climate: Climate, lidar: LidarProfile | None) -> Record:
    usable = np.isfinite(clean.top.speed_ms)
    data_s = float(clean.durations_s[usable].sum())
    span_s = (clean.times[-1] - clean.times[0]).total_seconds() + clean.step_s
    return record.model_copy(
        update={
            "heights_m": [level.height_m for level in clean.levels],
            "lidar_heights_m": [each for each in lidar.heights_m if each > lidar.from_m] if lidar else [],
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


def _long_term(reviewed: Review, record: Record, settings: FitSettings) -> Corrected:
    if not settings.long_term:
        raise UnsupportedError("The long-term correction is switched off in the settings.")
    if record.typical_year:
        raise UnsupportedError("A typical year has no real dates to compare with a reference.")
    return correct_long_term(reviewed.site, reviewed.references, settings.reference_years, reviewed.unusable)


def _lidar(clean: CleanSeries, shear: MeasuredShear | None, lidar: Evidence) -> LidarProfile:
    name = lidar.info.name or "the lidar"
    if lidar.series is None:
        raise UnsupportedError(f"{name} has no time series.")
    try:
        return lidar_profile(clean, shear, name, clean_series(lidar, FitSettings()))
    except InputError as error:
        raise UnsupportedError(f"{name}: {error}") from None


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
