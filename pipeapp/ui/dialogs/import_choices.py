"""The import dialog's choosers: for what the table leaves open, and for which column holds which field."""

from collections.abc import Mapping
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QLabel, QScrollArea, QWidget
from typing_extensions import override

from pipeapp.files.importing.findings import Question
from pipeapp.files.importing.grid import letter
from pipeapp.files.importing.kinds import Field
from pipeapp.files.importing.layout import Layout
from pipeapp.ui.widgets.inputs import zone_names
from pipeapp.ui.widgets.text import label, set_tone

_TITLES = {
    **{"sheet": "Sheet", "encoding": "Letters", "date-order": "Dates", "decimal": "Numbers", "unit": "Volumes in"},
    **{"zone": "Time zone", "period": "Period", "amounts": "Each number is", "far-dates": "Far dates"},
    **{"swapped": "Date cells", "weeks": "Weeks", "lot-volume": "Lots", "blanks": "Blank cells", "gauges": "Gauges"},
    **{"length-unit": "Lengths in", "diameter-unit": "Diameters in", "diameter": "Diameter", "old-fill": "Line fill"},
    **{
        "blank-names": "Blank names",
        "distances": "Measured from",
        "first-row": "Order of rows",
        "status": "Status",
        "across": "Column",
    },
}
_ACROSS = 5
# With more lines of questions than this, their list scrolls.
_MOST_QUESTIONS = 4
# Room for the gaps between the columns of questions, and for a scroll bar.
_SPARE_WIDTH = 60


def chooser(name: str, letters: int) -> QComboBox:
    """Makes a drop-down that is as wide as some letters, whatever it offers."""
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(letters)
    return box


def offer(box: QComboBox, options: Mapping[str, str], chosen: str | None) -> None:
    """Fills a drop-down with labels, by their values, and sends no signal."""
    box.blockSignals(True)
    box.clear()
    for value, text in options.items():
        box.addItem(text, value)
    box.setCurrentIndex(box.findData(chosen))
    box.blockSignals(False)


class QuestionChoosers(QScrollArea):
    """A line for each question. A line is kept once it is made, so that it keeps the focus as it is answered."""

    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.boxes: dict[str, QComboBox] = {}
        self._labels: dict[str, tuple[QLabel, QLabel]] = {}
        self._lines = QWidget()
        self._grid = QGridLayout(self._lines)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(6)
        self._grid.setColumnStretch(2, 1)
        self.setWidget(self._lines)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_questions(self, questions: Mapping[str, Question]) -> None:
        """Shows these questions, and hides all others."""
        for key in questions:
            if key not in self.boxes:
                self._add_line(key)
        for key, box in self.boxes.items():
            name, why = self._labels[key]
            if question := questions.get(key):
                others = {zone: zone for zone in zone_names() if zone not in question.options} if key == "zone" else {}
                offer(box, {**question.options, **others}, question.answer)
                # An answer about one value needs its question beside it, to tell it from the others.
                asked = question.answer is None or ":" in key
                why.setText(f"{question.where}: {question.what}." if asked else "")
                for each in (name, why):
                    set_tone(each, "caution" if question.answer is None else "muted")
            for widget in (name, box, why):
                widget.setVisible(question is not None)
        self.setVisible(bool(questions))
        self._fit()

    def first_open(self) -> QComboBox | None:
        """Gives the drop-down of the first question that has no answer."""
        return next((box for box in self.boxes.values() if not box.isHidden() and box.currentIndex() < 0), None)

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _add_line(self, key: str) -> None:
        title = _TITLES[key.partition(":")[0]]
        before = next(reversed(self.boxes.values()), self)
        box = self.boxes[key] = chooser(title, 42)
        box.setPlaceholderText("Choose…")
        box.currentIndexChanged.connect(lambda _: self.answered.emit(key, box.currentData()))
        self._labels[key] = name, why = label(title, "muted"), label(tone="caution", wrap=True)
        for column, widget in enumerate((name, box, why)):
            self._grid.addWidget(widget, len(self.boxes), column)
        QWidget.setTabOrder(before, box)

    def _fit(self) -> None:
        """Gives each line the height of its wrapped question. A scroll area does not work that out by itself."""
        shown = [(box, *self._labels[key]) for key, box in self.boxes.items() if not box.isHidden()]
        beside = max((box.sizeHint().width() + name.sizeHint().width() for box, name, _ in shown), default=0)
        room = max(self.width() - beside - _SPARE_WIDTH, 100)
        heights = []
        for box, _, why in shown:
            wrapped = why.fontMetrics().boundingRect(0, 0, room, 0, Qt.TextFlag.TextWordWrap, why.text())
            heights.append(max(box.sizeHint().height(), wrapped.height()))
            why.setFixedHeight(heights[-1])
        gap = self._grid.verticalSpacing()
        self._lines.setFixedHeight(max(sum(heights) + gap * (len(heights) - 1), 0))
        line = max((box.sizeHint().height() for box, _, _ in shown), default=0)
        most = _MOST_QUESTIONS * (line + gap) + line // 2
        self.setFixedHeight(min(self._lines.height(), most))


class ColumnChoosers(QWidget):
    """A drop-down for each field. `chosen` gives a field and its column's letter, or "" for none."""

    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._names: dict[str, QLabel] = {}
        self._kind = ""
        self._wanted: set[str] = set()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(3)

    def show_layout(self, layout: Layout, needed: set[str], everything: bool) -> None:
        """Shows the usual fields, those that have a column, and those that an error says are `needed`."""
        if layout.kind.name != self._kind:
            self._kind, self._wanted = layout.kind.name, {field.key for field in layout.kind.main}
        # A field stays once it is shown, so that no drop-down vanishes under the pointer.
        self._wanted |= {*layout.columns, *needed}
        fields = [field for field in layout.kind.fields.values() if everything or field.key in self._wanted]
        for widget in (*self.boxes.values(), *self._names.values()):
            if widget.property("field") not in {field.key for field in fields}:
                widget.hide()
        across = _ACROSS if len(fields) <= 2 * _ACROSS else _ACROSS + 2 if len(fields) <= 21 else _ACROSS + 4
        columns = {letter(column): layout.column_name(column) for column in range(len(layout.headings))}
        for place, field in enumerate(fields):
            box, name = self._widgets(field)
            in_groups = layout.has(field.key) and field.key not in layout.columns
            given = any(field.key in group.given for group in layout.groups)
            nothing = "In the headings" if given else "Several columns" if in_groups else "—"
            offer(
                box, {"": nothing} | columns, letter(layout.columns[field.key]) if field.key in layout.columns else ""
            )
            row, column = divmod(place, across)
            self._grid.addWidget(name, 2 * row, column)
            self._grid.addWidget(box, 2 * row + 1, column)
            name.show()
            box.show()
        for column in range(self._grid.columnCount()):
            self._grid.setColumnStretch(column, 1 if column < across else 0)
        for before, after in pairwise(fields):
            QWidget.setTabOrder(self.boxes[before.key], self.boxes[after.key])

    def _widgets(self, field: Field) -> tuple[QComboBox, QLabel]:
        key = field.key
        if key not in self.boxes:
            box, name = self.boxes[key], self._names[key] = chooser("", 8), label(tone="muted")
            box.currentIndexChanged.connect(lambda _: self.chosen.emit(key, box.currentData()))
            for widget in (box, name):
                widget.setProperty("field", key)
        self.boxes[key].setAccessibleName(f"Column for {field.title}")
        self._names[key].setText(field.title)
        return self.boxes[key], self._names[key]
