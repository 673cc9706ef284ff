"""Wind site assessment: from measurement files to a ranked portfolio."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from windsite.domain.errors import WindsiteError
    from windsite.domain.reading import ReadOptions
    from windsite.domain.settings import SiteSettings
    from windsite.readers import read_file
    from windsite.readers.catalogue import builtin_turbines
    from windsite.results.site import Site
    from windsite.services.notebook import assess_files

__version__ = "1.1.0"
__all__ = [
    "ReadOptions",
    "Site",
    "SiteSettings",
    "WindsiteError",
    "assess_files",
    "builtin_turbines",
    "read_file",
]

# Loaded on first use, so that the command line starts without pandas and SciPy.
_HOMES = {
    "ReadOptions": "domain.reading",
    "Site": "results.site",
    "SiteSettings": "domain.settings",
    "WindsiteError": "domain.errors",
    "assess_files": "services.notebook",
    "builtin_turbines": "readers.catalogue",
    "read_file": "readers",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'windsite' has no attribute {name!r}")
    return getattr(import_module(f"windsite.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
