"""Styles, scripts and fonts. They hold no data, and need no login."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response

from windsite.domain.folders import resource_folder
from windsite.reports.assets import FONT_FOLDER, STATIC_FOLDER, font_css
from windsite.web.caches import revalidated

router = APIRouter()
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml", "woff2": "font/woff2"}
_UPLOT = {"uplot.js": "uplot/static/uPlot.iife.js", "uplot.css": "uplot/static/uPlot.min.css"}


@cache
def _files() -> dict[str, bytes]:
    folders = STATIC_FOLDER, resource_folder("templates") / "web" / "static", FONT_FOLDER
    paths = (path for folder in folders for path in folder.iterdir() if path.suffix[1:] in _TYPES)
    uplot = {name: Path(str(distribution("uplot-python").locate_file(path))) for name, path in _UPLOT.items()}
    found = {path.name: path for path in paths} | uplot
    return {name: path.read_bytes() for name, path in found.items()} | {"fonts.css": font_css(str).encode()}


@router.get("/static/{name}")
async def static(request: Request, name: str) -> Response:
    if name not in _files():
        raise HTTPException(404)
    return revalidated(request, _files()[name], _TYPES[name.rpartition(".")[2]])
