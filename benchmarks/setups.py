"""Wrong slopes, and new cups with slopes of their own, seeded into real profiles under NRG-like headers.

No serial numbers are given, so only the readings can tell the two apart.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import Figure
from windsite.analysis.quality.setups.applying import apply_setups
from windsite.domain.evidence import Channel, Evidence, Series
from windsite.domain.setups import Setup

_PROFILES = "nrel_m5 breeze mt_tom pcwg1 floating_lidar brightwind poland_3h argentina_cco pcwg3"
_SIZES = (0.03, -0.03, 0.06, -0.06, 0.15, -0.15)
_EVENTS = ("wrong late", "wrong early", "new cup")
_SLOPE, _OFFSET_MS = 0.765, 0.35
_DATES = 6


def figures(samples: Path) -> Iterator[Figure]:
    random = np.random.default_rng(1)
    wrong, new = Counter[str](), Counter[str]()
    for name in _PROFILES.split():
        series = _profile(samples / "campaigns" / f"{name}.csv.gz")
        cups = [channel.name for channel in series.channels if channel.kind == "speed"]
        for size, event, turn in product(_SIZES, _EVENTS, range(_DATES)):
            cup = cups[-1] if turn < 2 else str(random.choice(cups))
            tally = new if event == "new cup" else wrong
            tally[_outcome(series, cup, event, size, random.uniform(0.15, 0.85))] += 1
    for work, tally in (("wrong slopes of 3 to 15%", wrong), ("new cups with their own slopes", new)):
        counts = ", ".join(f"{count} {outcome}" for outcome, count in tally.most_common())
        yield Figure(f"{tally.total()} {work}", counts)


def _profile(path: Path) -> Series:
    table = pd.read_csv(path, comment="#", index_col=0, parse_dates=True).tz_localize("UTC")
    names = [name for name in table.columns if re.fullmatch(r"(Spd|Dir)[\d.]+m", name)]
    channels = [Channel(n, "speed" if n[0] == "S" else "direction", "mean", float(n[3:-1]), n) for n in names]
    step = pd.Series(table.index).diff().median()
    return Series(tuple(channels), table[names].astype(float), pd.Timedelta(step).total_seconds())


def _outcome(series: Series, cup: str, event: str, size: float, share: float) -> str:
    true = series.values[cup]
    times = true.dropna().index
    change = times[int(len(times) * share)].to_pydatetime()
    is_wrong = ((true.index >= change) != (event == "wrong early")) & (event != "new cup")
    logged = true.mask(is_wrong, (true - _OFFSET_MS) * (1 + size) + _OFFSET_MS)
    before, after = (_SLOPE, _SLOPE * (1 + size))[:: -1 if event == "wrong early" else 1]
    setups = [Setup(c.name, slope=_SLOPE) for c in series.channels if c.kind == "speed" and c.name != cup]
    setups += [
        Setup(cup, None, change, slope=before, offset=_OFFSET_MS),
        Setup(cup, change, slope=after, offset=_OFFSET_MS),
    ]
    faulty = Series(series.channels, series.values.assign(**{cup: logged}), series.step_s)
    applied = apply_setups(Evidence(series=faulty, setups=tuple(setups)))
    actions = {finding.action for finding in applied.findings}
    if (
        applied.evidence.series
        and not actions - {"corrected"}
        and np.allclose(applied.evidence.series.values[cup], true, atol=0.06, equal_nan=True)
    ):
        return "right"
    return "made worse" if "corrected" in actions else "reported" if actions else "missed"
