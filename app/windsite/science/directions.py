"""Wind directions, in degrees clockwise from north."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windsite.science.arrays import Floats, floats


def mean_direction_deg(directions_deg: ArrayLike) -> float:
    """The direction of the mean unit vector, atan2(Σsin θ, Σcos θ), so that 350° and 10° give 0°.

    Range: directions that do not cancel out. If they do, the result means nothing; with none known, it is 0.
    Source: the circular mean, as in `scipy.stats.circmean`.

    Parameters
    ----------
    directions_deg : array_like
        θ, degrees clockwise from north, each with equal weight. NaNs are left out.

    Returns
    -------
    float
        Degrees clockwise from north, from 0 to under 360.
    """
    radians = np.radians(floats(directions_deg))
    angle = np.degrees(np.arctan2(np.nansum(np.sin(radians)), np.nansum(np.cos(radians))))
    return float(np.round(angle, 9) % 360)


def turn_deg(from_deg: ArrayLike, to_deg: ArrayLike) -> Floats:
    """The shorter turn between two directions: −180 to 180, clockwise positive."""
    return (floats(to_deg) - floats(from_deg) + 180) % 360 - 180


def sector_index(directions_deg: ArrayLike, sectors: int, speeds_ms: ArrayLike = 1.0) -> NDArray[np.intp]:
    """Each record's sector of a rose: floor(θN/360 + ½) mod N, so that sector 0 is centred on north.

    Range: N ≥ 1 and any angle. A direction on a boundary goes to the sector clockwise of it.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    directions_deg : array_like
        θ, degrees clockwise from north.
    sectors : int
        N, the number of equal sectors.
    speeds_ms : array_like, optional
        Each record's speed, m/s, to tell the calms. By default none is calm.

    Returns
    -------
    ndarray of int
        0 to N − 1; −1 for a calm, or for an unknown direction or speed.
    """
    directions = floats(directions_deg)
    known = np.isfinite(directions) & (floats(speeds_ms) > 0)
    index = np.floor(np.where(known, directions, 0) * sectors / 360 + 0.5).astype(np.intp) % sectors
    return np.where(known, index, -1)


def spread_directions_deg(directions_deg: ArrayLike) -> Floats:
    """Spread directions that were reported in tens of degrees evenly over their ten degrees.

    Of 16 sectors, four hold three such values and the rest two, which would draw four false lobes.
    Other directions come back unchanged.
    """
    directions = floats(directions_deg)
    known = directions[np.isfinite(directions)]
    tens = known[known % 10 == 0]
    if len(tens) < 0.6 * len(known) or len(np.unique(tens)) < 24:
        return directions
    evenly = (np.arange(len(directions)) * (5**0.5 - 1) / 2) % 1 - 0.5
    return np.where(directions % 10 == 0, (directions + 10 * evenly) % 360, directions)
