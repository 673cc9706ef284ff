"""The bundled examples: published statistics of real stations, and one simulated mast."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

from windsite.domain.folders import resource_folder
from windsite.science.arrays import Floats, floats

_PUBLISHED = ("tunisia_26_sites.csv", "gulf_of_tunis.csv", "msila.csv")
_PREAMBLE = "Station: Simulated mast\nSimulated: yes\nElevation: 240 m\nTime zone: UTC+1\n"


def demo_files() -> list[tuple[str, bytes]]:
    """The name and content of each example file."""
    files = [(name, _with_places(name)) for name in _PUBLISHED]
    mast = _simulated_mast().round(2).to_csv(index_label="Timestamp", lineterminator="\n")
    return [*files, ("simulated_mast.csv", (_PREAMBLE + mast).encode())]


def _with_places(name: str) -> bytes:
    """A paper's table. Where it gives no coordinates, the town's stand in, marked as approximate."""
    table = pd.read_csv(resource_folder("data") / "published" / name)
    if "latitude" not in table:
        places = pd.read_csv(resource_folder("data") / "demo_places.csv")
        table = table.merge(places.assign(approximate_position="yes"), on="station", how="left")
    return table.to_csv(index=False, lineterminator="\n").encode()


def _simulated_mast() -> pd.DataFrame:
    """Fourteen months of an 80 m mast. One top cup sticks for nine days, for quality control to find."""
    random = np.random.default_rng(2012)
    times = pd.date_range("2024-01-01", "2025-02-28 23:50", freq="10min")
    count = len(times)
    winter = np.cos(2 * np.pi * (times.day_of_year.to_numpy() - 30) / 365)
    afternoon = np.cos(2 * np.pi * (times.hour.to_numpy() + times.minute.to_numpy() / 60 - 15) / 24)
    weather = 0.96 * _red_noise(random, count, 130) + 0.28 * _red_noise(random, count, 5)
    top_ms = 7.7 * (-np.log(ndtr(-weather))) ** (1 / 2.2) * (1 + 0.1 * winter + 0.06 * afternoon)
    alpha = 0.16 - 0.06 * afternoon + 0.03 * _red_noise(random, count, 30)
    direction = 305 + 55 * np.exp(-0.3 * weather) * _red_noise(random, count, 200)
    columns = {}
    for name, height_m in (("Spd80mN", 80), ("Spd80mS", 80), ("Spd60mN", 60), ("Spd40mN", 40)):
        speed_ms = top_ms * (height_m / 80) ** alpha * random.normal(1, 0.008, count)
        columns[name] = speed_ms
        columns[f"{name}Std"] = (
            (0.085 * speed_ms + 0.3) * random.lognormal(0, 0.2, count) * (80 / height_m) ** 0.2
        )
    columns["Dir78m"] = (direction + random.normal(0, 4, count)) % 360
    columns["Dir38m"] = (direction - 2 + random.normal(0, 4, count)) % 360
    columns["Temperature 2m (degC)"] = 18 - 8 * winter + 5 * afternoon + 2 * _red_noise(random, count, 400)
    columns["Pressure 2m (hPa)"] = 986 + 5 * _red_noise(random, count, 500)
    mast = pd.DataFrame(columns, index=times)
    mast.loc["2024-09-10":"2024-09-18", ["Spd80mS", "Spd80mSStd"]] = 0.0
    return mast


def _red_noise(random: np.random.Generator, count: int, memory_steps: float) -> Floats:
    """Standard normal values that forget their past over `memory_steps`."""
    kept = np.exp(-1 / memory_steps)
    return floats(lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.standard_normal(count)))
