"""Brings stale farms up to date in this process."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from windsite.cli.terminal import inform, progress, warn
from windsite.domain.errors import WindsiteError
from windsite.domain.extras import MissingExtraError
from windsite.services.connection import Store
from windsite.services.farms.stale import stale_farms


def refresh_farms(store: Store) -> None:
    for farm_id, name in stale_farms(store).items():
        from windsite.services.farms.running import refresh_farm

        try:
            with share_bar(f"Farm {name}") as watch:
                refresh_farm(store, farm_id, watch)
        except MissingExtraError as error:
            warn(f"Farm {name!r} is out of date. {error}")


def add_demo_farm(store: Store) -> None:
    from windsite.services.farms.demo import add_example

    try:
        with share_bar("Computing the example farm") as watch:
            add_example(store, watch)
    except WindsiteError as error:
        inform(f"The example farm is left out. {error}")


@contextmanager
def share_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A progress bar that is moved by the share done."""
    with progress(label) as advance:
        yield lambda share: advance(round(100 * share), 100)
