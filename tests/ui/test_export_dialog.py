from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QWidget

from pipeapp.ui.dialogs import export_dialog
from pipeapp.ui.dialogs.export_dialog import ExportDialog, ExportMenu, export_report
from pipeapp.ui.state.document import Document
from tests.report_samples import csv_rows, real_line, troubled


@pytest.fixture
def window(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def answer(qtbot):
    """Fills in the next export dialog, and presses a key in it."""

    def fill(key, choices):
        dialog = QApplication.activeModalWidget()
        try:
            for name, value in choices.items():
                box = getattr(dialog, name)
                box.setCurrentIndex(box.findData(value))
        finally:
            qtbot.keyClick(dialog, key)

    return lambda key=Qt.Key.Key_Return, **choices: QTimer.singleShot(0, lambda: fill(key, choices))


def test_only_the_orders_are_offered_until_there_is_a_plan(window):
    document = Document(replace(real_line(), plan=None))
    menu = ExportMenu(window, document)
    assert [name for name, entry in menu.entries.items() if entry.isEnabled()] == ["orders"]
    document.set_plan("schedule", real_line().plan)
    assert all(entry.isEnabled() for entry in menu.entries.values())


def test_from_the_menu_to_a_file_and_the_choices_are_remembered(window, qtbot, answer, choose_file, tmp_path):
    document = Document(real_line())
    menu = ExportMenu(window, document)
    choose_file(tmp_path / "depot")
    answer(format=".csv", separator=";", depot="DS2")
    with qtbot.waitSignal(document.announced) as said:
        menu.entries["deliveries"].trigger()
    assert said.args == [f"Deliveries at DS2 exported to {tmp_path / 'depot.csv'}."]
    assert csv_rows((tmp_path / "depot.csv").read_bytes(), ";")[1][:2] == ["DS2", "D-03"]

    again = ExportDialog(window, "deliveries", ["DPS1", "DS2"])
    assert [box.currentData() for box in (again.format, again.separator, again.depot)] == [".csv", ";", "DS2"]
    assert ExportDialog(window, "deliveries", ["Elsewhere"]).depot.currentText() == "All depots"
    other = ExportDialog(window, "pumping", [])
    assert (other.format.currentData(), other.separator.isEnabled(), other.depot) == (".pdf", False, None)


def test_a_pdf_takes_the_windows_colours(window, answer, choose_file, tmp_path, monkeypatch):
    document, asked = Document(real_line()), set()
    monkeypatch.setattr(document, "colour", lambda product: asked.add(product) or QColor("green"))
    choose_file(tmp_path / "a.pdf")
    answer()
    assert export_report(window, document, "pumping").read_bytes().startswith(b"%PDF")
    assert asked == {"0# diesel", "92# gasoline", "95# gasoline"}


def test_the_ending_typed_decides_the_format_and_a_forbidden_contact_is_told(
    window, qtbot, answer, choose_file, tmp_path
):
    document = Document(troubled())
    choose_file(tmp_path / "a.xlsx")
    answer(format=".csv")
    with qtbot.waitSignal(document.announced) as said:
        assert export_report(window, document, "violations").read_bytes().startswith(b"PK")
    assert "forbidden contact" in said.args[0]


@pytest.mark.parametrize("suffix", export_dialog.FORMATS)
def test_the_orders_of_a_faulty_project_can_be_exported(window, answer, choose_file, tmp_path, suffix):
    document = Document(replace(real_line(), start=None, timezone="Nowhere", stations=()))
    choose_file(tmp_path / f"a{suffix}")
    answer()
    assert document.faults
    assert export_report(window, document, "orders").stat().st_size > 1000


def test_cancelling_writes_and_remembers_nothing(window, answer, choose_file, tmp_path):
    choose_file(tmp_path / "a.xlsx")
    answer(Qt.Key.Key_Escape, format=".xlsx")
    assert export_report(window, Document(real_line()), "pumping") is None
    assert not (tmp_path / "a.xlsx").exists()
    assert ExportDialog(window, "pumping", []).format.currentData() == ".pdf"


def test_a_file_that_cannot_be_written_gives_a_message(window, qtbot, answer, choose_file, boxes, tmp_path):
    document = Document(real_line())
    choose_file(tmp_path / "missing" / "a.csv")
    answer()
    with qtbot.assertNotEmitted(document.announced):
        assert export_report(window, document, "violations") is None
    assert "a.csv was not exported" in boxes.seen[0]
    assert QApplication.overrideCursor() is None


def test_without_a_plan_it_says_what_to_do(window, boxes):
    assert export_report(window, Document(replace(real_line(), plan=None)), "violations") is None
    assert "Press Schedule" in boxes.seen[0]
