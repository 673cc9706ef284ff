"""Takes in a file of turbines."""

from windsite.domain.errors import InputError
from windsite.readers import read_file
from windsite.services.intake.ingest import ingest
from windsite.store.database import Store


def add_turbines(store: Store, data: bytes, name: str) -> list[str]:
    """Store the turbines in a CSV, .wtg or .pow file, in place of any of the same names."""
    if not read_file(data, name, None).turbines:
        raise InputError(f"{name} holds no turbine. For measurements, use `windsite ingest`.")
    return ingest(store, data, name).turbines
