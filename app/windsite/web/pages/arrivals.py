"""Where an upload ends: on its site, with what it changed."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import Field

from windsite.services.access.views import view_for
from windsite.services.connection import Slug
from windsite.services.library.edits import list_edits
from windsite.services.queue import listing
from windsite.web.dependencies import CurrentUser, Server, require_editor
from windsite.web.rendering import page, see_other
from windsite.web.staging import MOST_FILES_A_USER

router = APIRouter(dependencies=[Depends(require_editor)])
_MOST_SITES = 50
Jobs = Annotated[list[Annotated[int, Field(ge=1, le=2**31 - 1)]], Query(max_length=MOST_FILES_A_USER)]


@router.get("/arrivals")
def follow(request: Request, server: Server, user: CurrentUser, job: Jobs) -> Response:
    """Shows progress. Files for one site then lead on to it, and others to a table of their sites."""
    # In this order, so that a page which says that the work has ended also shows all that it did.
    settled = all(listing.is_settled(server.store, number) for number in job)
    jobs, view = [listing.get_job(server.store, number) for number in job], view_for(server.store, user)
    slugs = [
        slug for slug in dict.fromkeys(s for each in jobs for s in each.stations) if slug in view.stations()
    ]
    if settled and len(slugs) == 1 and all(each.state == "done" for each in jobs):
        return see_other(request, f"/sites/{slugs[0]}", job=job)
    since = min(each.created_at for each in jobs)
    stored = {
        slug: [edit for edit in list_edits(server.store, Slug(slug), kinds=["file"]) if edit.at >= since]
        for slug in (slugs[:_MOST_SITES] if settled else ())
    }
    waiting = server.staging.waiting(user.id)
    return page(
        request,
        "arrivals",
        jobs=jobs,
        settled=settled,
        view=view,
        slugs=slugs,
        stored=stored,
        files_waiting=waiting,
    )
