"""Fields for dates and for names, shared by the editors and the dialogs."""

from collections.abc import Callable, Sequence
from functools import cache
from zoneinfo import available_timezones

from PySide6.QtCore import QDate, QPoint, QStringListModel, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QCalendarWidget, QCompleter, QLineEdit, QMenu, QWidget, QWidgetAction
from typing_extensions import override

from pipeapp.ui.widgets.icons import icon


class DateEdit(QLineEdit):
    """A date and time as text, with a calendar for choosing the day."""

    def __init__(self, near: QDate, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._near = near
        self.setPlaceholderText("yyyy-mm-dd hh:mm")
        pick = self.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
        pick.setToolTip("Choose the day")
        pick.triggered.connect(self._pick)

    def _pick(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        days = QCalendarWidget()
        typed = QDate.fromString(self.text()[:10], Qt.DateFormat.ISODate)
        days.setSelectedDate(typed if typed.isValid() else self._near)
        action = QWidgetAction(menu)
        action.setDefaultWidget(days)
        menu.addAction(action)

        def choose(day: QDate) -> None:
            self.setText(day.toString(Qt.DateFormat.ISODate) + (self.text()[10:] if typed.isValid() else ""))
            menu.close()

        days.clicked.connect(choose)
        days.activated.connect(choose)
        menu.popup(self.mapToGlobal(QPoint(0, self.height())))


def show_stored(field: QLineEdit, text: str) -> None:
    """Shows a stored value, unless the user is typing over that same value: a plan may land at any moment."""
    if not (field.hasFocus() and field.isModified() and field.property("stored") == text):
        field.setText(text)
        field.setCursorPosition(0)
    field.setProperty("stored", text)


def mark_faulty(field: QLineEdit, faulty: bool) -> None:
    """Gives a field a red border, or takes it away."""
    if bool(field.property("faulty")) != faulty:
        field.setProperty("faulty", faulty)
        field.style().polish(field)


@cache
def zone_names() -> list[str]:
    """Lists the time zones to offer."""
    return ["UTC", *sorted(name for name in available_timezones() if "/" in name and name[:4] != "Etc/")]


def zone_meant(typed: str) -> str:
    """Gives the zone that a text means: 'chicago' is America/Chicago, since no other zone ends that way."""
    ending = "/" + typed.strip().casefold().replace(" ", "_")
    found = [name for name in zone_names() if f"/{name.casefold()}".endswith(ending)]
    return found[0] if len(found) == 1 else typed.strip() or "UTC"


class Suggesting(QLineEdit):
    """A text field that offers the names containing what has been typed, and all of them on its arrow."""

    def __init__(self, names: Callable[[], Sequence[str]], placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self._names, self._model = names, QStringListModel(self)
        self._completer = QCompleter(self._model, self)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(self._completer)
        self._completer.activated.connect(self.editingFinished, Qt.ConnectionType.QueuedConnection)
        self.addAction(icon("down"), QLineEdit.ActionPosition.TrailingPosition).triggered.connect(self._offer_all)

    @override
    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._model.setStringList(list(self._names()))
        super().focusInEvent(event)

    def _offer_all(self) -> None:
        self.setFocus()
        self._completer.setCompletionPrefix("")
        self._completer.complete()
