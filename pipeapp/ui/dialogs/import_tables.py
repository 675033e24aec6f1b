"""The import dialog's tables: the orders as they are read, and the faults and notes."""

from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView

from pipeapp.core.model.display import Display, number
from pipeapp.files.importing.entries import Entry
from pipeapp.files.importing.findings import Findings, row_of
from pipeapp.files.importing.grid import text_of
from pipeapp.files.importing.headings import ORDER_FIELDS, title_of
from pipeapp.files.importing.preview import Preview
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import Tone

_MOST_LINES = 6
_MOST_WRAPPED = 200


class RowsTable(ResultTable):
    def __init__(self) -> None:
        super().__init__("The orders as they are read", sortable=False)

    def show_preview(self, preview: Preview, document: Document) -> None:
        faults = {fault.path: fault for fault in preview.findings.faults}
        faulty = set(map(row_of, preview.findings.faults))
        show = document.display

        def action(entry: Entry) -> tuple[str, Tone]:
            if entry.row.number in faulty:
                return "Fault", "bad"
            if entry.unread:
                return "Unclear", "caution"
            return entry.action.capitalize(), "muted" if entry.action == "unchanged" else ""

        def column(field: str) -> Column[Entry]:
            def text(entry: Entry) -> str:
                if field in entry.unread:
                    return entry.unread[field] or "?"
                return _shown(getattr(entry.order, field), show)

            def tone(entry: Entry) -> Tone:
                return "bad" if (entry.row.number, field) in faults else "caution" if field in entry.unread else ""

            def tip(entry: Entry) -> str:
                fault, written = faults.get((entry.row.number, field)), text_of(preview.layout.cell(entry.row, field))
                return str(fault) if fault else written and f"In the table: {written}"

            unit = f" ({show.volume_unit})" if field == "volume" and show.volume_unit else ""
            return Column(title_of(field) + unit, text, right=field in ("volume", "weight"), tone=tone, tip=tip)

        fields = [field for field in ORDER_FIELDS if field in preview.layout.columns or field in ORDER_FIELDS[:7]]
        columns: list[Column[Entry]] = [
            Column("Row", lambda entry: str(entry.row.number), right=True, tone=lambda _: "muted"),
            Column("Result", lambda entry: action(entry)[0], tone=lambda entry: action(entry)[1]),
        ]
        self.show_rows([*columns, *map(column, fields)], preview.entries)

    def go_to(self, number: int) -> None:
        self.select_first(lambda entry: entry.row.number == number)


def _shown(value: str | float | datetime | None, show: Display) -> str:
    """Dates have their months in words, so that a wrong reading of 03/04 stands out."""
    if isinstance(value, datetime):
        sound = show.calendar.dated and not show.calendar.trouble(value)
        return show.time(show.calendar.hours(value), year=True) if sound else text_of(value)
    return "" if value is None else value if isinstance(value, str) else number(value)


@dataclass(frozen=True)
class Finding:
    text: str
    is_fault: bool = False
    row: int = 0


class FindingsTable(ResultTable):
    """As tall as its lines, up to a few."""

    def __init__(self) -> None:
        super().__init__("Faults and notes", sortable=False)
        self.horizontalHeader().hide()
        self.setAlternatingRowColors(False)
        self.setWordWrap(True)

    def show_findings(self, findings: Findings) -> None:
        lines = [Finding(str(fault), True, row_of(fault)) for fault in findings.faults]
        lines += map(Finding, findings.notes)
        columns: list[Column[Finding]] = [
            Column(
                "",
                lambda line: "Fault" if line.is_fault else "Note",
                tone=lambda line: "bad" if line.is_fault else "muted",
            ),
            Column("", lambda line: line.text),
        ]
        self.show_rows(columns, lines)
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self._fit_lines()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_lines()

    def _fit_lines(self) -> None:
        """A long message wraps, so that its remedy is not cut off."""
        lines = self.results.rows
        metrics, line_height = self.fontMetrics(), self.verticalHeader().defaultSectionSize()
        room = QRect(0, 0, max(self.viewport().width() - self.columnWidth(0) - 12, 100), 0)
        for row, line in enumerate(lines[:_MOST_WRAPPED]):
            self.setRowHeight(row, metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, line.text).height() + 7)
        # On a short screen the orders need the room more.
        most = _MOST_LINES if self.screen().availableSize().height() > 680 else _MOST_LINES // 2
        self.setFixedHeight(min(self.verticalHeader().length(), most * line_height) + 2)
