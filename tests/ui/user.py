"""What a user does with the mouse and the keys."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox

from pipeapp.ui.widgets.tabs import GroupedTabs

LEFT = Qt.MouseButton.LeftButton


def settle():
    for _ in range(3):
        QApplication.processEvents()


def click(parent, text):
    (button,) = (b for b in parent.findChildren(QAbstractButton) if b.text().replace("&", "") == text and b.isVisible())
    assert button.isEnabled()
    QTest.mouseClick(button, LEFT)
    settle()


def press(keys):
    QTest.keySequence(QApplication.focusWidget() or QApplication.activeWindow(), keys)
    settle()


def titles(tabs):
    return [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]


def click_tab(tabs, index):
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
    settle()


def bring_up(tabs, title):
    """Clicks a tab, and first its group's if it is in one. Gives what it shows."""
    if isinstance(tabs, GroupedTabs):
        (group,) = (index for index in range(tabs.count()) if title in titles(tabs.widget(index)))
        click_tab(tabs, group)
        return bring_up(tabs.widget(group), title).layout().itemAt(0).widget()
    (index,) = (index for index in range(tabs.count()) if tabs.tabText(index) == title and tabs.isTabVisible(index))
    click_tab(tabs, index)
    return tabs.currentWidget()


def cell(table, row, title):
    model = table.model()
    titles = [model.headerData(column, Qt.Orientation.Horizontal) for column in range(model.columnCount())]
    return model.index(row, next(column for column, text in enumerate(titles) if text.startswith(title)))


def column(table, title):
    return [cell(table, row, title).data() for row in range(table.model().rowCount())]


def click_cell(table, row, title):
    table.scrollTo(cell(table, row, title))
    table.clearSelection()
    table.setFocus()
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(cell(table, row, title)).center())
    settle()


def start_typing(table, row, title, text):
    click_cell(table, row, title)
    press("F2")
    editor = QApplication.focusWidget()
    if isinstance(editor, QComboBox) and not editor.isEditable():
        assert editor.findText(text) >= 0
        editor.setCurrentText(text)
    else:
        type_over(text)


def type_over(text):
    press("Ctrl+A")
    press("Backspace")
    QTest.keyClicks(QApplication.focusWidget(), text)


def fill(table, row, **cells):
    for title, text in cells.items():
        start_typing(table, row, title.replace("_", " "), str(text))
        press("Return")


def fill_field(field, text):
    field.setFocus()
    type_over(text)
    if field.completer():
        field.completer().popup().hide()
    field.focusNextChild()
    settle()


def open_example(window, name):
    window.menus.all[0].aboutToShow.emit()
    next(action for action in window.menus.examples.actions() if action.text().startswith(name)).trigger()
    settle()


def schedule(qtbot, window, method="Reversed flow"):
    window.menus.method.setCurrentText(method)
    click(window, "Schedule")
    qtbot.waitUntil(lambda: not window.scheduler.running, timeout=60_000)


def in_next_dialog(act):
    """Runs `act(dialog)` once a modal dialog is up. A failure closes it, so that the test ends."""

    def run():
        dialog = QApplication.activeModalWidget()
        try:
            dialog.activateWindow()
            settle()
            act(dialog)
        except BaseException:
            dialog.done(0)
            raise

    QTimer.singleShot(0, run)


def select_range(table, first, last):
    """Clicks one (row, title) and then, with Shift, another."""
    click_cell(table, *first)
    table.scrollTo(cell(table, *last))
    place = table.visualRect(cell(table, *last)).center()
    QTest.mouseClick(table.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, pos=place)
    settle()


def type_keys(text):
    for letter in text:
        QTest.keyClicks(QApplication.focusWidget(), letter)
    settle()


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")
