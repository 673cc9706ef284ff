"""PDFs are read back with PDFium."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pypdfium2
import pytest

from tests.reports.helpers import (
    AWKWARD_NAMES,
    entry,
    mast_site,
    page_texts,
    portfolio_of,
    renamed,
    scattered,
    statistics_site,
)
from windsite.domain.settings import ReportSettings
from windsite.reports import portfolio_html, site_html, to_pdf
from windsite.reports.contents import site_sections

pytestmark = pytest.mark.slow
PLAIN = ReportSettings()


def test_the_contents_give_each_sections_page_and_no_heading_is_stranded():
    pages = page_texts(to_pdf(site_html(mast_site(), PLAIN)))
    assert "What to do next" in pages[0] and "layout are not modelled" in pages[0]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    for section in site_sections(mast_site()):
        number = int(re.search(rf"{section.title} (\d+)", pages[1])[1])
        below = pages[number - 1].rpartition(f"{section.number} {section.title}")
        assert below[1] and len(below[2]) > 150


def test_a_long_table_repeats_its_head_and_links_only_within_the_file():
    pdf = to_pdf(portfolio_html(portfolio_of(scattered(130)), PLAIN))
    ranking_pages = [page for page in page_texts(pdf) if "Statistics, 11 m" in page]
    assert len(ranking_pages) > 2 and all("NREL" in page for page in ranking_pages)
    document = pypdfium2.PdfDocument(pdf)
    links = sum(pypdfium2.raw.FPDFPage_GetAnnotCount(page) for page in document)
    assert links == 5, "one for each section of the contents"


def test_the_same_results_give_the_same_bytes_from_any_thread():
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: to_pdf(site_html(statistics_site(), PLAIN)), range(2))
    assert first == second
    assert "20250309" in pypdfium2.PdfDocument(first).get_metadata_value("CreationDate")


@pytest.mark.parametrize("name", [AWKWARD_NAMES[0], "$x^2$", "W" * 120])
def test_awkward_names_are_printed_whole(name):
    first = page_texts(to_pdf(site_html(renamed(statistics_site(), name), PLAIN)))[0]
    assert name in "".join(first.split())


def test_long_names_do_not_shrink_the_pages():
    def title_height(name):
        pdf = to_pdf(portfolio_html(portfolio_of([entry(statistics_site(), name, 35.0, 9.0)]), PLAIN))
        _, bottom, _, top = pypdfium2.PdfDocument(pdf)[0].get_textpage().get_charbox(0)
        return top - bottom

    for name in ("W" * 120, "EGY_Cairo.Intl.Airport.623"):
        assert title_height(name) == pytest.approx(title_height("Hill"), rel=0.01)


def test_no_system_font_is_needed_and_the_process_ends_cleanly(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    (tmp_path / "page.html").write_text(
        site_html(renamed(statistics_site(), "Béja تالة ქარი"), PLAIN), "utf-8"
    )
    script = (
        "from pathlib import Path; from windsite.reports import to_pdf\n"
        "for _ in range(3): Path('page.pdf').write_bytes(to_pdf(Path('page.html').read_text('utf-8')))"
    )
    environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    pdf = (tmp_path / "page.pdf").read_bytes()
    fonts = {font.decode() for font in re.findall(rb"/FontName /\w+\+([\w-]+)", pdf)}
    assert fonts == {"IBMPlexSans", "IBMPlexSans-SmBld", "IBMPlexSansArabic", "DejaVuSans"}
    assert "Béja" in page_texts(pdf)[0] and "ქარი" in page_texts(pdf)[0]


def test_nothing_is_fetched_from_a_file_or_a_server(tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    sheet = tmp_path / "sheet.css"
    sheet.write_text("p::after { content: 'leaked' }")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        image = f'<img src="http://127.0.0.1:{server.server_port}/x.png">'
        pdf = to_pdf(f'<link rel="stylesheet" href="{sheet.as_uri()}">{image}<p>text</p>')
        server.shutdown()
    assert not asked and page_texts(pdf) == ["text"]
