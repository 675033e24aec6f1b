"""The playback controls. Their actions are also the Play menu."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Slot
from PySide6.QtGui import QAction, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QStyle, QToolButton, QWidget

from pipeapp.core.planning.line_edits import has_branches
from pipeapp.ui.line.clock import Clock
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.widgets.icons import icon
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import tooltip

_SPEEDS = (0.125, 0.25, 0.5, 1, 2, 4, 8)
_HANDLE = 15
_NOTCHES = 100_000
_HEURISTIC = (
    "Shows how the reversed-flow heuristic computes its sequence, step by step, on a mirror image of the line. "
    "The real line never runs backwards."
)


class _Slider(QSlider):
    """A click on the track jumps there."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x = round(event.position().x()) - _HANDLE // 2
        self.setValue(QStyle.sliderValueFromPosition(0, _NOTCHES, x, self.width() - _HANDLE))
        super().mousePressEvent(event)


class Controls(QWidget):
    """The buttons, the speed, the slider and the clock, in one row."""

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self._playback = playback
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(6, 0, 8, 0)
        self._row.setSpacing(2)
        self.steps = [
            self._button("To the &Start", "first", "Alt+Home", lambda: playback.seek(0)),
            self._button("Back an E&vent", "back event", "Shift+F7", lambda: playback.step_event(-1)),
            self._button("&Back an Hour or Period", "back", "F7", lambda: playback.step_period(-1)),
            self._button("&Play", "play", "F6", playback.toggle),
            self._button("F&orward an Hour or Period", "forward", "F8", lambda: playback.step_period(1)),
            self._button("Forward an &Event", "forward event", "Shift+F8", lambda: playback.step_event(1)),
            self._button("To the E&nd", "last", "Alt+End", lambda: playback.seek(playback.end)),
        ]
        self.play = self.steps[3]
        self.speed = having(QComboBox(), toolTip="Playback speed", accessibleName="Playback speed")
        self.speed.addItems([f"1/{1 / speed:g} ×" if speed < 1 else f"{speed:g} ×" for speed in _SPEEDS])
        self.speed.setCurrentIndex(_SPEEDS.index(1))
        self.speed.currentIndexChanged.connect(self._set_speed)
        self.slower = self._action("S&lower", "Ctrl+[", lambda: self._change_speed(-1))
        self.faster = self._action("&Faster", "Ctrl+]", lambda: self._change_speed(1))
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self.slider.setRange(0, _NOTCHES)
        self.slider.setSingleStep(_NOTCHES // 200)
        self.slider.setPageStep(_NOTCHES // 20)
        self.slider.valueChanged.connect(self._seek)
        self.time = Clock(playback)
        self.reversed = self._action("Heu&ristic Steps", "Ctrl+R", self._switch)
        self.reversed.setCheckable(True)
        self.reversed.setIconText("Heuristic steps")
        self.reversed.setToolTip(tooltip(_HEURISTIC, title="Heuristic steps (Ctrl+R)"))
        self._switch_button = switch = having(QToolButton(), objectName="outlined")
        switch.setDefaultAction(self.reversed)
        for widget in (self.speed, self.slider, self.time, switch):
            self._row.addSpacing(8)
            self._row.addWidget(widget, 1 if widget is self.slider else 0)
        playback.moved.connect(self._show_time)
        playback.switched.connect(self._show_run)
        playback.toggled.connect(self._show_playing)
        self._show_run()

    def _action(self, text: str, keys: str, run: Callable[[], None]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.setToolTip(f"{text.replace('&', '').capitalize()} ({keys})")
        action.triggered.connect(lambda: run())
        return action

    def _button(self, text: str, picture: str, keys: str, run: Callable[[], None]) -> QAction:
        action = self._action(text, keys, run)
        action.setIcon(icon(picture))
        button = having(QToolButton(), autoRepeat=picture != "play")
        button.setDefaultAction(action)
        # Each has a key of its own, so Tab need only stop at Play.
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus if picture == "play" else Qt.FocusPolicy.NoFocus)
        self._row.addWidget(button)
        return action

    def _change_speed(self, by: int) -> None:
        self.speed.setCurrentIndex(min(max(self.speed.currentIndex() + by, 0), len(_SPEEDS) - 1))

    def _switch(self) -> None:
        if self._playback.mirrored:
            self._playback.show_mirrored(None)
        else:
            self._playback.show_heuristic()

    @Slot(int)
    def _set_speed(self, index: int) -> None:
        self._playback.speed = _SPEEDS[index]

    @Slot(int)
    def _seek(self, notch: int) -> None:
        self._playback.seek(notch / _NOTCHES * self._playback.end)

    @Slot()
    def _show_time(self) -> None:
        playback = self._playback
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(min(playback.time / playback.end, 1) * _NOTCHES) if playback.end else 0)

    @Slot()
    def _show_run(self) -> None:
        playback = self._playback
        parts: list[QAction | QWidget] = [*self.steps, self.slider, self.speed]
        for part in parts:
            part.setEnabled(playback.run is not None)
        self.reversed.setChecked(playback.mirrored is not None)
        # A line with branches has no mirror image. The menu still has the command, which says so.
        self._switch_button.setVisible(not has_branches(playback.project))
        self._show_time()

    @Slot()
    def _show_playing(self) -> None:
        self.play.setText("&Pause" if self._playback.playing else "&Play")
        self.play.setIcon(icon("pause" if self._playback.playing else "play"))
