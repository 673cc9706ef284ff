"""The shapes of the API's answers. Those of results are the command line's own."""

from typing import Annotated, Any, Literal

from fastapi import Query
from pydantic import BaseModel, Field, create_model

from windsite.domain.settings import SiteSettings, Strict
from windsite.results.atlas import AtlasComparison
from windsite.results.extrapolate import ResourceResult
from windsite.results.fit import Fit, FitResult, MeasuredShear
from windsite.results.headline import Portfolio, RankedSite
from windsite.results.site import HistoryPoint, SourceFile
from windsite.results.yields import YieldResult
from windsite.services.alerts.listing import Alert
from windsite.services.queue.listing import Job


class Problem(BaseModel):
    detail: str


class Body(Strict, defer_build=False):
    """What a request sends."""


class Versioned(Body):
    version: str | None = Field(None, description="As last read. If it has changed since, the answer is 409.")


async def why(why: Annotated[str, Query(description="The reason, for the record of edits.")] = "") -> None:
    """Only declares it. `note_author` reads it."""


class SitePage(Portfolio):
    """The JSON of `windsite portfolio --json`, with one page of its `sites`."""

    updating: list[str] = Field(description="Names of the sites whose figures are out of date")
    total: int
    offset: int
    limit: int


def _fields(model: type[BaseModel], *left_out: str) -> dict[str, Any]:
    return {
        name: (field.annotation, ...) for name, field in model.model_fields.items() if name not in left_out
    }


_SITE_FIELDS: dict[str, Any] = {
    **_fields(RankedSite),
    **_fields(FitResult, "climate", "air", "atlas"),
    **_fields(ResourceResult, "confidence"),
    **_fields(YieldResult),
    "fits": dict[str, Fit] | None,
    "measured_shear": MeasuredShear | None,
    "confidence_reasons": list[str],
    "farms": list[dict[str, Any]],
    "atlas": AtlasComparison | None,
    "settings": SiteSettings,
    "files": list[SourceFile],
    "version": str,
}
SiteDocument = create_model("SiteDocument", __doc__="The JSON of `windsite show --json`.", **_SITE_FIELDS)


class History(BaseModel):
    history: list[HistoryPoint]


class TurbineDocument(BaseModel):
    """A turbine has either a tabulated curve or a `rated_speed_ms`."""

    name: str
    rated_power_kw: float
    cut_in_ms: float
    cut_out_ms: float
    rotor_diameter_m: float | None
    hub_height_m: float | None
    regulation: Literal["pitch", "stall"]
    iec_class: str | None
    source: str
    speeds_ms: list[float] | None = None
    powers_kw: list[float] | None = None
    air_density_kg_m3: float | None = None
    rated_speed_ms: float | None = None
    thrust_coefficients: list[float] | None = None
    offshore: bool
    reference_design: bool
    warnings: list[str]


class Turbines(BaseModel):
    turbines: list[TurbineDocument]


class Alerts(BaseModel):
    alerts: list[Alert]


class Jobs(BaseModel):
    jobs: list[Job]


class Progress(BaseModel):
    job: Job
    settled: bool = Field(description="Whether the job has ended, and every assessment that it set off")
