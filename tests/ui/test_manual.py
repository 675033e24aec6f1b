"""Every link in the manual leads somewhere, in the window as well as on the web."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QWidget

from pipeapp.files.bundled import DOCS
from pipeapp.ui.shell.manual import Manual

PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md"))}
LINKS = sorted(
    {
        (name, target)
        for name, text in PAGES.items()
        for target in re.findall(r"\]\(([^)]+)\)", text)
        if not target.startswith("https://")
    }
)


@pytest.fixture
def manual(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    yield Manual(parent, "# Keys")


def test_links_stay_inside_the_folder_that_is_installed():
    carried = {path.relative_to(DOCS).as_posix() for path in DOCS.rglob("*")}
    assert [(name, target) for name, target in LINKS if (target.partition("#")[0] or name) not in carried] == []


def test_a_link_to_a_heading_brings_it_into_view(manual):
    links = [(name, target) for name, target in LINKS if "#" in target]
    assert links
    for name, target in links:
        manual.open_at(name)
        manual.page.anchorClicked.emit(QUrl(target))
        page, _, anchor = target.partition("#")
        assert manual.page.toPlainText().startswith(PAGES[page or name].partition("\n")[0].lstrip("# "))
        heading = manual.page.textCursor().block().text()
        assert re.sub(r"\W", "", heading.lower()) == anchor.replace("-", ""), (name, target)
        assert manual.page.viewport().rect().contains(manual.page.cursorRect().center())


def test_a_link_to_the_open_page_goes_to_its_top(manual):
    manual.open_at("model.md")
    manual.page.anchorClicked.emit(QUrl("#score"))
    assert manual.page.textCursor().block().text() == "Score"
    assert 0 <= manual.page.cursorRect().top() < 20
    manual.page.anchorClicked.emit(QUrl("model.md"))
    assert manual.page.verticalScrollBar().value() == 0


def test_the_readme_lists_every_page():
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    assert [name for name in PAGES if f"(docs/{name})" not in readme] == []


def test_every_paragraph_is_laid_out(manual, qtbot):
    """Qt can skip the text between the tables of a long page, which then has no lines on screen."""
    for name in PAGES:
        manual.open_at(name)
        qtbot.wait(1)
        document = manual.page.document()
        document.pageCount()  # finishes the layout
        blocks = [document.findBlockByNumber(number) for number in range(document.blockCount())]
        assert [block.text() for block in blocks if block.text() and not block.layout().lineCount()] == [], name
