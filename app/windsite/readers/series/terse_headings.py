"""Headings of a letter or two, such as W10, D or T, which count only where the values bear them out."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Kind
from windsite.readers.tables.numbers import to_floats
from windsite.readers.tables.table import Table
from windsite.readers.words import lexicon
from windsite.readers.words import vocabulary as known
from windsite.readers.words.headings import Guess, words_of
from windsite.readers.words.units import Unit, find_unit, fold, without_units
from windsite.science.arrays import Floats

_MAX_ROWS = 5000
_HOTTEST_C = 52
_QUALIFIERS = known.INSTRUMENTS.union(known.FILLER - {"at"}, *known.STATISTICS.values())
_FITS: dict[Kind, Callable[[Floats], object]] = {
    "direction": lambda values: values.min() >= 0 and 100 < values.max() <= 360,
    "speed": lambda values: values.min() >= 0 and 0 < np.median(values) < 40,
    "temperature": lambda values: (
        (-70 < np.median(values) < 110 or 200 < np.median(values) < 320) and (np.diff(values) < 0).any()
    ),
}
_TERSE = {kind: lexicon.words(f"terse_{kind}") for kind in _FITS}


def settle_terse(
    guesses: Mapping[str, Guess], unexplained: Sequence[str], table: Table, notes: list[str]
) -> dict[str, Guess]:
    """A quantity is looked for only if no other column gives it, and a speed only beside a direction."""
    settled = dict(guesses) | _compass_column(guesses, unexplained, table)
    unknown = [heading for heading in unexplained if guesses[heading].kind == "other"]
    for kind in _FITS:
        means = {heading: guess for heading, guess in settled.items() if guess.statistic == "mean"}
        by_word = _candidates(kind, [h for h in unknown if settled[h].kind == "other"], table)
        known_words = {_only_word(heading): guess for heading, guess in means.items() if guess.kind == kind}
        if known_words:  # W80 under a title shows what W10 is.
            found = [
                (h, known_words[word].weak) for word in by_word if word in known_words for h in by_word[word]
            ]
        elif kind != "speed" or any(guess.kind == "direction" for guess in means.values()):
            found = [(heading, True) for heading in _only_choice(kind, by_word, means)]
        else:
            found = []
        for heading, weak in found:
            unit = find_unit(table.header(heading), kind)
            settled[heading] = replace(guesses[heading], kind=kind, unit=unit, weak=weak)
            if weak and heading in means and kind != "speed":
                notes.append(f"Going by its values, the column {heading!r} is the {kind} (see --column).")
    return settled


def _compass_column(
    guesses: Mapping[str, Guess], unexplained: Sequence[str], table: Table
) -> dict[str, Guess]:
    """Without a vane, a column of compass points that is called just the wind."""
    if any(guess.kind == "direction" for guess in guesses.values()):
        return {}
    winds = (h for h in unexplained if table.content_type(h) == "text" and _only_word(h) in known.WIND)
    for heading in winds:
        bearings = known.bearings_deg([fold(text) for text in table.sample(heading)])
        if guesses[heading].statistic == "mean" and np.isfinite(bearings).mean() > 0.5:
            return {heading: replace(guesses[heading], kind="direction", unit=None)}
    return {}


def _candidates(kind: Kind, headings: list[str], table: Table) -> dict[str, list[str]]:
    """By their word. A column in °C that nothing else explains may be the air's too."""
    by_word: dict[str, list[str]] = {}
    for heading in headings:
        header, word = table.header(heading), _only_word(heading)
        unit = find_unit(header)
        # T (s) is a period, and W (mm) is water.
        is_named = word in _TERSE[kind] and (unit.kind == kind if unit else set("([").isdisjoint(header))
        is_warmth = kind == "temperature" and unit and unit.label in ("°C", "°F") and _may_be_air(header)
        if (is_named or is_warmth) and _fits(kind, table, heading, unit):
            by_word.setdefault(word if is_named else f"({heading})", []).append(heading)
    return by_word


def _only_choice(kind: Kind, by_word: Mapping[str, list[str]], means: Container[str]) -> list[str]:
    """The columns of one word, such as W10 and W50. Of two words, neither is certain."""
    words = [word for word, headings in by_word.items() if any(heading in means for heading in headings)]
    best = [word for word in words if word in _TERSE[kind]] or words
    return by_word[best[0]] if len(best) == 1 else []


def _only_word(heading: str) -> str:
    words = words_of(without_units(heading.partition("(")[0].partition("[")[0]))
    named = [word for word in words if word.isalpha() and word not in _QUALIFIERS]
    return named[0] if len(named) == 1 else ""


def _may_be_air(header: str) -> bool:
    return words_of(header).isdisjoint(known.NOT_AIR | known.ABOUT | known.NOT_WIND)


def _fits(kind: Kind, table: Table, heading: str, unit: Unit | None) -> bool:
    """Values of 990 and more, either way, and those that begin with −99 are taken for codes."""
    values = to_floats(table.head(heading, _MAX_ROWS), table.decimal)
    values = values[(values > -98) & (values < 990) & (values != -9)]
    is_hot = unit is not None and unit.label == "°C" and (values > _HOTTEST_C).any()
    return len(np.unique(values)) > 2 and not is_hot and bool(_FITS[kind](values))
