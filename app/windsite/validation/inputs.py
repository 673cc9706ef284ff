"""Files and arrays as evidence, and evidence through the product's three stages."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.yields.stage import estimate_yields
from windsite.domain.errors import NotFoundError
from windsite.domain.evidence import Channel, Evidence, Series, StationInfo
from windsite.domain.settings import SiteSettings
from windsite.readers import read_file
from windsite.readers.catalogue import builtin_turbines
from windsite.results.site import Assessment
from windsite.science.arrays import Floats

MAST = "brightwind/mast.csv.gz"
TURBINE = "V112/3000"


@lru_cache(maxsize=4)
def stations_in(path: Path) -> tuple[Evidence, ...]:
    return read_file(path.read_bytes(), path.name).stations


def real_file(folder: Path | None, name: str) -> Evidence:
    """The station in one of the real files, or `NotFoundError`."""
    if folder is None or not (folder / name).is_file():
        raise NotFoundError(f"`{name}` is absent")
    return stations_in(folder / name)[0]


def with_channels(evidence: Evidence, *names: str) -> Evidence:
    assert evidence.series is not None
    channels = tuple(channel for channel in evidence.series.channels if channel.name in names)
    values = evidence.series.values[[channel.name for channel in channels]]
    return replace(evidence, series=replace(evidence.series, channels=channels, values=values))


def mast_of(times: pd.DatetimeIndex, step_s: float, speeds_ms: Mapping[float, Floats]) -> Evidence:
    """A mast with these speeds, by height."""
    channels = tuple(Channel(f"{z:g} m", "speed", height_m=z, sensor=f"{z:g} m") for z in speeds_ms)
    values = pd.DataFrame({f"{z:g} m": speeds for z, speeds in speeds_ms.items()}, index=times)
    return Evidence(StationInfo(origin="mast"), Series(channels, values, step_s))


def assessed(evidence: Evidence, settings: SiteSettings) -> Assessment:
    """With the turbines that the settings name, and no comparison of the catalogue."""
    fit = fit_site(evidence, settings)
    resource = extrapolate_site(fit, settings)
    turbines = [builtin_turbines()[name] for name in settings.turbines]
    return Assessment(
        fit=fit, resource=resource, yields=estimate_yields(fit, resource, settings, turbines, [])
    )
