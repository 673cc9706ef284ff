"""Height extrapolation on the corpus's profiles, whose upper levels are withheld."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.extrapolate.rules import choose_shear
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.uncertainty import speed_terms
from windsite.domain.evidence import Evidence
from windsite.domain.settings import SiteSettings
from windsite.science.periods import DAY_S
from windsite.science.runs import Indices
from windsite.validation.corpus import annual_mean_ms, listed, rms
from windsite.validation.inputs import mast_of, real_file
from windsite.validation.section import Row, Table

_SETTINGS = SiteSettings(qc=False)
_MAST_SHARE = 0.68
_LIDAR_DAYS = 30
_MOST_RMS = 0.03


@dataclass(frozen=True)
class _Outcome:
    error: float
    stated: float


def withheld_heights(folder: Path | None) -> list[str | Table]:
    records = [
        clean_series(real_file(folder, row["file"]), SiteSettings()) for row in listed(folder, "profile")
    ]
    masts = [(each, low) for each in records if len(low := _mast_heights_m(each)) > 1]
    measured = [_outcome(*each) for each in masts]
    single = [_outcome(each, [each.levels[0].height_m]) for each in records]
    long = [(each, low) for each, low in masts if len(_shared(each)) * each.step_s > 2 * _LIDAR_DAYS * DAY_S]
    covered = _covered([*measured, *single])
    rows = [
        Row(_cells("Measured shear", measured), rms([each.error for each in measured]) <= _MOST_RMS),
        Row(_cells("Lowest level alone", single)),
        Row(_cells("Both", [*measured, *single]), 0.6 <= covered <= 0.8),
        Row(_cells("Profiles of over two months", [_outcome(*each) for each in long])),
        Row(_cells("The same, with a month of lidar", [_outcome(*each, lidar=True) for each in long])),
    ]
    return [
        f"The top level's mean speed in {len(records)} real profiles, predicted from the levels up to two "
        "thirds of its height, or from all lower ones. The lidar is the withheld levels' middle month. "
        f"Targets: measured shear within {_MOST_RMS:.0%}, and 60 to 80% of errors inside the stated "
        "uncertainty. The method was chosen with these profiles in view. With each uncertainty sized on the "
        f"other sites alone, {np.mean([*_left_out(measured), *_left_out(single)]):.0%} lie inside.",
        Table(("From", "Profiles", "RMS error", "Bias", "Worst", "Inside one σ"), rows),
    ]


def _mast_heights_m(record: CleanSeries) -> list[float]:
    lower_m = [level.height_m for level in record.levels[:-1]]
    low_m = [each for each in lower_m if each <= _MAST_SHARE * record.top.height_m]
    return low_m if len(low_m) > 1 else lower_m


def _shared(record: CleanSeries) -> Indices:
    return np.flatnonzero(np.isfinite([level.measured_ms for level in record.levels]).all(axis=0))


def _outcome(record: CleanSeries, heights_m: list[float], lidar: bool = False) -> _Outcome:
    def station(chosen: Indices, wanted_m: list[float]) -> Evidence:
        speeds = {each.height_m: each.speed_ms[chosen] for each in record.levels if each.height_m in wanted_m}
        return mast_of(record.times[chosen], record.step_s, speeds)

    shared, top_m = _shared(record), record.top.height_m
    half, middle = round(_LIDAR_DAYS * DAY_S / record.step_s / 2), len(shared) // 2
    upper_m = [each.height_m for each in record.levels if each.height_m >= heights_m[-1]]
    beside = station(shared[middle - half : middle + half], upper_m) if lidar else None
    fit = fit_site(station(shared, heights_m), _SETTINGS, lidar=beside)
    shear = choose_shear(fit, _SETTINGS)
    truth_ms = annual_mean_ms(record.times[shared], record.step_s, record.top.speed_ms[shared])
    terms = {term.name: term.of_energy for term in speed_terms(fit, shear, top_m, _SETTINGS.uncertainties, 1)}
    error = Profile(fit, shear).at(top_m).wind().mean_speed_ms / truth_ms - 1
    return _Outcome(error, terms["Height extrapolation"])


def _covered(outcomes: list[_Outcome]) -> float:
    return float(np.mean([abs(each.error) <= each.stated for each in outcomes]))


def _left_out(outcomes: list[_Outcome]) -> list[bool]:
    scaled = np.array([abs(each.error) / each.stated for each in outcomes])
    return [each <= rms(np.delete(scaled, index)) for index, each in enumerate(scaled)]


def _cells(name: str, outcomes: list[_Outcome]) -> tuple[str, ...]:
    errors = [each.error for each in outcomes]
    figures = f"{rms(errors):.1%}", f"{np.mean(errors):+.1%}", f"{max(errors, key=abs):+.1%}"
    return name, str(len(errors)), *figures, f"{_covered(outcomes):.0%}"
