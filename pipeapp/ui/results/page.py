"""What the tables of the Report tab share: the filter, the selection and a line of totals."""

from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import Qt, Slot

from pipeapp.core.scoring.run import Run
from pipeapp.core.simulation.timeline import Parcel
from pipeapp.core.views.filtering import Matches
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label

Row = TypeVar("Row")


class Page(View):
    """A table that hides what the filter hides, and selects the row of the selected order or batch.

    Attributes:
        table: The table.
        footer: The totals.
        why: A sentence on the selected row, for the pages that have one.
    """

    title = ""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self.time_cursor = cursor
        # The selection can change before this page has heard that the run has.
        self._filled_from: Run | None = None
        self._filter_words = ""
        self.table = ResultTable(self.title)
        self.table.chosen.connect(self._choose)
        self.footer, self.why = label(wrap=True), label(tone="muted", wrap=True)
        self.body.addWidget(self.table, 1)
        for text in (self.footer, self.why):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self.body.addWidget(text)
        self.setFocusProxy(self.table)
        document.finder.filtered.connect(self.invalidate)
        cursor.selected.connect(self._follow_cursor)

    def fill(self, run: Run) -> None:
        """Shows a run, by calling `show_rows` and `show_totals`."""
        raise NotImplementedError

    def passes(self, run: Run, row: Any, matches: Matches) -> bool:
        """Tells whether a row passes a filter that is active."""
        raise NotImplementedError

    def names_in(self, run: Run, row: Any) -> Collection[str | None]:
        """Gives the ids of the orders and batches that a row is about."""
        raise NotImplementedError

    def choose(self, run: Run, row: Any) -> None:
        """Takes the other views to a row that the user has chosen."""
        raise NotImplementedError

    def explain(self, run: Run, row: Any | None) -> str:
        """Gives a sentence on the selected row, or on having none."""
        return ""

    def refresh(self) -> None:
        """Shows the document's run, or says why there is none."""
        run = self._filled_from = self.document.run
        self.show_hint("" if run else self.document.why_no_run())
        if run:
            self.fill(run)
            self._follow_cursor()

    def show_rows(self, run: Run, columns: Sequence[Column[Row]], rows: Sequence[Row]) -> list[Row]:
        """Shows the rows that pass the filter, and gives them."""
        matches = self.document.finder.matches
        kept = [row for row in rows if not matches.active or self.passes(run, row, matches)]
        self._filter_words = f"The filter shows {len(kept):,} of {len(rows):,}. " if len(kept) < len(rows) else ""
        self.table.show_rows(columns, kept)
        return kept

    def show_totals(self, text: str) -> None:
        """Sets the line under the table. It also says how much the filter hides."""
        self.footer.setText(self._filter_words + text)

    def select_parcel(self, parcel: Parcel) -> None:
        """Selects a parcel's batch or its order in every view."""
        if parcel.batch is not None:
            self.time_cursor.select_batch(parcel.batch)
        else:
            self.time_cursor.select(parcel.order)

    @Slot(object)
    def _choose(self, row: Any) -> None:
        if (run := self._filled_from) is not None:
            self.choose(run, row)
            self._show_why(run)

    @Slot()
    def _follow_cursor(self) -> None:
        run, name = self.document.run, self.time_cursor.order or self.time_cursor.batch
        if run is not None and run is self._filled_from:
            self.table.select_first(lambda row: name is not None and name in self.names_in(run, row))
            self._show_why(run)

    def _show_why(self, run: Run) -> None:
        selected = [self.table.results.rows[index] for index in self.table.selected_rows()]
        self.why.setText(self.explain(run, selected[0] if selected else None))
        self.why.setVisible(bool(self.why.text()))
