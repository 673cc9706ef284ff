"""Charts of a wind farm."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from windsite.domain.farms import Parcel
from windsite.reports.charts.canvas import WIDE, Canvas, box, text_width
from windsite.reports.charts.energy import exceedance_curve, waterfall
from windsite.reports.charts.palette import AXIS, BLUE, BLUES, GRID, INK, NAVY, RUST, WHITE, Pen
from windsite.reports.charts.plot import Axis, Plot, known, nice_steps, ramp
from windsite.reports.formats import brief, name
from windsite.results.farm import Farm, FarmResult
from windsite.science.arrays import Floats, floats

_LOSS_COLOURS = ("#fdf6d8", "#fbe3a1", "#f5c265", "#e9963a", "#d26a26", "#a83e1b", "#6e2213")
_MAP_WIDTH, _MAP_HEIGHTS, _MARGIN = 390.0, (175.0, 270.0), 20.0
_KEY_LEFT = 405.0
_MOST_NAMED = 100


def drawings(farms: Sequence[Farm]) -> dict[str, tuple[str, Callable[[], Canvas]]]:
    """By name, the description of each chart that the farms support, and what draws it."""
    return {
        f"farm-{kind}-{farm.slug}": (description, draw)
        for farm in farms
        if farm.result
        for kind, description, draw in _drawings(farm.result, farm.plan.area)
    }


def _drawings(
    result: FarmResult, area: tuple[Parcel, ...]
) -> Iterator[tuple[str, str, Callable[[], Canvas]]]:
    yield "map", "The turbines, by what they lose to wakes", partial(layout_map, result, area)
    if result.p50_mwh > 0:
        yield "losses", "The farm, from gross to net yield", partial(waterfall, result.net)
        yield "exceedance", "Chance of exceeding each yield", partial(exceedance_curve, result.net)
    if len(result.counts) > 1:
        yield "count-yield", "Yield against the number of turbines", partial(count_yield, result)
        yield "count-cost", "Where one more turbine stops paying", partial(count_cost, result)


def layout_map(result: FarmResult, area: tuple[Parcel, ...]) -> Canvas:
    """The turbines coloured by wake loss, beside the rose. A distant mast is left off."""
    turbines_m = floats([(each.x_m, each.y_m) for each in result.turbines])
    farm_m = np.vstack([turbines_m, *(parcel.outline for parcel in area)])
    least_m = 6 * result.rotor_diameter_m
    reach_m = max(np.ptp(farm_m, axis=0).max(), least_m)
    mast = (
        result.mast if result.mast and np.abs(farm_m - result.mast).min(axis=0).max() < reach_m / 2 else None
    )
    shown_m = np.vstack([farm_m, mast]) if mast else farm_m
    span_m = np.maximum(np.ptp(shown_m, axis=0), least_m)
    scale = float(((floats([_MAP_WIDTH, _MAP_HEIGHTS[1]]) - 2 * _MARGIN) / span_m).min())
    canvas = Canvas(WIDE, max(span_m[1] * scale + 2 * _MARGIN, _MAP_HEIGHTS[0]))
    middle_m = (shown_m.min(axis=0) + shown_m.max(axis=0)) / 2

    def at(points_m: ArrayLike) -> Floats:
        return floats((floats(points_m) - middle_m) * scale + (_MAP_WIDTH / 2, canvas.height / 2))

    canvas.shapes([box(0.3, 0.3, _MAP_WIDTH, canvas.height - 0.3)], "none", GRID)
    _draw_area(canvas, area, at)
    _draw_turbines(canvas, result, at(turbines_m))
    if mast:
        _draw_mast(canvas, at(mast))
    _draw_rose(canvas, result)
    draw_scale(canvas, scale)
    return canvas


def _draw_area(canvas: Canvas, area: tuple[Parcel, ...], at: Callable[[ArrayLike], Floats]) -> None:
    for parcel in area:
        canvas.shapes([at(parcel.outline)], BLUES[0], AXIS)
    for hole in dict.fromkeys(hole for parcel in area for hole in parcel.holes):
        canvas.shapes([at(hole)], WHITE, AXIS)


def _draw_turbines(canvas: Canvas, result: FarmResult, points: Floats) -> None:
    losses = [100 * each.wake_loss for each in result.turbines]
    edges = nice_steps(min(losses), max(max(losses), min(losses) + 1), 5)
    colours, classes = ramp(len(edges) - 1, _LOSS_COLOURS), np.digitize(losses, edges[1:-1])
    gaps = np.hypot(*(points[:, np.newaxis] - points).T) + np.diag(np.full(len(points), np.inf))
    gap = float(np.median(gaps.min(axis=0)))
    radius = float(np.clip(gap / 4, 1.5, 5))
    for index, colour in enumerate(colours):
        canvas.dots(points[classes == index], colour, radius, INK)
    labels = [name(each.name, 12) for each in result.turbines]
    if len(labels) <= _MOST_NAMED and gap > max(15, *(text_width(label, 5.5) for label in labels)):
        for (x, y), label in zip(points, labels, strict=True):
            canvas.text(x, y - radius - 4, label, "center", size=5.5)
    canvas.text(_KEY_LEFT, 54, "Wake loss, %", colour=INK)
    canvas.colour_key(_KEY_LEFT, 42, 98, colours, [brief(edge) for edge in edges])


def _draw_mast(canvas: Canvas, point: Floats) -> None:
    canvas.shapes([point + floats([(-3, -2.5), (3, -2.5), (0, 4)])], NAVY, WHITE)
    canvas.text(point[0], point[1] + 9, "Mast", "center", NAVY, 6, bold=True)


def _draw_rose(canvas: Canvas, result: FarmResult) -> None:
    centre, radius = floats([_KEY_LEFT + 49, canvas.height - 62]), 38.0

    def at(directions_deg: ArrayLike, reach: float) -> Floats:
        angles = np.radians(floats(directions_deg) + result.north_deg)
        return floats(centre + reach * np.column_stack([np.sin(angles), np.cos(angles)]))

    canvas.text(_KEY_LEFT, canvas.height - 5, "Where the wind comes from", colour=INK)
    canvas.lines([at(np.linspace(0, 360, 49), radius), at([0, 180], radius), at([90, 270], radius)], GRID)
    ((x, y),) = at([0], radius + 6)
    canvas.text(x, y, "N", "center", INK)
    if not result.rose:
        canvas.text(centre[0], centre[1], "Not known", "center")
        return
    most, spread = max(share for _, share in result.rose), np.linspace(-170, 170, 4) / len(result.rose)
    petals = [np.vstack([centre, at(deg + spread, radius * share / most)]) for deg, share in result.rose]
    canvas.shapes(petals, BLUE, WHITE, 0.3)
    canvas.text(centre[0], centre[1] - radius - 7, f"Ring: {most:.0%} of the time", "center", size=6.2)


def draw_scale(canvas: Canvas, points_per_m: float) -> None:
    lengths_m = (step * 10.0**power for step in (1, 2, 5) for power in range(-1, 6))
    length_m = max(each for each in lengths_m if each * points_per_m <= 98)
    right = _KEY_LEFT + length_m * points_per_m
    canvas.lines([[(_KEY_LEFT, 8), (_KEY_LEFT, 5), (right, 5), (right, 8)]], INK, 0.7)
    canvas.text(_KEY_LEFT, 15, f"{brief(length_m / 1000)} km" if length_m >= 1000 else f"{brief(length_m)} m")


def count_yield(result: FarmResult) -> Canvas:
    counts, energies = [row.count for row in result.counts], [row.p50_mwh / 1000 for row in result.counts]
    plot = Plot.single(
        _count_axis(counts), Axis.over(energies, "Net yield, P50, GWh a year"), [("Chosen", RUST)]
    )
    plot.line(counts, energies, (NAVY, ()))
    plot.dots(counts, energies, NAVY)
    plot.dots(len(result.turbines), result.p50_mwh / 1000, RUST, 3.2)
    return plot.canvas


def count_cost(result: FarmResult) -> Canvas:
    """More turbines stop paying where the cost of those added passes the price."""
    counts, price = [row.count for row in result.counts], result.economics.price_per_mwh
    mean = [row.cost_per_mwh for row in result.counts]
    ceiling = 2.5 * max([price, *known(mean)])
    added = [
        cost if (cost := row.marginal_cost_per_mwh) and cost < ceiling else None for row in result.counts
    ]
    pens: list[tuple[str, Pen]] = [("Whole farm", (NAVY, ())), ("Those added", (RUST, (4.0, 1.6)))]
    pens.append(("Price", (BLUE, (1.2, 1.2))))
    costs = Axis.over([*mean, *added, price], f"Cost of energy, {name(result.economics.currency)}/MWh")
    plot = Plot.single(_count_axis(counts), costs, pens)
    lines: list[list[float | None]] = [mean, added, [price] * len(counts)]
    for values, (_, pen) in zip(lines, pens, strict=True):
        plot.line(counts, values, pen)
    return plot.canvas


def _count_axis(counts: list[int]) -> Axis:
    axis = Axis.over(counts, "Turbines")
    return Axis(axis.low, axis.high, [tick for tick in axis.ticks if tick[0] % 1 == 0], axis.title)
