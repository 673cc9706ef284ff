"""A made-up site and turbine for farms."""

from dataclasses import replace
from functools import cache

import numpy as np

from tests.analysis.helpers import assess
from windsite.analysis.farm.ground import FlatGround
from windsite.analysis.farm.setting import Setting
from windsite.analysis.farm.stage import assess_farm
from windsite.domain.farms import FarmPlan, Parcel, Position
from windsite.domain.settings import YieldSettings
from windsite.readers import read_file
from windsite.readers.catalogue import builtin_turbines

TURBINE = "Reference-IEA-3.4MW-130"
ROTOR_M = 130


def table(shares=(0,) * 9 + (100, 0, 0), scale_ms=9.0, position="0 0"):
    """A WAsP table at the turbine's hub height. By default all the wind is westerly."""
    classes = -1000 * np.diff(np.exp(-((np.arange(31) / scale_ms) ** 2)))
    rows = [" ".join([str(top), *[f"{part:.3f}"] * len(shares)]) for top, part in enumerate(classes, 1)]
    head = ["Plain", f"{position} 110", f"{len(shares)} 1 0", " ".join(map(str, shares))]
    return "\n".join([*head, *rows, ""]).encode()


@cache
def site(directions=True):
    (evidence,) = read_file(table() if directions else table((100,)), "plain.tab").stations
    return assess(evidence, turbines=(TURBINE,))


def layout(*points_m):
    return tuple(Position(name=f"T{n}", x_m=x, y_m=y) for n, (x, y) in enumerate(points_m, 1))


def square(side_m, *holes):
    return (Parcel(outline=((0, 0), (side_m, 0), (side_m, side_m), (0, side_m)), holes=holes),)


def setting(points_m=(), directions=True, settings=None, north_deg=0.0, **plan):
    plan = FarmPlan(**{"turbine": TURBINE, "layout": layout(*points_m), "turbulence": 0.08} | plan)
    done, turbine = site(directions), builtin_turbines()[plan.turbine]
    found = Setting(plan, turbine, done.fit, done.resource, YieldSettings(**settings or {}))
    return replace(found, north_deg=north_deg)


def result(points_m=(), ground=None, **given):
    return assess_farm(setting(points_m, **given), ground or FlatGround())[1]
