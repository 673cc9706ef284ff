"""Writes reports to a folder, redoing only the site pages that are missing or out of date."""

import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

from windsite import __version__
from windsite.domain.settings import ReportSettings
from windsite.results.headline import Order, RankedSite
from windsite.results.site import Site
from windsite.services.assessment.atlases import surroundings
from windsite.services.assessment.changes import snapshot
from windsite.services.assessment.ranking import Board, board
from windsite.services.assessment.sites import provenance, site_on, standing_of
from windsite.services.disk import write_atomically
from windsite.services.library.settings import current_settings
from windsite.services.terrain.crossing import site_with_cross_predictions
from windsite.store import history, library
from windsite.store.database import Store, retrying
from windsite.store.names import digest

Progress = Callable[[int, int], None]
_PAGES_WORTH_A_PROCESS = 4
_END_ON_CTRL_C = signal.SIGINT, signal.SIG_DFL


@dataclass(frozen=True)
class Written:
    """`sites_kept` pages were up to date already."""

    index: Path
    pdf: Path
    sites_written: int
    sites_kept: int


@dataclass(frozen=True)
class _Page:
    """`mark` ends the HTML file, and stands for everything that the page shows."""

    standing: RankedSite
    path: Path
    mark: bytes

    def is_current(self) -> bool:
        return _ends_with(self.path, self.mark) and self.path.with_suffix(".pdf").is_file()


def _ends_with(path: Path, ending: bytes) -> bool:
    with suppress(OSError), path.open("rb") as file:
        file.seek(-len(ending), 2)
        return file.read() == ending
    return False


def _signature(store: Store, current: Board) -> bytes:
    """Tells this ranking's pages from other files, and from those of another store or portfolio."""
    return f"<!-- {digest(store.location, current.scope)[:16]} -->\n".encode()


def write_reports(
    store: Store,
    out: Path,
    portfolio: str | None = None,
    order: Order = "energy",
    *,
    force: bool = False,
    processes: int = 1,
    progress: Progress | None = None,
) -> Written:
    """Write `index.html`, `portfolio.pdf` and `sites/`, and remember the ranking as reported."""
    from windsite import reports

    current, settings = board(store, portfolio), current_settings(store).report
    ranked, pages = current.ranked(order), _pages(store, current, current.ranked().sites, out, settings)
    due = [page for page in pages if force or not page.is_current()]
    loaded = ((_site(store, current, page.standing), settings, page) for page in due)
    for count, _ in enumerate(_write_pages(loaded, min(processes, len(due) // _PAGES_WORTH_A_PROCESS)), 1):
        if progress:
            progress(count, len(due) + 1)
    html = reports.portfolio_html(ranked, heading_for(current, settings), provenance(store, current))
    write_atomically(out / "portfolio.pdf", reports.to_pdf(html))
    write_atomically(out / "index.html", html.encode())
    _remove_departed(store, current, out)
    retrying(lambda: _remember(store, current))
    return Written(out / "index.html", out / "portfolio.pdf", len(due), len(pages) - len(due))


def heading_for(current: Board, settings: ReportSettings) -> ReportSettings:
    """A portfolio report's title says so if some of its figures are out of date."""
    from windsite.reports.formats import counted

    stale = sum(entry.stale for entry in current.entries.values())
    title = f"{settings.title} (out of date for {counted(stale, 'site')})"
    return settings.model_copy(update={"title": title}) if stale else settings


def write_site_report(store: Store, station: str, out: Path, portfolio: str | None = None) -> Path:
    """Write one site's page and PDF. Returns the page's path."""
    current, settings = board(store, portfolio), current_settings(store).report
    [page] = _pages(store, current, [standing_of(store, current, station)], out, settings)
    _write_page(_site(store, current, page.standing), settings, page)
    return page.path


def _site(store: Store, current: Board, standing: RankedSite) -> Site:
    return site_with_cross_predictions(store, site_on(store, current, standing), current.entries)


def _pages(
    store: Store, current: Board, standings: Sequence[RankedSite], out: Path, settings: ReportSettings
) -> list[_Page]:
    with store.read() as tx:
        points = history.latest(tx)
    logo = Path(settings.logo or "")
    shared = __version__, settings, logo.is_file() and logo.stat().st_mtime_ns, len(current.entries)

    def page(standing: RankedSite) -> _Page:
        entry = current.entries[standing.slug]
        own = standing.model_dump_json(), entry.station_version, entry.stale, points.get(entry.station_id)
        around = entry.farms.mark, surroundings(current, entry)
        mark = f"<!-- {digest(shared, own, around)} -->".encode() + _signature(store, current)
        return _Page(standing, out / "sites" / f"{standing.slug}.html", mark)

    return [page(standing) for standing in standings]


def _write_page(site: Site, settings: ReportSettings, page: _Page) -> None:
    from windsite import reports

    html = reports.site_html(site, settings)
    write_atomically(page.path.with_suffix(".pdf"), reports.to_pdf(html))
    write_atomically(page.path, html.encode() + page.mark)


def _write_pages(work: Iterable[tuple[Site, ReportSettings, _Page]], processes: int) -> Iterator[None]:
    """Yields once a page. Only a few sites are in memory at a time."""
    if processes < 2:
        for arguments in work:
            _write_page(*arguments)
            yield
        return
    # On Ctrl-C the pool ends without tracebacks. If it ignored the signal, a second one could hang the exit.
    with ProcessPoolExecutor(processes, get_context("spawn"), signal.signal, _END_ON_CTRL_C) as pool:
        running: deque[Future[None]] = deque()
        for arguments in work:
            running.append(pool.submit(_write_page, *arguments))
            if len(running) > 2 * processes:
                yield running.popleft().result()
        yield from (future.result() for future in running)


def _remove_departed(store: Store, current: Board, out: Path) -> None:
    """The pages of sites that have left the ranking would otherwise pass for current."""
    for page in list((out / "sites").glob("*.html")):
        if page.stem not in current.entries and _ends_with(page, _signature(store, current)):
            with suppress(OSError):
                page.with_suffix(".pdf").unlink(missing_ok=True)
                page.unlink()


def _remember(store: Store, current: Board) -> None:
    with store.write() as tx:
        library.save_reported(tx, current.scope, snapshot(current.ranked().sites))
