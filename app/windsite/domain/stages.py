"""The stages of an assessment. Each has this one name as a job, in the store and in `analysis`."""

from typing import Literal

Stage = Literal["fit", "extrapolate", "yield"]
STAGES: tuple[Stage, ...] = ("fit", "extrapolate", "yield")
