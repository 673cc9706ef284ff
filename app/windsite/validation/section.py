"""What every check answers with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Row:
    """`met` is `None` for a row that informs but has no target."""

    cells: tuple[str, ...]
    met: bool | None = None
    brief: str = ""


@dataclass(frozen=True)
class Table:
    """With a `summary`, the page shows that instead, or else only the rows that miss their target."""

    heads: tuple[str, ...]
    rows: Sequence[Row]
    summary: str | None = None


@dataclass(frozen=True)
class Section:
    """Paragraphs and tables, in order. One without targets could not be run."""

    title: str
    parts: Sequence[str | Table]

    @property
    def targets(self) -> list[Row]:
        tables = [part for part in self.parts if isinstance(part, Table)]
        return [row for table in tables for row in table.rows if row.met is not None]

    @property
    def missed(self) -> list[Row]:
        return [row for row in self.targets if not row.met]


@dataclass(frozen=True)
class Tolerance:
    """An amount in `unit`, or with the unit "%" a percentage of the expected value."""

    amount: float
    unit: str = ""

    def difference(self, ours: float, expected: float) -> float:
        return 100 * (ours / expected - 1) if self.unit == "%" else ours - expected

    def text(self, value: float) -> str:
        return f"{value:.2g}{'' if self.unit == '%' else ' '}{self.unit}".strip()


COMPARISON_HEADS = ("Figure", "Ours", "Expected", "Difference", "Allowed")


def compared(figure: str, ours: float, expected: float, allowed: Tolerance) -> Row:
    """A row under `COMPARISON_HEADS`."""
    difference = allowed.difference(ours, expected)
    shown = allowed.text(round(difference, 4) + 0.0)
    cells = (figure, f"{ours:,.6g}", f"{expected:,.6g}", shown, allowed.text(allowed.amount))
    return Row(cells, abs(difference) <= allowed.amount, f"{figure} = {cells[1]} ({cells[2]})")


def worst_of(figure: str, values: Sequence[tuple[str, float, float]], allowed: Tolerance) -> Row:
    """Of many (label, ours, expected), the one that differs most."""
    label, ours, expected = max(values, key=lambda each: abs(allowed.difference(*each[1:])))
    scope = f"worst of {len(values)}: {label}" if len(values) > 1 else label
    row = compared(f"{figure}, {scope}", ours, expected, allowed)
    return replace(row, brief=f"{figure}: {len(values)} values within {row.cells[3].lstrip('-')}")


def comparisons(rows: Sequence[Row]) -> Table:
    """Rows of `compared` and `worst_of`, shown as one sentence while they meet their targets."""
    return Table(COMPARISON_HEADS, rows, ". ".join(row.brief for row in rows) + ".")
