"""Records left out by rule: a lidar's weak signal, and the users' own rules."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windsite.analysis.quality.sensors import matching
from windsite.analysis.quality.setups.applying import Applied
from windsite.analysis.quality.verdicts import judged
from windsite.domain.errors import UnsupportedError
from windsite.domain.evidence import Channel, Series
from windsite.domain.rules import Condition, parse_rule
from windsite.domain.settings import FitSettings
from windsite.results.findings import Finding
from windsite.science.arrays import Floats
from windsite.science.periods import DAY_S
from windsite.science.runs import Mask, mean_of_present

WEAK_SIGNAL = "weak lidar signal"
_TESTS: dict[str, Callable[[Floats, float], Mask]] = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_TESTS |= {">": operator.gt, ">=": operator.ge, "!=": operator.ne}
_SHORT_NAMES = {"t": "temperature", "rh": "humidity", "p": "pressure"}
_NOTABLE_SHIFT, _LEAST_DAYS = 0.01, 7
_Values = Mapping[str, Floats]


@dataclass(frozen=True)
class Exclusion:
    reason: str
    channels: tuple[str, ...]
    records: Mask


@dataclass(frozen=True)
class RuledOut:
    exclusions: tuple[Exclusion, ...] = ()
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def ruled_out(applied: Applied, values: _Values, settings: FitSettings) -> RuledOut:
    """`values` are by channel, with their corrections. A rule that does not fit gives a warning."""
    series = applied.evidence.series
    if series is None:
        return RuledOut()
    lidar = _lidar(applied, series, values, settings) if settings.qc else RuledOut()
    exclusions, notes, warnings = list(lidar.exclusions), list(lidar.notes), []
    for name, text in sorted(settings.rules.items()):
        try:
            if text.strip():
                exclusions.append(_exclusion(name, text, _Names(applied, series.channels), values))
                share = exclusions[-1].records.mean()
                notes.append(f"The rule '{name}' ({text.strip()}) held in {share:.1%} of the records.")
        except UnsupportedError as problem:
            warnings.append(f"The rule '{name}' was not applied: {problem}.")
    return RuledOut(tuple(exclusions), lidar.findings, tuple(notes), tuple(warnings))


@dataclass(frozen=True)
class _Names:
    """A rule may use a column's heading, or the name that a move or a renaming has given it."""

    applied: Applied
    channels: Sequence[Channel]

    def meant(self, word: str) -> list[list[str]]:
        """For each channel that a word stands for, the names under which its values are."""
        successors = self.applied.successors
        if stored := matching(word, list(successors)):
            return [successors[channel] for channel in stored]
        if current := matching(word, self.channels):
            return [[channel.name] for channel in current]
        raise UnsupportedError(f"there is no sensor '{word}'")

    def one(self, word: str) -> list[str]:
        """T, RH and P stand for the only sensor of their kind, unless a column has just that heading."""
        by_name = {channel.name: channel for channel in self.channels}
        kind = _SHORT_NAMES.get(word.casefold())
        found = [[c.name] for c in self.channels if (c.kind, c.statistic) == (kind, "mean")]
        if not kind or any(c.name.casefold() == word.casefold() for c in self.applied.successors):
            found = self.meant(word)
            found = [names for names in found if by_name[names[0]].statistic == "mean"] or found
        distinct = list(dict.fromkeys(map(tuple, found)))
        if len(distinct) != 1:
            some = ", ".join(names[0] for names in distinct[:4])
            raise UnsupportedError(
                f"'{word}' could be any of {some}" if some else f"there is no {kind} sensor"
            )
        return list(distinct[0])


def _exclusion(name: str, text: str, names: _Names, values: _Values) -> Exclusion:
    rule = parse_rule(text)
    channels = dict.fromkeys(each for word in rule.sensors for group in names.meant(word) for each in group)
    cases = [np.logical_and.reduce([_holds(each, names, values) for each in case]) for case in rule.cases]
    return Exclusion(f"rule '{name}'", tuple(channels), np.logical_or.reduce(cases))


def _holds(condition: Condition, names: _Names, values: _Values) -> Mask:
    """Never where the value is missing. A range that runs backwards wraps, like 350° to 20°."""
    tested = mean_of_present([values[name] for name in names.one(condition.sensor)])
    if condition.test != "between":
        return _TESTS[condition.test](tested, condition.numbers[0]) & ~np.isnan(tested)
    above, below = tested >= condition.numbers[0], tested <= condition.numbers[1]
    return above & below if condition.numbers[0] <= condition.numbers[1] else above | below


def _lidar(applied: Applied, series: Series, values: _Values, settings: FitSettings) -> RuledOut:
    """Each height's wind is judged by that height's own availability, signal or count of packets."""
    weak: dict[float, Mask] = {}
    limits: dict[str, None] = {}
    for channel in series.channels:
        if channel.kind == "other" and channel.statistic == "mean" and channel.height_m:
            for limit, records in _too_weak(channel, values[channel.name], settings):
                weak[channel.height_m], limits[limit] = weak.get(channel.height_m, False) | records, None
    winds = [c for c in series.channels if c.kind in ("speed", "direction") and c.height_m in weak]
    if not winds:
        return RuledOut()
    cups = [(c, weak[c.height_m or 0]) for c in winds if (c.kind, c.statistic) == ("speed", "mean")]
    why = " or ".join(limits)
    findings = judged(list(_findings(cups, series, values, why)), applied.evidence.verdicts)
    if not all(finding.stands for finding in findings):
        return RuledOut(findings=tuple(findings))
    exclusions = [Exclusion(WEAK_SIGNAL, (c.name,), weak[c.height_m or 0]) for c in winds]
    return RuledOut(tuple(exclusions), tuple(findings), (f"Lidar records are left out where {why}.",))


def _too_weak(channel: Channel, readings: Floats, settings: FitSettings) -> Iterator[tuple[str, Mask]]:
    heading, known = channel.name.casefold(), readings[~np.isnan(readings)]
    if not known.size:
        return
    if "avail" in heading:
        whole = 100.0 if known.max() > 1 or "%" in heading else 1.0
        least = settings.lidar_min_availability
        yield f"availability is under {least:.0%}", readings / whole < least
    elif re.search(r"(?<![a-z])cnr(?!.?(?:min|max|std))", heading):
        yield (
            f"the signal (CNR) is under {settings.lidar_min_cnr_db:g} dB",
            readings < settings.lidar_min_cnr_db,
        )
    elif "packets in average" in heading:
        least = settings.lidar_min_packets
        yield f"packets are under {least:.0%} of the usual count", readings < least * np.quantile(known, 0.9)


def _findings(
    cups: Sequence[tuple[Channel, Mask]], series: Series, values: _Values, why: str
) -> Iterator[Finding]:
    """Every lidar has some weak records. They are a finding only if they move a typical height's mean."""
    effects = []
    for cup, weak in cups:
        speeds = values[cup.name]
        known = (speeds >= 0) & (speeds < 100)
        if np.count_nonzero(known) * series.step_s >= _LEAST_DAYS * DAY_S and speeds[known & ~weak].any():
            effects.append((speeds[known].mean() / speeds[known & ~weak].mean() - 1, weak[known].mean(), cup))
    effects.sort(key=lambda effect: abs(effect[0]))
    if not effects or abs(effects[len(effects) // 2][0]) < _NOTABLE_SHIFT:
        return
    shift, share, cup = effects[len(effects) // 2]
    yield Finding(
        kind="lidar_signal",
        sensors=[each.name for moved, _, each in effects if abs(moved) >= _NOTABLE_SHIFT],
        size=shift,
        action="excluded",
        message=(
            f"In {share:.0%} of the lidar's records at {cup.height_m:g} m, {why}. They were left out, as "
            f"at the other heights: with them the mean would be {abs(shift):.1%} "
            f"{'higher' if shift > 0 else 'lower'}. Check for fog, snow or a dirty window."
        ),
    )
