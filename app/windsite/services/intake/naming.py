"""Which folder, or which part of a file's name, names a station. Dates and words like "raw" name none."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

_YEAR = r"(?:19[5-9]\d|20[0-4]\d)"
_MONTH, _DAY = r"(?:0?[1-9]|1[0-2])", r"(?:0?[1-9]|[12]\d|3[01])"
_TIME = r"(?:[-_ t]?\d\d(?:[-_:.h]?\d\d){1,2}z?)?"
_DATE = re.compile(
    rf"(?<!\d)(?:{_YEAR}[-_. ]{_MONTH}[-_. ]{_DAY}{_TIME}|{_DAY}[-_. ]{_DAY}[-_. ]{_YEAR}"
    rf"|{_YEAR}[01]\d[0-3]\d{_TIME}|\d\d[-_.]\d\d[-_.]\d\d|{_YEAR}[-_. ]?(?:q[1-4]|w\d\d?|0[1-9]|1[0-2])"
    rf"|{_YEAR}[-_. ]\d\d?\d?|{_MONTH}[-_. ]{_YEAR}|{_YEAR})(?!\d)",
    re.IGNORECASE,
)
_PART_OF_A_DATE = re.compile(r"(?:\d\d?[-_. ]?){1,2}|\d{3}")
_CALENDAR = re.compile(
    r"\b(?:\d\d? )?(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?"
    r"|september|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?: ?\d\d?)?\b"
    r"|\b(?:q[1-4]|(?:week|wk|month|day) ?\d\d?)\b"
)
_COMMON = re.compile(
    r"\b(?:raw(?:data)?|data|csv|txt|dat|files?|logs?|exports?|exported|archived?|backups?|processed|cleaned"
    r"|clean|originals?|old|new|latest|daily|weekly|monthly|hourly|day|month|year|10 ?min|uploads?"
    r"|incoming)\b"
)
_SYSTEM = {
    "home",
    "users",
    "root",
    "srv",
    "var",
    "tmp",
    "mnt",
    "media",
    "opt",
    "desktop",
    "documents",
    "downloads",
}


def names_a_station(name: str) -> bool:
    """Whether anything is left of a name without its dates and common words."""
    words = re.sub(r"[\W_]+", " ", _DATE.sub(" ", name).casefold())
    return bool(_COMMON.sub("", _CALENDAR.sub("", words)).strip())


def station_folder(folders: Sequence[str]) -> str | None:
    """The innermost of a file's folders, given from the outermost, that names a station.

    A small number is a mast's, unless it lies in a date, as in 2025/03. The search for a name ends at the
    system's own folders.
    """
    found, in_a_date = None, False
    for index, name in enumerate(folders):
        in_a_home = index > 0 and folders[index - 1].casefold() in ("home", "users")
        if index < len(folders) - 1 and (name.casefold() in _SYSTEM or in_a_home):
            found, in_a_date = None, False
        elif names_a_station(name) and not (in_a_date and _PART_OF_A_DATE.fullmatch(name)):
            found, in_a_date = name, False
        else:
            in_a_date |= bool(_DATE.search(name))
    return found


def undated(file_name: str) -> str | None:
    """What a file's name says of its station, the same from one day to the next."""
    stem = PurePosixPath(re.sub(r"(?i)\.(gz|zip)$", "", file_name)).stem
    rest = re.sub(r"([-_. ])[-_. ]+", r"\1", _DATE.sub("", stem)).strip("-_. ")
    return rest if names_a_station(rest) else None


def folder_fields(
    folders: Sequence[str], file_name: str, otherwise: str | None = None
) -> dict[str, str | None]:
    """`folder` and `former_folder` for a file's request. `otherwise` serves where nothing else has a name."""
    if not folders:
        return {"folder": None}
    folder = station_folder(folders) or undated(file_name) or otherwise or "unnamed"
    return {"folder": folder, "former_folder": None if folder == folders[-1] else folders[-1]}


def misnamed(station: str) -> str:
    return (
        f"{station!r} is named after a folder that names no site, and takes the files of every folder so "
        "named. If it is one site, it may stay. If it mixes several, remove it and take "
        "their files in again, which now parts them."
    )
