"""The turbine catalogue: the built-in machines, and those that users have added."""

from collections.abc import Mapping, Sequence

from windsite.domain.errors import NotFoundError, UsageError
from windsite.readers.catalogue import DEFAULT_TURBINES, builtin_turbines
from windsite.science.turbines import Turbine
from windsite.store import farms, library
from windsite.store.database import Store
from windsite.store.names import suggestions


def catalogue_with(added: Mapping[str, Turbine]) -> dict[str, Turbine]:
    """An added turbine takes the place of a built-in one of the same name."""
    return {**builtin_turbines(), **added}


def added_turbines(store: Store) -> dict[str, Turbine]:
    with store.read() as tx:
        return library.turbines(tx)


def catalogue(store: Store) -> dict[str, Turbine]:
    return catalogue_with(added_turbines(store))


def find(known: Mapping[str, Turbine], name: str) -> Turbine:
    """By name, else by name in any case."""
    turbine = known.get(name) or next(
        (known[key] for key in known if key.casefold() == name.casefold()), None
    )
    if turbine is None:
        raise UsageError(
            f"There is no turbine {name!r}.{suggestions(name, known)} See `windsite turbines list`."
        )
    return turbine


def choose(known: Mapping[str, Turbine], names: Sequence[str]) -> list[Turbine]:
    """The turbines named, or else the default few."""
    return list(dict.fromkeys(find(known, name) for name in names or DEFAULT_TURBINES))


def remove_turbine(store: Store, name: str) -> None:
    """Refused while any settings name it, unless a built-in turbine takes its place."""
    name = find(catalogue(store), name).name
    with store.write() as tx:
        if name not in library.turbine_hashes(tx):
            raise NotFoundError(f"{name!r} is built in, and only added turbines can be removed.")
        for user, settings in library.settings_in_use(tx).items():
            named = {other.casefold() for other in settings.get("turbines", ())}
            if name.casefold() in named and name not in builtin_turbines():
                raise UsageError(f"{name!r} is used by {user}. Choose another turbine there first.")
        for farm in farms.every(tx):
            if farm.turbine == name and name not in builtin_turbines():
                raise UsageError(f"{name!r} is used by the farm {farm.name!r}. Remove or replace that first.")
        library.remove_turbine(tx, name)
