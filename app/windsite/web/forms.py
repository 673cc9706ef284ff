"""Reading the fields that several forms share."""

import re
from collections.abc import Iterable
from typing import Any

from starlette.datastructures import FormData, UploadFile

from windsite.domain.errors import UsageError
from windsite.domain.evidence import Channel
from windsite.domain.reading import ReadOptions
from windsite.services.intake.previews import PreviewChannel

# Each column has up to nine fields, and a form may hold a thousand.
MOST_COLUMNS = 100
READ_FIELDS = tuple(name for name in ReadOptions.model_fields if name != "columns")
_COLUMN_FIELDS = ("kind", "statistic", "height_m", "unit")


def text(form: FormData, name: str) -> str:
    value = form.get(name, "")
    return value.strip() if isinstance(value, str) else ""


def texts(form: FormData, name: str) -> list[str]:
    return [value for value in form.getlist(name) if isinstance(value, str) and value.strip()]


def number_in(form: FormData, name: str, default: float) -> float:
    try:
        return float(text(form, name) or default)
    except ValueError:
        raise UsageError(f"The {name} {text(form, name)!r} is not a number.") from None


def typed(value: object) -> str:
    """A value as a person would type it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(typed, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def filled(form: FormData, names: tuple[str, ...], prefix: str = "") -> dict[str, Any]:
    return {name: value for name in names if (value := text(form, prefix + name))}


def read_options(form: FormData, columns: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """The form's answers, with the columns that it changes laid over earlier answers for columns.

    Each column's fields come with what they showed at first, since a guess that was merely left
    alone must not be remembered as the user's word.
    """
    columns = dict(columns)
    for number, heading in enumerate(map(str, form.getlist("heading"))):
        given = filled(form, _COLUMN_FIELDS, f"column.{number}.")
        shown = filled(form, _COLUMN_FIELDS, f"shown.{number}.")
        if heading and given != shown:
            earlier = {
                key: value
                for key, value in columns.get(heading, {}).items()
                if key not in shown or key in given
            }
            columns[heading] = earlier | {
                key: value for key, value in given.items() if shown.get(key) != value
            }
    return filled(form, READ_FIELDS) | {
        "columns": {heading: told for heading, told in columns.items() if told}
    }


def require_applied(options: ReadOptions, channels: Iterable[Channel | PreviewChannel]) -> None:
    """Corrections go by heading, and a channel that is derived or renamed has none."""
    for channel in channels:
        told = options.columns.get(channel.name)
        if told and (told.height_m not in (None, channel.height_m) or told.kind not in (None, channel.kind)):
            raise UsageError(
                f"The correction of {channel.name!r} has no effect, since that is not a heading in the file."
            )


def file_name(upload: UploadFile) -> str:
    """Without the folders that some clients send. It is only ever a label, never a path."""
    return re.split(r"[/\\]", upload.filename or "")[-1].strip()[-200:] or "upload"
