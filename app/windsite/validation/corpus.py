"""The corpus of real masts, lidars and stations that `campaigns/CORPUS.tsv` lists."""

import csv
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windsite.analysis.climate.series import annual_weights
from windsite.analysis.quality.cleaning import clean_series
from windsite.domain.errors import NotFoundError
from windsite.domain.settings import FitSettings
from windsite.science.arrays import Floats
from windsite.validation.inputs import mast_of

_INDEX = "campaigns/CORPUS.tsv"


def listed(folder: Path | None, role: str) -> list[Mapping[str, str]]:
    """The records that can play a role, with `file` as a name for `real_file`."""
    if folder is None or not (folder / _INDEX).is_file():
        raise NotFoundError(f"`{_INDEX}` is absent")
    with (folder / _INDEX).open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if role in row["role"].split()]
    return [row | {"file": f"campaigns/{row['file']}"} for row in rows]


def annual_mean_ms(times: pd.DatetimeIndex, step_s: float, speeds_ms: Floats) -> float:
    """With each calendar month counting by its days, as in every headline figure."""
    clean = clean_series(mast_of(times, step_s, {10.0: speeds_ms}), FitSettings(qc=False))
    return float(np.average(clean.top.speed_ms, weights=annual_weights(clean)))


def rms(errors: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))
