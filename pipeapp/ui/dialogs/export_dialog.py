"""Exporting from the window: the menu, the choices for a report, and the writing."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, Slot
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLayout, QMenu, QWidget

from pipeapp.core.model.faults import InputError
from pipeapp.drawing.pdf import report_pdf
from pipeapp.files.atomic import write_atomically
from pipeapp.files.reports.catalogue import FORMATS, TITLES, ReportName, plan_report, spreadsheet_bytes
from pipeapp.files.reports.deliveries import depots_of
from pipeapp.files.reports.orders import orders_report
from pipeapp.files.reports.sheet import Report, one_line
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.text import label

_PURPOSES: dict[ReportName, str] = {
    "pumping": "For the control room: each batch, valve change and pause, in time order. The PDF has the chart.",
    "deliveries": "For the depots: what arrives when, what comes before and behind it, and the transmix.",
    "violations": "Each order against its window, with totals, forbidden contacts and tank problems.",
    "orders": "The orders table. A workbook or CSV can be imported again; with no orders it is the template.",
}
_SEPARATORS = {",": "Comma, with numbers as 1234.5", ";": "Semicolon, with numbers as 1234,5", "\t": "Tab"}


class ExportMenu(QMenu):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__("&Export", parent)
        self._document = document
        self.entries: dict[ReportName, QAction] = {}
        for name, title in TITLES.items():
            if name == "orders":
                self.addSeparator()
            entry = self.entries[name] = self.addAction(f"&{title}…")
            entry.setStatusTip(_PURPOSES[name])
            entry.triggered.connect(partial(self._export, name))
        document.changed.connect(self._refresh)
        self._refresh()

    @Slot()
    def _refresh(self) -> None:
        for name, entry in self.entries.items():
            entry.setEnabled(name == "orders" or self._document.run is not None)

    def _export(self, name: ReportName, _checked: bool = False) -> None:
        export_report(self.parentWidget(), self._document, name)


class ExportDialog(QDialog):
    """Opens on the choices made last time. Each report remembers its own format."""

    def __init__(self, parent: QWidget | None, report: ReportName, depots: list[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Export {TITLES[report].lower()}")
        self._remembered: dict[str, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setSpacing(10)
        self._form.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        purpose = label(_PURPOSES[report], "muted", wrap=True)
        purpose.setFixedWidth(self.fontMetrics().averageCharWidth() * 60)
        self._form.addRow(purpose)
        formats = {suffix: f"{name} ({suffix})" for suffix, name in FORMATS.items()}
        usual = {"orders": ".xlsx", "violations": ".csv"}.get(report, ".pdf")
        self.format = self._choice("&Format:", f"{report}/format", formats, usual)
        self.separator = self._choice("&Separator:", "separator", _SEPARATORS, self._usual_separator())
        self.depot = None
        if report == "deliveries":
            choices = {"": "All depots"} | {depot: one_line(depot) for depot in depots}
            self.depot = self._choice("&Depot:", "depot", choices, "")
        self.buttons = QDialogButtonBox()
        self.buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._form.addRow(self.buttons)
        self.format.currentIndexChanged.connect(self._offer_separator)
        self._offer_separator()

    def accept(self) -> None:
        for key, box in self._remembered.items():
            QSettings().setValue(f"export/{key}", box.currentData())
        super().accept()

    def _usual_separator(self) -> str:
        """The one that a spreadsheet on this computer expects."""
        return ";" if self.locale().decimalPoint() == "," else ","

    def _choice(self, caption: str, key: str, choices: dict[str, str], usual: str) -> QComboBox:
        box = self._remembered[key] = QComboBox()
        # A long name must not stretch the dialog.
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for value, text in choices.items():
            box.addItem(text, value)
        last = str(QSettings().value(f"export/{key}", usual))
        box.setCurrentIndex(list(choices).index(last if last in choices else usual))
        self._form.addRow(caption, box)
        return box

    @Slot()
    def _offer_separator(self) -> None:
        for widget in (self.separator, self._form.labelForField(self.separator)):
            widget.setEnabled(self.format.currentData() == ".csv")


def export_report(parent: QWidget | None, document: Document, report: ReportName) -> Path | None:
    """Gives the file written, or None. It holds the plan shown at the outset, though a solver may move on."""
    project, run = document.project, None if report == "orders" else document.run
    if run is None and report != "orders":
        messages.tell(parent, "There is no plan to export.", document.why_no_run())
        return None
    dialog = ExportDialog(parent, report, depots_of(project))
    accepted = dialog.exec()
    suffix, separator = dialog.format.currentData(), dialog.separator.currentData()
    depot = dialog.depot.currentData() or None if dialog.depot else None
    dialog.deleteLater()
    if not accepted:
        return None
    name = " - ".join(one_line(part)[:30].strip() for part in (document.title, TITLES[report], depot) if part)
    # The chosen format leads, but a name typed with another's ending gets that one.
    path = messages.choose_to_save(parent, dialog.windowTitle(), name + suffix, {suffix: FORMATS[suffix]} | FORMATS)
    if path is None:
        return None
    try:
        with _waiting():
            made = plan_report(report, run, depot) if run else orders_report(project)
            write_atomically(path, _written(made, path.suffix.lower(), separator, document))
    except InputError as error:
        messages.show_faults(parent, f"{path.name} was not exported.", error.faults)
        return None
    caution = " The plan has a forbidden contact." if run and run.score.forbidden_contacts else ""
    document.announced.emit(f"{one_line(made.title)} exported to {path}.{caution}")
    return path


@contextmanager
def _waiting() -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()


def _written(report: Report, suffix: str, separator: str, document: Document) -> bytes:
    return report_pdf(report, document.colour) if suffix == ".pdf" else spreadsheet_bytes(report, suffix, separator)
