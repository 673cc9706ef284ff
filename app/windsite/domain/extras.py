"""The libraries that only farms and terrain need."""

from importlib.util import find_spec

from windsite.domain.errors import WindsiteError

_FARM_LIBRARIES = ("py_wake", "h5py", "shapely", "pyproj")


def require_farm_extra() -> None:
    """Says how to install what is missing, and imports none of it."""
    if missing := [name for name in _FARM_LIBRARIES if find_spec(name) is None]:
        raise WindsiteError(
            f"Farms need the farm extra, of which {', '.join(missing)} cannot be found. Install it with "
            "`pip install 'windsite[farm]'`, or from the source folder with `pip install '.[farm]'`."
        )
