"""The four papers' tables, reproduced from their own inputs."""

import csv
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from windsite.analysis.ranking.headline import headline
from windsite.analysis.ranking.order import rank_sites
from windsite.domain.folders import resource_folder
from windsite.domain.settings import SiteSettings
from windsite.results.extrapolate import ResourceRow
from windsite.results.headline import Place
from windsite.results.site import Assessment
from windsite.validation.inputs import assessed, stations_in
from windsite.validation.section import (
    Row,
    Table,
    Tolerance,
    compared,
    comparisons,
    worst_of,
)

_FOLDER = resource_folder("data") / "published"
_SMALL_TURBINES = ("Small 1 kW", "Small 3 kW", "Small 5 kW")
_FIVE_SITES_ORDER = ["Jarzis", "Bizerte", "Gafsa", "Sfax", "Jendouba"]

_Expected = Mapping[str, str]


def twenty_six_sites() -> list[str | Table]:
    sites = _assessed("tunisia_26_sites", SiteSettings())
    expected = {row["station"]: row for row in _expected("tunisia_26_sites") if row["height_m"] == "60"}
    now = datetime.now(UTC)
    rows = []
    for site in rank_sites(
        [(Place(name=name, slug=name), headline(one), now) for name, one in sites.items()]
    ):
        paper = expected[site.name]
        speed_ms, power_wm2 = float(paper["mean_speed_ms"]), float(paper["power_density_wm2"])
        place, printed = f"{site.rank} {site.group}", f"{paper['rank']} {paper['group']}"
        figures = site.mean_speed_ms, speed_ms, site.power_density_wm2, power_wm2
        close = (
            max(abs(site.mean_speed_ms / speed_ms - 1), abs(site.power_density_wm2 / power_wm2 - 1)) <= 0.006
        )
        cells = site.name, place, printed, *(f"{figure:.2f}" for figure in figures)
        rows.append(Row(cells, place == printed and close))
    heads = "Station", "Rank and group", "Paper", "Mean speed, m/s", "Paper", "Power density, W/m²", "Paper"
    met = sum(bool(row.met) for row in rows)
    return [
        "From the figures at 11 m in the study of 26 synoptic stations (2013), with default settings. The "
        "paper rounds its height ratio, which takes 0.5% off its energy.",
        Table(
            heads, rows, f"All {met} have its rank and group, and its speed and power at 60 m within 0.6%."
        ),
    ]


def gulf_of_tunis() -> list[str | Table]:
    settings = SiteSettings(extrapolation="power", alpha=0.185, heights_m=(10, 20, 30, 40, 50, 60))
    (site,) = _assessed("gulf_of_tunis", settings).values()
    ours, expected, speed = _resource(site), _expected("gulf_of_tunis"), Tolerance(0.002, "m/s")
    year = ours["annual", 30]
    rows = [
        _column("Most frequent speed", "most_frequent_speed_ms", ours, expected, speed),
        _column("Most energetic speed", "most_energetic_speed_ms", ours, expected, speed),
        _column("Mean speed", "mean_speed_ms", ours, expected, speed),
        _column("Power density in W/m²", "power_density_wm2", ours, expected, Tolerance(0.1, "%")),
        compared("Hours a year at or above 3 m/s", year.hours_above_3_ms, 6896, Tolerance(1, "h")),
        compared("Hours a year at or above 4.5 m/s", year.hours_above_4_5_ms, 5224, Tolerance(1, "h")),
    ]
    return [
        "From the monthly and annual k and c at 30 m in Maatallah et al. (2012), carried to 10–60 m by the "
        "power law with α = 0.185.",
        comparisons(rows),
    ]


def msila() -> list[str | Table]:
    settings = SiteSettings(
        extrapolation="justus", heights_m=(50,), turbines=("FL600",), hub_height_m=50, air_density_kg_m3=1.225
    )
    (site,) = _assessed("msila", settings).values()
    expected, yields = _expected("msila"), {(row.period, row.hub_height_m): row for row in site.yields.yields}
    rows = [
        _column("Mean speed", "mean_speed_ms", _resource(site), expected, Tolerance(0.02, "m/s")),
        _column("Capacity factor", "capacity_factor", yields, expected, Tolerance(0.003)),
        _column("Energy in MWh", "gross_mwh", yields, expected, Tolerance(2, "%")),
    ]
    return [
        "From the mean speeds and power densities at 10 m in Boudia et al. (2013), carried to 50 m by the "
        "rule of Justus, for the FL600 at 1.225 kg/m³.",
        comparisons(rows),
    ]


def five_sites() -> list[str | Table]:
    sites = _assessed("tunisia_5_sites", SiteSettings(turbines=_SMALL_TURBINES))
    rows = []
    for index, turbine in enumerate(_SMALL_TURBINES):
        gross_mwh = {name: site.yields.turbines[index].gross_mwh for name, site in sites.items()}
        order = sorted(gross_mwh, key=gross_mwh.__getitem__, reverse=True)
        ours = ", ".join(f"{name} {gross_mwh[name]:.2f}" for name in order)
        rows.append(Row((turbine, ours, ", ".join(_FIVE_SITES_ORDER)), order == _FIVE_SITES_ORDER))
    return [
        "From the monthly mean speeds at 12 m in Zghal et al. (2011). The paper's yields do not follow from "
        "its stated inputs, so only their order is compared.",
        Table(
            ("Turbine", "Our order, MWh a year", "The paper's order"),
            rows,
            f"All {len(rows)} small turbines give its order: {', '.join(_FIVE_SITES_ORDER)}.",
        ),
    ]


def _assessed(paper: str, settings: SiteSettings) -> dict[str, Assessment]:
    return {str(each.info.name): assessed(each, settings) for each in stations_in(_FOLDER / f"{paper}.csv")}


def _expected(paper: str) -> list[_Expected]:
    with (_FOLDER / f"{paper}.expected.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _resource(site: Assessment) -> dict[tuple[str, float], ResourceRow]:
    return {(row.period, row.height_m): row for row in site.resource.resource}


def _column(
    figure: str,
    column: str,
    ours: Mapping[tuple[str, float], object],
    expected: Sequence[_Expected],
    allowed: Tolerance,
) -> Row:
    """Every printed value of a column against our field of the same name, by period and height."""
    values = [
        (
            f"{row['period']} at {row['height_m']} m",
            getattr(ours[row["period"], float(row["height_m"])], column),
            float(row[column]),
        )
        for row in expected
        if row[column]
    ]
    return worst_of(figure, values, allowed)
