"""Height extrapolation, tried on real profiles whose top level is withheld."""

from math import hypot, inf
from pathlib import Path

import numpy as np

from windsite.analysis.climate.series import measured_climate
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.extrapolate.rules import choose_shear
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.uncertainty import speed_terms
from windsite.domain.settings import SiteSettings
from windsite.science.shear import measured_alpha, power_law_ratio
from windsite.validation.inputs import MAST, mast_of, real_file
from windsite.validation.section import Row, Table

_LIDAR = "tall_mast/pcwg_dataset_1.dat"
# Each file, with the greatest height that the prediction may use.
_CASES = ((MAST, inf), ("tall_mast/breeze.csv", inf), (_LIDAR, inf), (_LIDAR, 90.0))
_TIE = 0.0001
_SETTINGS = SiteSettings(qc=False)


def withheld_top(folder: Path | None) -> list[str | Table]:
    rows = [
        _row(Path(name).name, clean_series(real_file(folder, name), SiteSettings()), highest_m)
        for name, highest_m in _CASES
    ]
    heads = "File", "Heights, m", "Our error", "Plain shear", "Stated for height", "With measurement"
    errors = ", ".join(f"{row.cells[2]} against {row.cells[3]}" for row in rows)
    return [
        "On three raw files (the lidar twice), the top level's error must be no larger than with one "
        "exponent through all the lower levels, to within 0.01 of a point.",
        Table(heads, rows, f"It is {errors}."),
    ]


def _row(name: str, clean: CleanSeries, highest_m: float) -> Row:
    shared = np.flatnonzero(np.isfinite([level.measured_ms for level in clean.levels]).all(axis=0))
    lower = {each.height_m: each.speed_ms[shared] for each in clean.levels[:-1] if each.height_m <= highest_m}
    from_m, to_m = max(lower), clean.top.height_m
    top = clean_series(
        mast_of(clean.times[shared], clean.step_s, {to_m: clean.top.speed_ms[shared]}), _SETTINGS
    )
    truth_ms = measured_climate(top, top.top, southern=False).wind().mean_speed_ms
    fit = fit_site(mast_of(clean.times[shared], clean.step_s, lower), _SETTINGS)
    shear = choose_shear(fit, _SETTINGS)
    profile = Profile(fit, shear)
    ours = profile.at(to_m).wind().mean_speed_ms / truth_ms - 1
    ratio = power_law_ratio(from_m, to_m, measured_alpha(list(lower), np.column_stack(list(lower.values()))))
    plain = profile.at(from_m).wind().mean_speed_ms * ratio / truth_ms - 1
    stated = {term.name: term.of_energy for term in speed_terms(fit, shear, to_m, _SETTINGS.uncertainties, 1)}
    height = stated["Height extrapolation"]
    errors = f"{ours:+.3%}", f"{plain:+.3%}", f"{height:.2%}", f"{hypot(height, stated['Measurement']):.2%}"
    return Row((name, f"{from_m:g} to {to_m:g}", *errors), abs(ours) <= abs(plain) + _TIE)
