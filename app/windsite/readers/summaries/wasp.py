"""WAsP's files: observed wind climates (.tab) and turbines (.wtg)."""

import re
from xml.etree.ElementTree import Element

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers import limits
from windsite.readers.files.markup import xml_root
from windsite.readers.files.source import Format, Source
from windsite.readers.series.reader import merge_info
from windsite.readers.summaries.power_curves import curve_turbine
from windsite.readers.summaries.speed_classes import SpeedClasses
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.turbines import Turbine


def _numbers(source: Source, line: str) -> list[float]:
    """A line's numbers, or none if it holds anything else."""
    cells = re.findall(r'[^\s;,"]+' if source.separator == "," else r'[^\s;"]+', line)
    is_numeric = all(re.fullmatch(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", cell) for cell in cells)
    return [float(cell.replace(",", ".")) for cell in cells] if is_numeric else []


def _place_line(source: Source) -> int | None:
    """Where a .tab file's figures begin, which is known by their shape."""
    filled = [(i, _numbers(source, line)) for i, line in enumerate(source.lines[:16]) if line.strip()]
    for start in range(len(filled) - 3):
        place, sectors, weights, first = (numbers for _, numbers in filled[start : start + 4])
        if len(place) == 3 and len(sectors) in (3, 4) and len(weights) == sectors[0] == len(first) - 1:
            return filled[start][0]
    return None


def _read_tab(source: Source) -> list[Evidence]:
    """Place and height; sectors, speed factor and offset; the sectors' percents; a row for each class."""
    numbered = list(enumerate(source.lines, 1))[_place_line(source) :]
    lines = {n: _numbers(source, line) for n, line in numbered if re.match(r'[\s,;"]*[-+.\d]', line)}
    place, (count, factor, offset_deg, *_), weights, *rows = lines.values()
    latitude, longitude, height_m = place
    if damaged := [n for n in list(lines)[3:] if len(lines[n]) != count + 1]:
        raise InputError(
            f"line {damaged[0]}: a class needs its upper edge and {count:g} frequencies. Correct it."
        )
    cells = np.array(rows)
    totals = cells[:, 1:].sum(axis=0)
    shares = (cells[:, 1:] * np.array(weights) / np.where(totals > 0, totals, 1)).T
    sectors_deg = tuple((offset_deg + 360 * i / count) % 360 for i in range(int(count)))
    classes = SpeedClasses.from_edges([0.0, *cells[:, 0] * factor])
    height = height_m if 0 < height_m <= 1000 else source.options.height_m
    is_place = abs(latitude) <= 90 and abs(longitude) <= 180  # Some programs write grid coordinates here.
    info = merge_info(StationInfo(None, latitude, longitude) if is_place else StationInfo(), StationInfo())
    return [Evidence(info, tables=(classes.table(shares, height, sectors_deg if count > 1 else ()),))]


def _read_wtg(source: Source) -> list[Turbine | str]:
    """Of several tables, the first one nearest to standard air is taken; yields correct it for density."""
    limits.check_count(len(source.utf8), limits.MAX_DOCUMENT_BYTES // 10, "bytes of XML")
    root = xml_root(source.utf8.decode(errors="replace"), "Export the turbine again.")
    tables = root.findall(".//PerformanceTable")
    if not tables:
        raise InputError("it has no PerformanceTable. Export the turbine again.")
    table = min(tables, key=lambda t: abs((_figure(t, "AirDensity") or 0) - STANDARD_AIR_DENSITY_KG_M3))
    if not all({"WindSpeed", "PowerOutput"} <= point.attrib.keys() for point in table.iter("DataPoint")):
        raise InputError("a DataPoint lacks its WindSpeed or PowerOutput. Export the turbine again.")
    curve = {
        float(p.attrib["WindSpeed"]): float(p.attrib["PowerOutput"]) / 1000 for p in table.iter("DataPoint")
    }
    thrusts = {
        float(p.attrib["WindSpeed"]): float(ct)
        for p in table.iter("DataPoint")
        if (ct := p.get("ThrustCoEfficient"))
    }
    strategy = table.find("StartStopStrategy")
    turbine = curve_turbine(
        root.get("Description", "").strip() or source.stem,
        curve,
        source,
        thrusts,
        rotor_diameter_m=_figure(root, "RotorDiameter"),
        hub_height_m=float(root.findtext("SuggestedHeights/Height") or 0) or None,
        air_density_kg_m3=_figure(table, "AirDensity"),
        cut_in_ms=_figure(strategy, "LowSpeedCutIn"),
        cut_out_ms=_figure(strategy, "HighSpeedCutOut"),
    )
    note = f"Of {len(tables)} tables, the one for {turbine.air_density_kg_m3:g} kg/m³ is used."
    return [turbine, note] if len(tables) > 1 else [turbine]


def _figure(element: Element | None, attribute: str) -> float | None:
    value = 0.0 if element is None else float(element.get(attribute) or 0)
    return value if value > 0 else None


FORMATS = (
    Format("WAsP turbine (.wtg)", lambda source: "<WindTurbineGenerator" in source.head, _read_wtg),
    Format("WAsP frequency table (.tab)", lambda source: _place_line(source) is not None, _read_tab),
)
