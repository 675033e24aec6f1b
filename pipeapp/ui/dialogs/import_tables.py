"""The import dialog's tables: the rows as they are read, and the errors and notes."""

from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView
from typing_extensions import override

from pipeapp.core.model.display import Display, number
from pipeapp.files.importing.cells import Entry
from pipeapp.files.importing.findings import Findings, row_of
from pipeapp.files.importing.grid import text_of
from pipeapp.files.importing.kinds import Field
from pipeapp.files.importing.layout import Layout
from pipeapp.files.importing.preview import Preview
from pipeapp.files.importing.volumes import Amount
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import Tone

_MOST_LINES = 6
_MOST_WRAPPED = 200

_ORDER = "id product source destination volume earliest latest", "ready weight shipper proposed segregated"
# The fields that each noun's rows always show, and those that they show if the table has them.
_SHOWN = {
    "order": _ORDER,
    "tank": ("station product capacity minimum stock draw", "closing lot source feeds-line day"),
    "draw": ("station product earliest draw", ""),
    "station": (
        "station from role volume",
        "length bore max-rate min-rate station-max-rate station-min-rate min-batch margin",
    ),
    "piece": ("segment id product source destination volume", "mix order-volume earliest latest shipper proposed"),
}


class RowsTable(ResultTable):
    """What each row of the table gives."""

    def __init__(self) -> None:
        super().__init__("The rows as they are read", sortable=False)
        self.setMinimumHeight(3 * self.verticalHeader().defaultSectionSize())

    def show_preview(self, preview: Preview, document: Document) -> None:
        """Shows a preview's entries. A cell with an error is red, and one that waits for an answer is amber."""
        faults = {fault.path: fault for fault in preview.findings.faults}
        faulty = {(path[0], path[2:]) for path in faults if path}
        show = document.display

        def action(entry: Entry) -> tuple[str, Tone]:
            if (entry.record.row.number, entry.record.path("")[2:]) in faulty:
                return "Error", "bad"
            if entry.unread:
                return "Unclear", "caution"
            return entry.action.capitalize(), "muted" if entry.action in ("unchanged", "cancelled") else ""

        def column(field: Field) -> Column[Entry]:
            key = field.key

            def text(entry: Entry) -> str:
                return entry.unread[key] or "?" if key in entry.unread else _shown(entry.values.get(key), show)

            def tone(entry: Entry) -> Tone:
                if entry.record.path(key) in faults:
                    return "bad"
                return "caution" if key in entry.unread else "muted" if entry.record.cancelled else ""

            def tip(entry: Entry) -> str:
                fault, written = faults.get(entry.record.path(key)), text_of(entry.record.get(key))
                return str(fault) if fault else written and f"In the table: {written}"

            return Column(_title(field, show), text, right=field.is_numeric, tone=tone, tip=tip)

        columns: list[Column[Entry]] = [
            Column("Row", lambda entry: str(entry.record.row.number), right=True, tone=lambda _: "muted"),
            Column("Result", lambda entry: action(entry)[0], tone=lambda entry: action(entry)[1]),
        ]
        self.show_rows([*columns, *map(column, _fields(preview.layout, preview.entries))], preview.entries)

    def go_to(self, number: int) -> None:
        """Selects what a row of the table gives."""
        self.select_first(lambda entry: entry.record.row.number == number)


def _fields(layout: Layout, entries: list[Entry]) -> list[Field]:
    always, optional = (keys.split() for keys in _SHOWN[layout.kind.noun])
    used = (
        key
        for key in optional
        if layout.has(key) or any(entry.values.get(key) not in (None, "", 0, 1) for entry in entries)
    )
    return [layout.kind.fields[key] for key in (*always, *used)]


def _title(field: Field, show: Display) -> str:
    unit = {"length": "km", "bore": "mm"}.get(field.key, "")
    if field.holds == "volume":
        unit = show.volume_unit
    elif field.holds == "rate":
        unit = f"{show.volume_unit or 'units'}/day" if field.key == "draw" else show.rate_unit
    return f"{field.title} ({unit})" if unit else field.title


def _shown(value: str | float | datetime | Amount | None, show: Display) -> str:
    """Dates have their months in words, so that a wrong reading of 03/04 stands out."""
    if isinstance(value, datetime):
        valid = show.calendar.dated and not show.calendar.trouble(value)
        return show.time(show.calendar.hours(value), year=True) if valid else text_of(value)
    if isinstance(value, bool):
        return "Yes" if value else ""
    if value is None or isinstance(value, str):
        return value or ""
    return number(value.value if isinstance(value, Amount) else value)


@dataclass(frozen=True)
class Finding:
    """An error or a note. `row` is the number of the row that it is about, if any."""

    text: str
    is_fault: bool = False
    row: int = 0


class FindingsTable(ResultTable):
    """The errors and notes. It is as tall as its lines, up to a few."""

    def __init__(self) -> None:
        super().__init__("Errors and notes", sortable=False)
        self.horizontalHeader().hide()
        self.setAlternatingRowColors(False)
        self.setWordWrap(True)

    def show_findings(self, findings: Findings) -> None:
        """Lists the errors, and then the notes."""
        lines = [Finding(str(fault), True, row_of(fault)) for fault in findings.faults]
        lines += map(Finding, findings.notes)
        columns: list[Column[Finding]] = [
            Column(
                "",
                lambda line: "Error" if line.is_fault else "Note",
                tone=lambda line: "bad" if line.is_fault else "muted",
            ),
            Column("", lambda line: line.text),
        ]
        self.show_rows(columns, lines)
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self._fit_lines()

    @override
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
        # On a short screen the rows need the room more.
        most = _MOST_LINES if self.screen().availableSize().height() > 680 else _MOST_LINES // 2
        self.setFixedHeight(min(self.verticalHeader().length(), most * line_height) + 2)
