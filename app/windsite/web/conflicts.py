"""What a form says when someone else has saved it meanwhile."""

from datetime import UTC, datetime
from typing import Any

from starlette.datastructures import FormData

from windsite.domain.errors import WindsiteError
from windsite.services.connection import Store
from windsite.services.library.edits import OutdatedError, list_edits
from windsite.web.forms import text


def stamps(version: str, form: FormData | None = None, **more: str) -> dict[str, str]:
    """A form's hidden fields. One that comes back with a mistake keeps those that it was sent with."""
    fresh = {"version": version, "opened": datetime.now(UTC).isoformat(), **more}
    return {key: text(form, key) if form and text(form, "version") else value for key, value in fresh.items()}


def refusal(
    store: Store, error: WindsiteError, form: FormData, kind: str, station: str | None = None
) -> dict[str, Any]:
    """The page's status, its message, and the edits of this kind since the form was opened."""
    if not isinstance(error, OutdatedError):
        return {"status": 422, "error": str(error)}
    edits = list_edits(store, station, kinds=[kind], limit=20)
    since = [edit for edit in edits if edit.at.isoformat() >= text(form, "opened")]
    return {"status": 409, "error": str(error), "meanwhile": since or edits[:1]}
