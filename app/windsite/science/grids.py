"""Values on a square grid, and what the shape of the ground says: slopes, ruggedness and lees."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windsite.science.arrays import Floats, floats

CRITICAL_SLOPE = 0.3
RIX_RADIUS_M = 3500.0
# A wake behind a hill is some hill heights long, and about as deep as the hill is high.
_LEE_LENGTH_HEIGHTS = 6.0
_LEE_DEPTH_HEIGHTS = 1.0
_LEE_REACH_M = 2500.0
_SMOOTHINGS = 6


@dataclass(frozen=True, eq=False)
class Grid:
    """`values[..., j, i]` stands at x = `west_m` + i·`cell_m` and y = `south_m` + j·`cell_m`."""

    values: Floats
    west_m: float
    south_m: float
    cell_m: float

    @property
    def xs_m(self) -> Floats:
        return floats(self.west_m + self.cell_m * np.arange(self.values.shape[-1]))

    @property
    def ys_m(self) -> Floats:
        return floats(self.south_m + self.cell_m * np.arange(self.values.shape[-2]))

    def holding(self, values: ArrayLike) -> "Grid":
        """Other values at the same nodes."""
        return Grid(floats(values), self.west_m, self.south_m, self.cell_m)

    @property
    def points_m(self) -> Floats:
        """The nodes as rows of x and y, in the order of the flattened values."""
        return np.column_stack([each.ravel() for each in np.meshgrid(self.xs_m, self.ys_m)])

    def margin_m(self, x_m: ArrayLike, y_m: ArrayLike) -> Floats:
        """How far inside the outer cells' edges each point lies; negative outside."""
        x, y, xs, ys = floats(x_m), floats(y_m), self.xs_m, self.ys_m
        return floats(np.min([x - xs[0], xs[-1] - x, y - ys[0], ys[-1] - y], axis=0) + self.cell_m / 2)

    def at(self, x_m: ArrayLike, y_m: ArrayLike) -> Floats:
        """Bilinear values, with the edge's beyond the edge. A node without a value gives its weight away."""
        total = weight = floats(0.0)
        for j, along_y in _neighbours((floats(y_m) - self.south_m) / self.cell_m, self.values.shape[-2]):
            for i, along_x in _neighbours((floats(x_m) - self.west_m) / self.cell_m, self.values.shape[-1]):
                node = self.values[..., j, i]
                known = np.isfinite(node) * along_x * along_y
                total, weight = total + known * np.nan_to_num(node), weight + known
        return floats(np.where(weight >= 0.25, total / np.maximum(weight, 0.25), np.nan))


def _neighbours(index: Floats, count: int) -> list[tuple[NDArray[np.intp], Floats]]:
    inside = np.clip(index, 0, count - 1)
    low = np.floor(inside).astype(np.intp)
    return [(low, 1 - (inside - low)), (np.minimum(low + 1, count - 1), inside - low)]


def slopes(ground: Grid) -> Grid:
    """The steepest rise over run at each node, by central differences."""
    return ground.holding(np.hypot(*np.gradient(ground.values, ground.cell_m)))


def filled(grid: Grid) -> Grid:
    """Each NaN replaced by a smooth surface that meets the values around it."""
    from scipy.ndimage import distance_transform_edt, uniform_filter

    missing = np.isnan(grid.values)
    if not missing.any():
        return grid
    distances, nearest = distance_transform_edt(missing, return_indices=True)
    values = grid.values[tuple(nearest)]
    rim = values[missing]
    for reach in np.repeat(2 ** np.arange(int(np.log2(distances.max())), -1, -1), _SMOOTHINGS):
        values = np.where(missing, uniform_filter(values, 2 * int(reach) + 1, mode="nearest"), values)
    return grid.holding(np.where(missing, np.clip(values, rim.min(), rim.max()), values))


def rix(ground: Grid, known: NDArray[np.bool_] | None = None, radius_m: float = RIX_RADIUS_M) -> Grid:
    """The ruggedness index: the share of the `known` ground within 3.5 km that is steeper than 0.3.

    It counts area, where WAsP counts length along radii, so the two agree only roughly.
    """
    from scipy.fft import irfft2, next_fast_len, rfft2

    rows, columns = ground.values.shape
    reach = min(int(radius_m / ground.cell_m), max(rows, columns))
    offsets_m = np.arange(-reach, reach + 1) * ground.cell_m
    shape = [next_fast_len(count + 2 * reach, real=True) for count in (rows, columns)]
    disc = rfft2(floats(np.hypot(offsets_m, offsets_m[:, np.newaxis]) <= radius_m), shape)

    def count_near(cells: ArrayLike) -> Floats:
        counts = irfft2(rfft2(floats(cells), shape) * disc, shape)
        return floats(np.round(counts[reach : reach + rows, reach : reach + columns]))

    counted = np.ones((rows, columns), bool) if known is None else known
    steep = (slopes(ground).values > CRITICAL_SLOPE) & counted
    return ground.holding(np.abs(count_near(steep)) / np.maximum(count_near(counted), 1))


def in_lee(
    ground: Grid, x_m: ArrayLike, y_m: ArrayLike, height_m: float, directions_deg: ArrayLike
) -> NDArray[np.bool_]:
    """[direction, point]: whether the flow may have left the ground upwind, and not yet come back to it.

    That is so within six hill heights behind a fall steeper than 0.3, and below the height of the hill.
    """
    x, y = (np.atleast_1d(floats(each))[:, np.newaxis] for each in (x_m, y_m))
    upwind_m = np.arange(0, _LEE_REACH_M + ground.cell_m, ground.cell_m)
    sheltered = []
    for angle in np.radians(floats(directions_deg)):
        heights_m = ground.at(x + upwind_m * np.sin(angle), y + upwind_m * np.cos(angle))
        steep = np.diff(heights_m, axis=1) > CRITICAL_SLOPE * ground.cell_m
        behind_m = np.where(steep.any(axis=1), upwind_m[steep.argmax(axis=1)], np.inf)[:, np.newaxis]
        hills_m = heights_m - heights_m[:, :1]
        near = (behind_m <= upwind_m) & (upwind_m <= (_LEE_LENGTH_HEIGHTS + 1 / CRITICAL_SLOPE) * hills_m)
        covered = (behind_m <= _LEE_LENGTH_HEIGHTS * hills_m) & (height_m <= _LEE_DEPTH_HEIGHTS * hills_m)
        sheltered.append((near & covered).any(axis=1))
    return np.array(sheltered)
