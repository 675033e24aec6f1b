"""The Matrix tab: the flow matrix of the run being played, with its row following the cursor."""

from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRectF, Qt, Slot
from PySide6.QtGui import QColor, QPainter, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from pipeapp.core.model.limits import MAX_FRAMES
from pipeapp.core.model.network import Network
from pipeapp.core.model.outages import TOLERANCE
from pipeapp.core.views.frames import last_period
from pipeapp.core.views.matrix import MatrixRow, matrix_row, segment_text
from pipeapp.ui.line.shapes import draw_stretch, ink_for, write_in
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.playback import Playback
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets import theme
from pipeapp.ui.widgets.tables import TOP, Index, Role, Table
from pipeapp.ui.widgets.text import label, tooltip

_MARK = 14


def _ends_of_segments(network: Network) -> list[tuple[int, int]]:
    return [(network.start_of(segment), network.end_of(segment)) for segment in network.segments]


class _Model(QAbstractTableModel):
    """Column 0 is the time, and each further one a segment. A row is worked out when it is first seen."""

    def __init__(self, document: Document, playback: Playback) -> None:
        super().__init__()
        self._document, self._playback = document, playback
        self.reset()

    def reset(self) -> None:
        self.beginResetModel()
        run, self.mirrored = self._playback.run, self._playback.mirrored is not None
        self.segments = self._document.project.segments if run else ()
        self.ends = _ends_of_segments(run.problem.network) if run else []
        self._rows = min(last_period(run), MAX_FRAMES) + 1 if run else 0

        @lru_cache(maxsize=256)
        def row(time: int) -> MatrixRow:
            assert run is not None
            return matrix_row(run, time).mirrored() if self.mirrored else matrix_row(run, time)

        self.row = row
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.segments) + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        return f"{self.segments[section - 1].upstream} – {self.segments[section - 1].downstream}" if section else "Time"

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        if index.column() == 0:
            return self._playback.time_text(index.row())
        text = segment_text(self.row(index.row()).segments[index.column() - 1])
        return text if role == Role.DisplayRole else tooltip(text)


class _SegmentDelegate(QStyledItemDelegate):
    def __init__(self, model: _Model, document: Document, parent: Table) -> None:
        super().__init__(parent)
        self._model, self._document = model, document

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        segment = index.column() - 1
        if segment < 0:
            super().paint(painter, option, index)
            return
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, option.palette.highlight())
        row, cell = self._model.row(index.row()), QRectF(option.rect)
        pipe = cell.adjusted(_MARK, 2, -_MARK, -2)
        scale, left = pipe.width() / self._model.segments[segment].volume, pipe.left()
        for stretch in row.segments[segment]:
            # Where units are wide enough each has its own cell, as in the dissertation's figures.
            cells = int(stretch.volume) if scale >= 12 and stretch.volume == int(stretch.volume) else 1
            for _ in range(cells):
                area = QRectF(left, pipe.top(), max(stretch.volume * scale / cells - 1, 0.5), pipe.height())
                draw_stretch(painter, area, stretch, self._document)
                if stretch.parcel:
                    write_in(painter, area, ink_for(stretch, self._document), stretch.parcel.label)
                left += stretch.volume * scale / cells
        start, end = self._model.ends[segment]
        inlet, outlet = (end, start) if self._model.mirrored else (start, end)
        entry = "«" if self._model.mirrored else "»"
        marks = {inlet: entry if inlet in row.entries else "", outlet: "↑" if outlet in row.deliveries else ""}
        painter.setPen(QColor(theme.colours().text))
        for station, x in ((start, cell.left()), (end, pipe.right())):
            painter.drawText(QRectF(x, cell.top(), _MARK, cell.height()), Qt.AlignmentFlag.AlignCenter, marks[station])


class MatrixView(View):
    """The line's contents period by period, as the dissertation draws them. It is for a straight line."""

    def __init__(self, document: Document, playback: Playback) -> None:
        super().__init__(document)
        self._playback = playback
        self.model = _Model(document, playback)
        self.table = Table("Flow matrix")
        self.table.setModel(self.model)
        self.table.setItemDelegate(_SegmentDelegate(self.model, document, self.table))
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setAlternatingRowColors(False)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.selectionModel().currentRowChanged.connect(self._seek)
        self._following = False
        self.body.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self.body.addWidget(
            label("The line at the end of each period. » marks an entry during it, ↑ a delivery.", "muted", True)
        )
        playback.switched.connect(self.invalidate)
        playback.moved.connect(self._follow)

    def refresh(self) -> None:
        """Shows the run that is being played."""
        self.model.reset()
        self.show_hint("" if self._playback.run else self.document.why_no_run())
        metrics, volumes = self.fontMetrics(), [segment.volume for segment in self.model.segments]
        first = metrics.horizontalAdvance(self._playback.time_text(self._playback.end)) + 24
        self.table.setColumnWidth(0, first)
        room = max(self.width() - first - 40 - 2 * _MARK * len(volumes), 70 * len(volumes))
        for column, volume in enumerate(volumes, 1):
            title = metrics.horizontalAdvance(self.model.headerData(column, Qt.Orientation.Horizontal)) + 14
            self.table.setColumnWidth(column, max(round(room * volume / sum(volumes)) + 2 * _MARK, min(title, 240)))
        self._follow()

    def showEvent(self, event: QShowEvent) -> None:
        """Catches up with playback."""
        super().showEvent(event)
        self._follow()

    @Slot()
    def _follow(self) -> None:
        if self.isVisible() and self.model.rowCount():
            self._following = True
            time = self._playback.time
            row = self.model.rowCount() - 1 if time >= self._playback.end else int(time + TOLERANCE)
            self.table.selectRow(min(row, self.model.rowCount() - 1))
            self._following = False

    @Slot(QModelIndex)
    def _seek(self, index: QModelIndex) -> None:
        if not self._following and index.isValid():
            self._playback.seek(index.row())
