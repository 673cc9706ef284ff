"""A station's records as charts need them, and what people say of them."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from windsite.domain.evidence import Correction, FlagPeriod
from windsite.results.findings import Finding, Verdict
from windsite.services.connection import Slug
from windsite.services.outputs import series
from windsite.services.outputs.pairs import Comparison, compared
from windsite.services.outputs.thinning import Thinned, thinned
from windsite.services.stations import adjustments, findings
from windsite.services.stations.adjustments import Listed
from windsite.services.stations.findings import Judged
from windsite.web.api.documents import Body
from windsite.web.dependencies import CurrentStation, CurrentView, RowId, Server
from windsite.web.periods import MOST_TRACES, Asked, AsStored, Paired

router = APIRouter(prefix="/sites/{slug}", tags=["records"])


class Traces(BaseModel):
    traces: list[Thinned]
    channels: list[str] = Field(description="Every key that `sensor` takes")


class Adjustments(BaseModel):
    """What came from a file has no `id`."""

    flags: list[Listed[FlagPeriod]]
    corrections: list[Listed[Correction]]


class Added(BaseModel):
    id: int


class _Adjustment(Body):
    sensor: str = Field(description="A channel's name, the start of several, or All.")
    start: datetime = Field(description="UTC, unless it says otherwise.")
    end: datetime | None = Field(None, description="Not included. By default it still lasts.")
    reason: str = Field(min_length=1, max_length=200, description="Shown in the report.")

    def period(self) -> tuple[datetime, datetime | None]:
        end = self.end and self.end.replace(tzinfo=self.end.tzinfo or UTC)
        return self.start.replace(tzinfo=self.start.tzinfo or UTC), end


class NewFlag(_Adjustment):
    lift: bool = Field(False, description="Use the period after all, whatever flagged it.")


class NewCorrection(_Adjustment):
    slope: float = Field(1.0, description="Multiplies each value.")
    offset: float = Field(0.0, description="Is added after that.")


class Findings(BaseModel):
    findings: list[Judged]


class NewVerdict(Body):
    verdict: Verdict = Field(description="accepted or overruled.")
    reason: str = Field("", description="Needed to overrule.")


@router.get("/traces", response_model=Traces)
def site_traces(
    view: CurrentView,
    station: CurrentStation,
    period: Asked,
    sensor: Annotated[
        list[str] | None,
        Query(max_length=MOST_TRACES, description="A channel, or @SLUG/CHANNEL of a reference. Repeatable."),
    ] = None,
    points: Annotated[int, Query(ge=10, le=4000, description="About the most points to give.")] = 1000,
    stored: AsStored = False,
) -> Response:
    """Channels over a period: single records if they fit, else means with their extremes."""
    columns = series.columns_of(view, station)
    shown = series.chosen(columns, sensor) if sensor else series.main_columns(columns)
    whole = series.traces(view.store, shown, as_stored=stored)
    traces = [
        thinned(column, each, *period.seconds, points) for column, each in zip(shown, whole, strict=True)
    ]
    return Response(
        Traces(traces=traces, channels=list(columns)).model_dump_json(), media_type="application/json"
    )


@router.get("/comparison")
def compare_channels(view: CurrentView, pairing: Paired) -> Comparison:
    """The regression of two channels, and their ratio by direction and over time."""
    return compared(pairing.pairs(view))


@router.get("/adjustments")
def list_adjustments(server: Server, station: CurrentStation) -> Adjustments:
    """The flags and corrections from people and from files, in the order in which they apply."""
    slug = Slug(station.slug)
    return Adjustments(
        flags=adjustments.list_flags(server.store, slug),
        corrections=adjustments.list_corrections(server.store, slug),
    )


@router.post("/flags", status_code=201)
def add_flag(server: Server, station: CurrentStation, new: NewFlag) -> Added:
    """Leave a period out, or use it after all."""
    flag = FlagPeriod(new.sensor, *new.period(), new.reason, new.lift)
    number = adjustments.add_flag(server.store, Slug(station.slug), flag)
    server.background.after_change()
    return Added(id=number)


@router.post("/corrections", status_code=201)
def add_correction(server: Server, station: CurrentStation, new: NewCorrection) -> Added:
    """Assess with value × slope + offset over a period."""
    correction = Correction(new.sensor, new.slope, new.offset, *new.period(), reason=new.reason)
    number = adjustments.add_correction(server.store, Slug(station.slug), correction)
    server.background.after_change()
    return Added(id=number)


@router.delete("/{kind}/{number}", status_code=204)
def undo_adjustment(
    server: Server, station: CurrentStation, kind: Literal["flags", "corrections"], number: RowId
) -> None:
    """Remove a flag or a correction."""
    adjustments.remove_adjustment(server.store, Slug(station.slug), kind, number)
    server.background.after_change()


@router.get("/findings")
def list_findings(view: CurrentView, station: CurrentStation) -> Findings:
    """Each finding with its verdict. One that is not `current` is no longer found."""
    return Findings(findings=view.findings(station))


@router.put("/findings/{finding_id}/verdict")
def judge_finding(server: Server, station: CurrentStation, finding_id: str, new: NewVerdict) -> Finding:
    """Accept or overrule a finding. The verdict lasts through later data."""
    finding = findings.judge(server.store, Slug(station.slug), finding_id, new.verdict, new.reason)
    server.background.after_change()
    return finding


@router.delete("/findings/{finding_id}/verdict")
def reopen_finding(server: Server, station: CurrentStation, finding_id: str) -> Finding:
    """Withdraw the verdict on a finding."""
    finding = findings.reopen(server.store, Slug(station.slug), finding_id)
    server.background.after_change()
    return finding
