"""Results as flat tables: one row a finding, with the site's name first."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from windsite.results.base import Result
from windsite.results.headline import RankedSite
from windsite.results.site import Site

Row = dict[str, Any]


def _flat(result: Result | None, **more: Any) -> Row:
    """The single values of a result; its lists and parts have tables of their own."""
    values = {} if result is None else result.model_dump(mode="json")
    return more | {key: value for key, value in values.items() if not isinstance(value, list | dict)}


def _identity(row: RankedSite) -> Row:
    return {"name": row.name, "simulated": row.simulated}


def ranking_row(row: RankedSite) -> Row:
    """A site's line of the ranking table, which needs none of its full results."""
    odds = {f"probability_{group}": share for group, share in row.odds.groups.items()}
    figures = _flat(row, rank=row.rank) | _flat(row.odds) | odds
    return _identity(row) | figures | {"tags": ", ".join(row.tags)}


def _fits(site: Site) -> Iterator[Row]:
    for period in site.fit.periods:
        for name, fit in period.fits.items():
            yield _flat(fit, period=period.period, height_m=site.fit.measured.height_m, estimator=name)


def _histogram(site: Site) -> Iterator[Row]:
    histogram = site.fit.histogram
    for index, (frequency, energy) in enumerate(zip(histogram.frequency, histogram.energy, strict=True)):
        yield {
            "height_m": site.fit.measured.height_m,
            "from_ms": histogram.edges_ms[index],
            "to_ms": histogram.edges_ms[index + 1],
            "frequency": frequency,
            "energy": energy,
            **{name: shares[index] for name, shares in histogram.fitted.items()},
        }


def _diurnal(site: Site) -> Iterator[Row]:
    height_m = site.fit.measured.height_m
    for period, means in site.fit.diurnal_ms.items():
        for hour, mean in enumerate(means):
            yield {"period": period, "height_m": height_m, "local_hour": hour, "mean_speed_ms": mean}


def _roses(site: Site) -> Iterator[Row]:
    return (_flat(rose) | _flat(sector) for rose in site.fit.roses for sector in rose.sectors)


def _durations(site: Site) -> Iterator[Row]:
    for curve in site.resource.durations:
        for speed_ms, share in zip(curve.speeds_ms, curve.exceedance, strict=True):
            yield _flat(curve) | {"speed_ms": speed_ms, "exceedance": share, "hours": share * curve.hours}


def _net(site: Site) -> Iterator[Row]:
    for each in site.yields.turbines:
        for levels in each.net.exceedance:
            yield _flat(levels, turbine=each.turbine, hub_height_m=each.hub_height_m)


def _farms(site: Site) -> Iterator[Row]:
    return (
        _flat(farm.result, farm=farm.name, turbines=len(farm.result.turbines))
        for farm in site.farms
        if farm.result
    )


def _notes(site: Site) -> Iterator[Row]:
    of_farms = [f"{farm.name}: {text}" for farm in site.farms for text in farm.warnings]
    notes = {
        "warning": [*site.warnings, *of_farms],
        "assumption": site.assumptions,
        "left out": site.omitted.values(),
    }
    return ({"kind": kind, "text": text} for kind, texts in notes.items() for text in texts)


TABLES: dict[str, Callable[[Site], Iterable[Row]]] = {
    "ranking": lambda site: [ranking_row(site.standing)],
    "measured": lambda site: [_flat(site.fit.measured) | _flat(site.fit.record)],
    "resource": lambda site: map(_flat, site.resource.resource),
    "fits": _fits,
    "histogram": _histogram,
    "diurnal": _diurnal,
    "roses": _roses,
    "profile": lambda site: map(_flat, site.resource.profile),
    "durations": _durations,
    "matching": lambda site: (
        _flat(site.resource.matching) | _flat(row) for row in site.resource.matching.rows
    ),
    "yields": lambda site: map(_flat, site.yields.yields),
    "net": _net,
    "economics": lambda site: (_flat(each) | _flat(each.economics) for each in site.yields.turbines),
    "catalogue": lambda site: map(_flat, site.yields.candidates),
    "farms": _farms,
    "notes": _notes,
}


def rows(site: Site, table: str) -> list[Row]:
    """A simulated site says so in every row."""
    identity = _identity(site.standing)
    return [identity | row for row in TABLES[table](site)]
