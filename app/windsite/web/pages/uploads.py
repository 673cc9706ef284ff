"""Uploading: files wait outside the store until their preview has been checked."""

from collections.abc import Sequence
from typing import Annotated
from uuid import uuid4

from fastapi import APIRouter, Depends, Request, Response, UploadFile

from windsite.domain.errors import UsageError
from windsite.domain.settings import validated
from windsite.services.access.views import View
from windsite.services.intake.previews import Preview, preview
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.submitting import submit_file
from windsite.web import forms
from windsite.web.dependencies import CurrentUser, CurrentView, Fields, Runtime, Server, require_editor
from windsite.web.rendering import page, see_other
from windsite.web.staging import Staged

router = APIRouter(prefix="/uploads", dependencies=[Depends(require_editor)])


def _staged(server: Server, user: CurrentUser, key: str) -> Staged:
    return server.staging.find(user.id, key)


Waiting = Annotated[Staged, Depends(_staged)]


@router.get("")
def form(request: Request, server: Server, user: CurrentUser) -> Response:
    limit_bytes = server.config.max_upload_bytes
    return page(request, "uploads", waiting=server.staging.waiting(user.id), limit_bytes=limit_bytes)


@router.post("")
def receive(request: Request, server: Server, user: CurrentUser, file: list[UploadFile]) -> Response:
    staged = [server.staging.add(user.id, forms.file_name(each), each.file) for each in file]
    return see_other(request, f"/uploads/{staged[0].key}")


@router.get("/{key}")
def check(request: Request, server: Server, view: CurrentView, staged: Waiting) -> Response:
    return _page(request, server, view, staged, _preview(server, staged, staged.request))


@router.post("/{key}")
def correct(request: Request, server: Server, view: CurrentView, staged: Waiting, form: Fields) -> Response:
    try:
        answers = _answers(form, staged.request)
        seen = _preview(server, staged, answers)
        forms.require_applied(
            answers.options, (channel for part in seen.stations for channel in part.channels)
        )
    except UsageError as error:
        seen = _preview(server, staged, staged.request)
        return _page(
            request, server, view, staged, seen, forms.text(form, "why"), error=str(error), form=form
        )
    staged.request = answers
    if forms.text(form, "action") != "store" or seen.refusal:
        return _page(request, server, view, staged, seen, forms.text(form, "why"))
    together = server.staging.waiting(staged.owner) if forms.text(form, "all") else [staged]
    numbers = _submit(server, together, answers)
    if forms.text(form, "then") == "site":
        return see_other(request, "/arrivals", job=numbers)
    return see_other(request, f"/jobs/{numbers[0]}" if len(numbers) == 1 else "/jobs")


@router.post("/{key}/discard")
def discard(request: Request, server: Server, staged: Waiting) -> Response:
    server.staging.discard(staged)
    return see_other(request, "/uploads", done="discarded")


def _preview(server: Runtime, staged: Staged, answers: IngestRequest) -> Preview:
    return preview(server.store, server.staging.read(staged), staged.name, answers, compare=True)


def _answers(form: Fields, earlier: IngestRequest) -> IngestRequest:
    columns = earlier.options.model_dump(exclude_none=True)["columns"]
    values = forms.filled(form, ("station", "replace", "reference")) | {
        "options": forms.read_options(form, columns)
    }
    return validated(IngestRequest, values, "The form")


def _submit(server: Runtime, files: Sequence[Staged], answers: IngestRequest) -> list[int]:
    batch, numbers = uuid4().hex, []
    for staged in files:
        numbers.append(submit_file(server.store, server.staging.read(staged), staged.name, answers, batch))
        server.staging.discard(staged)
    server.background.wake()
    return numbers


def _page(
    request: Request,
    server: Runtime,
    view: View,
    staged: Staged,
    seen: Preview,
    why: str = "",
    **refused: object,
) -> Response:
    answers = staged.request.model_dump(exclude_defaults=True)
    context = {
        "staged": staged,
        "preview": seen,
        "why": why,
        "form": {key: forms.typed(value) for key, value in (answers | answers.get("options", {})).items()},
        "known": [station.name for station in view.stations().values()],
        "others": len(server.staging.waiting(staged.owner)) - 1,
        "most_columns": forms.MOST_COLUMNS,
    }
    return page(request, "preview", 422 if refused else 200, **context | refused)
