"""The Jinja environment that reports and web pages share."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from windsite import __version__
from windsite.domain.folders import resource_folder
from windsite.reports import formats, selections
from windsite.reports.wording import grouping, portfolio, site, stance, terms
from windsite.science import groups, periods, rotor

_FILTERS = (
    formats.brief, formats.capital, formats.chance, formats.change, formats.compass, formats.counted,
    formats.day, formats.duration, formats.fixed, formats.listed, formats.metres, formats.money,
    formats.name, formats.percent, formats.period, formats.position, formats.rating, formats.rounded,
    formats.sentence, stance.advice, stance.pays, stance.stance, terms.brief_evidence, terms.estimator,
    terms.evidence, terms.rank_range, terms.site_label, terms.without_options,
)  # fmt: skip
_LONG_WORD = re.compile(r"\S{27,}")


def create_environment() -> Environment:
    """A new environment over the templates folder, which escapes everything and forgives no typing slip."""
    environment = Environment(
        loader=FileSystemLoader(resource_folder("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update({function.__name__: function for function in _FILTERS}, flattened=_flattened)
    environment.filters["wrapped"] = _wrapped
    environment.globals.update(
        pick=selections,
        terms=terms,
        grouping=grouping,
        site_words=site,
        portfolio_words=portfolio,
        power_of_mean_speed_wm2=rotor.power_of_mean_speed_wm2,
        MONTHS=periods.MONTHS,
        POTENTIAL=groups.POTENTIAL,
        VERSION=__version__,
    )
    return environment


def _wrapped(text: object) -> object:
    """Lets very long words break. One of them would make the PDF engine shrink every page to fit it."""
    if isinstance(text, Markup) or not isinstance(text, str):
        return text
    cuts = [cut for word in _LONG_WORD.finditer(text) for cut in range(word.start() + 9, word.end(), 9)]
    if not cuts:
        return escape(text)
    return Markup("<wbr>").join(text[start:end] for start, end in pairwise([0, *cuts, len(text)]))


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Nested settings as the dotted keys of a settings file, with their values as text."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _setting(value)


def _setting(value: object) -> str:
    if isinstance(value, tuple | list) and value:
        return ", ".join(map(_setting, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "automatic" if value in (None, (), []) else formats.name(str(value))
