"""What each column holds: the user's word, then the format's, then the header's and the preamble's."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product

from windsite.domain.errors import InputError
from windsite.domain.evidence import Kind
from windsite.domain.reading import ColumnMapping, ReadOptions
from windsite.readers.files.source import Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.legends import explained_guess
from windsite.readers.series.stated_units import with_stated_units
from windsite.readers.series.terse_headings import settle_terse
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table
from windsite.readers.words.headings import Guess, describe_heading, own_name, words_of
from windsite.readers.words.layouts import Layout, known_layout
from windsite.readers.words.lexicon import pattern as spellings
from windsite.readers.words.units import find_unit, fold, parse_unit
from windsite.readers.words.vocabulary import ABOUT, NOT_AIR, NOT_WIND, WIND, announces_speeds

_NAMELESS = rf"(?:{spellings('value')} ?)*[\d.]*"
_WIND_KINDS = ("speed", "direction")


def assign_meanings(
    table: Table, headings: Iterable[str], hints: Hints, source: Source, notes: list[str]
) -> dict[str, Column]:
    options = source.options
    preamble = Preamble(table.preamble)
    told = {fold(heading).strip(): mapping for heading, mapping in options.columns.items()}
    headings = [h for h in headings if h in hints.columns or fold(h) in told or not hints.only_these_columns]
    layout = Layout() if hints.columns else known_layout(table.columns)
    unhinted = [heading for heading in headings if heading not in hints.columns]
    guesses = _settle_winds(
        {h: explained_guess(h, table.details.get(h, ()), preamble, layout) for h in unhinted}
    )
    guesses |= {h: Guess("other") for h in guesses if table.content_type(h) in ("date", "time")}
    hinted = {h: _numbered(c) for h, c in hints.columns.items()}
    unexplained = [h for h in unhinted if preamble.legend(h) is None and fold(h) not in layout.legend]
    guesses = settle_terse(
        _settle_components(guesses) | hinted, [h for h in unexplained if fold(h) not in told], table, notes
    )
    numbered = _settle_numbers(guesses, notes)
    guesses = _settle_weak({h: numbered[h] for h in unhinted}, hints, notes)
    guesses = _settle_lone_statistics(_settle_thermometers(_settle_qualified(guesses, notes)))
    if not names_speeds(hints, options) and announces_speeds(" ".join((source.stem, *preamble.lines))):
        guesses = _settle_places(_settle_unnamed(guesses, notes), table)
    columns = {h: replace(c, height_m=numbered[h].height_m) for h, c in hints.columns.items()}
    columns = {h: columns.get(h) or _as_column(guesses[h]) for h in headings}
    columns = {h: _as_told(h, c, told[fold(h)]) if fold(h) in told else c for h, c in columns.items()}
    columns = _with_heights(columns, preamble, hints, options, notes)
    return with_stated_units(columns, table, hints, source, layout, notes)


def names_speeds(hints: Hints, options: ReadOptions) -> bool:
    """Whether a format or the user says which columns are speeds."""
    return bool(hints.columns) or any(mapping.kind == "speed" for mapping in options.columns.values())


def _settle_winds(guesses: Mapping[str, Guess]) -> dict[str, Guess]:
    """ "Thala wind" is a speed where "Thala direction" stands beside it."""
    places = {own_name(heading) for heading, guess in guesses.items() if guess.kind == "direction"} - {""}
    return {
        heading: replace(guess, kind="speed")
        if guess.kind == "other" and guess.weak and own_name(heading) in places and words_of(heading) & WIND
        else guess
        for heading, guess in guesses.items()
    }


def _numbered(column: Column) -> Guess:
    """A format's column, whose sensor's name may hold a height, as in Thies80."""
    return Guess(column.kind, height_m=column.height_m, number=describe_heading(column.sensor).number)


def _settle_components(guesses: Mapping[str, Guess]) -> dict[str, Guess]:
    """A u or a v is a component only beside its partner. Alone, it is the usual letter for speed."""
    places = {(g.component, g.height_m, g.number, g.statistic) for g in guesses.values()}
    has_both_letters = {"u", "v"} <= {
        g.component for g in guesses.values() if (g.height_m or g.number or 0) >= 10
    }
    sensors = {guess.sensor for guess in guesses.values()}
    settled = dict(guesses)
    for heading, g in guesses.items():
        if (
            g.component
            and ("v" if g.component == "u" else "u", g.height_m, g.number, g.statistic) not in places
        ):
            is_letter = {"u", "v"} & set(g.sensor.split()) and "comp" not in g.sensor
            kind: Kind = "speed" if is_letter and not has_both_letters else "other"
            settled[heading] = replace(g, component=None, kind=kind)
        elif (g.component and g.statistic != "mean") or _is_third_component(g, sensors):
            settled[heading] = replace(g, component=None, kind="other")
    return settled


def _is_third_component(guess: Guess, sensors: set[str]) -> bool:
    words = guess.sensor.split()
    twin = " ".join("u" if word == "w" else word for word in words)
    return "w" in words and twin in sensors


def _settle_weak(guesses: Mapping[str, Guess], hints: Hints, notes: list[str]) -> dict[str, Guess]:
    """A letter or a unit makes a wind speed only where no column is called one."""
    certain: list[Guess | Column] = [g for g in guesses.values() if not g.weak and not g.component]
    taken = {
        c.height_m for c in (*certain, *hints.columns.values()) if (c.kind, c.statistic) == ("speed", "mean")
    }
    settled = dict(guesses)
    for heading, guess in guesses.items():
        if (guess.kind, guess.statistic) == ("speed", "mean") and guess.weak and not guess.component:
            if taken and not (guess.height_m and guess.unit and guess.height_m not in taken):
                settled[heading] = replace(guess, kind="other")
            elif guess.height_m is None:
                notes.append(f"The column {heading!r} is taken as the wind speed.")
    return settled


def _settle_qualified(guesses: Mapping[str, Guess], notes: list[str]) -> dict[str, Guess]:
    """Beside a plain speed, one with an unknown word, as in "WS50 Ice", is not taken for a second cup."""
    speeds = {
        h: g for h, g in guesses.items() if (g.kind, g.statistic, g.component) == ("speed", "mean", None)
    }
    unnamed = {heading for heading in speeds if not own_name(heading)}
    plain_heights = {height_m for heading in unnamed for height_m in (speeds[heading].height_m, None)}
    doubtful = dict.fromkeys(h for h, g in speeds.items() if h not in unnamed and g.height_m in plain_heights)
    notes.extend(
        f"The column {h!r} is not taken as a further mean speed (see --column)." for h in list(doubtful)[:3]
    )
    return {h: replace(guess, kind="other") if h in doubtful else guess for h, guess in guesses.items()}


def _settle_thermometers(guesses: Mapping[str, Guess]) -> dict[str, Guess]:
    """Beside the plain temperature, one with an unknown word and no height is that of some part."""
    says_air = any(g.kind == "temperature" and "air" in g.sensor.split() for g in guesses.values())
    named = {
        h: bool(own_name(h) and (says_air or not g.height_m))
        or "sonic" in g.sensor
        or (g.weak and not g.height_m)
        for h, g in guesses.items()
        if g.kind == "temperature"
    }
    has_plain = any(not is_named and guesses[h].statistic == "mean" for h, is_named in named.items())
    return {h: replace(g, kind="other") if has_plain and named.get(h) else g for h, g in guesses.items()}


def _settle_lone_statistics(guesses: Mapping[str, Guess]) -> dict[str, Guess]:
    """A lone "Standard Deviation" or "Max" that follows the only speed belongs to it."""
    speeds = [g for g in guesses.values() if (g.kind, g.statistic) == ("speed", "mean")]
    settled = dict(guesses)
    before = None
    for heading, guess in guesses.items() if len(speeds) == 1 else ():
        is_lone = guess.kind == "other" and not guess.sensor and guess.statistic != "mean" and not guess.unit
        if is_lone and before == speeds[0]:
            settled[heading] = replace(speeds[0], statistic=guess.statistic)
        before = guess if guess.sensor else before
    return settled


def _settle_unnamed(guesses: Mapping[str, Guess], notes: list[str]) -> dict[str, Guess]:
    """Under a title about wind speed, a lone column is the speed, as are those headed "80 m" or "Value"."""
    settled = dict(guesses)
    if any((g.kind, g.statistic) == ("speed", "mean") for g in guesses.values()):
        return settled
    for heading, guess in guesses.items():
        is_lone = len(guesses) == 1 and words_of(heading).isdisjoint(ABOUT | NOT_WIND | NOT_AIR)
        is_nameless = guess.number is None and re.fullmatch(_NAMELESS, guess.sensor)
        if guess.kind == "other" and not find_unit(heading) and (is_lone or is_nameless):
            settled[heading] = replace(guess, kind="speed")
            notes.append(f"Going by the title, the column {heading!r} is taken as wind speed.")
    return settled


def _settle_places(guesses: Mapping[str, Guess], table: Table) -> dict[str, Guess]:
    """Under such a title, columns that are headed only by names and hold alike values are stations'."""
    are_names = all(own_name(heading) not in ("", "column") for heading in guesses)
    if len(guesses) < 2 or not are_names or any(g.kind != "other" or g.unit for g in guesses.values()):
        return dict(guesses)
    means = [values[values >= 0].mean() for values in map(table.numbers, guesses) if (values > 0).any()]
    if len(means) < 2 or max(means) > 6 * min(means):
        return dict(guesses)
    return {heading: Guess("speed", height_m=g.height_m, sensor=heading) for heading, g in guesses.items()}


def _settle_numbers(guesses: Mapping[str, Guess], notes: list[str]) -> dict[str, Guess]:
    """A bare number is a height, as in ws50, unless the columns are numbered 1, 2, 3."""
    numbers = {g.number for g in guesses.values() if g.kind in _WIND_KINDS and g.number and not g.height_m}
    heights = {n for n in numbers if 10 <= n <= 350 and (n > 32 or not {n - 1, n + 1} & numbers)}
    settled = dict(guesses)
    has_synoptic_mean = any(guess.sensor == "ff" for guess in guesses.values())
    for heading, guess in guesses.items():
        if has_synoptic_mean and guess.sensor in ("ff 2", "ff 3", "ff 10"):  # Gusts, or a low second cup.
            settled[heading] = replace(guess, kind="other")
        elif guess.kind in _WIND_KINDS and not guess.height_m and guess.number in heights:
            settled[heading] = replace(guess, height_m=guess.number)
            notes.append("Numbers in the headings of wind columns are taken as heights in metres.")
    return settled


def _as_column(guess: Guess) -> Column:
    return Column(
        kind=guess.kind,
        statistic=guess.statistic,
        height_m=guess.height_m,
        unit=guess.unit.label if guess.unit and guess.unit.kind == guess.kind else None,
        sensor=guess.sensor,
        boom_deg=guess.boom_deg,
        component=guess.component,
    )


def _as_told(heading: str, column: Column, mapping: ColumnMapping) -> Column:
    if mapping.kind and (mapping.kind != column.kind or column.component):
        unit = describe_heading(heading).unit
        label = unit.label if unit and unit.kind == mapping.kind else None
        column = replace(column, unit=label, component=None)
    column = replace(column, **mapping.model_dump(exclude_none=True))
    if mapping.unit and column.kind != "other" and not parse_unit(mapping.unit, column.kind):
        raise InputError(
            f"{mapping.unit!r} is not a unit of {column.kind}. Correct --column for {heading!r}."
        )
    return column


def _with_heights(
    columns: Mapping[str, Column], preamble: Preamble, hints: Hints, options: ReadOptions, notes: list[str]
) -> dict[str, Column]:
    """One height is given to wind columns that have none, unless other speeds state their own."""
    speeds = [c for c in columns.values() if c.kind == "speed" and c.statistic == "mean"]
    if all(c.height_m for c in speeds):
        return dict(columns)
    stated_m = None if hints.height_m or any(c.height_m for c in speeds) else preamble.height_m()
    height_m = stated_m or options.height_m or hints.height_m
    if stated_m:
        notes.append(f"The height of {stated_m:g} m comes from the text around the table.")
    elif height_m and not options.height_m:
        notes.append(f"The file gives no height, so the usual {height_m:g} m is assumed (see --height).")
    return {
        heading: replace(c, height_m=height_m) if c.kind in _WIND_KINDS and c.height_m is None else c
        for heading, c in columns.items()
    }


def with_sensors(columns: Mapping[str, Column]) -> dict[str, Column]:
    """Name each instrument after its mean column, and give its other columns the same place."""
    means: dict[tuple[Kind, float | None, str], list[str]] = defaultdict(list)
    for heading, c in columns.items():
        if c.statistic == "mean" and not c.component:
            for height_m, sensor in product({c.height_m, None}, {c.sensor, ""}):
                means[c.kind, height_m, sensor].append(heading)
    settled = {}
    for heading, column in columns.items():
        owners = [heading]
        if column.statistic != "mean" and column.kind != "other":
            owners = (
                means[column.kind, column.height_m, column.sensor] or means[column.kind, column.height_m, ""]
            )
        name = owners[0] if len(owners) == 1 else heading
        owner = columns[name]
        boom_deg = owner.boom_deg if column.boom_deg is None else column.boom_deg
        settled[heading] = replace(
            column, sensor=owner.name or name, height_m=owner.height_m, boom_deg=boom_deg
        )
    return settled
