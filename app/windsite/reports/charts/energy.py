"""Charts of what turbines would produce, lose and cost."""

import numpy as np

from windsite.reports.charts.calendar import MONTH_AXIS
from windsite.reports.charts.canvas import HALF, WIDE, Align, Canvas
from windsite.reports.charts.palette import AMBER, AXIS, BLUE, NAVY, PALE, PENS, RUST, WHITE, Pen, pen
from windsite.reports.charts.plot import Axis, Plot
from windsite.reports.formats import brief, capital, counted, name, percent, rounded
from windsite.reports.selections import yields_of
from windsite.results.decision import NetYield
from windsite.results.site import Site
from windsite.science.periods import MONTHS
from windsite.science.rotor import BETZ_LIMIT, power_coefficient

_LOW = (HALF, 138.0)
_PITCHES_DEG = (0.0, 2.0, 5.0, 10.0, 15.0)


def monthly_yield(site: Site) -> Canvas:
    rows = yields_of(site, site.yields.turbines[0])
    gross = [rows[month].gross_mwh if month in rows else None for month in MONTHS]
    net = [rows[month].p50_mwh if month in rows else None for month in MONTHS]
    plot = Plot.single(
        MONTH_AXIS, Axis.over(gross, "Energy, MWh"), [("Net, P50", NAVY), ("Losses", PALE)], _LOW
    )
    plot.bars(range(12), gross, PALE)
    plot.bars(range(12), net, NAVY)
    return plot.canvas


def capacity_factors(site: Site) -> Canvas:
    turbines = site.yields.turbines[: len(PENS)][::-1]
    factors = Axis.over([115 * each.capacity_factor for each in turbines], "Gross capacity factor, %")
    plot = Plot.single(factors, Axis.of([name(each.turbine, 20) for each in turbines]), size=_LOW, grid=False)
    for row, each in enumerate(turbines):
        plot.blocks([(0, row - 0.28, 100 * each.capacity_factor, row + 0.28)], BLUE)
        plot.label(100 * each.capacity_factor, row, percent(each.capacity_factor), "left", 0)
    return plot.canvas


def power_curves(site: Site) -> Canvas:
    """As shares of rated power, so that a 1 kW and a 3 MW machine fit one chart."""
    turbines = site.yields.turbines[: len(PENS)]
    curves = [np.array(turbine.power_curve).reshape(-1, 2) for turbine in turbines]
    outputs = [100 * curve[:, 1] / each.rated_power_kw for curve, each in zip(curves, turbines, strict=True)]
    speeds = Axis.over([speed for curve in curves for speed in curve[:, 0]], "Wind speed at the hub, m/s")
    legend = [(name(turbine.turbine, 26), pen(index)) for index, turbine in enumerate(turbines)]
    shares = Axis.over([100], "Output, % of rated power", count=4).until(max(106, *np.concatenate(outputs)))
    plot = Plot.single(speeds, shares, legend, _LOW)
    for index, (curve, output) in enumerate(zip(curves, outputs, strict=True)):
        plot.line(curve[:, 0], output, pen(index), 1.1)
    return plot.canvas


def losses(site: Site) -> Canvas:
    return waterfall(site.yields.turbines[0].net)


def waterfall(net: NetYield) -> Canvas:
    """From gross to net, lying down so that the names of the losses can be read."""
    steps = [step for step in net.losses if step.fraction > 0]
    labels = ["Gross", *(capital(step.name) for step in steps), "Net, P50"]
    energy = Axis.over([net.gross_mwh], "Energy, MWh a year", count=5).until(1.02 * net.gross_mwh)
    plot = Plot.single(energy, Axis.of(labels[::-1]), grid=False)
    top, level = len(labels) - 1, net.gross_mwh
    for row, value, colour in ((top, net.gross_mwh, BLUE), (0, net.p50_mwh, NAVY)):
        plot.blocks([(0, row - 0.32, value, row + 0.32)], colour)
        x, y = plot.at(value, row)[0]
        plot.canvas.text(max(x - 4, plot.left + 26), y, rounded(value), "right", WHITE, bold=True)
    for row, step in zip(range(top - 1, 0, -1), steps, strict=True):
        plot.line(level, [row + 0.68, row + 0.32], (AXIS, ()), 0.5)
        plot.blocks([(level - step.lost_mwh, row - 0.32, level, row + 0.32)], AMBER)
        level -= step.lost_mwh
        side: Align = "right" if level > 0.4 * energy.high else "left"
        text = f"−{rounded(step.lost_mwh)} ({percent(step.fraction, 1)})"
        plot.label(level + (step.lost_mwh if side == "left" else 0), row, text, side, 0)
    return plot.canvas


def yield_exceedance(site: Site) -> Canvas:
    return exceedance_curve(site.yields.turbines[0].net)


def exceedance_curve(net: NetYield) -> Canvas:
    chances, energies = np.array(net.curve).T
    title = f"Net yield over {counted(net.years, 'year')}, MWh a year"
    axis = Axis.over([*energies, net.p50_mwh, net.p90_mwh], title, zero=False, count=5)
    plot = Plot.single(axis, Axis.over([100], "Chance of exceeding it, %", count=5))
    plot.line(energies, 100 * chances, PENS[0], 1.5)
    for level, energy in ((50, net.p50_mwh), (90, net.p90_mwh)):
        plot.line(energy, [0, level], (AXIS, (2.0, 2.0)), 0.6)
        plot.dots(energy, level, RUST, 2.8)
        plot.label(energy, level, f"P{level}: {rounded(energy)}", "left", 4)
    return plot.canvas


def catalogue(site: Site) -> Canvas:
    """Cost against yield. Machines that cost over three times the cheapest would flatten the rest."""
    priced = [(each, each.cost_per_mwh) for each in site.yields.candidates if each.cost_per_mwh]
    ceiling = 3 * min(cost for _, cost in priced)
    best, costs = site.yields.recommended, site.settings.costs
    chosen = [(best.net.p50_mwh, best.economics.cost_per_mwh)] if best else []
    shown = [(each.p50_mwh, cost, each.suitable is False) for each, cost in priced if cost <= ceiling]
    legend: list[tuple[str, Pen | str]] = [("A turbine at one hub height", BLUE)]
    legend += [("Not built for this site's class", AXIS)] * any(unfit for *_, unfit in shown)
    legend += [("Recommended", RUST)] * len(chosen) + [("Assumed price", (NAVY, (4.0, 1.6)))]
    energy = Axis.over([point[0] for point in (*shown, *chosen)], "Net yield, P50, MWh a year", count=8)
    title = f"Cost of energy, {name(costs.currency)}/MWh"
    cost_axis = Axis.over([*(point[1] for point in (*shown, *chosen)), costs.price_per_mwh], title)
    plot = Plot.single(energy, cost_axis, legend, (WIDE, 150))
    plot.line([energy.low, energy.high], costs.price_per_mwh, (NAVY, (4.0, 1.6)), 0.9)
    for unsuitable, colour in ((True, AXIS), (False, BLUE)):
        points = [point for point in shown if point[2] is unsuitable]
        plot.dots([point[0] for point in points], [point[1] for point in points], colour, 2.1)
    plot.dots([point[0] for point in chosen], [point[1] for point in chosen], RUST, 4.2)
    return plot.canvas


def matching(site: Site) -> Canvas:
    rows = site.resource.matching.rows
    rated = Axis.of([brief(row.rated_speed_ms) for row in rows], "Rated speed, m/s")
    plot = Plot.single(rated, Axis.over([100], "Usable share of the wind's energy, %", count=5))
    plot.bars(range(len(rows)), [100 * row.usable_ratio for row in rows], PALE)
    for index, row in enumerate(rows if len(rows) <= 12 else []):
        plot.label(
            index, 100 * row.usable_ratio, percent(row.usable_ratio), lift=-6 if row.usable_ratio > 0.2 else 6
        )
    return plot.canvas


def power_coefficients(_: Site) -> Canvas:
    """The rotor model's own curves, which are the same at every site."""
    ratios = np.linspace(0.5, 13, 76)
    legend = [(f"β = {brief(pitch)}°", pen(index)) for index, pitch in enumerate(_PITCHES_DEG)]
    ratio_axis = Axis.over([13], "Tip-speed ratio λ", count=7)
    plot = Plot.single(ratio_axis, Axis.over([0.7], "Power coefficient Cp", count=7), legend, (HALF, 160))
    plot.line([0, ratio_axis.high], BETZ_LIMIT, (AXIS, (2.0, 2.0)), 0.8)
    plot.label(ratio_axis.high, BETZ_LIMIT, "Betz limit, 16/27", "right")
    for index, pitch in enumerate(_PITCHES_DEG):
        coefficients = power_coefficient(ratios, pitch)
        plot.line(ratios, np.where(coefficients > 0, coefficients, np.nan), pen(index), 1.1)
    return plot.canvas
