"""The HTTP API under /api/v1."""

from fastapi import APIRouter, Depends
from fastapi.security import HTTPBearer

from windsite.web.api import farms, managing, operations, people, records, reports, sites
from windsite.web.api.documents import Problem

# The gate checks the token. This only declares it in the OpenAPI document.
_TOKEN = HTTPBearer(auto_error=False, description="A token from `windsite tokens add`.")
_PROBLEMS = {
    400: "The request is malformed.",
    401: "A valid token is needed.",
    403: "The user may not do this.",
    404: "It does not exist, or is not the user's to see.",
    409: "Someone else has changed it since its `version` was read.",
    413: "The upload is too large.",
    422: "A parameter or a file was refused.",
    429: "There were too many wrong passwords.",
    503: "The store cannot be used just now.",
}

router = APIRouter(
    prefix="/api/v1",
    dependencies=[Depends(_TOKEN)],
    responses={status: {"model": Problem, "description": text} for status, text in _PROBLEMS.items()},
)
for _module in (sites, records, farms, operations, managing, people, reports):
    router.include_router(_module.router)
