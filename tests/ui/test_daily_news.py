from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtWidgets import QApplication

import pipeapp
from pipeapp import Outage
from pipeapp.core.planning.readings import instruments, planned_reading
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.views.filtering import Filter
from pipeapp.ui.dialogs.update_dialog import UpdateDialog
from pipeapp.ui.state import scheduler
from tests.daily import two_sources
from tests.ui import user
from tests.ui.user import bring_up, click, click_cell, column, fill, press

RUN = evaluate(two_sources())
METERS = instruments(RUN)[:2]


@pytest.fixture
def dialog(qtbot):
    dialog = UpdateDialog(None, RUN, 200)
    qtbot.addWidget(dialog, before_close_func=lambda each: each.done(0))
    with qtbot.waitActive(dialog):
        dialog.show()
        dialog.activateWindow()
    return dialog


def paste(dialog, row, text):
    click_cell(dialog.readings, row, "Actual")
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def test_meters_show_how_far_behind_the_line_is_and_what_is_now_late(dialog):
    assert (dialog.progress.text()[-11:], dialog.verdict.text()) == ("as planned.", "Nothing is late or short.")
    for row, meter in enumerate(METERS):
        fill(dialog.readings, row, Actual=planned_reading(RUN, meter, 140))
    assert dialog.advance.behind == pytest.approx(60, abs=0.01)
    assert "behind the plan" in dialog.progress.text()
    assert column(dialog.readings, "Difference")[0].startswith("−")
    late = [delivery.order for delivery in dialog.advance.after.score.deliveries if delivery.late]
    listed = [subject.split()[0] for subject in column(dialog.troubles, "Order or tank")]
    assert late and set(late) <= set(listed)
    assert any("below minimum" in text for text in column(dialog.troubles, "Now"))


def test_one_meter_is_enough_and_meters_that_disagree_get_a_warning(dialog):
    first, second = (planned_reading(RUN, meter, 140) for meter in METERS)
    fill(dialog.readings, 0, Actual=first)
    assert planned_reading(RUN, METERS[0], 200 - dialog.advance.behind) == pytest.approx(first, abs=0.01)
    assert "its meter shows" not in dialog.notes.text()
    fill(dialog.readings, 1, Actual=second + 20_000)
    assert "its meter shows" in dialog.notes.text()


def test_gauges_are_pasted_as_a_column_or_by_name(dialog):
    tanks = RUN.project.tanks
    paste(dialog, 2, "Stock\r\n1,000\r\n2000\r\n")
    paste(dialog, 0, f"Depot\tProduct\tStock\n{tanks[5].station.upper()}\t{tanks[5].product.lower()}\t3000\n")
    paste(dialog, 0, f"{tanks[6].product};4000;{tanks[6].station}")
    assert [dialog.advance.project.tanks[index].stock for index in (0, 1, 5, 6)] == [1000, 2000, 3000, 4000]
    before = dialog.advance
    named = f"{tanks[3].station}\t{tanks[3].product}"
    for text, words in [
        (f"{tanks[3].station}\tTar\t5", "is no tank or meter"),
        (f"{named}\t5\t9000", "it has 2 values"),
        (f"{named}\t5\n{named}\t6", "listed twice"),
        ("1\n" * 40, "past the end"),
    ]:
        paste(dialog, 2, text)
        assert (words in dialog.notes.text(), dialog.advance) == (True, before)


@pytest.mark.parametrize(
    ("row", "text", "words"),
    [(0, "900000000", "beyond the plan"), (2, "9000000", "above its capacity"), (3, "full", "not a number")],
)
def test_a_reading_that_cannot_be_stays_in_its_cell_and_cannot_be_taken(dialog, row, text, words):
    fill(dialog.readings, row, Actual=text)
    assert (words in dialog.notes.text(), dialog.take.isEnabled(), dialog.advance) == (True, False, None)
    assert column(dialog.readings, "Actual")[row] == text
    click_cell(dialog.readings, row, "Actual")
    press("Delete")
    assert dialog.take.isEnabled()


def test_an_update_is_one_undo_and_its_baseline_is_there_after_reopening(window, choose_file, tmp_path):
    def take(dialog):
        user.type_over("2027-03-02 06:00")
        fill(dialog.readings, 0, Actual=planned_reading(RUN, METERS[0], 21))
        click(dialog, "Update")

    document = window.document
    document.open(two_sources())
    user.in_next_dialog(take)
    window.menus.advance.trigger()
    assert (document.project.start, document.undo_stack.count()) == (datetime(2027, 3, 2, 6), 1)
    choose_file(tmp_path / "tuesday.pipe")
    window.files.save()
    assert pipeapp.load(tmp_path / "tuesday.pipe").baseline == two_sources()
    document.open(two_sources())
    window.files.open(tmp_path / "tuesday.pipe")
    assert "3 h later" in column(bring_up(window.results, "Compare").changes, "Change")


def test_compare_names_a_new_window_and_follows_the_filter(window):
    document = window.document
    document.open(two_sources())
    press("Ctrl+B")
    view, (*others, last) = window.results.compare, document.project.orders
    document.edit("change", replace(document.project, orders=(*others, replace(last, latest=2000))))
    assert (column(view.changes, "Order")[0], column(view.changes, "Change")[0][:10]) == (last.id, "new window")
    document.finder.set_filter(Filter(depot=last.destination))
    assert {change.order.destination for change in view.changes.results.rows} == {last.destination}


def test_repair_passes_on_its_price_and_freezes_the_next_hours(window, qtbot, monkeypatch):
    def settle_on(dialog):
        dialog.hours.setValue(48)
        user.fill_field(dialog.price, "-1")
        assert not dialog.take.isEnabled()
        user.fill_field(dialog.price, "25")
        click(dialog, "Repair")

    def solve(project, job):
        asked.append((project.plan.locked, job.stay_close, job.baseline))
        return real_solve(project, replace(job, time_limit=0.05))

    asked, real_solve, document = [], scheduler.solve, window.document
    monkeypatch.setattr(scheduler, "solve", solve)
    document.open(replace(two_sources(), outages=(Outage(60, 84),)))
    before = document.project
    frozen = int((document.run.timeline.starts(document.run.timeline.pumping.at) < 48).sum())
    user.in_next_dialog(settle_on)
    click(window, "Repair…")
    qtbot.waitUntil(lambda: not window.scheduler.running, timeout=60_000)
    assert asked == [(frozen, 25, before)]
    assert (document.project.plan.sequence[:frozen], document.project.plan.locked) == (before.plan.sequence[:frozen], 0)
    assert (document.undo_stack.undoText(), window.statusBar().currentMessage()[:16]) == ("repair", "The repair moved")


def test_an_edited_window_harms_no_other_order_and_undo_takes_back_the_schedule_first(window, qtbot):
    def missed():
        return {delivery.order for delivery in document.run.score.deliveries if delivery.early or delivery.late}

    document = window.document
    user.schedule(qtbot, window)
    before = missed()
    table = bring_up(window.editors.tabs, "Orders").table
    fill(table, [order.id for order in document.project.orders].index("G92-04"), Latest="2027-02-11 12:00")
    assert missed() == before | {"G92-04"}
    user.schedule(qtbot, window)
    scheduled = document.project
    user.schedule(qtbot, window)
    document.undo_stack.undo()
    assert (document.project, document.undo_stack.redoText()) == (scheduled, "schedule")


def test_suggest_orders_opens_on_a_proposal(window):
    def look(dialog):
        seen.append((dialog.summary.text(), dialog.take.isEnabled()))
        dialog.reject()

    seen = []
    window.document.open(two_sources())
    user.in_next_dialog(look)
    window.menus.suggest.trigger()
    assert ("new orders" in seen[0][0], seen[0][1]) == (True, True)


def test_enter_after_the_time_goes_to_the_meter_and_escape_asks_before_it_drops_readings(dialog, boxes):
    user.type_over("2027-03-02 06:00")
    press("Return")
    user.type_keys("60000")
    press("Return")
    assert (dialog.isVisible(), dialog.advance.pumped) == (True, 60_000_000)
    boxes.answers = ["Go Back", "Discard"]
    dialog.reject()
    assert dialog.isVisible()
    dialog.reject()
    assert not dialog.isVisible()


def test_pasted_gauges_share_one_decimal_mark_and_every_wrong_reading_is_named(dialog):
    paste(dialog, 2, "1.200\n2.000,5\n")
    assert [tank.stock for tank in dialog.advance.project.tanks[:2]] == [1200, 2000.5]
    paste(dialog, 1, "900000000\n9000000\n")
    assert "beyond the plan" in dialog.notes.text() and "above its capacity" in dialog.notes.text()


@pytest.mark.parametrize(("start", "replaced"), [(RUN.project.start, False), (datetime(2027, 2, 28), True)])
def test_an_update_replaces_only_a_baseline_from_an_earlier_start(qtbot, start, replaced):
    dialog = UpdateDialog(None, evaluate(replace(two_sources(), baseline=replace(two_sources(), start=start))), 24)
    qtbot.addWidget(dialog)
    assert (dialog.keep_baseline.text()[:7], dialog.keep_baseline.isChecked()) == ("Replace", replaced)
