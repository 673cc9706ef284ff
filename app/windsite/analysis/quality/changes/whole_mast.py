"""A station whose every anemometer changes at once: against a reference, or against its own past."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Stretch, more_or_less
from windsite.analysis.quality.changes.sample import Sample, Wind, log_of
from windsite.results.findings import Finding, Trace
from windsite.science.arrays import Floats, correlation
from windsite.science.homogeneity import LEAST_DAYS, Change, Homogeneity, Nature, course
from windsite.science.periods import DAY_S

_PAIRED = Nature(season=0.04, wander=0.01, least=0.075, score=3.5, least_days=40, persistence=1.5)
# Without directions, a month of winds from an unusual quarter cannot be told from a change.
_UNDIRECTED = replace(_PAIRED, season=0.06, wander=0.013, score=4.5, persistence=4.0)
_ALONE = Nature(season=0.2, wander=0.01, least=0.1, yearly=0.03, score=4.3, least_days=240)
_LEAST_CORRELATION = 0.6
_LEAST_ALONE_DAYS = 700

_LEAST_SPELL_ALONE_DAYS = 550
_LONG_DAYS = 2550
_LONG_ALONE = replace(_ALONE, score=3.2, least_days=500)
_GROSS = 0.35
_LEAST_DOUBT = 0.007


def kinship(wind: Wind, other: Wind) -> float:
    """How two stations' changes from day to day correlate, which no step disturbs; 0 if too little."""
    first, second = np.diff(log_of(wind.speed_ms)), np.diff(log_of(other.on(wind.days, other.speed_ms)))
    both = np.isfinite(first + second)
    r = correlation(first[both], second[both]) if both.sum() >= 2 * LEAST_DAYS else 0.0
    return r if r >= _LEAST_CORRELATION else 0.0


def ratio_to(wind: Wind, other: Wind) -> Floats:
    return log_of(wind.speed_ms) - log_of(other.on(wind.days, other.speed_ms))


def against(wind: Wind, other: Wind) -> Homogeneity:
    """The daily ratio of two stations. The wind's direction and strength explain part of it."""
    east, north = (np.nan_to_num(other.on(wind.days, part)) for part in (other.east, other.north))
    strength = log_of(wind.speed_ms) + log_of(other.on(wind.days, other.speed_ms))
    covariates = (east, north, east * north, east**2 - north**2, _against_its_month(strength))
    ratio = ratio_to(wind, other)
    # Any two places grow apart a little as the years pass.
    years = np.clip(np.isfinite(ratio).sum() / 365, 1, 4)
    nature = replace(_PAIRED if east.any() else _UNDIRECTED, wander=_PAIRED.wander * float(years) ** 0.5)
    # A ratio scatters most in light wind. Each is taken against its month, so that a step gains no weight.
    weights = np.exp(np.clip(0.8 * covariates[-1], -2, 1))
    return Homogeneity(wind.days, ratio, nature, np.column_stack(covariates), weights)


def _against_its_month(values: Floats) -> Floats:
    """Each day's departure from the month around it, which carries next to nothing of a step."""
    known, window = np.isfinite(values), np.ones(31)
    sums, counts = (np.convolve(part, window)[15:-15] for part in (np.where(known, values, 0), known))
    return np.where(known, values - sums / np.maximum(counts, 1), 0)


def paired_changes(wind: Wind, other: Wind) -> list[Change]:
    return against(wind, other).changes()


def alone(wind: Wind) -> Homogeneity:
    return Homogeneity(wind.days, log_of(wind.speed_ms), _ALONE)


def lone_changes(wind: Wind) -> list[Change]:
    """One station can tell a change from its seasons only once it has seen them twice."""
    if wind.days.size < _LEAST_ALONE_DAYS:
        return []
    return _lasting(alone(wind)) or _one_long_step(wind)


def _one_long_step(wind: Wind) -> list[Change]:
    """Over many years, weather comes and goes. So one step that lasts for years needs less proof."""
    if wind.days.size < _LONG_DAYS:
        return []
    test = Homogeneity(wind.days, log_of(wind.speed_ms), _LONG_ALONE)
    steps = [test.measured([change])[0] for change in test.changes() if change.until is None]
    clear = [step for step in steps if step.score >= _LONG_ALONE.score and abs(step.size) >= _ALONE.least]
    return sorted(clear, key=lambda step: step.score)[-1:]


def _lasting(test: Homogeneity) -> list[Change]:
    """Weather has rare spells beyond any normal noise, so a short one counts only if it is gross."""
    changes = test.changes()
    edges = [-np.inf, *(change.day for change in changes), np.inf]
    kept = [
        change
        for before, change, after in zip(edges, changes, edges[2:], strict=False)
        if min(change.day - before, after - change.day) >= _LEAST_SPELL_ALONE_DAYS
        or abs(change.size) >= _GROSS
    ]
    if len(kept) == len(changes):
        return changes
    return [change for change in test.measured(kept) if change.score >= test.nature.score]


def yearly_trace(wind: Wind, changes: Sequence[Change]) -> Trace | None:
    """The speed over what is usual for the time of year."""
    logs = log_of(wind.speed_ms)
    months = (wind.days % 365.25 // 30.4375).astype(np.intp)
    steady = logs - course(changes, wind.days)
    known = np.isfinite(steady)
    usual = np.bincount(months[known], steady[known], 12) / np.maximum(
        np.bincount(months[known], minlength=12), 1
    )
    return cases.trace("Speed over the usual for the time of year", wind.days, logs - usual[months], changes)


def check_whole_mast(sample: Sample) -> list[Case]:
    """Neither period can be called the right one, so a change is only reported."""
    wind, reference = sample.wind, sample.reference
    if reference and (changes := paired_changes(wind, reference)):
        label = f"The site over {reference.name}"
        trace = cases.trace(label, wind.days, ratio_to(wind, reference), changes)
        return _cases(sample, changes, f"Against the reference {reference.name}", trace)
    if changes := _beyond_reference(wind, reference):
        return _cases(sample, changes, "Against its other years", yearly_trace(wind, changes))
    return []


def _beyond_reference(wind: Wind, reference: Wind | None) -> list[Change]:
    """A change that the reference saw as well was the weather's."""
    changes = [] if wind.modelled else lone_changes(wind)
    if not changes or reference is None:
        return changes
    seen = against(wind, reference).measured(changes)
    return [
        own for own, pair in zip(changes, seen, strict=True) if abs(pair.size - own.size) < 3 * pair.error
    ]


def _cases(sample: Sample, changes: list[Change], opening: str, trace: Trace | None) -> list[Case]:
    """A spell that is too short to move the mean is let pass."""
    wind, names = sample.wind, [name for level in sample.levels[::-1] for name in level.names]
    who = names[0] if len(names) == 1 else "every anemometer"
    kind = "drift" if any(change.until is not None for change in changes) else "step"
    return [
        Case(
            Finding(
                kind=kind,
                sensors=names,
                start=part.start,
                end=part.end,
                size=float(np.expm1(part.level)),
                action="reported",
                message=f"{opening}, {who} {'drifted, to read' if kind == 'drift' else 'read'} "
                f"{more_or_less(part.level)} {part.text(sample.day_text)}, give or take some days. "
                "Nothing shows which period is right, so the data are used as they are. Find out "
                "whether the station was moved, re-equipped or sheltered, and flag the period "
                "that does not stand for the site.",
                doubt=doubt,
                trace=trace,
            )
        )
        for part, doubt in (_drifted(wind, changes) if kind == "drift" else _stepped(wind, changes))
        if doubt >= _LEAST_DOUBT
    ]


def _drifted(wind: Wind, changes: list[Change]) -> list[tuple[Stretch, float]]:
    errors = course(changes, wind.days)[np.isfinite(wind.speed_ms)]
    return [
        (
            Stretch(changes[0].day * DAY_S, level=float(errors[np.abs(errors).argmax()])),
            abs(float(errors.mean())),
        )
    ]


def _stepped(wind: Wind, changes: list[Change]) -> list[tuple[Stretch, float]]:
    parts = [part for part in cases.stretches(changes) if abs(part.level) >= _PAIRED.least]
    return [
        (part, cases.either_way_doubt(part.level, part.share(wind.days, wind.speed_ms))) for part in parts
    ]
