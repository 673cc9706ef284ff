"""What a column holds by its heading together with a legend, the file's own or its service's."""

import re
from dataclasses import replace

from windsite.readers.tables.preamble import Preamble
from windsite.readers.words import vocabulary as known
from windsite.readers.words.headings import Guess, describe_heading, words_of
from windsite.readers.words.layouts import Layout
from windsite.readers.words.units import fold

_OF_WEATHER = known.WIND.union(
    known.SPEED, known.DIRECTION, known.TEMPERATURE, known.PRESSURE, known.HUMIDITY
)


def explained_guess(heading: str, details: tuple[str, ...], preamble: Preamble, layout: Layout) -> Guess:
    guess = describe_heading(heading, details)
    legend = preamble.legend(heading)
    is_custom = legend is None
    if legend is None and (legend := layout.legend.get(fold(heading))) is None:
        return guess
    legend = legend.split(";")[0]
    explained = describe_heading(legend, details)
    if is_custom or guess.kind == "other" or guess.weak or _contradicts(legend, explained, guess):
        return replace(explained, sensor=fold(heading), number=None)
    if explained.kind != guess.kind:
        return guess
    # Further on, a word such as gust may be part of a remark.
    opening = describe_heading(" ".join(["speed", *re.split("[,(]", legend)[0].split()[:4]]))
    return replace(
        guess,
        statistic=opening.statistic if guess.statistic == "mean" and not guess.says_mean else guess.statistic,
        says_mean=guess.says_mean or explained.says_mean,
        unit=guess.unit or explained.unit,
        height_m=guess.height_m or explained.height_m,
    )


def _contradicts(legend: str, explained: Guess, guess: Guess) -> bool:
    """A legend that only gives a unit, a maker or a remark leaves the heading's meaning as it is."""
    if explained.kind != "other":
        return explained.kind != guess.kind and not explained.weak
    words = words_of(legend)
    if guess.kind not in ("speed", "direction"):
        return bool(words & (known.NOT_AIR - {"in", "ground"}))
    return bool(words & (known.NOT_WIND | known.NOT_AIR - {"in", "ground"})) and not words & _OF_WEATHER
