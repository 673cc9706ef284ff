"""A generalised wind climate (.lib), as the Global Wind Atlas and WAsP write it."""

import re

import numpy as np

from windsite.domain.atlas import AtlasClimate
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.terrain.members import is_number, numbers, text_lines
from windsite.science.arrays import Floats
from windsite.science.shear import OPEN_SEA_ROUGHNESS_M

_PLACE = re.compile(r"<coordinates>([^<]*)</coordinates>")
_MOST_SECTORS = 72
_AGAIN = "Download the file again."


def _counts_line(source: Source) -> int | None:
    """Below a title come three counts, and then as many roughnesses and heights as they say."""
    rows = [(i, line.split()) for i, line in enumerate(source.lines[:16]) if line.strip()]
    for (i, counts), (_, roughnesses), (_, heights) in zip(rows[:4], rows[1:], rows[2:], strict=False):
        sized = counts[:2] == [str(len(roughnesses)), str(len(heights))]
        if sized and len(counts) >= 3 and counts[2].isdigit() and all(map(is_number, roughnesses + heights)):
            return i if source.suffix == ".lib" or _PLACE.search(source.head) else None
    return None


def _read(source: Source) -> list[Evidence]:
    start = _counts_line(source)
    if start is None:
        raise InputError(f"its second line should count its roughnesses, heights and sectors. {_AGAIN}")
    (_, counts), roughness_line, height_line, *rows = (each for each in text_lines(source) if each[0] > start)
    roughnesses_m, heights_m = numbers(*roughness_line), numbers(*height_line)
    shape = len(roughnesses_m), 1 + 2 * len(heights_m), int(counts.split()[2])
    figures = np.concatenate([np.empty(0), *(numbers(*row) for row in rows)])
    if len(figures) != np.prod(shape) or not 0 < shape[2] <= _MOST_SECTORS:
        raise InputError(
            f"it should have {np.prod(shape):,} figures after its heights, and has {len(figures):,}. {_AGAIN}"
        )
    title = " ".join(source.lines[:start])
    climate = _climate(
        title, np.maximum(roughnesses_m, OPEN_SEA_ROUGHNESS_M), heights_m, figures.reshape(shape)
    )
    return [Evidence(_info(title), atlas=climate)]


def _climate(title: str, roughnesses_m: Floats, heights_m: Floats, blocks: Floats) -> AtlasClimate:
    """For each roughness, a row of percentages, and then a row of A and a row of k for each height."""
    percents, scales_ms, shapes = blocks[:, 0], blocks[:, 1::2], blocks[:, 2::2]
    rising = (np.diff(roughnesses_m) > 0).all() and (np.diff(heights_m, prepend=0) > 0).all()
    if not (rising and heights_m[-1] <= 1000 and roughnesses_m[-1] <= 10):
        raise InputError(f"its roughnesses and heights must rise, to at most 10 m and 1,000 m. {_AGAIN}")
    if not ((percents >= 0).all() and (np.abs(percents.sum(axis=1) - 100) < 5).all()):
        raise InputError(f"the sectors' shares of each roughness must add up to 100%. {_AGAIN}")
    sound = (scales_ms > 0) & (scales_ms <= 50) & (shapes >= 0.3) & (shapes <= 20)
    if not (sound | (percents == 0)[:, np.newaxis]).all():
        raise InputError(f"each sector needs a Weibull A of up to 50 m/s and a k of 0.3 to 20. {_AGAIN}")
    return AtlasClimate(
        title=" ".join(_PLACE.sub("", title).split())[:100],
        roughnesses_m=roughnesses_m.tolist(),
        heights_m=heights_m.tolist(),
        frequencies=(percents / percents.sum(axis=1, keepdims=True)).tolist(),
        scales_ms=np.where(sound, scales_ms, 1.0).tolist(),
        shapes=np.where(sound, shapes, 2.0).tolist(),
    )


def _info(title: str) -> StationInfo:
    """The atlas writes an elevation of 0 wherever it lies, so 0 says nothing."""
    found = _PLACE.search(title)
    cells = [cell.strip() for cell in found[1].split(",")] if found else []
    if len(cells) not in (2, 3) or not all(map(is_number, cells)):
        return StationInfo(origin="model")
    longitude, latitude, *elevation_m = map(float, cells)
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError(f"its coordinates, {found and found[1]}, are no longitude and latitude. {_AGAIN}")
    return StationInfo(None, latitude, longitude, next(filter(None, elevation_m), None), origin="model")


FORMAT = Format(
    "generalised wind climate (.lib)",
    lambda source: source.suffix == ".lib" or _counts_line(source) is not None,
    _read,
)
