"""The long-term correction on the corpus's pairs: short campaigns predict the whole common record."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import hypot
from pathlib import Path

import numpy as np
import pandas as pd

from windsite.analysis.extrapolate.rules import choose_shear
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.uncertainty import speed_terms
from windsite.domain.evidence import Evidence, Series
from windsite.domain.settings import SiteSettings
from windsite.science.arrays import floats
from windsite.science.periods import DAY_S
from windsite.science.uncertainty import exceeded
from windsite.validation.corpus import annual_mean_ms, listed, rms
from windsite.validation.inputs import real_file, with_channels
from windsite.validation.section import Row, Table

_SETTINGS = SiteSettings()
_HEIGHT_M = 80.0
_STARTS = 8
_LEAST_COVERAGE = 0.7
# Each length in months, with the most that our error may be of that of least squares.
_LENGTHS = {3: 1.0, 6: 1.0, 12: 0.9}


@dataclass(frozen=True)
class _Outcome:
    """Errors in mean speed."""

    uncorrected: float
    least_squares: float
    ours: float
    stated: float

    @property
    def under_p90(self) -> bool:
        return exceeded(1 + self.ours, self.stated, 0.9) > 1


def withheld_years(folder: Path | None) -> list[str | Table]:
    names = [
        (row["file"], f"campaigns/{row['pairs_with']}") for row in listed(folder, "site") if row["pairs_with"]
    ]
    pairs = [_concurrent(real_file(folder, site), real_file(folder, other)) for site, other in names]
    lengths = {months: [each for pair in pairs for each in _outcomes(*pair, months)] for months in _LENGTHS}
    every = [each for outcomes in lengths.values() for each in outcomes]
    rows = [
        Row(_cells(str(months), outcomes), _ratio(outcomes) <= _LENGTHS[months])
        for months, outcomes in lengths.items()
    ]
    rows.append(Row(_cells("All", every), bool(0.05 <= np.mean([each.under_p90 for each in every]) <= 0.15)))
    heads = "Months", "Campaigns", "Uncorrected", "Least squares", "Ours", "Stated σ", "Truth above P90"
    return [
        f"Short campaigns at {len(pairs)} real sites predict the mean speed of all the years that each "
        "shares with its reference. Errors are RMS. Targets: no worse than least squares, 10% better at 12 "
        "months, and the truth above P90, from the long-term and missing-seasons terms, in 85 to 95% of "
        "all. Three pairs are daily means at 10 m, one with a broken reference. The method was developed "
        "on these pairs.",
        Table(heads, rows),
    ]


def _concurrent(site: Evidence, reference: Evidence) -> tuple[Evidence, Evidence]:
    """One cup and the vanes of each, at the times when both have a speed, so that the truth is known."""
    site, reference = _one_cup(site), _one_cup(reference)
    shared = _speeds_ms(site).dropna().index.intersection(_speeds_ms(reference).dropna().index)
    return _at(site, shared), _at(reference, shared)


def _series(station: Evidence) -> Series:
    assert station.series is not None
    return station.series


def _one_cup(station: Evidence) -> Evidence:
    means = [each for each in _series(station).channels if each.statistic == "mean"]
    cups = (each for each in means if each.kind == "speed")
    cup = min(cups, key=lambda each: abs((each.height_m or 0.0) - _HEIGHT_M))
    return with_channels(station, cup.name, *(each.name for each in means if each.kind == "direction"))


def _speeds_ms(station: Evidence) -> "pd.Series[float]":
    series = _series(station)
    return series.values[next(each.name for each in series.channels if each.kind == "speed")]


def _at(station: Evidence, times: pd.Index) -> Evidence:
    return replace(station, series=replace(_series(station), values=_series(station).values.loc[times]))


def _windows(times: pd.DatetimeIndex, step_s: float, months: int) -> list[pd.DatetimeIndex]:
    """Well-covered campaigns from the first of a month, spread evenly over the record."""
    found = []
    for start in pd.date_range(times[0].normalize(), times[-1] - pd.DateOffset(months=months), freq="MS"):
        end = start + pd.DateOffset(months=months)
        window = times[times.searchsorted(start) : times.searchsorted(end)]
        if len(window) * step_s >= _LEAST_COVERAGE * (end - start).days * DAY_S:
            found.append(window)
    return [found[n] for n in np.unique(np.linspace(0, len(found) - 1, _STARTS).astype(int))] if found else []


def _outcomes(site: Evidence, reference: Evidence, months: int) -> Iterator[_Outcome]:
    y, x, step_s = _speeds_ms(site), _speeds_ms(reference), _series(site).step_s

    def mean_ms(speeds_ms: "pd.Series[float]") -> float:
        return annual_mean_ms(pd.DatetimeIndex(speeds_ms.index), step_s, floats(speeds_ms))

    truth_ms, reference_ms = mean_ms(y), mean_ms(x)
    for window in _windows(pd.DatetimeIndex(y.index), step_s, months):
        fit = fit_site(_at(site, window), _SETTINGS, [reference])
        own_ms, line = mean_ms(y[window]), np.polyfit(x[window], y[window], 1)
        terms = speed_terms(
            fit, choose_shear(fit, _SETTINGS), fit.measured.height_m, _SETTINGS.uncertainties, 1
        )
        stated = hypot(
            *(each.of_energy for each in terms if each.name in ("Long-term wind", "Missing seasons"))
        )
        means_ms = (
            own_ms,
            np.polyval(line, reference_ms),
            fit.long_term.mean_speed_ms if fit.long_term else own_ms,
        )
        uncorrected, least_squares, ours = (float(each / truth_ms - 1) for each in means_ms)
        yield _Outcome(uncorrected, least_squares, ours, stated)


def _ratio(outcomes: list[_Outcome]) -> float:
    return rms([each.ours for each in outcomes]) / rms([each.least_squares for each in outcomes])


def _cells(name: str, outcomes: list[_Outcome]) -> tuple[str, ...]:
    columns = zip(*(vars(each).values() for each in outcomes), strict=True)
    above = 1 - np.mean([each.under_p90 for each in outcomes])
    return name, str(len(outcomes)), *(f"{rms(column):.1%}" for column in columns), f"{above:.0%}"
