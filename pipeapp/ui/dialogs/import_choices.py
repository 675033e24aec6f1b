"""The import dialog's choosers: for what the table leaves open, and for which column holds which field."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from pipeapp.files.importing.findings import Question
from pipeapp.files.importing.grid import letter
from pipeapp.files.importing.headings import FIELDS, ORDER_FIELDS, title_of
from pipeapp.files.importing.layout import Layout
from pipeapp.ui.widgets.text import label, set_tone

_TITLES = {"sheet": "Sheet", "encoding": "Letters", "date-order": "Dates", "decimal": "Numbers", "unit": "Volumes in"}
_ACROSS = 5


def _chooser(name: str, letters: int) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(letters)
    return box


def _offer(box: QComboBox, options: Mapping[str, str], chosen: str | None) -> None:
    box.blockSignals(True)
    box.clear()
    for value, text in options.items():
        box.addItem(text, value)
    box.setCurrentIndex(box.findData(chosen))
    box.blockSignals(False)


class QuestionChoosers(QWidget):
    """A line for each question. All are made at once, so that none loses the focus as it is answered."""

    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._labels: dict[str, tuple[QLabel, QLabel]] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(10)
        grid.setColumnStretch(2, 1)
        for row, (key, title) in enumerate(_TITLES.items()):
            box = self.boxes[key] = _chooser(title, 40)
            box.setPlaceholderText("Choose…")
            box.currentIndexChanged.connect(lambda _, key=key: self.answered.emit(key, self.boxes[key].currentData()))
            self._labels[key] = name, why = label(title, "muted"), label(tone="caution", wrap=True)
            for column, widget in enumerate((name, box, why)):
                grid.addWidget(widget, row, column)

    def show_questions(self, questions: Mapping[str, Question]) -> None:
        for key, box in self.boxes.items():
            name, why = self._labels[key]
            if question := questions.get(key):
                _offer(box, question.options, question.answer)
                why.setText(f"{question.where}: {question.what}." if question.answer is None else "")
                set_tone(name, "caution" if question.answer is None else "muted")
            for widget in (name, box, why):
                widget.setVisible(question is not None)
        self.setVisible(bool(questions))

    def first_open(self) -> QComboBox | None:
        return next((box for box in self.boxes.values() if box.count() and box.currentIndex() < 0), None)


class ColumnChoosers(QWidget):
    """`chosen` gives a field and its column's letter, or "" for none."""

    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._names: dict[str, QLabel] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(3)
        for place, field in enumerate(FIELDS):
            box = self.boxes[field] = _chooser(f"Column for {title_of(field)}", 10)
            box.currentIndexChanged.connect(lambda _, f=field: self.chosen.emit(f, self.boxes[f].currentData()))
            self._names[field] = label(title_of(field), "muted")
            row, column = divmod(place, _ACROSS)
            grid.addWidget(self._names[field], 2 * row, column)
            grid.addWidget(box, 2 * row + 1, column)
            grid.setColumnStretch(column, 1)

    def show_layout(self, layout: Layout) -> None:
        options = {"": "—"} | {letter(column): layout.column_name(column) for column in range(len(layout.headings))}
        # Few tables keep a unit or a time of day in a column of its own. Once shown, those choosers stay.
        rare = not self.boxes["unit"].isHidden() and self.boxes["unit"].count() > 0
        rare = rare or any(field not in ORDER_FIELDS for field in layout.columns)
        for field, box in self.boxes.items():
            _offer(box, options, letter(layout.columns[field]) if field in layout.columns else "")
            for widget in (box, self._names[field]):
                widget.setVisible(rare or field in ORDER_FIELDS)
