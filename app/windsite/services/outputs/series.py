"""A station's measurements with their flags, over a period."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.quality.flags import FlaggedSeries, flagged_values
from windsite.domain.evidence import Channel
from windsite.domain.settings import FitSettings
from windsite.results.quality import FlaggedPeriod
from windsite.science.arrays import Floats
from windsite.services.assessment.sites import station_evidence
from windsite.services.stations.managing import Station, effective_settings
from windsite.store.database import Store

# A page asks for several traces at once, and the checks are to run only for the first.
_CHECKING = Lock()


@dataclass(frozen=True)
class Trace:
    """One channel's records, with corrections applied. `periods` are its unbroken runs of one flag."""

    channel: Channel
    times_s: Floats
    step_s: float
    values: Floats
    flagged: NDArray[np.bool_]
    periods: list[FlaggedPeriod]


def trace(store: Store, station: Station, channel: Channel, start: datetime, end: datetime) -> Trace:
    """From `start` up to `end`. The checks run on the whole record, as they do for the assessment."""
    qc = effective_settings(store, station.name).qc
    with _CHECKING:
        series = _checked(store, station.name, station.data_hash, qc)
    window = slice(*np.searchsorted(series.times_s, [start.timestamp(), end.timestamp()]))
    times_s, codes = series.times_s[window], series.codes[channel.name][window]
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    periods = [
        FlaggedPeriod(
            sensor=channel.name,
            reason=series.reasons[codes[first]].text,
            by_hand=series.reasons[codes[first]].by_hand,
            start=datetime.fromtimestamp(times_s[first], UTC),
            end=datetime.fromtimestamp(times_s[after - 1] + series.step_s, UTC),
            records=after - first,
        )
        for first, after in zip(starts.tolist(), [*starts[1:].tolist(), codes.size], strict=False)
        if codes[first]
    ]
    return Trace(channel, times_s, series.step_s, series.values[channel.name][window], codes > 0, periods)


@lru_cache(maxsize=3)
def _checked(store: Store, name: str, _data_hash: str | None, qc: bool) -> FlaggedSeries:
    return flagged_values(station_evidence(store, name), FitSettings(qc=qc))
