"""The batch list: the plan in pumping order, to change by hand. A textbook project calls it Sequence."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Slot
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QMenu, QToolButton

from pipeapp.core.model.display import count, number, rounded
from pipeapp.core.model.faults import listing
from pipeapp.core.planning.batch_edits import lock_batches, move_batches
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.batch_list import BatchList, Row
from pipeapp.core.views.descriptions import verdict_on
from pipeapp.core.views.filtering import Matches
from pipeapp.ui.editors.batch_commands import BatchCommands
from pipeapp.ui.editors.batch_table import BatchTable
from pipeapp.ui.editors.fields import is_textbook, with_unit
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.button_row import ButtonRow
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.tables import Column
from pipeapp.ui.widgets.text import VERDICT_TONES, Tone, label, set_tone

_MOST_SENTENCES = 6
_Key = tuple[str, str | None]


class SequenceEditor(View):
    """A row for each batch, and under an open batch a row for each of its deliveries."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self.all_fields = False
        self._cursor = cursor
        self._list: BatchList | None = None
        self._effect: tuple[str, Tone] | None = None
        self.table = BatchTable()
        self.table.batches_dropped.connect(self._move_to)
        self.table.delivery_dropped.connect(self._move_delivery)
        self.table.toggled.connect(self._toggle)
        self.table.chosen.connect(self._tell_cursor)
        self.buttons = ButtonRow(self.table)
        self.buttons.add("Earlier", lambda: self._move_by(-1), "Alt+Up", "Pump the selected batches earlier")
        self.buttons.add("Later", lambda: self._move_by(1), "Alt+Down", "Pump the selected batches later")
        self.buttons.add("Lock to here", self._lock, "Ctrl+L", "Schedule will change only the batches after this one")
        self._unlock = self.buttons.add("Unlock", lambda: self._set_locked(0), "Ctrl+Shift+L")
        self.commands = BatchCommands(document, self.table)
        self._menus = {menu: self._add_menu(menu) for menu in (self.commands.batch_menu, self.commands.delivery_menu)}
        self.note = label(tone="muted", wrap=True)
        self.body.addWidget(self.buttons)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.note)
        self.setFocusProxy(self.table)
        cursor.selected.connect(self._follow_cursor)
        document.finder.filtered.connect(self.invalidate)
        document.changed.connect(self._forget_effect)
        document.plan_changed.connect(self._show_effect)
        document.opened.connect(self._close_all)

    def refresh(self) -> None:
        """Shows the run's batches, and keeps the selection."""
        run = self.document.run
        self.show_hint("" if run and run.pumping else "Nothing is left to pump." if run else self.document.why_no_run())
        self._list = BatchList(run) if run else None
        if run is None:
            return
        project = run.project
        self.table.locked, self.table.can_open = run.plan.locked, bool(run.plan.batches)
        self._unlock.setEnabled(bool(run.plan.locked))
        uses_batches = run.plan.batches or project.allow_stripping or project.allow_new_orders
        is_plain = is_textbook(project) and not uses_batches
        for menu, button in self._menus.items():
            button.setVisible(self.all_fields or not is_plain)
            menu.menuAction().setVisible(self.all_fields or not is_plain)
        self._fill([row.key for row in self.table.selection()])
        self._follow_cursor()

    def _add_menu(self, menu: QMenu) -> QToolButton:
        button = having(QToolButton(), objectName="outlined", text=menu.title())
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(menu)
        self.buttons.add_widget(button)
        self.table.addAction(menu.menuAction())
        return button

    def _fill(self, selected: Collection[_Key]) -> None:
        run, listed, table = self.document.run, self._list, self.table
        if run is None or listed is None:
            return
        # A slow batch is a problem here, though none of its orders is. So the rows judge that part of the filter.
        wanted = self.document.finder.filter
        matches = Matches(replace(wanted, problems_only=False), run.project)

        def passes(row: Row) -> bool:
            return matches.any_order(o.id for o in row.orders) and (row.has_problem or not wanted.problems_only)

        rows = []
        for row in filter(passes, listed.batches):
            rows.append(row)
            if table.can_open and row.name in table.opened:
                rows += filter(passes, listed.deliveries_of(row))
        table.show_rows(self._columns(run, listed), rows)
        self._select(selected)
        self._show_note()

    def _select(self, keys: Collection[_Key]) -> None:
        model, chosen = self.table.model(), QItemSelection()
        found = [index for index, row in enumerate(self.table.rows) if row.key in keys]
        for index in found:
            chosen.select(model.index(index, 0), model.index(index, model.columnCount() - 1))
        if found:
            flags = QItemSelectionModel.SelectionFlag
            self.table.selectionModel().setCurrentIndex(model.index(found[0], 0), flags.NoUpdate)
            self.table.selectionModel().select(chosen, flags.ClearAndSelect)

    def _columns(self, run: Run, listed: BatchList) -> list[Column[Row]]:
        show, has_parts = run.display, bool(run.plan.batches)

        def position(row: Row) -> str:
            if not row.is_batch:
                return ""
            return f"{row.position + 1} locked" if row.position < run.plan.locked else str(row.position + 1)

        def colour(row: Row) -> QColor | None:
            return self.document.colour(row.orders[0].product) if row.is_batch else None

        def depots(row: Row) -> str:
            names = listed.depots(row)
            return names[0] if len(names) == 1 else count(len(names), "depot")

        def volume(row: Row) -> str:
            return number(rounded(row.volume))

        def span(row: Row) -> str:
            return f"{'Pumped' if row.is_batch else 'Delivered'} from {show.window(row.start, row.end)}"

        def problems(row: Row) -> str:
            missed = [f"{d.order} is {verdict_on(d, show)}." for d in row.deliveries if d.early or d.late]
            said = [*(mark.sentence() for mark in row.marks[:_MOST_SENTENCES]), *missed[:_MOST_SENTENCES]]
            return " ".join(said) or listed.status(row)

        has_marks = has_parts or any(row.marks for row in listed.batches)
        columns: list[Column[Row]] = [
            Column("No.", position),
            Column("Batch" if has_parts else "Order", lambda row: row.name),
            Column("Product", lambda row: listed.form(row) or row.orders[0].product, swatch=colour),
            Column("To", depots, tip=lambda row: listing(listed.depots(row), 12)),
            Column("Status" if has_marks else "Delivery", listed.status, tone=_tone, tip=problems),
            Column(with_unit("Pump", show.volume_unit), volume, right=True, tip=lambda row: show.volume(row.volume)),
            Column("Starts" if has_parts else "Pumped from", lambda row: show.time(row.start), tip=span),
        ]
        if len({row.orders[0].source for row in listed.batches}) > 1:
            columns.append(Column("Source", lambda row: row.orders[0].source if row.is_batch else ""))
        return columns

    def _show_note(self) -> None:
        text, tone = self._effect or (self._help(), "muted")
        self.note.setText(text)
        set_tone(self.note, tone)

    def _help(self) -> str:
        text = "Drag an order, or press Alt+Up or Alt+Down. It is scored at once."
        if self.table.can_open:
            text = "Drag a batch to move it, or open it and drag a delivery to another batch. It is scored at once."
        if self._list is None:
            return text
        if self.document.finder.matches.active:
            shown = len([row for row in self.table.rows if row.is_batch])
            text = f"The filter shows {shown:,} of {count(len(self._list.batches), 'batch', 'batches')}."
        if breaches := self._list.line_fill_breaches:
            text += f" The line fill has {count(breaches, 'breach', 'breaches')}: see the report."
        return text

    @Slot(str, str)
    def _show_effect(self, text: str, verdict: str) -> None:
        self._effect = text, VERDICT_TONES[verdict]
        self._show_note()

    @Slot()
    def _forget_effect(self) -> None:
        self._effect = None
        self._show_note()

    @Slot()
    def _close_all(self) -> None:
        self.table.opened.clear()
        self.table.clearSelection()
        self.invalidate()

    @Slot(object)
    def _toggle(self, row: Row) -> None:
        self.table.opened ^= {row.batch.id}
        self._fill([(row.batch.id, None)])

    def _move_by(self, direction: int) -> None:
        if rows := self.table.selection():
            self._move_to(rows[0].position - 1 if direction < 0 else rows[-1].position + 2)

    @Slot(int)
    def _move_to(self, before: int) -> None:
        if ids := list(dict.fromkeys(row.batch.id for row in self.table.selection())):
            self.document.change_plan(f"move {listing(ids, 3)}", lambda project: move_batches(project, ids, before))

    @Slot(object)
    def _move_delivery(self, target: Row) -> None:
        if deliveries := [row for row in self.table.selection() if not row.is_batch]:
            self.commands.move_deliveries(deliveries, target.batch.id)

    def _lock(self) -> None:
        if rows := self.table.selection():
            self._set_locked(rows[-1].position + 1)
        else:
            self.document.refuse("Select the last batch to lock first.")

    def _set_locked(self, number_locked: int) -> None:
        text = f"lock {count(number_locked, 'batch', 'batches')}" if number_locked else "unlock the plan"
        self.document.change_plan(text, lambda project: lock_batches(project, number_locked))

    @Slot(object)
    def _tell_cursor(self, row: Row) -> None:
        if row.is_batch and self.table.can_open:
            self._cursor.select_batch(row.name)
        else:
            self._cursor.select(row.name)

    @Slot()
    def _follow_cursor(self) -> None:
        """Selects the cursor's batch, or opens the first batch that holds its order."""
        order, batch = self._cursor.order, self._cursor.batch
        if self.stale or self._list is None or (order is None and batch is None):
            return
        if batch is not None:
            self.table.select_first(lambda row: row.key == (batch, None))
            return

        def holds_it(row: Row) -> bool:
            return any(each.id == order for each in row.orders)

        holding = [row.name for row in self._list.batches if holds_it(row)]
        if self.table.can_open and holding and self.table.opened.isdisjoint(holding):
            self.table.opened.add(holding[0])
            self._fill([])
        self.table.select_first(lambda row: holds_it(row) and row.is_batch != self.table.can_open)


def _tone(row: Row) -> Tone:
    if row.is_serious:
        return "bad"
    return "caution" if row.has_problem else "muted"
