"""The batch list's menus Batch and Delivery: split, join, move, reshape, resize and make firm."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu

from pipeapp.core.model.faults import InputError, listing
from pipeapp.core.model.plans import pieces_of
from pipeapp.core.model.project import Project
from pipeapp.core.planning import batch_edits, delivery_edits
from pipeapp.core.planning.part_shapes import Shape
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.batch_list import BatchList, Row
from pipeapp.ui.editors.batch_dialogs import Change, ChoiceDialog, VolumeDialog
from pipeapp.ui.editors.batch_table import BatchTable
from pipeapp.ui.state.document import Document

_SHAPES: dict[Shape, tuple[str, str]] = {
    "strip": ("Make It a &Strip", "The depot takes a share of the whole batch"),
    "heart cut": ("Make It a Heart &Cut", "The depot takes a share of the middle, away from the interfaces"),
    "head": ("Make It the &Head", "The depot takes all of the front of the batch"),
    "tail": ("Make It the &Tail", "The depot takes all of the back of the batch"),
    "full-stream": ("Make It &Full-Stream", "The depot takes the whole stream for a time, within the batch"),
}


class BatchCommands:
    """Each command works on the table's selected row, and says why if it cannot."""

    def __init__(self, document: Document, table: BatchTable) -> None:
        self._document, self._table = document, table
        self.batch_menu, self.delivery_menu = QMenu("Batch", table), QMenu("Delivery", table)
        menu = self.batch_menu
        self._add(menu, "&Split…", self._split, "Ctrl+K")
        self._add(menu, "Join to the &Previous", partial(self._join, -1), "Ctrl+Shift+J")
        self._add(menu, "Join to the &Next", partial(self._join, 1), "Ctrl+J")
        self._add(menu, "Move an &Order into It…", self._take_order)
        self._add(menu, "Make Its Orders &Firm", partial(self._make_firm, whole_batch=True))
        menu = self.delivery_menu
        menu.setToolTipsVisible(True)
        self._add(menu, "&Move to Another Batch…", self._give_order, "Ctrl+M")
        self._add(menu, "&Resize…", self._resize)
        self._add(menu, "Make the &Order Firm", partial(self._make_firm, whole_batch=False))
        menu.addSeparator()
        for shape, (text, tip) in _SHAPES.items():
            self._add(menu, text, partial(self._reshape, shape)).setToolTip(tip)

    def move_deliveries(self, deliveries: list[Row], into: str) -> None:
        """Moves some deliveries to the batch with an id, as one change."""

        def move_all(project: Project) -> Project:
            for delivery in deliveries:
                project = _moving(delivery, into)(project)
            return project

        names = listing((delivery.name for delivery in deliveries), 3)
        self._document.change_plan(f"move {names} to {into}", move_all)

    def _add(self, menu: QMenu, text: str, command: Callable[[Run, Row], None], keys: str = "") -> QAction:
        def run_command() -> None:
            run, rows = self._document.run, self._table.selection()
            if run is None or not menu.menuAction().isVisible():
                return
            if not rows:
                self._document.refuse(f"Select a {menu.title().lower()} first.")
            elif menu is self.delivery_menu and len(rows[0].orders) > 1:
                self._document.refuse(f"Open batch {rows[0].batch.id}, and select one of its deliveries first.")
            else:
                command(run, rows[0])

        action = menu.addAction(f"{text}\t{keys}")
        action.triggered.connect(lambda: run_command())
        if keys:
            shortcut = QShortcut(QKeySequence(keys), self._table, context=Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(action.trigger)
        return action

    def _ask(self, text: str, dialog: VolumeDialog | ChoiceDialog) -> None:
        if dialog.taken():
            self._document.change_plan(text, dialog.change)

    def _split(self, run: Run, row: Row) -> None:
        name, volume = row.batch.id, row.batch.volume
        purpose = f"Batch {name} holds {run.display.volume(volume)}. Give the volume that stays in its first half."
        half = round(volume / 2) if volume >= 2 else round(volume / 2, 3)

        def split(project: Project, at: float) -> Project:
            return batch_edits.split_batch(project, name, at)

        self._ask(f"split {name}", VolumeDialog(self._table, run, "Split Batch", purpose, half, split))

    def _join(self, direction: int, _: Run, row: Row) -> None:
        name = row.batch.id
        self._document.change_plan(f"join {name}", lambda p: batch_edits.join_to_neighbour(p, name, direction))

    def _take_order(self, run: Run, row: Row) -> None:
        listed, show = BatchList(run), run.display
        choices = {
            f"{each.name} in {other.name}: {show.volume(each.volume)} to {each.orders[0].destination}, "
            f"from {show.at(each.start)}": _moving(each, row.batch.id)
            for other in self._alike(run, listed, row)
            for each in listed.deliveries_of(other)
        }
        purpose = f"Choose the delivery to move into batch {row.batch.id}. Those of the nearest batches come first."
        self._choose(run, row, f"move an order to {row.batch.id}", purpose, choices)

    def _give_order(self, run: Run, row: Row) -> None:
        name, show = row.orders[0].id, run.display
        choices = {
            f"{other.name}: {show.volume(other.volume)}, pumped from {show.at(other.start)}": _moving(row, other.name)
            for other in self._alike(run, BatchList(run), row)
        }
        self._choose(run, row, f"move {name}", f"Choose the batch for {name}. The nearest come first.", choices)

    def _alike(self, run: Run, listed: BatchList, row: Row) -> list[Row]:
        ids = {batch.id for batch in batch_edits.batches_for(run.planned_project, row.orders[0])} - {row.batch.id}
        others = (other for other in listed.batches if other.name in ids)
        return sorted(others, key=lambda other: abs(other.position - row.position))

    def _choose(self, run: Run, row: Row, text: str, purpose: str, choices: dict[str, Change]) -> None:
        if choices:
            self._ask(text, ChoiceDialog(self._table, run, "Move Delivery", purpose, choices))
        else:
            order = row.orders[0]
            self._document.refuse(f"There is no other unlocked batch of {order.product} from {order.source}.")

    def _resize(self, run: Run, row: Row) -> None:
        batch, order = row.batch.id, row.orders[0]

        def resized(project: Project, volume: float) -> Project:
            return delivery_edits.resize_delivery(project, batch, order.id, volume)

        try:
            resized(run.planned_project, row.volume)
        except InputError as error:
            self._document.refuse(str(error))
            return
        purpose = f"Give the volume of {order.id} that {batch} takes to {order.destination}. With 0, it is dropped."
        self._ask(f"resize {order.id}", VolumeDialog(self._table, run, "Resize Delivery", purpose, row.volume, resized))

    def _make_firm(self, _: Run, row: Row, whole_batch: bool) -> None:
        rows = self._table.selection()
        if whole_batch:
            names = [piece.order for each in rows for piece in pieces_of(each.batch)]
        else:
            names = [each.orders[0].id for each in rows if len(each.orders) == 1]
        names = list(dict.fromkeys(names))
        self._document.change_plan(f"make {listing(names, 2)} firm", lambda p: delivery_edits.make_firm(p, names))

    def _reshape(self, shape: Shape, _: Run, row: Row) -> None:
        batch, name = row.batch.id, row.orders[0].id
        text = f"make {name} {shape}" if shape == "full-stream" else f"make {name} a {shape}"
        self._document.change_plan(text, lambda project: delivery_edits.shape_delivery(project, batch, name, shape))


def _moving(delivery: Row, into: str) -> Change:
    return lambda project: delivery_edits.move_delivery(project, delivery.batch.id, delivery.orders[0].id, into)
