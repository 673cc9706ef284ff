"""Every check, and the Markdown that shows them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from windsite import __version__
from windsite.domain.errors import NotFoundError
from windsite.validation import (
    calibration,
    farms,
    heights,
    other_tools,
    pairs,
    papers,
    profiles,
    terrain,
    windows,
)
from windsite.validation.section import Section, Table

Check = Callable[[], list[str | Table]]

MISSED = "**missed**"

_INTRODUCTION = """\
Windsite {version} beside published values, other programs, withheld data and simulations. Every figure of
ours is computed when this page is written:

```sh
windsite validate --data DIR --out docs/validation.md
```

`DIR` holds real files that are not shipped with Windsite. Each target is also a test. Expected
values stand in brackets."""

_FILES = """\
## The real files

| In `DIR` | From |
| --- | --- |
| `campaigns/` | 18 records from NREL, Met Éireann, the China Meteorological Administration, PCWG and \
others. Its `CORPUS.tsv` gives each source and licence |
| `brightwind/mast.csv.gz`, `merra2_ne.csv.gz`, `cleaning_log.csv` | brightwind 2.7.0, `demo_datasets`: \
`demo_data.csv`, `MERRA-2_NE_2000-01-01_2017-06-30.csv`, `demo_cleaning_file.csv` |
| `tall_mast/breeze.csv` | chgrl/bReeze, `data/winddata.rda`, saved as CSV |
| `tall_mast/pcwg_dataset_1.dat` | PCWG/PCWG, `Data/Dataset 1.dat` |
| `farm/wakes/` | DTUWindEnergy/PyWake, examples and validation data; byuflowlab/iea37-wflo-casestudies |
| `farm/terrain/`, `farm/grids/` | IEA Task 31, PyWake, DNV, FLORIS and the Global Wind Atlas. \
`farm/SOURCES.tsv` gives each source and licence |
| `wasp_tab/M2_60m.tab` | dnv-opensource/WindFarmer-automation, Hawaii demonstration data |
| `wasp_tab/winds100.tab` | FraunhoferIWES/foxes, `foxes/data/states` |"""


def checks(folder: Path | None) -> dict[str, Check]:
    """By title."""
    return {
        "Withheld heights": partial(profiles.withheld_heights, folder),
        "Withheld years": partial(pairs.withheld_years, folder),
        "26 Tunisian stations": papers.twenty_six_sites,
        "Gulf of Tunis": papers.gulf_of_tunis,
        "Msila": papers.msila,
        "Five Tunisian sites": papers.five_sites,
        "Statistics of a real mast": partial(other_tools.mast_statistics, folder),
        "Frequency tables": partial(other_tools.frequency_tables, folder),
        "Turbulence and shear": partial(other_tools.turbulence_and_shear, folder),
        "Long-term correction": partial(windows.six_month_windows, folder),
        "A withheld top level": partial(heights.withheld_top, folder),
        "Calibration of P90": calibration.calibration,
        "Wakes": partial(farms.wakes, folder),
        "Layout search": partial(farms.layouts, folder),
        "Terrain, resource grids and the atlas": partial(terrain.terrain_flow, folder),
        "Cost of energy": other_tools.cost_of_energy,
    }


def run_checks(folder: Path | None) -> list[Section]:
    return [run_check(title, check) for title, check in checks(folder).items()]


def run_check(title: str, check: Check) -> Section:
    try:
        return Section(title, check())
    except NotFoundError as absence:
        return Section(title, [f"Not run: {absence}. Give the folder of real files with `--data`."])


def markdown_page(sections: Sequence[Section]) -> str:
    summary = _markdown(("Check", "Result"), [(section.title, _verdict(section)) for section in sections])
    if len(sections) > 1 and all(section.targets and not section.missed for section in sections):
        summary = f"All {sum(len(section.targets) for section in sections)} targets are met."
    blocks = ["# Validation", _INTRODUCTION.format(version=__version__), summary]
    for section in sections:
        blocks += [f"## {section.title}", *_blocks(section)]
    return "\n\n".join([*blocks, _FILES]) + "\n"


def _verdict(section: Section) -> str:
    targets, missed = len(section.targets), len(section.missed)
    if not targets:
        return "not run: the real files are absent"
    return f"**{missed} of {targets} targets missed**" if missed else f"{targets} of {targets} targets met"


def _blocks(section: Section) -> Iterator[str]:
    """A table has a column of verdicts only if one of its targets is missed."""
    words = {True: "met", False: MISSED, None: ""}
    for part in section.parts:
        if isinstance(part, str):
            yield part
        elif missed := [row for row in part.rows if row.met is not None and not row.met]:
            shown = missed if part.summary else part.rows
            yield _markdown((*part.heads, "Target"), [(*row.cells, words[row.met]) for row in shown])
        else:
            yield part.summary or _markdown(part.heads, [row.cells for row in part.rows])


def _markdown(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (heads, ["---"] * len(heads), *rows))
