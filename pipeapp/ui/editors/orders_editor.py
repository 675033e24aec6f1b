"""The Orders tab: what is to be carried, where each order is and when it arrives."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal, Slot
from PySide6.QtGui import QKeyEvent
from typing_extensions import override

from pipeapp.core.model.faults import Path, listing
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.planning import edits
from pipeapp.core.planning.released_fill import set_order_product, ticks_in_line, with_fill_released
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.whereabouts import Whereabouts
from pipeapp.ui.editors.fields import Field, Records, is_textbook, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.widgets.messages import ask
from pipeapp.ui.widgets.text import Tone

# While the plan plays, where the orders are is worked out again this often.
_FOLLOW_MS = 400
_KEEP_FILL, _EMPTY_PIPE = "Keep the Product", "Empty the Pipe"


class OrdersEditor(RecordEditor):
    """Typing in the column of ids finds an order. F2 renames it."""

    noun = "order"
    empty_note = "There are no orders yet. Press Add, import a spreadsheet, or paste its cells here."
    shows_plan = True
    table_kind = "orders"

    find_wanted = Signal(str)  # the first letter
    split_wanted = Signal(list)  # the ids of the orders

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self._places: tuple[Run, Whereabouts] | None = None
        self._following = False
        self.standard_commands(edits.add_order, edits.duplicate_orders, edits.delete_orders)
        self.command(
            "Split Evenly…", self._ask_to_split, tip="Cut the selected orders into lots, spread over their windows"
        )
        self.import_command("Add or update orders from a spreadsheet")
        self.arrivals = self.command(
            "Arrivals",
            self.show_afresh,
            tip="Show when each order arrives and where it is",
            rows=False,
        )
        self.arrivals.setCheckable(True)
        document.opened.connect(self._choose_columns)
        self._choose_columns()
        # Room for its longest sentence, so that the rows do not move under the mouse.
        self.note.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._time_moved = QTimer(self, singleShot=True, interval=_FOLLOW_MS)
        self._time_moved.timeout.connect(self._show_places)
        self.table.selectionModel().currentRowChanged.connect(self._tell_cursor)
        self.table.pressed.connect(self._tell_cursor)
        cursor.moved.connect(self._wait_for_places)
        cursor.selected.connect(self._follow_cursor)
        document.finder.moved.connect(self._follow_search)
        QTimer.singleShot(0, self, self._follow_cursor)

    @override
    def count(self, project: Project) -> int:
        return len(project.orders)

    @override
    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "orders")

    @override
    def passes_filter(self, project: Project, record: int) -> bool:
        return self.document.finder.matches.order(project.orders[record].id)

    @override
    def note_text(self, project: Project) -> str:
        run = self.document.run
        if run is None or is_textbook(project):
            return super().note_text(project)
        if self._cursor.order in run.problem.index:
            return self._whereabouts(run).sentence(run.problem.index[self._cursor.order])
        return "Select an order to see where it is and when it arrives."

    @override
    def fields(self, project: Project) -> list[Field]:
        orders, stations = Records.named(project, "orders"), project.stations
        sources = [station.name for station in stations if station.injects]
        depots = [station.name for station in stations if station.receives]
        fields = [
            orders.text(
                "Order", "id", write=edits.rename_order, names_row=True, tip="Type to find an order. F2 renames it"
            ),
            orders.text("Product", "product", "product", choices=lambda: products_of(project), write=set_order_product),
            orders.text("Source", "source", "choice", choices=lambda: sources),
            orders.text("Destination", "destination", "choice", choices=lambda: depots),
            orders.amount(
                with_unit("Volume", project.volume_unit),
                "volume",
                tip="The whole volume, including any that is in the line already",
            ),
            orders.time("Earliest", "earliest", True, tip="Delivery should not start before this"),
            orders.time("Latest", "latest", True, tip="Delivery should finish by this"),
        ]
        has_one_source = len(sources) == 1 and all(order.source == sources[0] for order in project.orders)
        if self.all_fields or not is_textbook(project):
            place = len(fields) - 2 if self.arrivals.isChecked() else len(fields)
            fields[place:place] = self._results(project)
            if has_one_source and not self.all_fields:
                del fields[2]
        shippers = sorted({order.shipper for order in project.orders})
        weight = orders.number("Weight", "weight", 1, tip="How much an hour outside its window counts")
        weighted = any(order.weight != 1 for order in project.orders)
        return [
            *fields,
            *self.wanted(project, orders.text("Shipper", "shipper", choices=lambda: shippers)),
            *self.wanted(project, orders.time("Ready", "ready", True, tip="It cannot be pumped before this")),
            *([weight] if weighted or self.all_fields or not is_textbook(project) else []),
            *self.wanted(
                project,
                orders.flag("Proposed", "proposed", tip="Schedule may resize or drop it. Any other order is firm"),
                orders.flag("Segregated", "segregated", tip="It is never mixed with another order"),
            ),
        ]

    @override
    def delete(self, delete: Callable[[Project, list[int]], Project]) -> None:
        """Asks first what is to become of any product that the selected orders have in the line."""
        project = self.document.project
        in_line = ticks_in_line(project, self.selected())
        answer = _EMPTY_PIPE
        if in_line:
            names = listing((project.orders[index].id for index in in_line), 3)
            heading = f"The line holds {self.document.display.volume(from_ticks(sum(in_line.values())))} of {names}."
            text = "That product can stay in the line under a new id, or its part of the pipe can be left empty."
            answer = ask(self, heading, text, [_KEEP_FILL, _EMPTY_PIPE, "Cancel"])
        if answer == _KEEP_FILL:
            super().delete(lambda project, rows: delete(with_fill_released(project, rows), rows))
        elif answer == _EMPTY_PIPE:
            super().delete(delete)

    @override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._starts_search(event):
            self.find_wanted.emit(event.text())
            return True
        return super().eventFilter(watched, event)

    @Slot()
    def _choose_columns(self) -> None:
        """Puts the arrivals first in a project that is planned from its tanks, since few of its orders have windows."""
        project = self.document.project
        self.arrivals.setChecked(project.allow_new_orders)
        self.arrivals.setVisible(not is_textbook(project))
        self.show_afresh()

    def _ask_to_split(self) -> None:
        self.split_wanted.emit([self.document.project.orders[record].id for record in self.selected()])

    def _starts_search(self, event: QKeyEvent) -> bool:
        """A new order has no product yet, and there typing gives it its id."""
        index, record = self.table.currentIndex(), self._current_record()
        is_new = record is not None and not self.document.project.orders[record].product
        is_letter = event.text().strip() != "" and event.text().isprintable()
        is_command = event.modifiers() == Qt.KeyboardModifier.ControlModifier
        return is_letter and not is_command and index.column() <= 0 and not is_new

    def _results(self, project: Project) -> list[Field]:
        """Gives the columns that come from the plan. While Schedule works, its plan may have other orders."""
        run = self.document.run
        place = [run.problem.index.get(order.id) if run else None for order in project.orders]

        def arrives(row: int) -> str:
            order = place[row]
            if run is None or order is None:
                return ""
            start = run.score.deliveries[order].start
            moment = run.display.moment(start)
            return f"{moment:%Y-%m-%d %H:%M}" if moment else run.display.time(start)

        def where(row: int) -> str:
            order = place[row]
            return "" if run is None or order is None else self._whereabouts(run).place(order, brief=True)

        def tone(row: int) -> Tone:
            order = place[row]
            if run is None or order is None or run.score.deliveries[order].case == "on time":
                return ""
            return "bad" if run.score.deliveries[order].late else "caution"

        def verdict(row: int) -> str:
            order = place[row]
            return f" ({run.score.deliveries[order].case})" if run and order is not None and tone(row) else ""

        arrival = Field("Arrives", "arrives", lambda row: arrives(row) + verdict(row), tip="When its delivery starts")
        return [replace(arrival, tone=tone), Field("Where it is", "where", where, tip="At the time on the clock above")]

    def _whereabouts(self, run: Run) -> Whereabouts:
        if self._places is None or self._places[0] is not run:
            self._places = (run, Whereabouts(run, self._cursor.time))
        return self._places[1]

    def _current_record(self) -> int | None:
        index = self.table.currentIndex()
        record = self.model.records[index.row()] if index.isValid() else None
        return record if record is not None and record < len(self.document.project.orders) else None

    @Slot()
    def _wait_for_places(self) -> None:
        if not self._time_moved.isActive():
            self._time_moved.start()

    @Slot()
    def _show_places(self) -> None:
        self._places = None
        if not self.isVisible():
            self.show_afresh()
            return
        if self._cursor.order is not None:
            self.show_note()
        column = next((at for at, field in enumerate(self.model.fields) if field.key == "where"), None)
        if column is not None and self.table.columnViewportPosition(column) < self.table.viewport().width():
            # Only this column, because painting the whole table would hold playback up.
            left, width = self.table.columnViewportPosition(column), self.table.columnWidth(column)
            self.table.viewport().update(left, 0, width, self.table.viewport().height())

    @Slot()
    def _tell_cursor(self) -> None:
        if (record := self._current_record()) is not None and not self._following and not self.table.taking_focus:
            self._cursor.select(self.document.project.orders[record].id)

    @Slot()
    def _follow_cursor(self) -> None:
        ids = [order.id for order in self.document.project.orders]
        if self._cursor.order in ids and ids.index(self._cursor.order) != self._current_record():
            self.select(ids.index(self._cursor.order))
        if not self.stale:
            self.show_note()

    @Slot()
    def _follow_search(self) -> None:
        found = self.document.finder.found
        wanted = set(found.orders) if found else set()
        records = [record for record, order in enumerate(self.document.project.orders) if order.id in wanted]
        if records:
            self._following = True
            self.select(records[0], "id", set(records))
            self._following = False
