"""Takes out of results whatever they say of other stations, for a viewer who is limited to portfolios.

That is their names, their values, and when and for how long they measured.
"""

import re
from collections.abc import Callable, Collection, Container
from dataclasses import replace
from itertools import groupby
from typing import Any

from windsite.results.decision import LongTerm
from windsite.results.findings import Finding
from windsite.results.headline import Portfolio
from windsite.results.site import HistoryPoint, Site
from windsite.services.alerts.listing import Alert
from windsite.services.stations.findings import Judged

_WORDED = {
    "assumptions", "basis", "confidence_reason", "farm_warning", "label", "lidar", "message", "notes",
    "omitted", "reason", "reasons", "reference", "references", "warnings",
}  # fmt: skip
_OWN_NAMES = ("name", "tags", "sensor", "sensors", "turbine")
_OF_THE_SITE_ALONE = ("sensor", "recovery", "group", "upgrade")
_OTHER_PARTS_OF_AN_ARCHIVE = "Left out "
_LENGTH = re.compile(r"\b\d+(?:\.\d+)? years?\b(?! beside)|(?<=holds )\d+(?:\.\d+)? (?:month|day)s?")
_DATE = re.compile(
    r"\b(?:\d{1,2} )?(?:(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]* )?"
    r"((?:18|19|20|21)\d\d)(?:-\d\d){0,2}\b"
)
_AT_A_REFERENCE = {
    "corrected": "and was adjusted for it",
    "excluded": "so only its consistent part is used",
    "reported": "which makes the long-term correction less sure",
}
Rewording = Callable[[str], str]


def from_portfolio(portfolio: Portfolio, hidden: Collection[str]) -> Portfolio:
    """A site that has left the portfolio is no longer the viewer's to know of."""
    document = portfolio.model_dump()
    document["changes"] = [change for change in document["changes"] if change["kind"] != "removed"]
    return Portfolio.model_validate(_reworded(document, _rewording(hidden)))


def from_site(site: Site, hidden: Collection[str], visible: Container[str] = ()) -> Site:
    """Source files are withheld too: one file can hold, and be named after, many stations."""
    fit, record = site.fit, site.fit.record
    drawn_on = {name for name in _drawn_on(site) if name not in visible}
    document: dict[str, Any] = site.model_dump() | {"files": [], "history": from_history(site.history)}
    assumptions = [each for each in fit.assumptions if not each.startswith(_OTHER_PARTS_OF_AN_ARCHIVE)]
    plain = {each.message: _finding(each, drawn_on).message for each in fit.findings}
    document["fit"] |= {
        "assumptions": assumptions,
        "findings": [_finding(f, drawn_on).model_dump() for f in fit.findings],
    }
    for farm in document["farms"]:
        masts = farm["plan"]["other_masts"]
        farm["plan"]["other_masts"] = {name: place for name, place in masts.items() if name in visible}
    own_years = range(record.first.year, record.last.year + 1) if record.first and record.last else ()
    reword = _rewording({*hidden, *drawn_on}, own_years, always=bool(drawn_on) or not fit.long_term)
    told = Site.model_validate(_reworded(document, lambda text: reword(plain.get(text, text))))
    if told.fit.long_term is None or not drawn_on.intersection(_references(site)):
        return told
    fit = told.fit.model_copy(update={"long_term": _without_the_reference(told.fit.long_term)})
    return told.model_copy(
        update={"fit": fit, "settings": told.settings.model_copy(update={"reference_years": None})}
    )


def _references(site: Site) -> list[str]:
    term = site.fit.long_term
    if term is None:
        return []
    return [
        term.reference,
        *(each.reference for each in term.trials),
        *(c.reference for c in term.comparisons),
    ]


def _drawn_on(site: Site) -> list[str]:
    lidars = site.settings.lidar, site.fit.lidar and site.fit.lidar.name
    found = (finding.reference for finding in site.fit.findings)
    return [name for name in (*_references(site), *site.settings.references, *lidars, *found) if name]


def _without_the_reference(term: LongTerm) -> LongTerm:
    """Fields that no result lacks become null. The site's predicted years would count the reference's."""
    unknown = dict.fromkeys(
        ("reference_years", "reference_first", "reference_last", "reference_mean_ms", "scatter")
    )
    comparisons = [each.model_copy(update={"years": None}) for each in term.comparisons]
    emptied = {"yearly_mean_speeds_ms": {}, "reference_yearly_ms": {}, "comparisons": comparisons}
    return term.model_copy(update=unknown | emptied)


def _finding(finding: Finding, hidden: Container[str]) -> Finding:
    if finding.reference is None or finding.reference not in hidden:
        return finding
    message = f"The record of {finding.reference} is not consistent, {_AT_A_REFERENCE[finding.action]}."
    unknown = dict.fromkeys(("start", "end", "size", "trace"))
    return finding.model_copy(update=unknown | {"sensors": [], "message": message})


def from_findings(
    found: list[Judged], hidden: Collection[str], visible: Container[str], own_years: Container[int]
) -> list[Judged]:
    named = {each.finding.reference for each in found if each.finding.reference}
    hidden = {name for name in (*hidden, *named) if name not in visible}
    reword = _rewording(hidden, own_years)
    return [
        replace(
            each,
            finding=Finding.model_validate(_reworded(_finding(each.finding, hidden).model_dump(), reword)),
            reason="" if each.finding.reference in hidden else reword(each.reason),
        )
        for each in found
    ]


def from_history(points: list[HistoryPoint]) -> list[HistoryPoint]:
    """Without the ranks, which are among all stations, and the points at which only the rank moved."""
    runs = groupby(points, key=lambda point: point.model_dump(exclude={"at", "rank"}))
    return [next(run).model_copy(update={"rank": None}) for _, run in runs]


def from_alert(alert: Alert) -> Alert:
    """Sources and jobs serve other stations too, and a finding can be about one, so their words go."""
    if alert.kind in _OF_THE_SITE_ALONE:
        return alert
    found = "Something was found in its data that an analyst has yet to look at."
    return replace(alert, message=found if alert.kind == "finding" else "Its data are not up to date.")


def _rewording(names: Collection[str], own_years: Container[int] = (), always: bool = True) -> Rewording:
    """Text about a hidden station or, if `always`, any reference loses its lengths and its dates.

    Dates within the site's own years stay, since they are mostly the site's.
    """
    rename = _renaming(names)

    def date(found: re.Match[str]) -> str:
        return found[0] if int(found[1]) in own_years else "a withheld date"

    def reword(text: str) -> str:
        renamed = rename(text)
        if renamed == text and not (always and "reference" in text.lower()):
            return text
        return _DATE.sub(date, _LENGTH.sub("some years", renamed))

    return reword


def _renaming(names: Collection[str]) -> Rewording:
    """References are numbered as they are met, so that the numbers do not count the others."""
    if not names:
        return str
    spellings = {spelling: name for name in names for spelling in (name, repr(name)[1:-1])}
    longest_first = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    pattern = re.compile(rf"(?<!\w)(?:{longest_first})(?!\w)")
    numbers: dict[str, int] = {}

    def alias(found: re.Match[str]) -> str:
        return f"Reference {numbers.setdefault(spellings[found[0]], len(numbers) + 1)}"

    return lambda text: pattern.sub(alias, text)


def _reworded(value: Any, reword: Rewording, worded: bool = False) -> Any:
    """Any text of three words counts as worded, so that a new field of sentences is covered unasked."""
    if isinstance(value, dict):
        return {
            key: item
            if key in _OWN_NAMES and not worded
            else _reworded(item, reword, worded or key in _WORDED)
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_reworded(item, reword, worded) for item in value]
    return reword(value) if isinstance(value, str) and (worded or value.count(" ") > 1) else value
