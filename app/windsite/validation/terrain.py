"""The flow model beside a measured hill and WAsP's output, and the grid readers beside windkit."""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.terrain.crossing import cross_predictions
from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.siting import siting_on
from windsite.analysis.terrain.stations import Station
from windsite.domain.errors import NotFoundError
from windsite.domain.evidence import Evidence, FrequencyTable
from windsite.domain.farms import Point
from windsite.domain.settings import SiteSettings
from windsite.domain.terrain import Box, GroundOptions
from windsite.readers.terrain.elevation import read_rasters, terrain_around
from windsite.readers.terrain.resources import read_resources
from windsite.science.arrays import Floats, floats
from windsite.science.sector_weibulls import class_shares, mean_speeds_ms
from windsite.validation.inputs import real_file
from windsite.validation.section import COMPARISON_HEADS, Row, Table, Tolerance, worst_of

_ROUGHNESS_M = 0.03
_ASKERVEIN_MAST, _ASKERVEIN_DEG, _ASKERVEIN_TARGET = (74300.0, 20980.0), 210.0, 0.06
_PARQUE_MAST = (263878.0, 6505714.0)
_HAWAII_MASTS = {"M3_100m": (199186.0, 2242285.0), "M2_60m": (202139.0, 2241811.0)}
_GRIDS_ALLOWED = Tolerance(0.5, "%")


def terrain_flow(folder: Path | None) -> list[str | Table]:
    heads = "RMS error in speed", "Points", "Terrain ignored", "Ours", "Stated", "Called steep"
    return [
        "Askervein is a measured hill (Taylor and Teunissen, run TU03-B, via IEA Task 31), with a target of "
        "6% outside its lee. Parque Ficticio is WAsP's output on very steep ground, from PyWake's examples. "
        "Roughness is 0.03 m. The flow model has no fitted constants. The rules for the stated uncertainty "
        "and for steepness were set with these cases in view, so they are not tested independently.",
        Table(heads, [*_askervein(folder), *_parque_ficticio(folder)]),
        _hawaii(folder),
        "Resource grids and atlases are set beside windkit 2.2.0's reading of the same files.",
        Table(COMPARISON_HEADS, [_resource_means(folder), *_atlas_nodes(folder)]),
    ]


def _file(folder: Path | None, name: str) -> bytes:
    if folder is None or not (folder / "farm" / name).is_file():
        raise NotFoundError(f"`farm/{name}` is absent")
    return (folder / "farm" / name).read_bytes()


def _rows(folder: Path | None, name: str) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(_file(folder, name)))


def _station(name: str, evidence: Evidence, place: Point) -> Station:
    settings = SiteSettings(roughness_m=_ROUGHNESS_M)
    fit = fit_site(evidence, settings)
    return Station(name, floats(place), fit, extrapolate_site(fit, settings), set_roughness_m=_ROUGHNESS_M)


def _mast(place: Point, height_m: float, first_deg: float, *sectors: Floats) -> Station:
    """From its sectors' frequencies, scales and shapes."""
    edges_ms, shares = class_shares(sectors[0], sectors[1], sectors[2], 0.25, 60)
    speeds_ms, sectors_deg = (edges_ms[1:] + edges_ms[:-1]) / 2, (first_deg + 30 * np.arange(12)) % 360
    table = FrequencyTable(height_m, (*edges_ms,), (*speeds_ms,), (*map(tuple, shares),), (*sectors_deg,))
    return _station("mast", Evidence(tables=(table,)), place)


def _land(folder: Path | None, name: str, mast: Station, height_m: float, points_m: Floats) -> Land:
    assert mast.place is not None
    view = Box.around(np.vstack([points_m, mast.place])).widened(100)
    tiles = read_rasters(_file(folder, f"terrain/{name}"), name, GroundOptions())
    return Land(mast, height_m, view, terrain_around(tiles, view, None))


def _predicted(folder: Path | None, name: str, mast: Station, points: pd.DataFrame) -> pd.DataFrame:
    points_m = floats(points[["x_m", "y_m"]])
    land = _land(folder, name, mast, mast.fit.measured.height_m, points_m)
    result = siting_on(land, [""] * len(points), points_m).terrain
    assert result is not None
    spots = pd.DataFrame([each.model_dump() for each in result.turbines], points.index)
    return points.join(spots[["speed_up", "uncertainty", "steep"]])


def _row(case: str, points: pd.DataFrame, target: float | None = None) -> Row:
    """`truth` is each point's speed over the mast's."""
    errors = 1 / points.truth - 1, (1 + points.speed_up) / points.truth - 1, points.uncertainty
    ignored, ours, stated = (float(np.sqrt((each**2).mean())) for each in errors)
    figures = f"{ignored:.0%}", f"{ours:.1%}", f"{stated:.1%}", f"{points.steep.mean():.0%}"
    return Row((case, str(len(points)), *figures), None if target is None else ours < target)


def _askervein(folder: Path | None) -> Iterator[Row]:
    measured = _rows(folder, "terrain/askervein_prototype.csv")
    wind, found = (np.eye(12)[0], np.full(12, 10.0), np.full(12, 2.0)), []
    for height_m in measured.height_m.unique():
        mast = _mast(_ASKERVEIN_MAST, float(height_m), _ASKERVEIN_DEG, *wind)
        found.append(
            _predicted(folder, "askervein_dem_20m.asc", mast, measured[measured.height_m == height_m])
        )
    points = pd.concat(found).assign(truth=1 + measured.measured_speedup)
    yield _row("Askervein, outside the lee", points[~points.lee], _ASKERVEIN_TARGET)
    yield _row("Askervein, in the lee", points[points.lee])


def _parque_ficticio(folder: Path | None) -> Iterator[Row]:
    output = _rows(folder, "terrain/parque_ficticio_wasp.csv")
    for height_m in (200, 30):
        level = output[output.height_m == height_m].assign(part=output.sector_frequency * output.mean_speed)
        own = level[(level[["x_m", "y_m"]] == _PARQUE_MAST).all(axis=1)].sort_values("sector_deg")
        mast = _mast(
            _PARQUE_MAST, height_m, 0.0, *floats(own[["sector_frequency", "weibull_a", "weibull_k"]]).T
        )
        points = (level.groupby(["x_m", "y_m"]).part.sum() / own.part.sum()).reset_index(name="truth")
        found = _predicted(folder, "parque_ficticio_dem_100m.asc", mast, points)
        yield _row(f"Parque Ficticio at {height_m} m", found)


def _hawaii(folder: Path | None) -> str:
    coast, inland = (
        _station(name, real_file(folder, f"farm/terrain/hawaii/{name}.tab"), place)
        for name, place in _HAWAII_MASTS.items()
    )
    land = _land(folder, "hawaii/dem_40m.asc", coast, 60.0, floats([_HAWAII_MASTS[inland.name]]))
    found = cross_predictions(land, [inland])[0]
    return (
        "At DNV's Hawaii demonstration site, which may be synthetic, the model does harm. Carried from the "
        f"coast to a mast {found.distance_m / 1000:.0f} km inland, the wind is out by {found.error:+.0%}, "
        f"and by {found.error_without_terrain:+.0%} with the terrain ignored. The model knows no change of "
        "roughness."
    )


def _resource_means(folder: Path | None) -> Row:
    means = []
    for name, rows in _rows(folder, "grids/wrg_reference.csv").groupby("file"):
        (grid,) = read_resources(_file(folder, f"grids/{name}"), str(name))
        ours_ms = np.nansum(grid.frequencies * mean_speeds_ms(grid.scales_ms, grid.shapes), axis=1)
        means += [(f"`{name}`", ours_ms[row], ms) for row, ms in zip(rows.row, rows.mean_ms, strict=True)]
    return worst_of("Grid mean, m/s", means, _GRIDS_ALLOWED)


def _atlas_nodes(folder: Path | None) -> Iterator[Row]:
    nodes, speeds, powers = _rows(folder, "grids/lib_reference.csv"), [], []
    for node in nodes[nodes.how.str.startswith("node")].to_dict("records"):
        settings = SiteSettings(
            roughness_m=node["roughness_m"] or 0.0002, comparison_height_m=node["height_m"]
        )
        ours = extrapolate_site(fit_site(real_file(folder, f"farm/grids/{node['file']}"), settings), settings)
        label = f"{node['height_m']:g} m over {node['roughness_m']:g} m"
        speeds.append((label, ours.mean_speed_ms, node["mean_ms"]))
        powers.append((label, ours.power_density_wm2, node["power_density_wm2"]))
    yield worst_of("Atlas mean, m/s", speeds, _GRIDS_ALLOWED)
    yield worst_of("Atlas power, W/m²", powers, _GRIDS_ALLOWED)
