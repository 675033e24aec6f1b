"""The dialog that asks which part of a plan a report covers, and in which format or on which paper."""

from datetime import date

from PySide6.QtCore import QDate, QSettings, Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLayout,
    QWidget,
)

from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import InputError
from pipeapp.core.views.scope import EVERYTHING, Scope, day_span, depots_of, shippers_of
from pipeapp.core.views.tank_days import last_watched
from pipeapp.drawing.pdf import usual_paper
from pipeapp.files.reports.catalogue import FORMATS, PAPERS, REPORTS
from pipeapp.files.reports.sheet import one_line
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.text import label

_SEPARATORS = {",": "Comma, with numbers as 1234.5", ";": "Semicolon, with numbers as 1234,5", "\t": "Tab"}


def is_offered(name: str, document: Document) -> bool:
    """Tells whether a report has any use in the open project."""
    return name != "tanks" or bool(document.project.tanks)


class RangeFields(QWidget):
    """The first and the last day of a report. In a project without dates they are times."""

    def __init__(self, show: Display, end: float) -> None:
        """The range starts as the whole plan, which lasts until `end`."""
        super().__init__()
        self._calendar = show.calendar
        self.first, self.last = self._field(show, 0), self._field(show, end)
        self.first.setAccessibleName("From")
        self.last.setAccessibleName("To")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.first, 1)
        row.addWidget(label("to"))
        row.addWidget(self.last, 1)

    def span(self) -> tuple[float, float]:
        """Gives the range in hours. It includes the whole of the last day."""
        return self._hours(self.first)[0], self._hours(self.last)[1]

    def _hours(self, field: QDateEdit | QDoubleSpinBox) -> tuple[float, float]:
        field.interpretText()
        if isinstance(field, QDoubleSpinBox):
            return field.value(), field.value()
        day = field.date()
        return day_span(self._calendar, date(day.year(), day.month(), day.day()))

    @staticmethod
    def _field(show: Display, hours: float) -> QDateEdit | QDoubleSpinBox:
        moment = show.moment(hours)
        if moment is None:
            box = QDoubleSpinBox(maximum=1e9, decimals=1, suffix=f" {show.time_unit}")
            box.setValue(hours)
            return box
        field = QDateEdit(QDate(moment.year, moment.month, moment.day))
        field.setCalendarPopup(True)
        field.setDisplayFormat("d MMM yyyy")
        field.setDateRange(QDate(1900, 1, 1), QDate(9000, 1, 1))
        return field


class ExportDialog(QDialog):
    """Opens on the format and paper chosen last time, and on the depot and shipper that the window is filtered to."""

    def __init__(self, parent: QWidget | None, document: Document, name: str, printing: bool = False) -> None:
        """For `printing`, it offers a choice of report in place of a choice of format."""
        super().__init__(parent)
        self.setWindowTitle("Print" if printing else f"Export {REPORTS[name].title.lower()}")
        self._project, self._printing = document.project, printing
        self._remembered: dict[str, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setSpacing(10)
        self._form.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        width = self.fontMetrics().averageCharWidth() * 60

        offered = {
            key: kind.title
            for key, kind in REPORTS.items()
            if key == name or (is_offered(key, document) and kind.has_scope and (document.run or kind.of_project))
        }
        self.report = self._choice("&Report:", offered, name)
        self._form.setRowVisible(self.report, printing)
        self._purpose = label(tone="muted", wrap=True)
        self._purpose.setFixedSize(width, 2 * self.fontMetrics().lineSpacing() + 2)
        self._form.addRow(self._purpose)
        self._add_scope(document)

        formats = {suffix: f"{title} ({suffix})" for suffix, title in FORMATS.items()}
        self.format = self._choice("&Format:", formats, REPORTS[name].usual_format, f"{name}/format")
        self._form.setRowVisible(self.format, not printing)
        usual_separator = ";" if self.locale().decimalPoint() == "," else ","
        self.separator = self._choice("&Separator:", _SEPARATORS, usual_separator, "separator")
        self.paper = self._choice("P&aper:", PAPERS, usual_paper(), "paper")
        self.refusal = label(tone="bad", wrap=True)
        self.refusal.setFixedWidth(width)
        self._form.addRow(self.refusal)
        self._form.setRowVisible(self.refusal, False)

        self.buttons = QDialogButtonBox()
        go = self.buttons.addButton("Preview…" if printing else "Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        go.setDefault(True)
        self.buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._form.addRow(self.buttons)
        self.report.currentIndexChanged.connect(self._show_what_applies)
        self.format.currentIndexChanged.connect(self._show_what_applies)
        self._show_what_applies()

    @property
    def scope(self) -> Scope:
        """The part of the plan that is chosen."""
        if not REPORTS[self.report.currentData()].has_scope:
            return EVERYTHING
        start, end = self.range.span() if self.ranged.isChecked() else (None, None)
        return Scope(start, end, self.depot.currentData() or None, self.shipper.currentData() or None)

    def accept(self) -> None:
        """Closes and remembers the choices. With a faulty range it stays open and says why."""
        try:
            self.scope.check(self._project)
        except InputError as error:
            self.refusal.setText("\n".join(map(str, error.faults)))
            self._form.setRowVisible(self.refusal, True)
            return
        for key, box in self._remembered.items():
            QSettings().setValue(f"export/{key}", box.currentData())
        super().accept()

    def _add_scope(self, document: Document) -> None:
        self.ranged = QCheckBox("&Only from:")
        self.range = RangeFields(document.display, last_watched(document.run) if document.run else 0)
        self.range.setEnabled(False)
        self.ranged.setMinimumHeight(self.range.sizeHint().height())
        self.ranged.toggled.connect(self.range.setEnabled)
        self._form.addRow(self.ranged, self.range)
        wanted = document.finder.filter
        depots = {depot: one_line(depot) for depot in depots_of(self._project)}
        self.depot = self._choice("&Depot:", {"": "All depots"} | depots, wanted.depot)
        shippers = {shipper: one_line(shipper) for shipper in shippers_of(self._project)}
        self.shipper = self._choice("S&hipper:", {"": "All shippers"} | shippers, wanted.shipper)

    def _choice(self, caption: str, choices: dict[str, str], usual: str, remember_as: str = "") -> QComboBox:
        box = QComboBox()
        # A long name must not stretch the dialog.
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for value, text in choices.items():
            box.addItem(text, value)
        last = usual
        if remember_as:
            self._remembered[remember_as] = box
            last = str(QSettings().value(f"export/{remember_as}", usual))
        box.setCurrentIndex(max(box.findData(last if last in choices else usual), 0))
        self._form.addRow(caption, box)
        return box

    @Slot()
    def _show_what_applies(self) -> None:
        kind, suffix = REPORTS[self.report.currentData()], ".pdf" if self._printing else self.format.currentData()
        self._purpose.setText(kind.purpose)
        self._form.setRowVisible(self.range, kind.has_scope)
        self._form.setRowVisible(self.depot, kind.has_scope)
        self._form.setRowVisible(self.shipper, kind.has_scope and self.shipper.count() > 1)
        self._form.setRowVisible(self.separator, suffix == ".csv")
        self._form.setRowVisible(self.paper, suffix == ".pdf")
