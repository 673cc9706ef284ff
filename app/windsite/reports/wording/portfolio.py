"""The first page of a portfolio report."""

from collections import Counter
from collections.abc import Iterator
from typing import get_args

from windsite.reports.formats import brief, chance, counted, fixed, listed, name, percent, rounded
from windsite.reports.wording.stance import Stance, Summary, before_financing, is_windy, pays, stance
from windsite.reports.wording.terms import (
    ORDERS,
    assumed_price,
    comparison_height,
    order_unit,
    site_label,
    site_labels,
    spoken_ranks,
    uncertainty,
)  # fmt: skip
from windsite.results.headline import Portfolio, RankedSite
from windsite.results.quality import Grade
from windsite.science.groups import POTENTIAL

_Sorted = dict[Stance, list[RankedSite]]
_FEATURED = 8


def summarise(portfolio: Portfolio) -> Summary:
    if not portfolio.sites:
        step = "Assess a first file with the command “windsite assess your-file.csv”."
        steps = [*_unranked(portfolio)] or [step]
        return Summary("No site has been assessed yet.", ["There is nothing to rank."], [], steps)
    sites: _Sorted = {each: [] for each in get_args(Stance)}
    for site in portfolio.sites:
        sites[stance(site)].append(site)
    steps = [*_steps(sites), *_unranked(portfolio)]
    return Summary(_verdict(sites), [*_grounds(portfolio, sites)], [*_certainty(portfolio)], steps)


def featured(portfolio: Portfolio) -> list[RankedSite]:
    """The sites of the first page's table: the top of the ranking, and those that the verdict names."""
    pursue, measure = (
        [site for site in portfolio.sites if stance(site) == own] for own in ("pursue", "measure")
    )
    named = (pursue or measure)[:3]
    others = [site for site in portfolio.sites[:_FEATURED] if site not in named]
    return sorted([*named, *others][:_FEATURED], key=lambda site: site.rank)


def _real(portfolio: Portfolio) -> list[RankedSite]:
    return [site for site in portfolio.sites if not site.simulated]


def _saying(sites: list[RankedSite], singular: str, plural: str, limit: int = 4) -> str:
    """The sites' names with the verb that agrees."""
    return f"{site_labels(sites, limit)} {singular if len(sites) == 1 else plural}"


def _verdict(sites: _Sorted) -> str:
    pursue, measure, unproven = sites["pursue"], sites["measure"], sites["unproven"]
    if len(pursue) > 3:
        return f"Pursue {counted(len(pursue), 'site')}, starting with {site_labels(pursue[:3])}."
    if pursue:
        return f"Pursue {site_labels(pursue)}."
    if measure:
        many = f"{counted(len(measure), 'site')} look promising, led by {site_labels(measure[:3])}"
        promise = many if len(measure) > 3 else f"{_saying(measure, 'looks', 'look')} promising"
        return f"{promise}. Measure properly before investing."
    if any(map(is_windy, unproven)) or (unproven and not sites["marginal"] + sites["drop"]):
        return "The evidence is too thin to recommend a site yet."
    if sites["marginal"]:
        return f"No site is a clear case; {_saying(sites['marginal'], 'is', 'are', 3)} marginal."
    if sites["drop"]:
        return f"No site{' with enough evidence' * bool(unproven)} is worth pursuing on these assumptions."
    return "This portfolio holds only simulated data, and recommends nothing."


def _grounds(portfolio: Portfolio, sites: _Sorted) -> Iterator[str]:
    if chosen := sites["pursue"] or sites["measure"]:
        paying = f" and would make energy for no more than {assumed_price(chosen)}" * all(map(pays, chosen))
        wind = " or ".join(dict.fromkeys(POTENTIAL[site.group] for site in chosen))
        weak = ", but the evidence is weak" * (not sites["pursue"])
        yield f"{'It has' if len(chosen) == 1 else 'They have'} {wind} wind{paying}{weak}."
    if sites["pursue"] and sites["measure"]:
        yield f"{_saying(sites['measure'], 'also looks', 'also look')} promising, on weak evidence."
    yield from _leader(portfolio)
    if thin := [site for site in sites["unproven"] if is_windy(site)]:
        yield f"{_saying(thin, 'looks', 'look', 3)} windy, but on too little evidence to count."
    if sites["simulated"]:
        yield f"{_saying(sites['simulated'], 'is', 'are', 3)} not real, and ranked only as an example."


def _leader(portfolio: Portfolio) -> Iterator[str]:
    order, real = ORDERS[portfolio.order], _real(portfolio)
    if not real or (value := getattr(real[0], order.field)) is None:
        return
    first = real[0]
    unit = f"{name(first.currency or '')}/MWh" if portfolio.order == "cost" else order_unit(portfolio)
    leads = f"leads{' the real sites' * (first.rank > 1)} by {order.phrase}, with"
    alone = f"is in group {first.group}, with its {order.phrase} at"
    yield (
        f"{site_label(first, 40)} {leads if len(real) > 1 else alone} {rounded(value)} {unit} and a mean "
        f"wind of {fixed(first.mean_speed_ms, 1)} m/s at {brief(first.comparison_height_m)} m."
    )


def _certainty(portfolio: Portfolio) -> Iterator[str]:
    real = _real(portfolio)
    if not real:
        yield "Simulated data say nothing about any real site."
        return
    yield _confidence(real, "real site" if len(real) < len(portfolio.sites) else "site")
    first = real[0]
    odds = chance(first.odds.groups[first.group])
    ranks = f" Nine times in ten, its rank by energy density {spoken_ranks(first.odds)}."
    yield (
        f"The chance that {site_label(first, 40)} truly lies in group {first.group} is {odds}."
        + ranks * (len(portfolio.sites) > 1)
    )
    if near := [site for site in real if site.borderline]:
        yield f"{_saying(near, 'lies', 'lie')} within 5% of a group boundary."
    if changed := [site for site in real if site.open_findings]:
        yield f"{_saying(changed, 'has', 'have')} findings in the data that nobody has checked yet."
    if len({site.comparison_height_m for site in portfolio.sites}) > 1:
        yield f"Sites are compared at different heights, {comparison_height(portfolio)}, which is unfair."


def _confidence(sites: list[RankedSite], noun: str) -> str:
    """The tally of grades, with the reason that holds most sites down."""
    if len(sites) == 1:
        return f"Confidence is {sites[0].confidence}. {sites[0].confidence_reason}"
    grades = Counter(site.confidence for site in sites)
    tally = listed([f"{grade} for {grades[grade]:,}" for grade in get_args(Grade) if grades[grade]])
    if len(grades) > 1:
        text = f"Confidence is {tally} of the {counted(len(sites), noun)}."
    else:
        everyone = f"all {counted(len(sites), noun)}" if len(sites) > 2 else f"both {noun}s"
        text = f"Confidence is {sites[0].confidence} for {everyone}."
    reasons = Counter(site.confidence_reason for site in sites if site.confidence != "high")
    for reason, count in reasons.most_common(1):
        if count > 1:
            text += f" {reason}" if count == len(sites) else f" At {count:,} of them, {_continued(reason)}"
    return text


def _continued(text: str) -> str:
    return text[:1].lower() + text[1:]


def _steps(sites: _Sorted) -> Iterator[str]:
    yield from _measurements(
        [site for site in sites["pursue"] + sites["measure"] if site.confidence != "high"]
    )
    if sites["pursue"]:
        yield before_financing(sites["pursue"])
    if sites["unproven"]:
        yield f"Gather better evidence for {site_labels(sites['unproven'], 3)} before any judgement."
    if sites["marginal"]:
        reserve = _some(sites["marginal"], "marginal")
        yield f"Keep {reserve} in reserve: real prices or better evidence could tip the case."
    if sites["drop"]:
        yield f"Set aside {_some(sites['drop'], 'least promising')}, unless prices or costs change."
    if not any(found for own, found in sites.items() if own != "simulated"):
        yield "Assess real measurements before deciding anything."


def _unranked(portfolio: Portfolio) -> Iterator[str]:
    if portfolio.unranked:
        yield f"Look into the {counted(len(portfolio.unranked), 'station')} that could not be ranked."


def _some(sites: list[RankedSite], kind: str) -> str:
    return site_labels(sites) if len(sites) <= 3 else f"the {len(sites):,} {kind} sites"


def _measurements(chosen: list[RankedSite]) -> Iterator[str]:
    """What would most firm up the best sites, with sites that need the same step taken together."""
    steps: dict[tuple[str, str], list[RankedSite]] = {}
    for site in chosen:
        if site.next_step and site.largest_uncertainty:
            steps.setdefault((site.next_step, site.largest_uncertainty), []).append(site)
    for (step, largest), sites in list(steps.items())[:2]:
        cause = f"The largest uncertainty there is {uncertainty(largest)}."
        yield f"At {site_labels(sites, 4)}, {_continued(step)}. {cause}"


def groups(portfolio: Portfolio) -> str:
    """The sentence that opens the section on groups."""
    best = [group for group in portfolio.groups if group.group in ("A", "B")]
    count, total = sum(group.sites for group in best), len(portfolio.sites)
    if total == 1:
        return f"The one site is in group {portfolio.sites[0].group}."
    if count in (0, total):
        return f"{'Every' if count else 'No'} site is in group A or B."
    share = percent(sum(group.energy_share for group in best))
    return f"Groups A and B hold {count:,} of the {total:,} sites and {share} of their summed energy density."
