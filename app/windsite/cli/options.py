"""Options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from windsite.domain.errors import UsageError
from windsite.domain.evidence import Kind, Statistic
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import Extrapolation, Terrain, validated
from windsite.results.headline import Order

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
StationName = Annotated[str, typer.Argument(metavar="STATION", help="A station's name or slug.")]
PortfolioName = Annotated[str | None, typer.Option("--portfolio", metavar="NAME", help="A named portfolio.")]
OrderBy = Annotated[Order, typer.Option("--order", help="Energy density, P50, P90 or cost of energy.")]
OutFolder = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", file_okay=False, help="Where reports go; by default reports/."),
]


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """Offer each field of a command's dataclass parameters as an option of its own."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [p for p in own.values() if p.name not in groups] + [
        p for f in fields.values() for p in f.values()
    ]

    @wraps(command)
    def run(**values: Any) -> None:
        built = {
            name: group(**{key: values.pop(key) for key in fields[name]}) for name, group in groups.items()
        }
        command(**values, **built)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])
    run.__signature__ = signature  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run


def given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _reading(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel="Reading files", show_default=False)


@dataclass(frozen=True)
class ReadFlags:
    height: Annotated[float | None, _reading("--height", "Height of speeds that have none.", "M")] = None
    unit: Annotated[str | None, _reading("--unit", "m/s, km/h, knots or mph, where none is given.")] = None
    day_first: Annotated[bool | None, _reading("--day-first/--month-first", "Order of dates.")] = None
    utc_offset: Annotated[float | None, _reading("--utc-offset", "Hours ahead of UTC.", "H")] = None
    time_zone: Annotated[str | None, _reading("--time-zone", "Such as Europe/Paris, with summer time.")] = (
        None
    )
    time_column: Annotated[
        str | None, _reading("--time-column", "Heading of the stamps, or of their parts: Y,M,D,H.")
    ] = None
    stamps_at_end: Annotated[
        bool | None, _reading("--stamps-at-end/--stamps-at-start", "Which end of its interval a stamp marks.")
    ] = None
    column: Annotated[
        list[str] | None, _reading("--column", 'What a column holds: "Heading=speed,80,m/s". Repeatable.')
    ] = None

    def options(self) -> ReadOptions:
        values = given(
            height_m=self.height,
            unit=self.unit,
            day_first=self.day_first,
            utc_offset_h=self.utc_offset,
            time_zone=self.time_zone,
            time_column=self.time_column,
            stamps_at_end=self.stamps_at_end,
        )
        if self.utc_offset is not None and self.time_zone:
            raise UsageError("Give --utc-offset or --time-zone, not both.")
        return validated(
            ReadOptions, values | {"columns": dict(map(_mapping, self.column or ()))}, "The options"
        )


def _mapping(text: str) -> tuple[str, dict[str, Any]]:
    """A kind, a statistic, a height and a unit, in any order and each optional."""
    heading, _, description = text.rpartition("=")
    words = [word.strip() for word in description.split(",") if word.strip()]
    mapping = dict(map(_meaning, words))
    if not heading or not words or len(mapping) < len(words):
        kinds = ", ".join(get_args(Kind))
        raise UsageError(f'--column {text!r} should be like "Heading=speed,80,m/s". The kinds are {kinds}.')
    return heading, mapping


def _meaning(word: str) -> tuple[str, Any]:
    for key, choices in (("kind", Kind), ("statistic", Statistic)):
        if word.lower() in get_args(choices):
            return key, word.lower()
    try:
        return "height_m", float(word.removesuffix("m"))
    except ValueError:
        return "unit", word


def _assessing(flag: str, text: str, metavar: str | None = None) -> Any:
    panel = "Assessment (remembered for these stations)"
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


@dataclass(frozen=True)
class AssessmentFlags:
    heights: Annotated[str | None, _assessing("--heights", "Heights to report.", "10,30,60")] = None
    extrapolation: Annotated[Extrapolation | None, _assessing("--extrapolation", "The shear rule.")] = None
    alpha: Annotated[float | None, _assessing("--alpha", "Exponent; alone it means the power law.")] = None
    roughness: Annotated[float | None, _assessing("--roughness", "Roughness length.", "M")] = None
    terrain: Annotated[Terrain | None, _assessing("--terrain", "The ground around the site.")] = None
    displacement: Annotated[float | None, _assessing("--displacement", "Displacement height.", "M")] = None
    reference_years: Annotated[
        str | None, _assessing("--reference-years", "The years that are the long term.", "2005-2024")
    ] = None
    air_density: Annotated[float | None, _assessing("--air-density", "In kg/m³.")] = None
    turbine: Annotated[list[str] | None, _assessing("--turbine", "A turbine. Repeatable.", "NAME")] = None
    hub_height: Annotated[float | None, _assessing("--hub-height", "For these turbines.", "M")] = None
    min_kw: Annotated[float | None, _assessing("--min-kw", "Smallest catalogue turbine to compare.")] = None
    max_kw: Annotated[float | None, _assessing("--max-kw", "Largest catalogue turbine to compare.")] = None
    hub_heights: Annotated[str | None, _assessing("--hub-heights", "Hub heights to compare.", "80,100")] = (
        None
    )
    qc: Annotated[bool | None, _assessing("--qc/--no-qc", "Automatic quality control.")] = None

    def overrides(self) -> dict[str, Any]:
        return given(
            heights_m=_numbers("--heights", self.heights),
            extrapolation=self.extrapolation or (None if self.alpha is None else "power"),
            alpha=self.alpha,
            roughness_m=self.roughness,
            terrain=self.terrain,
            displacement_m=self.displacement,
            reference_years=_years(self.reference_years),
            air_density_kg_m3=self.air_density,
            turbines=self.turbine or None,
            hub_height_m=self.hub_height,
            compare_min_kw=self.min_kw,
            compare_max_kw=self.max_kw,
            compare_hub_heights_m=_numbers("--hub-heights", self.hub_heights),
            qc=self.qc,
        )


def _years(text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(word) for word in text.partition("-")[::2]]
    except ValueError:
        raise UsageError(f"--reference-years takes two years, such as 2005-2024, not {text!r}.") from None


def _numbers(flag: str, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(word) for word in text.split(",") if word.strip()]
    except ValueError:
        raise UsageError(
            f"{flag} takes metres with commas between, such as 10,30,60, not {text!r}."
        ) from None
