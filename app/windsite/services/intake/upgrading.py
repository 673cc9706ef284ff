"""Gives a station that release 1.0.0 stored the set-ups that its files hold. No measurement is touched."""

from windsite import __version__
from windsite.domain.errors import InputError
from windsite.store import evidence, files, results, stations
from windsite.store.database import Store, Transaction, retrying
from windsite.store.errors import ContendedError
from windsite.store.facts import Facts
from windsite.store.models.stations import StationRow

_FORMATS_WITH_SETUPS = ("NRG", "Ammonit", "Task 43")
_GAINED = ("setups", "clocks", "spells", "described_on", "described_channels")


def catch_up(store: Store, station_id: int) -> None:
    """Call before a station is assessed. It reads files once, and only where they can hold set-ups."""
    with store.read() as tx:
        row = stations.get(tx, station_id)
        if row is None or row.facts.get("with_setups"):
            return
        formats = " ".join({link.use.format for link in files.in_force(files.links(tx, station_id))})
    if any(name in formats for name in _FORMATS_WITH_SETUPS):
        retrying(lambda: _attempt(store, row.name))


def _attempt(store: Store, name: str) -> None:
    from windsite.services.intake import amending

    amendment = amending.begin(store, name)
    facts, seen = amendment.draft.facts, amendment.station
    if seen is None or facts.with_setups:
        return
    try:
        amendment.rebuild(store)
        _gain(facts, amendment.draft.facts)
    except InputError as error:
        facts.assumptions.append(f"The set-ups in its files are not applied. {error}")
    facts.with_setups = True
    with store.write() as tx:
        row = stations.lock(tx, seen.id)
        if row is None or row.version != seen.version:
            raise ContendedError(f"Station {name!r} keeps being changed by another process. Try again.")
        row.facts = facts.document()
        _seal(tx, row)


def _gain(facts: Facts, fresh: Facts) -> None:
    for name in _GAINED:
        setattr(facts, name, getattr(fresh, name))
    facts.flags = list(dict.fromkeys([*facts.flags, *fresh.flags]))
    unapplied = [note for note in fresh.assumptions if "descri" in note]
    facts.assumptions = list(dict.fromkeys([*facts.assumptions, *unapplied]))


def _seal(tx: Transaction, row: StationRow) -> None:
    """The data are the same, so where the upgrade has made the fit stale anyway, their hash stays.

    The history can then say that the software moved the figures, not the wind.
    """
    data_hash, fit = row.data_hash, results.stages(tx, row.id).get("fit")
    evidence.seal(tx, row)
    if fit and fit.result_id and results.get(tx, fit.result_id).version != __version__:
        row.data_hash = data_hash
