"""The widgets in which a cell is typed."""

from PySide6.QtCore import QAbstractItemModel, QDate, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)
from typing_extensions import override

from pipeapp.core.model.dates import Calendar
from pipeapp.ui.editors.record_model import RecordModel
from pipeapp.ui.widgets.inputs import DateEdit
from pipeapp.ui.widgets.tables import Index, Role

_BUTTON_WIDTH = 40


class CellDelegate(QStyledItemDelegate):
    """Drop-downs for choices and a calendar for dates. A marked cell has an outline, which shows when selected."""

    typing = Signal(int, object, str)  # record, field, the text so far

    def __init__(self, model: RecordModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model
        self.calendar = Calendar(None)

    @override
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field, record = self._model.fields[index.column()], self._model.records[index.row()]
        if field.choices is not None:
            # It takes text even for a fixed choice. Otherwise the space in "Depot 1" would open the list.
            box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
            choices = list(field.choices())
            box.addItems(choices)
            # Sorted, so that "Ashby" is not completed to "Ashby East".
            completer = QCompleter(sorted(choices, key=str.casefold), box)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            box.setCompleter(completer)
            box.setMaxVisibleItems(20)
            box.activated.connect(lambda: self._choose(box))
            return box
        start = self.calendar.local(0)
        if field.kind == "time" and start is not None:
            return DateEdit(QDate(start.year, start.month, start.day), parent)
        line = QLineEdit(parent)
        line.textEdited.connect(lambda text: self.typing.emit(record, field, text))
        return line

    def _choose(self, box: QComboBox) -> None:
        # A box also reports its text as it loses the focus, and by then the table has taken it and closed the box.
        if box.hasFocus():
            box.setProperty("chosen", True)
            self.commitData.emit(box)

    @override
    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        area = option.rect
        width = area.width()
        if isinstance(editor, DateEdit):
            width = max(width, editor.fontMetrics().horizontalAdvance("2027-02-01 07:00") + _BUTTON_WIDTH)
        elif isinstance(editor, QComboBox):
            width = max(width, editor.sizeHint().width())
        room = (editor.parentWidget() or editor).width()
        editor.setGeometry(max(0, min(area.left(), room - width)), area.top(), width, area.height())

    @override
    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Only once: the table also refreshes under an open editor, as when a solve improves.
        if editor.property("filled"):
            return
        editor.setProperty("filled", True)
        text = str(index.data(Role.EditRole))
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
            editor.setEditText(text)
            if line := editor.lineEdit():
                line.selectAll()
        elif isinstance(editor, QLineEdit):
            editor.setText(text)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Writes what was typed. An untouched editor writes nothing, as it would write to every selected row."""
        if isinstance(editor, QComboBox):
            line, text = editor.lineEdit(), editor.currentText()
        elif isinstance(editor, QLineEdit):
            line, text = editor, editor.text()
        else:
            return
        was_used = editor.property("chosen") or (line is not None and line.isModified())
        if text != editor.property("written") and (was_used or text != index.data(Role.EditRole)):
            editor.setProperty("written", text)
            model.setData(index, text)

    @override
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if colour := self._model.outline(index):
            painter.setPen(colour)
            painter.drawRect(QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5))
