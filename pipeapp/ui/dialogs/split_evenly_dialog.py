"""Split Evenly: shows the lots that some orders would be cut into."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSpinBox, QWidget

from pipeapp.core.model.display import count, number
from pipeapp.core.model.faults import InputError
from pipeapp.core.model.project import Order, Project, Time
from pipeapp.core.planning.lots import equal_lot, split_evenly
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.preview_dialog import PreviewDialog
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label
from pipeapp.ui.widgets.typed import number_text, typed_number

_PURPOSE = (
    "Each order is cut into lots of this size, and its last lot has what is left. "
    "The lots' windows follow one another through the order's window."
)
# A month's nomination is most often shipped once a week.
_USUAL_LOTS = 4


def split_orders(parent: QWidget | None, document: Document, ids: Sequence[str]) -> bool:
    """Asks for a size, and splits some orders into lots as one edit. It tells whether they were split."""
    dialog = SplitEvenlyDialog(parent, document, ids)
    if not dialog.taken() or dialog.result_project is None:
        return False
    document.edit("split evenly", dialog.result_project, f"Split into {count(len(dialog.lots), 'lot')}.")
    return True


class SplitEvenlyDialog(PreviewDialog):
    """Asks how to cut orders into lots, and shows the lots.

    `result_project` has the `lots` in it. It is None while the orders cannot be split.
    """

    def __init__(self, parent: QWidget | None, document: Document, ids: Sequence[str]) -> None:
        super().__init__(parent, "Split Evenly", _PURPOSE, "&Split")
        self._document, self._ids = document, set(ids)
        self.result_project: Project | None = None
        self.lots: list[Order] = []
        largest = max(order.volume for order in document.project.orders if order.id in self._ids)
        self.size_field, self.number_field = QLineEdit(), QSpinBox(minimum=2, maximum=999, value=_USUAL_LOTS)
        self.size_field.setFixedWidth(self.fontMetrics().averageCharWidth() * 16)
        self.table = ResultTable("The lots", sortable=False)
        size_name = label("Size of a &lot")
        number_name = label("or &number of equal lots" + (" in the largest order" if len(self._ids) > 1 else ""))
        size_name.setBuddy(self.size_field)
        number_name.setBuddy(self.number_field)
        row = QHBoxLayout()
        for widget in (size_name, self.size_field, label(document.project.volume_unit), number_name, self.number_field):
            row.addWidget(widget)
        row.insertSpacing(3, 16)
        row.addStretch()
        self.body.addLayout(row)
        self.body.addWidget(self.table, 1)
        self.resize(780, 440)
        self.size_field.textChanged.connect(self._show_lots)
        self.number_field.valueChanged.connect(
            lambda lots: self.size_field.setText(number_text(equal_lot(largest, lots)))
        )
        self.size_field.setText(number_text(equal_lot(largest, _USUAL_LOTS)))
        self.size_field.selectAll()

    def _show_lots(self, text: str) -> None:
        project, show = self._document.project, self._document.display
        self.result_project, self.lots = None, []
        try:
            after = split_evenly(project, self._ids, typed_number(text, "The size of a lot", project.volume_unit))
        except InputError as error:
            self.show_notes(error.faults, "bad", possible=False)
        else:
            old = {order.id for order in project.orders}
            self.result_project, self.lots = after, [order for order in after.orders if order.id not in old]
            self.show_notes([] if self.lots else ["No order is larger than one lot."], "muted", bool(self.lots))

        def time(value: Time | None) -> str:
            return "" if value is None else show.time(show.calendar.hours(value))

        columns: list[Column[Order]] = [
            Column("Lot", lambda lot: lot.id),
            Column("Product", lambda lot: lot.product, swatch=lambda lot: self._document.colour(lot.product)),
            Column("Destination", lambda lot: lot.destination),
            Column(f"Volume ({show.volume_unit or 'units'})", lambda lot: number(lot.volume), right=True),
            Column("Earliest", lambda lot: time(lot.earliest)),
            Column("Latest", lambda lot: time(lot.latest)),
        ]
        self.table.show_rows(columns, self.lots)
