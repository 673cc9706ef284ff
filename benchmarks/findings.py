"""The smallest faults that are found in real records, and how often a record without one has a finding."""

import csv
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import Figure
from windsite.analysis.quality.review import review
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Series
from windsite.domain.settings import FitSettings
from windsite.readers import read_file
from windsite.results.findings import Finding, matching
from windsite.science.arrays import Floats, floats

_SIZES = (0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3)
_TRIALS, _MOST_MISSES = 20, 2
_MERRA = "../brightwind/merra2_ne.csv.gz"
_CAMPAIGN_MONTHS = (3, 6, 12)
_WINDOWS = 8

Shape = Callable[[Floats, np.random.Generator], Floats]


def figures(samples: Path) -> Iterator[Figure]:
    folder = samples / "campaigns"
    with (folder / "CORPUS.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    records = {name: _read(folder / name) for name in (*(row["file"] for row in rows), _MERRA)}
    profiles = [records[row["file"]] for row in rows if "profile" in row["role"]]
    pairs = [(records[row["file"]], records[row["pairs_with"]]) for row in rows if row["pairs_with"]]
    pairs.append((records["brightwind.csv.gz"], records[_MERRA]))
    yield _alarms("Campaigns with a finding, masts alone", [(each, None) for each in profiles])
    yield _alarms("Campaigns with a finding, beside a reference", pairs)
    for profile in profiles:
        trial = _Trial(_fullest_year(profile))
        yield Figure(
            f"{profile.info.name}: one cup", f"step {trial.smallest(_step)}, drift {trial.smallest(_drift)}"
        )
    for site, reference in pairs:
        shared = _with(site, _series(site).values.loc[: _series(reference).values.index[-1]])
        trial = _Trial(_fullest_year(shared), reference, every_cup=True)
        yield Figure(
            f"{site.info.name} beside {reference.info.name}: every cup", f"step {trial.smallest(_step)}"
        )
    for name in (_MERRA, "ie_belmullet.csv.gz", "nrel_m2.csv.gz"):
        alone = replace(records[name], info=replace(records[name].info, origin="unknown"))
        yield Figure(f"{alone.info.name}, all its years alone", f"step {_Trial(alone).smallest(_step)}")


def _read(path: Path) -> Evidence:
    evidence = read_file(path.read_bytes(), path.name).stations[0]
    return replace(evidence, info=replace(evidence.info, name=path.name.split(".")[0]))


def _series(evidence: Evidence) -> Series:
    assert evidence.series is not None
    return evidence.series


def _with(evidence: Evidence, values: pd.DataFrame) -> Evidence:
    return replace(evidence, series=replace(_series(evidence), values=values))


def _windows(evidence: Evidence, months: int) -> list[Evidence]:
    """Stretches of a length that are spread over the record, and overlap by no more than half."""
    values, length = _series(evidence).values, pd.Timedelta(days=30.44 * months)
    room = values.index[-1] - values.index[0] - length
    count = min(_WINDOWS, int(2 * room / length) + 1)
    starts = [values.index[0] + room * share for share in np.linspace(0, 1, max(count, 0))]
    parts = (values.loc[start : start + length] for start in starts if room >= pd.Timedelta(0))
    return [_with(evidence, part) for part in parts if len(part) > 60]


def _fullest_year(evidence: Evidence) -> Evidence:
    """Among those without a step or drift of their own."""
    years = [
        each
        for each in _windows(evidence, 12)
        if not {"step", "drift"} & {one.kind for one in _found(each, None)}
    ]
    return max(years, key=lambda each: len(_series(each).values.dropna()), default=evidence)


def _found(site: Evidence, reference: Evidence | None) -> list[Finding]:
    try:
        return list(review(site, FitSettings(), [reference] if reference else []).site.findings)
    except InputError:
        return []


def _alarms(work: str, records: Sequence[tuple[Evidence, Evidence | None]]) -> Figure:
    """Every finding is named, since some of the records have real faults."""
    campaigns = [
        (part, other)
        for site, other in records
        for months in _CAMPAIGN_MONTHS
        for part in _windows(site, months)
    ]
    found = [{f"{site.info.name} {each.kind}" for each in _found(site, other)} for site, other in campaigns]
    named = ", ".join(
        f"{name} {count}" for name, count in Counter(name for each in found for name in sorted(each)).items()
    )
    return Figure(work, f"{sum(map(bool, found))} of {len(found)}: {named}")


def _step(progress: Floats, random: np.random.Generator) -> Floats:
    """Up or down, somewhere in the middle three fifths of the data."""
    return floats((progress >= random.uniform(0.2, 0.8)) * random.choice((-1, 1)))


def _drift(progress: Floats, random: np.random.Generator) -> Floats:
    """Downwards, from somewhere in the first half to the end."""
    start = random.uniform(0, 0.5)
    return -np.clip((progress - start) / (1 - start), 0, 1)


@dataclass(frozen=True)
class _Trial:
    site: Evidence
    reference: Evidence | None = None
    every_cup: bool = False

    def smallest(self, shape: Shape) -> str:
        """The least size that is found in 18 of 20 seeded trials."""
        known = _found(self.site, self.reference)
        return next(
            (f"{size:.0%}" for size in _SIZES if self._passes(shape, size, known)), f"over {_SIZES[-1]:.0%}"
        )

    def _passes(self, shape: Shape, size: float, known: list[Finding]) -> bool:
        random, misses = np.random.default_rng(0), 0
        for _ in range(_TRIALS):
            faulty, cups = self._seeded(shape, size, random)
            new = [each for each in _found(faulty, self.reference) if not matching(each, known)]
            misses += not any(
                each.kind in ("step", "drift") and set(cups) & set(each.sensors) for each in new
            )
            if misses > _MOST_MISSES:
                return False
        return True

    def _seeded(self, shape: Shape, size: float, random: np.random.Generator) -> tuple[Evidence, list[str]]:
        series = _series(self.site)
        cups = [each.name for each in series.channels if (each.kind, each.statistic) == ("speed", "mean")]
        complete = series.values[cups].notna().all(axis=1).to_numpy()
        chosen = cups if self.every_cup else [cups[random.integers(len(cups))]]
        factors = 1 + size * shape(np.cumsum(complete) / complete.sum(), random)
        values = series.values.assign(**{cup: series.values[cup] * factors for cup in chosen})
        return _with(self.site, values), chosen
