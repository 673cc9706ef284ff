"""The layout search: where a count of turbines should stand in an area, and which count pays best."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsite.analysis.farm.annealing import Annealer
from windsite.analysis.farm.checks import check_tower
from windsite.analysis.farm.energy import Array, Wind
from windsite.analysis.farm.flow import loss
from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.land import EDGE_M, Land
from windsite.analysis.farm.money import count_rows
from windsite.analysis.farm.setting import Setting
from windsite.analysis.farm.wakes import Advance, Wakes, part_of, unheeded
from windsite.analysis.farm.worth import Worth
from windsite.domain.errors import InputError
from windsite.domain.farms import MOST_COMPARED, MOST_TURBINES, FarmPlan, Position, Trial
from windsite.science.arrays import Floats, floats

_SPOTS = 4000
_MOVES_EACH = 1000
_TRIAL_MOVES_EACH = 150
_MOST_MOVES = 300_000
# Small farms are searched from several starts, up to this many turbines in all.
_TURBINES_OF_ALL_STARTS = 150
_MOST_STARTS = 6
_FIRST_COUNTS = 10


@dataclass(frozen=True)
class Search:
    """The same inputs and `seed` give the same layout."""

    wakes: Wakes
    wind: Wind
    ground: Ground
    land: Land
    spacing_m: float
    seed: int = 0

    @property
    def room(self) -> int:
        """The most turbines that were found to fit, up to the limit."""
        return len(self._packed_m)

    def require_room(self, count: int) -> None:
        if count > self.room:
            raise InputError(
                f"The area is too small for {count} turbines: its {self.land.area_m2:,.0f} m² were "
                f"found to have room for {self.room}, {self.spacing_m:.0f} m apart on usable ground. "
                "Lower the count or the spacing, or widen the area."
            )

    def best(self, count: int, advance: Advance = unheeded) -> Floats:
        """Of several starts, the layout to which PyWake itself gives the most energy."""
        self.require_room(count)
        starts = int(np.clip(_TURBINES_OF_ALL_STARTS // count, 1, _MOST_STARTS))
        found = [
            self._start(count, _MOVES_EACH, start, part_of(advance, start, starts)) for start in range(starts)
        ]
        points_m = max(found, key=lambda each: self.energies_mwh(each)[1]) if starts > 1 else found[0]
        return points_m[np.lexsort((points_m[:, 0], -points_m[:, 1]))]

    def trial(self, count: int) -> Trial:
        """A quick search, which is enough to compare counts."""
        gross_mwh, waked_mwh = self.energies_mwh(self._start(count, _TRIAL_MOVES_EACH, 0, unheeded))
        turbines = gross_mwh / self._worth.one_mwh
        return Trial(count=count, gross_turbines=turbines, wake_loss=loss(gross_mwh, waked_mwh))

    def energies_mwh(self, points_m: Floats) -> tuple[float, float]:
        """Gross and waked."""
        array = Array(self.wakes.turbine, points_m, self.wind, self.ground)
        return float(array.energy_mwh().sum()), float(array.energy_mwh(array.ratios(self.wakes)).sum())

    def _start(self, count: int, moves_each: int, start: int, advance: Advance) -> Floats:
        random = np.random.default_rng([self.seed, count, start])
        points_m = self._annealer.anneal(count, min(moves_each * count, _MOST_MOVES), random, advance)
        return self._annealer.polish(points_m, random)

    @cached_property
    def _worth(self) -> Worth:
        return Worth(self.wakes, self.wind, self.ground, self.spacing_m)

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._worth, self.land, self.ground, self._spots_m, self._packed_m)

    @cached_property
    def _spots_m(self) -> Floats:
        return self._allowed(self.land.spots(_SPOTS))

    @cached_property
    def _packed_m(self) -> Floats:
        """The fullest of some grids at the least spacing, and of sweeps across the land from each side."""
        spots_m, angles = self._spots_m, np.arange(12) * np.pi / 6
        sweeps = [spots_m[np.argsort(spots_m @ [np.cos(a), np.sin(a)], kind="stable")] for a in angles]
        grids = [
            np.concatenate([self._allowed(each), sweeps[0]]) for each in self.land.lattices(self.spacing_m)
        ]
        return max((_thinned(each, self.spacing_m) for each in (*sweeps, *grids)), key=len)

    def _allowed(self, points_m: Floats) -> Floats:
        return points_m[self.ground.allows(points_m)] if len(points_m) else points_m


def _thinned(points_m: Floats, spacing_m: float) -> Floats:
    """Each point in turn that keeps its distance from those taken before it."""
    taken: list[Floats] = []
    points_m = points_m[: 3 * _SPOTS]
    while len(points_m) and len(taken) < MOST_TURBINES:
        taken.append(points_m[0].copy())
        points_m = points_m[np.hypot(*(points_m - points_m[0]).T) >= spacing_m - EDGE_M / 2]
    return floats(taken).reshape(-1, 2)


def search_of(setting: Setting, ground: Ground) -> Search:
    """Refuses an area that cannot take the farm."""
    check_tower(setting)
    plan = setting.plan
    spacing_m = plan.spacing_rotors * setting.rotor_m
    search = Search(setting.wakes, setting.wind, ground, Land(plan.area), spacing_m, plan.seed)
    search.require_room(plan.count or 1)
    return search


def choose_layout(setting: Setting, ground: Ground, advance: Advance) -> FarmPlan:
    """The plan with its layout. With no count, that is the one of the greatest net present value."""
    search, count, trials = search_of(setting, ground), setting.plan.count, []
    if count is None:
        trials = _compare_counts(setting, search, part_of(advance, 0, 2))
        count, advance = _best_count(setting, trials), part_of(advance, 1, 2)
    points_m = search.best(count, advance).tolist()
    layout = [Position(name=f"T{number}", x_m=x, y_m=y) for number, (x, y) in enumerate(points_m, 1)]
    return setting.plan.model_copy(update={"layout": tuple(layout), "trials": tuple(trials)})


def _compare_counts(setting: Setting, search: Search, advance: Advance) -> list[Trial]:
    """Evenly from one to as many as fit, then ever closer around the best."""
    most = min(search.room, MOST_COMPARED)
    trials: dict[int, Trial] = {}
    counts = set(np.linspace(1, most, _FIRST_COUNTS).round().astype(int).tolist())
    while counts := counts - trials.keys():
        for count in sorted(counts):
            trials[count] = search.trial(count)
            advance(len(trials) / (len(trials) + _FIRST_COUNTS / 2))
        best = _best_count(setting, list(trials.values()))
        below = max((count for count in trials if count < best), default=best)
        above = min((count for count in trials if count > best), default=best)
        counts = {(below + best) // 2, (best + above + 1) // 2}
    return [trials[count] for count in sorted(trials)]


def _best_count(setting: Setting, trials: list[Trial]) -> int:
    return max(count_rows(setting, trials), key=lambda row: row.net_present_value).count
