"""A sentence for each change of a row that is a person's doing. Rows go by the names of their tables."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import inspect, select
from sqlalchemy.orm import Session

from windsite.domain.authors import AUTHOR
from windsite.store.models.base import Base

Event = Literal["Added", "Changed", "Removed"]
_LONGEST_VALUE = 200


@dataclass(frozen=True)
class Entry:
    """`why` stands in where the author gives no reason. `awaits` means that the figures may move."""

    kind: str
    what: str
    station_id: int | None = None
    item: int | None = None
    why: str = ""
    awaits: bool = False


def _earlier(row: Any, name: str) -> Any:
    history = inspect(row).attrs[name].history
    return history.deleted[0] if history.deleted else None if history.added else getattr(row, name)


def _leaves(value: Any, key: str = "") -> dict[str, Any]:
    if not isinstance(value, Mapping):
        return {} if value is None else {key: value}
    return {k: v for name in value for k, v in _leaves(value[name], f"{key}.{name}".lstrip(".")).items()}


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))[:_LONGEST_VALUE] or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = f"{value:.10g}" if isinstance(value, float) else value
    return (text if isinstance(text, str) else json.dumps(text, ensure_ascii=False))[:_LONGEST_VALUE]


def _differences(before: Any, after: Any) -> str:
    old, new = _leaves(before), _leaves(after)

    def phrase(key: str) -> str:
        was = f" (was {_shown(old[key])})" if key in old else ""
        return f"set {key} to {_shown(new[key])}{was}" if key in new else f"unset {key}{was}"

    text = "; ".join(phrase(key) for key in new | old if old.get(key) != new.get(key))
    return text and f"{text[0].upper()}{text[1:]}."


def _column(tx: Session, table: str, number: int, column: str = "name") -> Any:
    columns = Base.metadata.tables[table].c
    return tx.connection().scalar(select(columns[column]).where(columns.id == number))


def _station(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    if event == "Removed":
        yield Entry("station", f"Removed the station “{row.name}” with its data.")
    if event != "Changed":
        return
    if (was := _earlier(row, "name")) != row.name:
        yield Entry("station", f"Renamed it from “{was}” to “{row.name}”.", row.id)
    for name in ("settings", "own_info", "read_options"):
        if text := _differences(_earlier(row, name), getattr(row, name)):
            yield Entry("station", text, row.id, awaits=True)
    before = {"tags": _earlier(row, "tags"), "reference": _earlier(row, "is_reference")}
    if text := _differences(before, {"tags": row.tags, "reference": row.is_reference}):
        yield Entry("station", text, row.id)


def _period(document: Mapping[str, Any]) -> str:
    def time(stamp: str) -> str:
        return stamp[:16].replace("T", " ") + stamp[19:].replace("Z", " UTC")

    words = (("start", "from"), ("end", "until"))
    return "".join(f" {word} {time(document[key])}" for key, word in words if document.get(key))


def _adjusted(kind: str, said: Mapping[str, Any]) -> str:
    if kind == "flags":
        sensor = "all sensors" if said["sensor"].casefold() == "all" else said["sensor"]
        return f"Marked {sensor} as {'good' if said.get('lift') else 'bad'}{_period(said)}."
    if kind == "corrections":
        line = f"× {said.get('slope', 1):g} {said.get('offset', 0):+g}".removesuffix(" +0")
        return f"Recalibrated {said['sensor']} by {line}{_period(said)}."
    if kind == "verdicts":
        sensors = f" on {_shown(said['sensors'])}" if said.get("sensors") else ""
        return f"{said['verdict'].capitalize()} the finding “{said['kind']}”{sensors}{_period(said)}."
    values = "; ".join(f"{key} {_shown(value)}" for key, value in _leaves(said).items() if key != "reason")
    return f"Added to its {kind}: {values}."


def _adjustment(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    what = _adjusted(row.kind, row.document)
    if event == "Added":
        yield Entry(row.kind, what, row.station_id, row.id, row.document.get("reason", ""), awaits=True)
    elif event == "Removed":
        yield Entry("undone", f"Undid this: {what}", row.station_id, awaits=True)


def _station_file(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    if row.withdrawn_at:
        yield Entry("withdrawn", f"Withdrew the file {row.name}.", row.station_id, awaits=True)
    elif event != "Removed":
        how = ", in place of stored values that differ" if row.replaces else ""
        yield Entry("file", f"Stored the file {row.name}{how}.", row.station_id, row.file_id, awaits=True)


def _delivery(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    if event != "Removed":
        yield Entry("sent", f"Sent the file {row.name}.", item=row.file_id)


def _turbine(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    yield Entry("turbine", f"{event} the turbine “{row.name}”.", item=row.file_id)


def _settings(_: Session, row: Any, __: Event) -> Iterator[Entry]:
    if text := _differences(_earlier(row, "document"), row.document):
        yield Entry("settings", f"Shared settings: {text}")


def _portfolio(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    renamed = f"Renamed the portfolio “{_earlier(row, 'name')}” to “{row.name}”."
    yield Entry("portfolio", renamed if event == "Changed" else f"{event} the portfolio “{row.name}”.")


def _member(tx: Session, row: Any, event: Event) -> Iterator[Entry]:
    name, way = _column(tx, "portfolios", row.portfolio_id), "to" if event == "Added" else "from"
    yield Entry("portfolio", f"{event} it {way} the portfolio “{name}”.", row.station_id)


def _user(_: Session, row: Any, event: Event) -> Iterator[Entry]:
    if event != "Changed":
        yield Entry("user", f"{event} the {row.role} “{row.name}”.")
        return
    if _earlier(row, "password_hash") != row.password_hash:
        yield Entry("user", f"Set the password of “{row.name}”.")
    if _earlier(row, "role") != row.role:
        yield Entry("user", f"Gave “{row.name}” the role of {row.role}.")
    if _earlier(row, "limited") and not row.limited:
        yield Entry("user", f"Let “{row.name}” see every site.")


def _grant(tx: Session, row: Any, event: Event) -> Iterator[Entry]:
    user, name = _column(tx, "users", row.user_id), _column(tx, "portfolios", row.portfolio_id)
    shared = (
        f"Shared the portfolio “{name}” with" if event == "Added" else f"Took the portfolio “{name}” from"
    )
    yield Entry("user", f"{shared} “{user}”.")


def _credential(tx: Session, row: Any, event: Event) -> Iterator[Entry]:
    if row.kind == "token":
        verb, user = "Made" if event == "Added" else "Revoked", _column(tx, "users", row.user_id)
        yield Entry("user", f"{verb} token {row.id} of “{user}”{row.label and ', for ' + row.label}.")


def _dismissal(tx: Session, row: Any, event: Event) -> Iterator[Entry]:
    subject, message, station_id = (
        _column(tx, "alerts", row.alert_id, name) for name in ("subject", "message", "station_id")
    )
    verb = "Dismissed" if event == "Added" else "Brought back"
    yield Entry("alert", f"{verb} the alert on {subject}: {message}", station_id)


Wording = Callable[[Session, Any, Event], Iterator[Entry]]


def _named(noun: str) -> Wording:
    """For rows that the service itself keeps changing, so that only their coming and going counts."""

    def wording(_: Session, row: Any, event: Event) -> Iterator[Entry]:
        if event != "Changed":
            yield Entry(noun, f"{event} the {noun} “{row.name}”.", getattr(row, "station_id", None))

    return wording


def _source(tx: Session, row: Any, event: Event) -> Iterator[Entry]:
    yield from _named("source")(tx, row, event)
    before = {"cron": _earlier(row, "cron"), **(_earlier(row, "definition") or {})}
    if event == "Changed" and (text := _differences(before, {"cron": row.cron, **row.definition})):
        yield Entry("source", f"Source “{row.name}”: {text}")


def _farm(tx: Session, row: Any, event: Event) -> Iterator[Entry]:
    """A search also changes the plan, but that is the service's doing."""
    yield from _named("farm")(tx, row, event)
    if event == "Changed" and AUTHOR.get() and _earlier(row, "plan_hash") not in (None, row.plan_hash):
        yield Entry("farm", f"Changed the layout or the options of the farm “{row.name}”.", row.station_id)


WORDINGS: dict[str, Wording] = {
    "stations": _station,
    "adjustments": _adjustment,
    "station_files": _station_file,
    "deliveries": _delivery,
    "turbines": _turbine,
    "settings": _settings,
    "portfolios": _portfolio,
    "portfolio_members": _member,
    "users": _user,
    "user_portfolios": _grant,
    "credentials": _credential,
    "alert_dismissals": _dismissal,
    "sources": _source,
    "schedules": _named("schedule"),
    "farms": _farm,
}
