"""How gentle hills speed the wind up and slow it down: linear theory, solved by Fourier transform.

For each wave of the ground, with wave number k, its part kₛ along the wind, and amplitude ĥ:

    L = 1/k      l·ln(l/z₀) = 2κ²L      U(z) = ln(z/z₀)
    Δŝ(z) = ĥ·kₛ²/k·e^(−kz)·U(max(L,z))²/(U(max(l,z))·U(z))·[1 − K₀(2√(±iz/l))/K₀(2√(±iz₀/l))]

Range: neutral air, even roughness and slopes below about 0.3. Behind steeper ones it is far too high.
Source: Jackson and Hunt (1975); Mason and Sykes (1979).
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windsite.science.arrays import Floats, floats
from windsite.science.grids import Grid

_KARMAN = 0.4
_TABLE_POINTS = 600
# The theory is linear, so in a deep valley it can give less than no wind.
LEAST_SPEED_RATIO = 0.1


def inner_layer_m(length_m: Floats, roughness_m: float) -> Floats:
    """The depth l within which friction shapes the disturbance: l·ln(l/z₀) = 2κ²L, by Lambert's W."""
    from scipy.special import lambertw

    right = 2 * _KARMAN**2 * length_m
    return floats(right / floats([lambertw(float(each) / roughness_m).real for each in right]))


def response(wave_numbers: Floats, height_m: float, roughness_m: float) -> NDArray[np.complex128]:
    """Δŝ/(ĥk) for waves that the wind crosses squarely. Potential flow would give e^(−kz)."""
    from scipy.special import kve

    if not height_m > roughness_m > 0:
        raise ValueError(f"a height of {height_m:g} m is not above a roughness of {roughness_m:g} m")
    outer_m = 1 / wave_numbers
    inner_m = inner_layer_m(outer_m, roughness_m)
    outer, inner, here = (np.log(np.maximum(z, height_m) / roughness_m) for z in (outer_m, inner_m, 0.0))
    aloft, ground = (2 * np.sqrt(1j * z / inner_m) for z in (height_m, roughness_m))
    friction = 1 - kve(0, aloft) / kve(0, ground) * np.exp(ground - aloft)
    return np.asarray(np.exp(-wave_numbers * height_m) * outer**2 / (inner * here) * friction, complex)


def speed_ratios(
    ground: Grid, directions_deg: ArrayLike, height_m: float, roughness_m: float
) -> Iterator[Floats]:
    """For each direction that the wind comes from, 1 + Δs at each node: the speed over that on a plain."""
    from scipy.fft import fftfreq, irfft2, rfft2, rfftfreq

    padded, inside = _padded(ground.values)
    north = 2 * np.pi * fftfreq(padded.shape[0], ground.cell_m)[:, np.newaxis]
    east = 2 * np.pi * rfftfreq(padded.shape[1], ground.cell_m)
    k = np.hypot(east, north)
    k[0, 0] = k[0, 1]  # The mean height moves no air: its kₛ is 0.
    table = np.geomspace(k.min(), k.max(), _TABLE_POINTS)
    gain = np.interp(np.log(k), np.log(table), response(table, height_m, roughness_m))
    waves = rfft2(padded) / k
    in_phase, shifted = waves * gain.real, 1j * waves * gain.imag
    for angle in np.radians(floats(directions_deg)):
        along = -(east * np.sin(angle) + north * np.cos(angle))
        change = irfft2(along * (along * in_phase + np.abs(along) * shifted), padded.shape)
        yield np.maximum(1 + change[inside], LEAST_SPEED_RATIO)


def _padded(heights_m: Floats) -> tuple[Floats, tuple[slice, ...]]:
    """The transform joins opposite edges, so half the size is added all round, easing to the edges' mean."""
    from scipy.fft import next_fast_len

    edge_m = np.concatenate([heights_m[0], heights_m[-1], heights_m[:, 0], heights_m[:, -1]]).mean()
    added = [next_fast_len(2 * count, real=True) - count for count in heights_m.shape]
    widths = [(count // 2, count - count // 2) for count in added]
    padded = np.pad(heights_m - edge_m, widths, mode="linear_ramp")
    return padded, tuple(slice(before, -after) for before, after in widths)
