"""The long-term correction, tried on the part of a real mast that it was not shown."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.reference.correlation import link_to
from windsite.domain.settings import FitSettings
from windsite.readers.catalogue import builtin_turbines
from windsite.science.arrays import Floats, floats
from windsite.science.distributions import Classes
from windsite.science.yields import mean_power_kw
from windsite.validation.inputs import MAST, TURBINE, real_file
from windsite.validation.section import Row, Table

_WINDOW_MONTHS = 6
_TARGETS = (("Mean speed", 0.02), ("Yield", 0.035))


@dataclass(frozen=True)
class _Trial:
    """Errors are in mean speed and in yield."""

    corrected: Floats
    uncorrected: Floats


def six_month_windows(folder: Path | None) -> list[str | Table]:
    mast, reference = (
        clean_series(real_file(folder, name), FitSettings()) for name in (MAST, "brightwind/merra2_ne.csv.gz")
    )
    trials = [_trial(mast, reference, start) for start in _starts(mast, reference)]
    corrected = np.sqrt(np.mean([trial.corrected**2 for trial in trials], axis=0))
    uncorrected = np.sqrt(np.mean([trial.uncorrected**2 for trial in trials], axis=0))
    totals = [
        Row((figure, f"{before:.2%}", f"{after:.2%}", f"{target:.1%}"), bool(after <= target))
        for (figure, target), before, after in zip(_TARGETS, uncorrected, corrected, strict=True)
    ]
    return [
        f"Each of the {len(trials)} six-month windows that the brightwind mast shares with MERRA-2 predicts "
        f"the rest of their common period at 80 m. Yield is that of the {TURBINE}. The windows overlap, and "
        "the mast is an easy one.",
        Table(("RMS error", "Uncorrected", "Corrected", "Allowed"), totals),
    ]


def _starts(mast: CleanSeries, reference: CleanSeries) -> Iterator[pd.Timestamp]:
    last = min(mast.local_times[-1], reference.local_times[-1])
    months = pd.period_range(mast.local_times[0], last, freq="M")
    return (month.start_time for month in months[: len(months) - _WINDOW_MONTHS + 1])


def _trial(mast: CleanSeries, reference: CleanSeries, start: pd.Timestamp) -> _Trial:
    inside = (mast.local_times >= start) & (mast.local_times < start + pd.DateOffset(months=_WINDOW_MONTHS))
    window = _only(mast, inside)
    link = link_to(window, "MERRA-2", reference)
    block_of = link.blocks.holding(mast, link.overlap.shift_s)
    rest = ~inside & (block_of >= 0) & np.isfinite(mast.top.measured_ms)
    truth = _figures(Classes.from_samples(mast.top.measured_ms[rest]))
    predicted = _figures(link.wind(link.blocks[block_of[rest]]))
    unaided = _figures(Classes.from_samples(window.top.speed_ms))
    return _Trial(predicted / truth - 1, unaided / truth - 1)


def _only(mast: CleanSeries, inside: NDArray[np.bool_]) -> CleanSeries:
    return replace(mast, levels=(replace(mast.top, speed_ms=np.where(inside, mast.top.speed_ms, np.nan)),))


def _figures(wind: Classes) -> Floats:
    return floats([wind.mean_speed_ms, mean_power_kw(builtin_turbines()[TURBINE], wind)])
