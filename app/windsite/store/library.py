"""Queries on settings, turbines and named portfolios."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from sqlalchemy import select

from windsite.domain.errors import NotFoundError
from windsite.store import stations
from windsite.store.database import Transaction
from windsite.store.models.base import now
from windsite.store.models.library import MemberRow, PortfolioRow, ReportedRow, SettingsRow, TurbineRow
from windsite.store.models.stations import StationRow
from windsite.store.names import Slug, digest, slug_for, suggestions, tidy

if TYPE_CHECKING:
    from windsite.science.turbines import Turbine

_SETTINGS = select(SettingsRow.document).where(SettingsRow.name == "settings")
_TURBINE_HASHES = select(TurbineRow.name, TurbineRow.sha256)


def settings(tx: Transaction) -> dict[str, Any]:
    return tx.scalar(_SETTINGS) or {}


def settings_in_use(tx: Transaction) -> dict[str, dict[str, Any]]:
    """Each station's own settings and the shared ones, by what a message calls them."""
    own = {f"station {row.name!r}": row.settings for row in stations.every(tx)}
    return own | {"the settings": settings(tx).get("assessment", {})}


def save_settings(tx: Transaction, document: dict[str, Any]) -> None:
    if document != settings(tx):
        tx.merge(SettingsRow(name="settings", document=document))


def turbine_hashes(tx: Transaction) -> dict[str, str]:
    return dict(tx.execute(_TURBINE_HASHES).all())


def turbines(tx: Transaction) -> dict[str, Turbine]:
    from windsite.science.turbines import TURBINE_KINDS

    def built(row: TurbineRow) -> Turbine:
        values: dict[str, Any] = {
            k: tuple(v) if isinstance(v, list) else v for k, v in row.definition.items()
        }
        return TURBINE_KINDS[row.kind](**values)

    return {row.name: built(row) for row in sorted(tx.scalars(select(TurbineRow)), key=lambda row: row.name)}


def save_turbine(tx: Transaction, turbine: Turbine, file_id: int | None) -> bool:
    """Add a turbine, or replace the one of that name. Says whether anything changed."""
    from windsite.science.turbines import TURBINE_KINDS

    kind = next(name for name, cls in TURBINE_KINDS.items() if type(turbine) is cls)
    name = tidy(turbine.name)
    definition = json.loads(json.dumps(asdict(turbine) | {"name": name}, default=float))
    sha = digest(kind, definition)
    held = tx.get(TurbineRow, name)
    if held and held.sha256 == sha:
        return False
    tx.merge(TurbineRow(name=name, kind=kind, sha256=sha, definition=definition, file_id=file_id))
    return True


def remove_turbine(tx: Transaction, name: str) -> None:
    tx.delete(tx.get_one(TurbineRow, name))


def portfolios(tx: Transaction) -> list[PortfolioRow]:
    return sorted(tx.scalars(select(PortfolioRow)), key=lambda row: row.name.casefold())


def _portfolio_among(rows: list[PortfolioRow], text: str) -> PortfolioRow | None:
    named = [] if isinstance(text, Slug) else [row for row in rows if row.name == tidy(text)]
    return next(iter(named or [row for row in rows if row.slug == text]), None)


def find_portfolio(tx: Transaction, text: str) -> PortfolioRow:
    """By name, else by slug."""
    rows = portfolios(tx)
    if row := _portfolio_among(rows, text):
        return row
    hint = suggestions(text, (row.name for row in rows)) or " `windsite portfolios add` makes one."
    raise NotFoundError(f"There is no portfolio {text!r}.{hint}")


def ensure_portfolio(tx: Transaction, name: str) -> PortfolioRow:
    rows = portfolios(tx)
    row = _portfolio_among(rows, name)
    if row is None:
        row = PortfolioRow(name=name, slug=slug_for(name, {row.slug for row in rows}.__contains__))
        tx.add(row)
        tx.flush()
    return row


def remove_portfolio(tx: Transaction, row: PortfolioRow) -> None:
    if last := reported(tx, row.slug):
        tx.delete(last)
    tx.delete(row)


def members(tx: Transaction, portfolio_id: int) -> set[int]:
    return set(tx.scalars(select(MemberRow.station_id).where(MemberRow.portfolio_id == portfolio_id)))


def member_slugs(tx: Transaction, portfolio_id: int) -> set[str]:
    return set(
        tx.scalars(select(StationRow.slug).join(MemberRow).where(MemberRow.portfolio_id == portfolio_id))
    )


def add_members(tx: Transaction, portfolio_id: int, station_ids: Iterable[int]) -> None:
    new = set(station_ids) - members(tx, portfolio_id)
    tx.add_all(MemberRow(portfolio_id=portfolio_id, station_id=station_id) for station_id in new)


def remove_members(tx: Transaction, portfolio_id: int, station_ids: Iterable[int]) -> None:
    for station_id in set(station_ids) & members(tx, portfolio_id):
        tx.delete(tx.get_one(MemberRow, (portfolio_id, station_id)))


def reported(tx: Transaction, scope: str) -> ReportedRow | None:
    return tx.get(ReportedRow, scope)


def save_reported(tx: Transaction, scope: str, sites: dict[str, Any]) -> None:
    last = reported(tx, scope)
    if last is None or last.sites != sites:
        tx.merge(ReportedRow(scope=scope, written_at=now(), sites=sites))
