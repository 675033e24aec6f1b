from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel

from pipeapp import Plan, Tank
from pipeapp.ui.dialogs.suggest_dialog import SuggestDialog, suggest_orders
from pipeapp.ui.dialogs.update_dialog import UpdateDialog, update_plan
from pipeapp.ui.state.document import Document
from tests.daily import two_sources
from tests.samples import line_of


def depot(**tank):
    tanks = (replace(Tank("N1", "A", 100, 60, 24, 20), **tank),)
    return line_of([5], [("x", "A", 0, 1, 30)], rate=10, flush="A", tanks=tanks, plan=Plan(("x",)))


def when_open(act):
    """Acts on the next dialog, and closes it whatever happens."""

    def run():
        dialog = QApplication.activeModalWidget()
        try:
            act(dialog)
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, run)


def retype(qtbot, field, text):
    field.selectAll()
    qtbot.keyClicks(field, text)


def test_suggested_orders_are_shown_then_taken_as_one_edit(qtbot):
    document = Document(depot())

    def take(dialog):
        retype(qtbot, dialog.days, "5")
        qtbot.keyClick(dialog.days, Qt.Key.Key_Return)
        assert dialog.isVisible()
        assert [row.order.id for row in dialog.table.results.rows] == ["x", "S-001", "S-002"]
        qtbot.keyClick(dialog.days, Qt.Key.Key_Return)

    when_open(take)
    suggest_orders(None, document)
    assert document.run.plan.sequence == ("x", "S-001", "S-002")
    document.undo_stack.undo()
    assert document.project == depot()


@pytest.mark.parametrize(
    ("tank", "words", "possible"), [({"stock": 21}, "No pumping", True), ({"lot": 90}, "cannot fit", False)]
)
def test_warnings_and_refusals_show_in_the_proposal(qtbot, tank, words, possible):
    dialog = SuggestDialog(None, Document(depot(**tank)))
    qtbot.addWidget(dialog)
    dialog.show()
    assert words in dialog.notes.text()
    assert (dialog.notes.isVisible(), dialog.take.isEnabled()) == (True, possible)


def test_cancelling_changes_nothing(qtbot):
    document = Document(depot())
    when_open(lambda dialog: qtbot.keyClick(dialog, Qt.Key.Key_Escape))
    suggest_orders(None, document)
    when_open(lambda dialog: qtbot.keyClick(dialog, Qt.Key.Key_Escape))
    assert not update_plan(None, document, 1)
    assert document.undo_stack.count() == 0


def test_both_refuse_what_they_cannot_do(boxes):
    suggest_orders(None, Document(depot(stock=101)))
    suggest_orders(None, Document(replace(depot(), tanks=())))
    assert not update_plan(None, Document(depot(stock=101)), 1)
    assert not update_plan(None, Document(replace(depot(), plan=None)), 1)
    wanted = ["above the capacity", "no tanks", "above the capacity", "no plan"]
    assert [words in text for words, text in zip(wanted, boxes.seen, strict=True)] == [True] * 4


def test_a_new_plan_starts_from_the_typed_moment_as_one_edit(qtbot):
    document = Document(two_sources())

    def take(dialog):
        assert dialog.moment.text() == "2027-03-02 06:00"
        retype(qtbot, dialog.moment, "2027-03-17 12:00")
        assert any("delivered: " in label.text() for label in dialog.findChildren(QLabel))
        qtbot.mouseClick(dialog.take, Qt.MouseButton.LeftButton)

    when_open(take)
    assert update_plan(None, document, 24)
    assert (document.project.start, document.run.score.total_violation) == (datetime(2027, 3, 17, 12), 0)
    document.undo_stack.undo()
    assert document.project == two_sources()


def test_the_cursor_s_moment_is_taken_exactly(qtbot):
    dialog = UpdateDialog(None, Document(depot()).run, 1.2345)
    qtbot.addWidget(dialog)
    assert dialog.advance.time == 1.2345


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2027-06-01 00:00", "after the plan"),
        ("-5", "before the plan"),
        ("noon", "not a date"),
        ("2027-03-14 02:30", "not exist"),
    ],
)
def test_a_moment_outside_the_plan_cannot_be_taken(qtbot, text, words):
    dialog = UpdateDialog(None, Document(two_sources()).run, 24)
    qtbot.addWidget(dialog)
    dialog.show()
    retype(qtbot, dialog.moment, text)
    qtbot.keyClick(dialog.moment, Qt.Key.Key_Return)
    assert words in dialog.notes.text()
    assert (dialog.isVisible(), dialog.take.isEnabled(), dialog.advance) == (True, False, None)
