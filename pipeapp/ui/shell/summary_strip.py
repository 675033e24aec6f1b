"""The plan's figures at a glance, what the last change did to them, and how a solve is going."""

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from pipeapp.core.model.display import count, number
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.score import Score
from pipeapp.core.solvers.job import Progress
from pipeapp.core.views.verdict import short_verdict, verdict
from pipeapp.ui.charts.score_curve import ScoreCurve
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.scheduler import Scheduler
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import OneLine, Tone, label, set_tone, tooltip

_FOR_WORDS = 220
_PHASES = {
    "first plan": "Finding a first plan…",
    "compiling": "Compiling the solver, on first use only…",
    "searching": "Searching for a better plan…",
    "proving": "Trying to prove the plan the best…",
}


class Figure(QWidget):
    """A value over its caption, with its change beside it."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.value, self.change, self.caption = label(bold=True), label(), label(tone="muted")
        font = self.value.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        self.value.setFont(font)
        top = QHBoxLayout()
        top.setSpacing(5)
        top.addWidget(self.value)
        top.addWidget(self.change, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.caption)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_figure(self, value: str, caption: str, tone: Tone = "", change: float = 0, better: int = -1) -> None:
        """`better` is the sign of a change for the better."""
        self.value.setText(value)
        self.caption.setText(caption)
        set_tone(self.value, tone)
        size = number(abs(change), 1 if abs(change) < 1000 else 0)
        self.change.setText("" if size == "0" else f"{'+' if change > 0 else '−'}{size}")
        self.change.setToolTip("Since the last change")
        set_tone(self.change, "good" if change * better > 0 else "bad")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()


class SummaryStrip(QFrame):
    def __init__(self, document: Document, scheduler: Scheduler) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._scheduler = document, scheduler
        self.on_time, self.violation, self.interfaces = Figure(), Figure(), Figure()
        self.forbidden, self.tanks, self.objective = Figure(), Figure(), Figure()
        self._figures = (self.on_time, self.violation, self.interfaces, self.forbidden, self.tanks, self.objective)
        self._wanted: list[Figure] = []
        self.heading, self.words = OneLine(), OneLine("muted")
        self.heading.setFont(label(bold=True).font())
        self.more = having(QPushButton("Details"), toolTip="What the solver found, in full")
        self.curve = ScoreCurve()
        self.bar = having(QProgressBar(), textVisible=False, maximum=1000, maximumHeight=6)
        self.stop, self.cancel = QPushButton("Stop and keep"), QPushButton("Cancel")
        self.stop.clicked.connect(scheduler.stop)
        self.cancel.clicked.connect(scheduler.cancel)
        words = QVBoxLayout()
        words.setSpacing(2)
        for part in (self.heading, self.words, self.bar):
            words.addWidget(part)
        row = QHBoxLayout(self)
        row.setContentsMargins(14, 4, 8, 4)
        row.setSpacing(8)
        for figure in self._figures:
            figure.setContentsMargins(0, 0, 16, 0)
            row.addWidget(figure)
        row.addLayout(words, 1)
        for widget in (self.curve, self.stop, self.cancel, self.more):
            row.addWidget(widget)
        # The strip gives way in a narrow window, and does not set the window's least width.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.on_time.sizeHint().height() + 12)
        document.changed.connect(self._refresh)
        scheduler.toggled.connect(self._start_or_end)
        scheduler.progressed.connect(self._show_progress)
        self._refresh()

    @Slot()
    def _start_or_end(self) -> None:
        if self._scheduler.running:
            self.curve.clear()
            self.bar.setValue(0)
            self._say(_PHASES["first plan"])
        self._refresh()

    @Slot(object)
    def _show_progress(self, progress: Progress) -> None:
        self._show_figures(progress.best, None)
        self.curve.add(progress.seconds, progress.best.score.objective, progress.best.score.forbidden_contacts)
        self.bar.setValue(min(round(1000 * progress.seconds / self._scheduler.time_limit), 1000))
        self._say(_PHASES[progress.phase])

    @Slot()
    def _refresh(self) -> None:
        document, running = self._document, self._scheduler.running
        outcome = None if running else document.outcome
        for part in (self.bar, self.stop, self.cancel, self.curve):
            part.setVisible(running)
        self.words.setVisible(not running)
        self.more.setVisible(outcome is not None)
        if running:
            return
        self._show_figures(document.run, document.score_before)
        if document.faults:
            self._say(f"{count(len(document.faults), 'fault')} to mend", str(document.faults[0]), "bad")
        elif document.problem and not document.problem.to_pump:
            self._say("Nothing to pump yet", "Check the line fill, then add or import orders and press Schedule.")
        elif document.run is None:
            to_pump = count(len(document.problem.to_pump), "order") if document.problem else ""
            self._say("No plan yet", f"{to_pump} to pump. {document.why_no_run()}")
        elif outcome is not None:
            heading = short_verdict(outcome)
            tone: Tone = (
                "bad" if outcome.run.score.forbidden_contacts else "good" if outcome.status == "optimal" else ""
            )
            self._say(heading[:1].upper() + heading[1:], " ".join(verdict(outcome)), tone)
        else:
            run = document.run
            span = f"Runs until {run.display.at(run.timeline.end)}."
            self._say("The plan as it stands", f"{span} Schedule looks for a better one.")

    def _say(self, heading: str, words: str = "", tone: Tone = "") -> None:
        self.heading.say(heading)
        self.words.say(words)
        set_tone(self.heading, tone)

    def _show_figures(self, run: Run | None, before: Score | None) -> None:
        if run is None:
            self._wanted = []
            self._fit()
            return
        score, show = run.score, run.display
        before = before or score
        orders, made, forbidden = len(score.deliveries), len(score.contacts), score.forbidden_contacts
        tone: Tone = "good" if score.on_time == orders else ""
        self.on_time.show_figure(f"{score.on_time:,} of {orders:,}", "on time", tone, score.on_time - before.on_time, 1)
        change = score.total_violation - before.total_violation
        self.violation.show_figure(show.duration(score.total_violation), "outside windows", "", change)
        self.interfaces.show_figure(f"{made:,}", "interface" + "s" * (made != 1), "", made - len(before.contacts))
        change = forbidden - before.forbidden_contacts
        self.forbidden.show_figure(f"{forbidden:,}", "forbidden", "bad" if forbidden else "good", change)
        self.objective.show_figure(
            number(score.objective, 0 if score.objective > 999 else 2),
            "objective",
            "",
            score.objective - before.objective,
        )
        ran_out = [level.orders_ran_out(problem) for level in run.score.tank_levels for problem in level.problems()]
        real, more = ran_out.count(False), ran_out.count(True)
        caption = "tank problem" + "s" * (real != 1) + (f", {more} out of orders" if more else "")
        self.tanks.show_figure(f"{real:,}", caption, "bad" if real else "good")
        self.tanks.setToolTip(
            tooltip("A tank that is out of orders runs dry only because no more is ordered for it.") if more else ""
        )
        shown = {
            self.forbidden: forbidden or before.forbidden_contacts,
            self.tanks: run.project.tanks,
            self.objective: score.objective != score.total_violation,
        }
        self._wanted = [figure for figure in self._figures if shown.get(figure, True)]
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """In a narrow window the least telling figures give way, so that none is cut."""
        buttons = (self.curve, self.stop, self.cancel, self.more)
        room = self.width() - _FOR_WORDS - sum(part.sizeHint().width() + 8 for part in buttons if not part.isHidden())
        for figure in (self.forbidden, self.on_time, self.violation, self.objective, self.tanks, self.interfaces):
            room -= figure.sizeHint().width() + 8 if figure in self._wanted else 0
            figure.setVisible(figure in self._wanted and room >= 0)
