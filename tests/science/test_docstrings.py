"""`help()` on any public name of the science library gives its source, its range and its parameters."""

import importlib
import inspect
import re
from functools import cached_property
from pathlib import Path

import pytest

_PAGE = Path(__file__).parents[2] / "docs" / "python.md"
_TABLE = _PAGE.read_text(encoding="utf-8").partition("| module in `windsite.science`")[2]


def _public():
    """The names in the manual's table, and the methods and properties of its classes."""
    for module, names in re.findall(r"^\| `(\w+)` \| (.*) \|$", _TABLE, re.M):
        for name in re.findall(r"`(\w+)`", names):
            target = getattr(importlib.import_module(f"windsite.science.{module}"), name)
            yield f"{module}.{name}", target
            for member, found in inspect.getmembers(target) if inspect.isclass(target) else ():
                is_code = callable(found) or isinstance(found, property | cached_property)
                if is_code and not member.startswith("_"):
                    yield f"{module}.{name}.{member}", found


PUBLIC = dict(_public())


def test_the_members_promised_of_every_distribution_are_checked():
    members = re.findall(r"`(\w+)", _TABLE.partition("Every distribution has")[2].partition(".")[0])
    assert members
    for kind in ("Weibull", "Classes"):
        assert {f"distributions.{kind}.{member}" for member in members} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
@pytest.mark.parametrize("label", ["Source", "Range"])
def test_docstring_gives_its_source_and_range(name, label):
    assert re.search(rf"^{label}: \S", inspect.getdoc(PUBLIC[name]) or "", re.M)


@pytest.mark.parametrize("name", [name for name, target in PUBLIC.items() if callable(target)])
def test_docstring_lists_exactly_its_parameters(name):
    entries = re.findall(r"^(\w+(?:, \w+)*) : ", inspect.getdoc(PUBLIC[name]) or "", re.M)
    listed = {each for entry in entries for each in entry.split(", ")}
    assert listed == set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
