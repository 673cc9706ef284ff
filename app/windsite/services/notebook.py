"""The whole assessment in one call, for scripts and notebooks."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from windsite.domain.errors import InputError
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import SiteSettings
from windsite.results.site import Site
from windsite.services.assessment import ranking, sites
from windsite.services.assessment.planning import pending
from windsite.services.assessment.stages import assess_station
from windsite.services.connection import Store, open_store
from windsite.services.intake.batches import gather, ingest_all
from windsite.services.intake.requests import IngestRequest
from windsite.services.library.settings import save_settings
from windsite.services.outputs.reporting import write_reports
from windsite.services.stations import assessing


def assess_files(
    *paths: str | Path,
    settings: SiteSettings | None = None,
    options: ReadOptions | None = None,
    reference: str | Path | None = None,
    out: str | Path | None = None,
) -> list[Site]:
    """What `windsite assess` does, in a store that is then thrown away. Returns the sites in rank order.

    Reports are written only if `out` names a folder. A refused file is reported as a warning, or as
    a `WindsiteError` if no site is left.
    """
    with TemporaryDirectory() as folder, open_store(f"sqlite:///{Path(folder, 'windsite.db')}") as store:
        problems = _take(store, [Path(path) for path in paths], settings, options, reference)
        for work in pending(store):
            assess_station(store, work.station_id)
        problems += [
            f"{each.name} is not ranked. {each.reason}" for each in ranking.portfolio(store).unranked
        ]
        found = list(sites.all_sites(store))
        if not found:
            raise InputError(" ".join(problems) or "There is nothing to assess. Name a file or a folder.")
        for problem in problems:
            warnings.warn(problem, stacklevel=2)
        if out is not None:
            write_reports(store, Path(out))
        return found


def _take(
    store: Store,
    paths: list[Path],
    settings: SiteSettings | None,
    options: ReadOptions | None,
    reference: str | Path | None,
) -> list[str]:
    """Store the files and settings, and return what went wrong."""
    references = [] if reference is None else [str(reference)]
    files = gather(paths, [Path(each) for each in references])
    batch = ingest_all(store, files, IngestRequest(options=options or ReadOptions()))
    names, taken = assessing.take_references(store, references)
    chosen = settings.model_dump(mode="json") if settings else {}
    save_settings(store, {"assessment": chosen | {"references": names}})
    notes = [f"{file.name}: {note}" for file in batch.ingested if file.conflicts for note in file.notes]
    return [*batch.refusals, *taken.refusals, *notes]
