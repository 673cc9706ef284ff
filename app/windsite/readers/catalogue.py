"""The built-in turbines: products, recent reference designs, and the three-speed turbines of the papers.

windpowerlib packages the wind turbine library of the OpenEnergy Database, and turbine-models NREL's
archive of designs. Their files are read in place, because importing either would load pandas.
"""

import csv
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from windsite.domain.folders import resource_folder
from windsite.science.turbines import CurveTurbine, ThreeSpeedTurbine, Turbine

DEFAULT_TURBINES = ("V112/3075", "E-82/2000", "E-53/800", "Small 5 kW")

_OFFSHORE_PRODUCTS = ("AD116/", "S126/6", "S152/", "SCD168/", "SWT120/3600", "V164/")
# Each design's file, after the name of those who drew it.
_DESIGNS = (
    ("IEA", "Onshore/IEA_Reference_3.4MW_130"),
    ("NREL", "Onshore/2020ATB_NREL_Reference_4MW_150"),
    ("NREL", "Onshore/2020ATB_NREL_Reference_5.5MW_175"),
    ("NREL", "Onshore/2020ATB_NREL_Reference_7MW_200"),
    ("NREL", "Onshore/2023NREL_Bespoke_3.3MW_148"),
    ("NREL", "Onshore/2023NREL_Bespoke_6MW_170"),
    ("NREL", "Onshore/2023NREL_Bespoke_6MW_196"),
    ("NREL", "Onshore/2023NREL_Bespoke_8.3MW_196"),
    ("NREL", "Offshore/NREL_Reference_5MW_126"),
    ("LEANWIND", "Offshore/LEANWIND_Reference_8MW_164"),
    ("DTU", "Offshore/DTU_Reference_v1_10MW_178"),
    ("IEA", "Offshore/IEA_Reference_10MW_198"),
    ("NREL", "Offshore/2020ATB_NREL_Reference_12MW_214"),
    ("IEA", "Offshore/IEA_Reference_15MW_240"),
    ("NREL", "Offshore/2020ATB_NREL_Reference_18MW_263"),
)


def builtin_turbines() -> dict[str, Turbine]:
    """By name."""
    return {turbine.name: turbine for turbine in _load()}


@cache
def _load() -> tuple[Turbine, ...]:
    folder = _package("windpowerlib") / "oedb"
    facts = {row["turbine_type"]: row for row in _rows(folder / "turbine_data.csv")}
    curves = [_curve(row, facts[row["turbine_type"]]) for row in _rows(folder / "power_curves.csv")]
    published = [_three_speed(row) for row in _rows(resource_folder("data") / "published" / "turbines.csv")]
    archive = _package("turbine_models")
    return (*curves, *(_design(archive, *each) for each in _DESIGNS), *published)


def _package(name: str) -> Path:
    if (spec := find_spec(name)) is None:
        raise ModuleNotFoundError(f"Windsite needs the package {name}. Install Windsite again.")
    return Path(str(spec.origin)).parent


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _curve(row: dict[str, str], facts: dict[str, str]) -> CurveTurbine:
    points = [(float(speed), float(watts) / 1000) for speed, watts in list(row.items())[1:] if watts]
    return CurveTurbine(
        **_shape(points),
        name=row["turbine_type"],
        rated_power_kw=float(facts["nominal_power"]) / 1000,
        rotor_diameter_m=float(facts["rotor_diameter"]),
        hub_height_m=_middle_tower_m(facts["hub_height"]),
        iec_class=_plain_class(facts["wind_class_iec"]),
        source=f"{facts['manufacturer']}; OpenEnergy Database, through windpowerlib",
        offshore=row["turbine_type"].startswith(_OFFSHORE_PRODUCTS),
    )


def _design(archive: Path, author: str, file: str) -> CurveTurbine:
    text = (archive / "specs" / f"{file}.yaml").read_text(encoding="utf-8")
    facts = dict(re.findall(r"(?m)^(\w+): *([\w.]+)", text))
    rows = [row for row in _rows(archive / "data" / f"{file}.csv") if row["Wind Speed [m/s]"]]
    points = [(float(row["Wind Speed [m/s]"]), max(float(row["Power [kW]"]), 0.0)) for row in rows]
    rating, rotor = file.split("_")[-2:]
    return CurveTurbine(
        **_shape(points),
        name=f"Reference-{author}-{rating}-{rotor}",
        rated_power_kw=float(facts["rated_power"]),
        rotor_diameter_m=float(facts["rotor_diameter"]),
        hub_height_m=float(facts["hub_height"]),
        iec_class=_plain_class(facts.get("iec_class", "")),
        thrust_coefficients=tuple(float(row["Ct [-]"]) for row in rows if "Ct [-]" in row),
        source=f"A reference design, not a product: {Path(file).name} in NREL's turbine-models (BSD-3)",
        offshore=file.startswith("Offshore"),
        reference_design=True,
    )


def _shape(points: list[tuple[float, float]]) -> dict[str, Any]:
    """A curve's points, and the speeds between which it gives power."""
    running = [index for index, (_, power_kw) in enumerate(points) if power_kw > 0]
    return {
        "cut_in_ms": points[max(running[0] - 1, 0)][0],
        "cut_out_ms": points[running[-1]][0],
        "speeds_ms": tuple(speed for speed, _ in points),
        "powers_kw": tuple(power_kw for _, power_kw in points),
    }


def _plain_class(listed: str) -> str | None:
    """One spelling for the likes of "IEC/EN IA; IEC/EN IIA", "IIa" and "IEC 3"."""
    names = re.findall(r"\b(?:I{1,3}|[123]|S)[ABC]?\b", listed.upper())
    return ", ".join(re.sub(r"\d", lambda digit: "I" * int(digit[0]), name) for name in names) or None


def _middle_tower_m(listed: str) -> float | None:
    """The middle one of a list such as "92; 127,5; 142"."""
    towers = sorted(float(each.replace(",", ".")) for each in re.findall(r"\d+(?:[.,]\d+)?", listed))
    return towers[(len(towers) - 1) // 2] if towers else None


def _three_speed(row: dict[str, str]) -> ThreeSpeedTurbine:
    paper = "Zghal et al. (2011)" if row["name"].startswith("Small") else "Boudia et al. (2013)"
    figures: dict[str, Any] = {key: float(value) for key, value in row.items() if key != "name"}
    return ThreeSpeedTurbine(name=row["name"], source=paper, **figures)
