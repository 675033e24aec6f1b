"""The small controls that the Study windows are made of."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSpinBox, QWidget

from pipeapp.ui.widgets.text import label


def button(text: str, run: Callable[[], object], primary: bool = False) -> QPushButton:
    """Makes a button that calls `run`. The Enter key does not press it."""
    made = QPushButton(text)
    made.setAutoDefault(False)
    if primary:
        made.setObjectName("primary")
    made.clicked.connect(lambda: run())
    return made


def spin(name: str, value: int, least: int, most: int, suffix: str = "") -> QSpinBox:
    """Makes a box for a whole number. Screen readers call it `name`."""
    made = QSpinBox()
    made.setAccessibleName(name)
    made.setRange(least, most)
    made.setValue(value)
    made.setSuffix(suffix)
    made.setKeyboardTracking(False)
    made.setGroupSeparatorShown(True)
    return made


def row(*parts: QWidget | str | None) -> QHBoxLayout:
    """Lays widgets out in a row. A text is the caption of the next widget, and None takes up the spare room."""
    layout = QHBoxLayout()
    layout.setSpacing(8)
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        if part is None:
            layout.addStretch()
        elif isinstance(part, str):
            caption = label(part)
            if isinstance(following, QWidget):
                caption.setBuddy(following)
            layout.addWidget(caption)
        else:
            layout.addWidget(part)
    return layout
