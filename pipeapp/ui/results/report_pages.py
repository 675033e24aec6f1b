"""The pages of the Report tab. Choosing a row takes playback to its moment."""

from typing import Any

from PySide6.QtCore import Qt, Slot

from pipeapp.core.model.display import count, number
from pipeapp.core.model.volumes import from_ticks
from pipeapp.core.scoring.interfaces import Interface
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.tanks import TankProblem
from pipeapp.core.simulation.timeline import Pause
from pipeapp.core.views.explanation import why_missed
from pipeapp.core.views.narration import Term, objective_terms, pause_reason, with_product
from pipeapp.core.views.verdict import verdict
from pipeapp.ui.editors.fields import with_unit
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.view import View
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import Tone, label


class Page(View):
    """A table over a line of totals."""

    title = ""

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self.time_cursor = cursor
        # The selection can change before this page has heard that the run has.
        self.filled_from: Run | None = None
        self.table = ResultTable(self.title)
        self.table.chosen.connect(self.choose)
        self.footer = label(wrap=True)
        self.footer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self.body.addWidget(self.footer)

    def fill(self, run: Run) -> None:
        raise NotImplementedError

    def choose(self, row: Any) -> None:
        self.time_cursor.move_to(row.start)

    def refresh(self) -> None:
        self.show_hint("" if self.document.run else self.document.why_no_run())
        self.filled_from = self.document.run
        if self.document.run:
            self.fill(self.document.run)


class ViolationsPage(Page):
    title = "Windows"

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, cursor)
        self.why = label(tone="muted", wrap=True)
        self.body.addWidget(self.why)
        cursor.selected.connect(self._follow_cursor)

    def fill(self, run: Run) -> None:
        show, problem, orders, made = run.display, run.problem, run.project.orders, run.score.deliveries

        def tone(i: int) -> Tone:
            return "bad" if made[i].late else "caution" if made[i].early else "muted"

        def hours(title: str, key: str) -> Column[int]:
            def value(i: int) -> float:
                return float(getattr(made[i], key))

            heading = title
            return Column(heading, lambda i: show.hours(value(i)) if value(i) else "", value, True, tone=tone)

        columns: list[Column[int]] = [
            Column("Order", lambda i: orders[i].id, swatch=lambda i: self.document.colour(orders[i].product)),
            Column("Depot", lambda i: orders[i].destination),
            Column("Case", lambda i: made[i].case, tone=tone, tip=lambda i: why_missed(run, orders[i].id)),
            hours("Early", "early"),
            hours("Late", "late"),
            Column("Start", lambda i: show.time(made[i].start), lambda i: made[i].start),
            Column("Finish", lambda i: show.time(made[i].finish), lambda i: made[i].finish),
            Column("Window", lambda i: show.window(*problem.window(i)), lambda i: problem.earliest[i]),
            Column("Product", lambda i: orders[i].product),
        ]
        self.table.show_rows(columns, sorted(range(len(orders)), key=lambda i: made[i].start))
        early, late = (show.duration(sum(getattr(each, key) for each in made)) for key in ("early", "late"))
        total = show.duration(run.score.total_violation)
        self.footer.setText(f"Total: {early} early and {late} late, {total} outside windows.")
        self._follow_cursor()

    def choose(self, row: int) -> None:
        self.time_cursor.go_to_delivery(self.document.project.orders[row].id)

    @Slot()
    def _follow_cursor(self) -> None:
        run, order = self.document.run, self.time_cursor.order
        if run is None or run is not self.filled_from:
            return
        self.table.select_first(lambda row: run.project.orders[row].id == order)
        why = why_missed(run, order) if order in run.problem.index and order is not None else ""
        self.why.setText(f"{order}: {why}" if why else "Select an order that misses its window to see why.")
        self.why.setVisible(bool(run.score.total_violation))


class InterfacesPage(Page):
    title = "Interfaces"

    def fill(self, run: Run) -> None:
        show, colour, rules = run.display, self.document.colour, run.project.interfaces
        columns: list[Column[Interface]] = [
            Column(
                "Ahead",
                lambda i: i.ahead.label,
                swatch=lambda i: colour(i.ahead.product),
                tip=lambda i: with_product(i.ahead),
            ),
            Column(
                "Behind",
                lambda i: i.behind.label,
                swatch=lambda i: colour(i.behind.product),
                tip=lambda i: with_product(i.behind),
            ),
            *[Column[Interface]("Rule", lambda i: "forbidden" * i.rule.forbidden, tone=lambda i: "bad")]
            * bool(run.score.forbidden_contacts),
            Column("Forms at", lambda i: i.formed_at),
            Column("When", lambda i: show.time(i.formed), lambda i: i.formed),
            Column("Arrives at", lambda i: i.arrives_at),
            Column("When", lambda i: show.time(i.arrives), lambda i: i.arrives),
        ]
        if any(rule.transmix for rule in rules):
            title = with_unit("Transmix", show.volume_unit)
            columns.append(Column(title, lambda i: number(i.rule.transmix), lambda i: i.rule.transmix, True))
        if any(rule.cost for rule in rules):
            columns.append(Column("Cost", lambda i: number(i.rule.cost), lambda i: i.rule.cost, True))
        columns.append(Column("Products", lambda i: f"{i.ahead.product}, then {i.behind.product}"))
        self.table.show_rows(columns, sorted(run.interfaces, key=lambda interface: not interface.rule.forbidden))
        score = run.score
        parts = [count(len(score.contacts), "interface"), f"{score.forbidden_contacts or 'none'} forbidden"]
        parts += [f"{show.volume(score.transmix)} of transmix"] * bool(score.transmix)
        self.footer.setText(f"Total: {', '.join(parts)}.")

    def choose(self, row: Interface) -> None:
        self.time_cursor.select(row.behind.order if row.behind.planned else row.ahead.order)
        self.time_cursor.move_to(row.formed)


class PausesPage(Page):
    title = "Pauses"

    def fill(self, run: Run) -> None:
        show, pauses = run.display, run.timeline.pauses
        columns: list[Column[Pause]] = [
            Column("From", lambda p: show.time(p.start), lambda p: p.start),
            Column("Until", lambda p: show.time(p.end), lambda p: p.end),
            Column("Length", lambda p: show.duration(p.end - p.start), lambda p: p.end - p.start, True),
            Column("After", lambda p: show.volume(from_ticks(p.pumped)), lambda p: p.pumped, True),
            Column("Reason", pause_reason),
        ]
        self.table.show_rows(columns, pauses)
        standing = show.duration(sum(pause.end - pause.start for pause in pauses))
        self.footer.setText(f"The whole line stands for {standing}, of {show.duration(run.timeline.end)}.")
        self.show_hint("" if pauses else "The line never pauses in this plan.")


class TankProblemsPage(Page):
    title = "Tank problems"

    def fill(self, run: Run) -> None:
        show, levels = run.display, run.score.tank_levels
        ran_out = {problem: level.orders_ran_out(problem) for level in levels for problem in level.problems()}
        columns: list[Column[TankProblem]] = [
            Column("Depot", lambda p: p.station),
            Column("Product", lambda p: p.product, swatch=lambda p: self.document.colour(p.product)),
            Column("From", lambda p: show.time(p.start), lambda p: p.start),
            Column("Until", lambda p: show.time(p.end), lambda p: p.end),
            Column(
                "Problem",
                lambda p: "dry, only because its orders have run out" if ran_out[p] else p.kind,
                tone=lambda p: "muted" if ran_out[p] else "bad",
            ),
        ]
        self.table.show_rows(columns, sorted(ran_out, key=lambda problem: problem.start))
        self.footer.setText("Dry means below the tank's minimum.")
        self.show_hint("" if ran_out else "No tank overflows or falls below its minimum in this plan.")


class ObjectivePage(Page):
    title = "Objective"

    def fill(self, run: Run) -> None:
        total = Term("Objective", "", run.score.objective)
        columns: list[Column[Term]] = [
            Column("Term", lambda term: term.name),
            Column("Cost", lambda term: number(term.cost, 2), lambda term: term.cost, True),
            Column("From", lambda term: term.working),
        ]
        self.table.show_rows(columns, [*objective_terms(run), total])
        ranking = "Plans rank by forbidden contacts first, then by the objective."
        stops = f"This one has {count(run.score.stops, 'stop')}: times when a segment stands while others go on."
        outcome = self.document.outcome
        self.footer.setText(" ".join(verdict(outcome) if outcome else [ranking, stops]))

    def choose(self, row: Term) -> None:
        """A term has no moment."""
