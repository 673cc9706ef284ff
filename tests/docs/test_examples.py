"""The manual's examples run, or, where they need the reader's own files or servers, parse."""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.compatibility.surface import command
from windsite.domain.settings import Settings

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language=r"\w*"):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [text for marked, text in found if re.fullmatch(language, marked)]


@pytest.mark.slow
def test_the_tutorial_runs_as_written(tmp_path):
    script = "\n".join(blocks(ROOT / "docs" / "tutorial.md", "sh"))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert re.search(r"Thala +A +low", done.stdout)
    promised = ["reports/index.html", "reports/sites/simulated-mast.pdf", "results.xlsx", "mast.tab"]
    assert [name for name in promised if not (tmp_path / name).is_file()] == []


def test_the_python_examples_run_and_their_own_assertions_hold(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = [text for page in PAGES for text in blocks(page, "python")]
    for text in examples:
        exec(text, {})
    assert len(examples) >= 2


def test_every_command_line_in_the_manual_parses(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("DIR").mkdir()
    pattern = r"^(?:\S+=\S+ |docker compose .*? )?windsite (.*)"
    lines = [
        line
        for page in PAGES
        for text in blocks(page)
        for line in re.findall(pattern, text.replace("\\\n", " "), re.M)
    ]
    for line in lines:
        name, *words = shlex.split(line, comments=True)
        found = command(name)
        if hasattr(found, "commands"):
            found = found.commands[words.pop(0)]
        assert found.make_context(name, words).args == [], line
    assert len(lines) > 30


def test_the_settings_examples_are_valid():
    examples = [tomllib.loads(text) for page in PAGES for text in blocks(page, "toml")]
    assert examples and all(Settings.model_validate(example) != Settings() for example in examples)


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
