from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from pipeapp import Order, Plan
from pipeapp.core.model.project import Tank
from pipeapp.files.importing.source import PastedText
from pipeapp.ui.dialogs.import_dialog import ImportDialog, import_file, import_text
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.clipboard import has_headings
from tests import small_line
from tests.order_tables import CLEAN, FULL, LINE, ORDERS


@pytest.fixture
def opened(qtbot):
    def show(text, project=LINE):
        dialog = ImportDialog(None, Document(project), PastedText(text))
        qtbot.addWidget(dialog)
        dialog.show()
        qtbot.waitExposed(dialog)
        return dialog

    return show


def press_when_shown(qtbot, key):
    """Presses a key in the dialog that is about to open, and closes it if that did not."""

    def press():
        dialog = QApplication.activeModalWidget()
        qtbot.keyClick(dialog, key)
        if dialog.isVisible():
            dialog.reject()

    QTimer.singleShot(0, press)


def shown(table, row=0):
    model = table.model()
    return [model.index(row, column).data() for column in range(model.columnCount())]


def test_an_import_is_one_undo_and_keeps_the_plan(qtbot, choose_file):
    project = replace(FULL, orders=FULL.orders[:6], plan=Plan(("G92-01",)))
    document = Document(project)
    choose_file(CLEAN)
    press_when_shown(qtbot, Qt.Key.Key_Return)
    with qtbot.waitSignal(document.announced) as said:
        assert import_file(None, document)
    assert said.args == [
        "12 orders added and 1 updated. The plan's holds and rates were chosen again to suit this change."
    ]
    assert document.project.orders[5:] == ORDERS and len(document.run.plan.sequence) == 13
    document.undo_stack.undo()
    assert document.project == project and not document.undo_stack.canUndo()


@pytest.mark.parametrize(
    ("text", "key"), [("A\tJet\tIS\tTS\t5", Qt.Key.Key_Escape), ("A\tJet\tIS\tTS\t0", Qt.Key.Key_Return)]
)
def test_cancelling_or_a_fault_changes_nothing(qtbot, text, key):
    document = Document(LINE)
    press_when_shown(qtbot, key)
    assert not import_text(None, document, text) and not document.modified


def test_pasting_into_a_faulty_project(qtbot):
    document = Document(replace(LINE, rate=0))
    press_when_shown(qtbot, Qt.Key.Key_Return)
    assert import_text(None, document, "A\tJet\tIS\tTS\t5\n")
    assert document.project.orders[-1] == Order("A", "Jet", "IS", "TS", 5)


def test_what_is_no_table_gets_a_message(boxes, tmp_path):
    assert not import_file(None, Document(LINE), tmp_path / "absent.csv") and not import_text(None, Document(LINE), " ")
    assert "could not be read" in boxes.seen[0] and "nothing there" in boxes.seen[1]


def test_questions_are_answered_from_the_keyboard(opened, qtbot):
    dialog = opened("Order\tProduct\tDepot\tQty\tDue\nA\t0# diesel\tTS\t36.850\t03/04/2027 10:00")
    assert not dialog.go.isEnabled() and "2 questions" in dialog.status.text()
    assert shown(dialog.rows)[1:] == ["Unclear", "A", "0# diesel", "IS", "TS", "36.850", "", "03/04/2027 10:00"]
    assert dialog.focusWidget() is dialog.questions.boxes["decimal"]
    for key, presses in (("date-order", 1), ("decimal", 2)):
        for _ in range(presses):
            qtbot.keyClick(dialog.questions.boxes[key], Qt.Key.Key_Down)
    assert shown(dialog.rows)[-3:] == ["36,850", "", "Sat 3 Apr 2027 10:00"] and dialog.go.isEnabled()
    assert dialog.preview.project.orders[-1].latest == datetime(2027, 4, 3, 10)


def test_changing_the_mapping_the_unit_and_the_mode(opened):
    dialog = opened("Order\tProduct\tDepot\tLifted\nA\t0# diesel\tTS\t1000", FULL)
    assert "no column gives the volume" in shown(dialog.findings)[1]
    dialog.columns.boxes["volume"].setCurrentText("D (Lifted)")
    dialog.questions.boxes["unit"].setCurrentText("bbl, to be converted")
    dialog.replacing.click()
    assert dialog.preview.project.orders[5:] == (Order("A", "0# diesel", "IS", "TS", 158.987),)
    assert dialog.status.text() == "1 order to be added and 13 to be removed."


def test_a_fault_is_red_and_leads_to_its_row(opened, qtbot):
    dialog = opened(CLEAN.read_text("utf-8").replace("4667", "<b>many"))
    assert shown(dialog.findings)[1].startswith('Row 8, column E (Volume): "<b>many"')
    cell = dialog.rows.model().index(6, 6)
    assert cell.data() == "<b>many" and "&lt;b&gt;" in cell.data(Qt.ItemDataRole.ToolTipRole)
    image, red = dialog.rows.viewport().grab(dialog.rows.visualRect(cell)).toImage(), QColor(theme.colours().bad)
    pixels = (image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height()))
    assert any(pixel.red() - pixel.green() > (red.red() - red.green()) / 2 for pixel in pixels)
    first = dialog.findings.visualRect(dialog.findings.model().index(0, 1)).center()
    qtbot.mouseClick(dialog.findings.viewport(), Qt.MouseButton.LeftButton, pos=first)
    assert dialog.rows.selected_rows() == [6]


TANK = Tank("Mill", "Jet", 900, 40, 5)
SMALL = replace(small_line.LINE, tanks=(TANK,))


@pytest.mark.parametrize(
    ("text", "kind", "row"),
    [
        ("Depot\tProduct\tStock\nMill\tJet\t70", "Tanks", ["Updated", "Mill", "Jet", "900", "0", "70", "5"]),
        (
            "Depot\tProduct\t2 Mar\t3 Mar\nMill\tJet\t7\t8",
            "Forecast",
            ["Added", "Mill", "Jet", "Tue 2 Mar 2027 00:00", "7"],
        ),
        ("From\tTo\tVolume\nMill\tDock\t400", "Line", ["Added", "Dock", "Mill", "destination", "400"]),
        (
            "Segment\tProduct\tVolume\nMill\tJet\t400",
            "Line fill",
            ["Added", "Mill", "Fill 001", "Jet", "Port", "Long Hill", "400"],
        ),
    ],
)
def test_each_kind_of_table_is_told_previewed_and_undone(opened, qtbot, text, kind, row):
    dialog = opened(text, SMALL)
    assert dialog.kind.currentText() == kind and shown(dialog.rows)[1 : len(row) + 1] == row
    assert has_headings([line.split("\t") for line in text.split("\n")])
    document = Document(SMALL)
    press_when_shown(qtbot, Qt.Key.Key_Return)
    assert import_text(None, document, text) and document.project != SMALL
    document.undo_stack.undo()
    assert document.project == SMALL and not document.undo_stack.canUndo()


def test_another_kind_can_be_chosen_and_orders_split(opened, qtbot):
    dialog = opened("Depot\tProduct\tApril\nMill\tJet\t900", SMALL)
    dialog.kind.setCurrentText("Monthly nominations")
    qtbot.keyClicks(dialog.lot, "40x")
    assert not dialog.go.isEnabled() and "not a number" in dialog.status.text()
    dialog.lot.setText("400")
    assert [order.volume for order in dialog.preview.project.orders] == [400, 400, 100]


def test_every_question_can_be_seen(opened):
    rows = "".join(f"\nJet\tMill\t1.500\t03/04/2027\t{status}" for status in ("held", "draft"))
    dialog = opened("Product\tDepot\tQty (drums)\tDue\tStatus" + rows, SMALL)
    dialog.resize(1180, 680)
    QApplication.processEvents()
    questions = dialog.questions
    assert len(questions.boxes) == 4
    assert all(questions.viewport().rect().contains(box.geometry()) for box in questions.boxes.values())


def test_chosen_columns_are_remembered_and_can_be_forgotten(opened):
    text = "Product\tDepot\tLifted\nJet\tMill\t5"

    def choose():
        dialog = QApplication.activeModalWidget()
        dialog.columns.boxes["volume"].setCurrentText("C (Lifted)")
        dialog.accept()

    QTimer.singleShot(0, choose)
    assert import_text(None, Document(SMALL), text)
    dialog = opened(text.replace("5", "8"), SMALL)
    assert dialog.preview.project.orders[0].volume == 8
    dialog.forget.click()
    assert dialog.preview.project is None and not dialog.forget.isVisible()


def test_split_evenly_in_the_orders_tab(window, qtbot):
    before, editor = window.document.project, window.editors.orders
    window.editors.bring_up(editor)
    editor.select(5)

    def split():
        dialog = QApplication.activeModalWidget()
        dialog.size_field.setText("10,000")
        qtbot.keyClick(dialog, Qt.Key.Key_Return)

    QTimer.singleShot(0, split)
    next(action for action in editor.table.actions() if action.iconText() == "Split Evenly…").trigger()
    lots = window.document.project.orders[5:7]
    assert [(lot.id, lot.volume) for lot in lots] == [("G92-01/1", 10_000), ("G92-01/2", 7905)]
    assert (lots[0].earliest, lots[1].latest) == (before.orders[5].earliest, before.orders[5].latest)
    window.document.undo_stack.undo()
    assert window.document.project == before


def test_many_questions_and_errors_fit_a_small_screen(opened):
    rows = "".join(f"\nJet\tNowhere\t1.500\tstatus {number}" for number in range(9))
    dialog = opened("Product\tDepot\tQty\tStatus" + rows, SMALL)
    dialog.all_fields.click()
    QApplication.processEvents()
    assert dialog.height() <= 700
