"""The docs' commands and examples are run, and their links followed."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import pipeapp
from pipeapp.files.bundled import RESOURCES
from pipeapp.files.project_reader import parse_draft

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("pipeapp ")]


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RESOURCES / "examples", tmp_path / "examples"))


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_succeed(page, command, among_examples):
    for arguments in commands(page):
        expanded = [name for word in arguments for name in (sorted(Path().glob(word)) if "*" in word else [word])]
        status, _, err = command(*expanded)
        assert status == 0, f"{arguments}: {err}"


def test_the_python_example_prints_what_the_page_says(among_examples, capsys):
    (code,) = blocks(ROOT / "docs/commands.md", "python")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", code)


def test_the_example_file_is_sound():
    (text,) = blocks(ROOT / "docs/file-format.md", "json")
    assert pipeapp.evaluate(parse_draft(text.encode(), "the example"), ["B1"]).deliveries[0].finish == 7


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
