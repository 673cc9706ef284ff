"""The truth is the made-up campaign before its fault."""

import numpy as np

from tests.analysis.quality.changes.campaigns import CHANGE, reference, year
from tests.analysis.quality.helpers import evidence
from windsite.analysis.tabulate import clean_frame
from windsite.domain.settings import FitSettings


def test_the_cleaned_series_has_the_corrections_that_only_a_reference_shows():
    sound = year()
    turned = sound.assign(Dir78m=(sound.Dir78m + 90 * (sound.index >= CHANGE)) % 360)
    frame = clean_frame(evidence(turned), FitSettings(), [evidence(reference(), name="ref")])
    misses = (frame["Wind direction (deg)"].to_numpy() - sound.Dir78m.to_numpy() + 180) % 360 - 180
    assert np.nanquantile(np.abs(misses), 0.98) < 5
