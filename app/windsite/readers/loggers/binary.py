"""Closed binary logger files, which only their makers' programs can export."""

from typing import NoReturn

from windsite.domain.errors import InputError
from windsite.readers.files.source import Format, Source

_CAMPBELL = (
    "a Campbell Scientific binary table",
    "convert it to TOA5 with CardConvert, in LoggerNet or PC400",
)
_EXPORTS = {
    ".rld": ("an NRG SymphoniePRO raw file", "export it as text with SymphoniePRO Desktop or NRG Cloud"),
    ".rwd": ("an NRG Symphonie raw file", "export it as text with Symphonie Data Retriever"),
    ".nsd": ("an NRG site database", "export its data as text with Symphonie Data Retriever"),
    ".ndf": ("a Nomad logger file", "export it as CSV with Nomad Desktop"),
    ".zph": ("a ZX lidar raw file", "convert it to CSV with Waltz"),
    ".windog": ("a Windographer workbook", "export its time series as text from Windographer"),
}


def _export_advice(source: Source) -> tuple[str, str] | None:
    if source.data.startswith((b'"TOB1"', b'"TOB2"', b'"TOB3"')):
        return _CAMPBELL
    advice = _EXPORTS.get(source.suffix)
    return advice if advice and "stamp" not in "".join(source.lines).lower() else None


def _refuse(source: Source) -> NoReturn:
    what, remedy = _export_advice(source) or _CAMPBELL
    raise InputError(f"it is {what}, which cannot be read directly. First {remedy}.")


FORMAT = Format("binary logger file", _export_advice, _refuse)
