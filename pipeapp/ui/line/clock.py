"""The playback clock. It shows the time, and a time can be typed into it."""

from PySide6.QtCore import Qt, QTimer, Signal, Slot
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QToolTip
from typing_extensions import override

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.widgets.text import tooltip
from pipeapp.ui.widgets.typed import typed_time

_WHERE = "The clock"
_HOW = "Type a date and time, a time of day, or the hours since the start, and press Enter."
# The clock shows whole minutes, so the end of the run may read as up to this many hours after it.
_ROUNDING = 1 / 120 + TOLERANCE


class Clock(QLineEdit):
    """Enter goes to the typed time, and Escape gives up. Text that cannot be read stays, marked, to be corrected."""

    announced = Signal(str)

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self._playback = playback
        self.setAccessibleName("Playback time")
        self.setToolTip(tooltip(_HOW))
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.returnPressed.connect(self._go)
        playback.moved.connect(self.show_time)
        playback.switched.connect(self._fit_run)
        self._fit_run()

    @Slot()
    def show_time(self) -> None:
        """Shows the playback's time, in place of anything that was typed."""
        self.setText(self._playback.time_text(self._playback.time))
        self._mark("")

    @override
    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._playback.pause()
        # Later, because the click that gave the focus would undo it.
        QTimer.singleShot(0, self, self._select_untouched)

    @override
    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if not self.property("faulty") and event.reason() != Qt.FocusReason.PopupFocusReason:
            self.show_time()

    @override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.show_time()
            self.clearFocus()
        else:
            super().keyPressEvent(event)

    def _select_untouched(self) -> None:
        if self.hasFocus() and not self.isModified():
            self.selectAll()

    @Slot()
    def _fit_run(self) -> None:
        playback = self._playback
        self.setEnabled(playback.run is not None)
        # A fixed width keeps the slider still, and spares the window a new layout for every frame.
        self.setFixedWidth(self.fontMetrics().horizontalAdvance(playback.time_text(playback.end) + "00.000"))
        self.show_time()

    @Slot()
    def _go(self) -> None:
        playback = self._playback
        if playback.run is not None and self.isModified():
            try:
                time = self._typed_hours(playback.run.display.calendar)
            except InputError as error:
                self._mark(str(error.faults[0]))
                return
            playback.seek(time)
            if not -_ROUNDING <= time <= playback.end + _ROUNDING:
                span = f"from {playback.time_text(0)} to {playback.time_text(playback.end)}"
                self.announced.emit(f"That time is outside the run, which lasts {span}.")
        self.show_time()
        self.clearFocus()

    def _typed_hours(self, calendar: Calendar) -> float:
        text = self.text().strip().removeprefix("t =").removeprefix("t=")
        try:
            return calendar.hours(typed_time(text, _WHERE, calendar))
        except InputError as error:
            today = calendar.local(self._playback.time + _ROUNDING)
            if today is None or not text:
                raise
            try:
                # A time of day alone is on the day that the clock shows.
                return calendar.hours(typed_time(f"{today:%Y-%m-%d} {text}", _WHERE, calendar))
            except InputError:
                raise error from None

    def _mark(self, message: str) -> None:
        if message:
            self.announced.emit(message)
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(message), self)
        if message or self.property("faulty"):
            self.setProperty("faulty", bool(message))
            self.setToolTip(tooltip(message or _HOW))
            self.style().polish(self)
