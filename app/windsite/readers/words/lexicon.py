"""The words of all the files in `languages`, by what they mean.

Each key of a language's file lists words, parted by spaces. Case and accents do not count. `_` joins the
words of a phrase. `~` marks a stem, which is found inside longer words too, as is every word of Chinese,
Japanese and Korean. `months`, `points` and `point_names` (north, east, south, west) are in order, with
`/` between spellings. A `terse` word counts only where the values bear it out and no other column is of
its kind. `en.toml` has nearly every key, and `ru.toml` those of units.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_LOOKALIKES = str.maketrans(
    {"º": "°", "˚": "°", "œ": "oe", "ß": "ss", "æ": "ae", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i"}
    | {"đ": "d", "Đ": "D", "ς": "σ", "㎧": "m/s"}
)


def fold(text: str) -> str:
    """Lower case without accents, for comparing words."""
    return plain(text).lower()


def plain(text: str) -> str:
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKD", text.translate(_LOOKALIKES)).replace("−", "-")
    return unicodedata.normalize("NFC", "".join(c for c in text if unicodedata.category(c)[0] != "M"))


@cache
def languages() -> list[dict[str, str]]:
    """English comes first, since it settles abbreviations that languages share."""
    paths = sorted(Path(__file__).with_name("languages").glob("*.toml"), key=lambda p: (p.stem != "en", p))
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]


@cache
def _entries(key: str) -> list[str]:
    return fold(" ".join(language.get(key, "") for language in languages())).split()


def words(*keys: str) -> frozenset[str]:
    return frozenset(entry.lstrip("~").replace("_", " ") for key in keys for entry in _entries(key))


def stems(*keys: str) -> frozenset[str]:
    entries = (entry for key in keys for entry in _entries(key))
    return frozenset(e.lstrip("~") for e in entries if e[0] == "~" or is_unspaced(e))


def is_unspaced(word: str) -> bool:
    """Whether it is in one of the scripts that put no spaces between words."""
    return "\u3040" <= word[0] <= "\ud7a3"


def known_words_in(text: str) -> int:
    """How many words with letters beyond ASCII are in the vocabulary, which shows a text's code page."""
    vocabulary = words(*{key for language in languages() for key in language} - {"points", "point_names"})
    found = {fold(word) for word in re.findall(r"[^\W\d_]{2,}", text) if not word.isascii()}
    inside = [stem for stem in stems(*languages()[0]) if len(stem) > 1]
    return sum(
        (word in vocabulary and len(word) > 2) or any(stem in word for stem in inside) for word in found
    )


def in_order(key: str) -> list[list[list[str]]]:
    """For each language that has the list, the spellings of each of its items."""
    lists = (fold(language[key]).split() for language in languages() if key in language)
    return [[item.split("/") for item in items] for items in lists]


def any_of(spellings: Iterable[str]) -> str:
    """A pattern that tries the longest first."""
    return f"(?:{'|'.join(map(re.escape, sorted(spellings, key=lambda word: (-len(word), word))))})"


def pattern(*keys: str) -> str:
    return any_of(words(*keys))
