"""The plan against a baseline: totals side by side, and each delivery as new, moved, unchanged or gone."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QHeaderView, QSizePolicy, QToolButton
from typing_extensions import override

from pipeapp.core.model.faults import InputError
from pipeapp.core.model.plans import pieces_of
from pipeapp.core.model.project import Project
from pipeapp.core.planning.comparison import Change, Total, compare, rank
from pipeapp.core.scoring.evaluation import evaluate
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.windows import Delivery
from pipeapp.core.views.descriptions import order_summary, verdict_on
from pipeapp.core.views.filtering import Matches
from pipeapp.files.project_reader import load_project
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import VERDICT_TONES, Tone, label, tooltip

_MEANINGS = {
    "delivered": "That is before the later of the two plans starts.",
    "gone": "It was still to be delivered, and is not in this plan.",
}
_ALWAYS_SHOWN = 2
# A text needs about this share of its width when it is wrapped on two lines.
_WRAPPED_SHARE = 0.6
_GAPS = 26
_NO_BASELINE = (
    "Keep this plan as the baseline before you change it, or load yesterday's file. "
    "Every difference will show here. The baseline is saved with the project."
)
_BROKEN_BASELINE = "The baseline in this project has no plan that can be run, so keep or load another."
_TOTALS: list[Column[Total]] = [
    Column("Total", lambda total: total.name),
    Column("Baseline", lambda total: total.before, right=True),
    Column("Now", lambda total: total.after, right=True),
    Column("Change", lambda total: total.difference, right=True, tone=lambda total: VERDICT_TONES[total.verdict]),
]


class CompareView(View):
    """The Compare tab. The baseline is part of the project, and is saved with it."""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self._loaded: tuple[Project, str] | None = None
        bar = QHBoxLayout()
        self.keep_button = _button(bar, "Keep as Baseline", "Compare later changes with the plan as it is", self.keep)
        self.load_button = _button(bar, "Load…", "Compare with the plan in another project file", self.load)
        self.drop_button = _button(bar, "Drop", "Stop comparing", self.drop)
        self.summary = label(wrap=True)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        bar.addWidget(self.summary, 1)

        self._total_widths: list[int] = []
        self.totals = ResultTable("Totals of the baseline and the plan", sortable=False)
        self.totals.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.totals.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.changes = ResultTable("Deliveries against the baseline")
        self.changes.chosen.connect(self._choose)
        tables = QHBoxLayout()
        self._divider = QFrame()
        self._divider.setObjectName("card")
        self._divider.setFixedWidth(1)
        tables.setSpacing(6)
        tables.addWidget(self.totals)
        tables.addWidget(self._divider)
        tables.addWidget(self.changes, 1)
        # The buttons must stay in reach, so this label replaces the hint that would cover them.
        self.empty = label(tone="muted", wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty.setMargin(24)
        tables.addWidget(self.empty, 1)
        self.basis = label(tone="muted", wrap=True)
        self.body.addLayout(bar)
        self.body.addLayout(tables, 1)
        self.body.addWidget(self.basis)
        cursor.selected.connect(self._follow)
        document.finder.filtered.connect(self.invalidate)

    @Slot()
    def keep(self) -> None:
        """Makes the current plan the baseline."""
        if self.document.run is None:
            messages.tell(self.window(), "There is no plan to keep as the baseline.", self.document.why_no_run())
            return
        self.document.set_baseline(self.document.run)
        self.document.announced.emit("This plan is now the baseline.")

    @Slot()
    def load(self) -> None:
        """Asks for a project file, and makes its plan the baseline."""
        path = messages.choose_to_open(self.window(), "Load a Baseline", "Projects (*.pipe);;All files (*)")
        if path is None:
            return
        try:
            run = evaluate(load_project(path))
        except InputError as error:
            messages.show_faults(self.window(), f"{path.name} cannot be the baseline.", error.faults)
            return
        self._loaded = (replace(run.planned_project, baseline=None), path.name)
        self.document.set_baseline(run)
        self.document.announced.emit(f"The plan in {path.name} is now the baseline.")

    @Slot()
    def drop(self) -> None:
        """Takes the baseline out of the project."""
        self._loaded = None
        self.document.set_baseline(None)

    def refresh(self) -> None:
        """Compares the plan on show with the baseline."""
        baseline, run = self.document.baseline, self.document.run
        self.keep_button.setEnabled(run is not None)
        self.drop_button.setEnabled(self.document.project.baseline is not None)
        comparing = baseline is not None and run is not None
        for widget in (self.totals, self._divider, self.changes, self.basis):
            widget.setVisible(comparing)
        self.empty.setVisible(not comparing)
        if baseline is None or run is None:
            self.empty.setText(self._why_no_baseline() if run else self.document.why_no_run())
            self.summary.clear()
            return
        comparison = compare(baseline, run)
        origin = self._loaded[1] if self._loaded and self._loaded[0] == baseline.project else "the saved baseline"
        changes = self._filtered(comparison.changes, baseline)
        said = [f"Compared with {origin}.", comparison.basis]
        if len(changes) < len(comparison.changes):
            said.append(
                f"The filter shows {len(changes):,} of {len(comparison.changes):,} orders. The totals count all."
            )
        self.basis.setText(" ".join(filter(None, said)))
        self.summary.setText(comparison.summary())
        self.summary.setToolTip(tooltip(comparison.summary()))
        self.totals.show_rows(_TOTALS, comparison.totals)
        self._fit_totals(comparison.totals)
        self.changes.show_rows(self._columns(run), changes)
        self._fit_changes()
        self._follow()

    def _why_no_baseline(self) -> str:
        if self.document.project.baseline is None:
            return _NO_BASELINE
        return " ".join([_BROKEN_BASELINE, *map(str, self.document.baseline_faults[:1])])

    def _filtered(self, changes: tuple[Change, ...], baseline: Run) -> list[Change]:
        """Applies the shared filter. An order that only the baseline has is judged as it was there."""
        now = self.document.finder.matches
        was = Matches(now.filter, baseline.project, baseline)
        return [change for change in changes if (now if change.after else was).order(change.order.id)]

    def _fit_totals(self, totals: tuple[Total, ...]) -> None:
        """Makes the totals as narrow as their text allows, which leaves the deliveries the rest."""
        measure = self.totals.fontMetrics().horizontalAdvance
        self._total_widths = [max(map(measure, [each.title, *map(each.text, totals)])) + 14 for each in _TOTALS]
        for index, width in enumerate(self._total_widths):
            self.totals.setColumnWidth(index, width)

    def _room_beside_totals(self, needed: float) -> int:
        """Gives the width that is left for the orders. The totals give up their last column if that is too little."""
        widths, bar = self._total_widths, self.totals.verticalScrollBar().sizeHint().width()
        free = self.width() - 2 * bar - _GAPS
        is_tight = free - sum(widths) < needed
        self.totals.setColumnHidden(len(_TOTALS) - 1, is_tight)
        taken = sum(widths[:-1] if is_tight else widths)
        self.totals.setFixedWidth(taken + bar)
        return free - taken

    def _fit_changes(self) -> None:
        """In a narrow view, hides the last columns and wraps the change. The tooltips say the same."""
        table = self.changes
        for column in range(table.results.columnCount()):
            table.showColumn(column)
        table.horizontalHeader().setStretchLastSection(False)
        table.fit_columns()
        widths = [table.columnWidth(column) for column in range(table.results.columnCount())]
        room = self._room_beside_totals(widths[0] + widths[1] * _WRAPPED_SHARE if len(widths) > 1 else 0)
        wraps = len(widths) >= _ALWAYS_SHOWN and sum(widths[:_ALWAYS_SHOWN]) > room
        table.setWordWrap(wraps)
        table.verticalHeader().setDefaultSectionSize(
            self.totals.verticalHeader().defaultSectionSize() + (table.fontMetrics().lineSpacing() if wraps else 0)
        )
        for column, right in enumerate(accumulate(widths)):
            table.setColumnHidden(column, column >= _ALWAYS_SHOWN and right > room)
        if wraps:
            table.setColumnWidth(_ALWAYS_SHOWN - 1, max(room - widths[0], widths[0]))
        table.horizontalHeader().setStretchLastSection(True)

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_changes()

    def _columns(self, run: Run) -> list[Column[Change]]:
        show = run.display

        def finish(delivery: Delivery | None) -> str:
            return show.time(delivery.finish) if delivery else ""

        def when(delivery: Delivery | None) -> float:
            return delivery.finish if delivery else float("inf")

        def story(change: Change) -> str:
            sides = [("Baseline", change.before), ("Now", change.after)]
            spans = [f"{side}: {show.window(d.start, d.finish)}, {verdict_on(d, show)}." for side, d in sides if d]
            return " ".join(
                [*(f"Its {edit}." for edit in change.edits), *spans, _MEANINGS.get(change.kind, "")]
            ).strip()

        return [
            Column(
                "Order",
                lambda c: c.order.id,
                swatch=lambda c: self.document.colour(c.order.product),
                tip=lambda c: f"{c.order.product}, {order_summary(c.order, show)}",
            ),
            Column("Change", lambda c: c.text(show), rank, tone=_tone, tip=story),
            Column("Finish now", lambda c: finish(c.after), lambda c: when(c.after), tip=story),
            Column("Finish before", lambda c: finish(c.before), lambda c: when(c.before), tip=story),
            Column("Window now", lambda c: verdict_on(c.after, show) if c.after else "", lambda c: _missed(c.after)),
            Column("Depot", lambda c: c.order.destination),
        ]

    @Slot(object)
    def _choose(self, change: Change) -> None:
        if change.after is None:
            self._cursor.select(None)
        else:
            self._cursor.go_to_delivery(change.order.id)

    @Slot()
    def _follow(self) -> None:
        order, run = self._cursor.order, self.document.run
        for batch in run.batches if run and self._cursor.batch else ():
            if batch.id == self._cursor.batch:
                order = pieces_of(batch)[0].order
        rows = [self.changes.results.rows[row] for row in self.changes.selected_rows()]
        # An order that is not in this plan cannot be the shared selection, but its row can stay selected.
        if order is not None or any(change.after for change in rows):
            self.changes.select_first(lambda change: change.order.id == order)


def _button(bar: QHBoxLayout, text: str, tip: str, action: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setObjectName("outlined")
    button.setToolTip(tip)
    button.clicked.connect(action)
    bar.addWidget(button)
    return button


def _missed(delivery: Delivery | None) -> float:
    return delivery.early + delivery.late if delivery else 0


def _tone(change: Change) -> Tone:
    if change.kind in ("unchanged", "delivered"):
        return "muted"
    if change.kind == "gone":
        return "caution"
    worse = round(_missed(change.after) - _missed(change.before), 3)
    return "bad" if worse > 0 else "good" if worse < 0 else ""
