"""Uploads, and the jobs that follow from them."""

import json
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Response, UploadFile
from pydantic import Field

from windsite.domain.errors import InputError, UsageError
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import Strict, validated
from windsite.services.connection import Store
from windsite.services.intake.previews import Preview, preview
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.services.queue import listing, queueing
from windsite.services.queue.listing import State
from windsite.web.api.documents import Jobs, Progress
from windsite.web.dependencies import RowId, Server, require_editor
from windsite.web.forms import READ_FIELDS, file_name

router = APIRouter(tags=["uploads and jobs"], dependencies=[Depends(require_editor)])


class Upload(Strict, defer_build=False):
    file: UploadFile = Field(description="Any file that `windsite ingest` reads.")
    station: str | None = Field(
        None, description="By default the one that the file names, else the file's name."
    )
    height_m: float | None = Field(None, gt=0, le=1000, description="Height of speeds that have none.")
    unit: str | None = Field(None, description="Unit of speeds that have none.")
    day_first: bool | None = Field(None, description="The order of day and month, where both would fit.")
    utc_offset_h: float | None = Field(None, ge=-12, le=14, description="Offset of the station's clock.")
    time_zone: str | None = Field(None, description="IANA zone of stamps in local clock time.")
    stamps_at_end: bool | None = Field(None, description="Whether a stamp marks the end of its interval.")
    time_column: str | None = Field(None, description="Heading of the column of times.")
    columns: str = Field("{}", description='JSON such as {"V1": {"kind": "speed", "height_m": 80}}.')
    replace: bool = Field(False, description="Take this file's values where stored ones differ.")
    reference: bool = Field(False, description="Mark its stations as long-term references.")

    def request(self) -> IngestRequest:
        try:
            columns = json.loads(self.columns)
        except (ValueError, RecursionError):
            raise UsageError("`columns` is not JSON.") from None
        given = {name: getattr(self, name) for name in READ_FIELDS} | {"columns": columns}
        options = validated(ReadOptions, given, "The options")
        return IngestRequest(
            station=self.station, options=options, replace=self.replace, reference=self.reference
        )


Sent = Annotated[Upload, Form(media_type="multipart/form-data")]


def _progress(store: Store, number: int) -> Progress:
    settled = listing.is_settled(store, number)
    return Progress(job=listing.get_job(store, number), settled=settled)


@router.post("/uploads", status_code=202)
def upload_file(server: Server, upload: Sent, response: Response) -> Progress:
    """Store a file and queue its job. A file that cannot be read gets 422, and nothing is stored."""
    data, name, request = upload.file.file.read(), file_name(upload.file), upload.request()
    if refusal := preview(server.store, data, name, request).refusal:
        raise InputError(refusal)
    number = submit_file(server.store, data, name, request)
    server.background.wake()
    response.headers["Location"] = f"/api/v1/jobs/{number}"
    return _progress(server.store, number)


@router.post("/uploads/preview")
def preview_file(server: Server, upload: Sent) -> Preview:
    """What is understood of a file, where it would go, and what it conflicts with. Nothing is stored."""
    return preview(
        server.store, upload.file.file.read(), file_name(upload.file), upload.request(), compare=True
    )


@router.get("/jobs")
def list_jobs(
    server: Server, state: State | None = None, limit: Annotated[int, Query(ge=1, le=1000)] = 100
) -> Jobs:
    """The newest jobs first."""
    return Jobs(jobs=listing.list_jobs(server.store, [state] if state else listing.STATES, limit))


@router.get("/jobs/{number}")
def show_job(server: Server, number: RowId) -> Progress:
    """Ask until `settled` is true. The results of an upload are then current."""
    return _progress(server.store, number)


@router.post("/jobs/{number}/retry", status_code=202)
def retry_job(server: Server, number: RowId) -> Progress:
    """Give a failed job its attempts again."""
    number = queueing.retry_job(server.store, number)
    server.background.wake()
    return _progress(server.store, number)
