"""The validation page: the product's own results beside published and independent values."""

from pathlib import Path

from windsite.validation.page import MISSED, markdown_page, run_checks

__all__ = ["MISSED", "validation_page"]


def validation_page(data_folder: Path | None) -> str:
    """The page in Markdown. Without the folder of real files, the checks that need them say so."""
    return markdown_page(run_checks(data_folder))
