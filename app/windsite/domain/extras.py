"""The libraries that only farms and terrain need."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from windsite.domain.errors import WindsiteError

_FARM_LIBRARIES = ("py_wake", "h5py", "shapely", "pyproj")


class MissingExtraError(WindsiteError):
    """An optional library is not installed, or does not load."""

    def __init__(self, cause: object) -> None:
        super().__init__(
            f"Farms need the farm extra ({cause}). Install it with `pip install 'windsite[farm]'`, or from "
            "the source folder with `pip install '.[farm]'`."
        )


@contextmanager
def farm_extra() -> Iterator[None]:
    """Around any use of those libraries, as a block or a decorator. It imports none of them itself."""
    try:
        if missing := [name for name in _FARM_LIBRARIES if find_spec(name) is None]:
            raise MissingExtraError(f"{', '.join(missing)} cannot be found")
        yield
    except ImportError as error:
        raise MissingExtraError(error) from error
