"""Whether the plan can be run, its figures at a glance, what the last change did to them, and how a solve is going."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QVBoxLayout

from pipeapp.core.model.display import count, number
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.score import Score
from pipeapp.core.solvers.job import Progress
from pipeapp.core.views.narration import tank_problem_count
from pipeapp.core.views.readiness import has_serious_tank_problem, has_windows, readiness
from pipeapp.core.views.verdict import short_verdict
from pipeapp.ui.charts.score_curve import ScoreCurve
from pipeapp.ui.results.panel import ResultsPanel
from pipeapp.ui.shell.figure import Figure, FittingLine
from pipeapp.ui.state.document import Document
from pipeapp.ui.state.scheduler import Scheduler
from pipeapp.ui.widgets.properties import having
from pipeapp.ui.widgets.text import Tone, label, set_tone, tooltip

# The width that the words keep before any figure is shown, in average characters and as a share of the strip.
_WORDS_CHARACTERS, _WORDS_SHARE = 52, 0.36
_MOST_NOTE_LINES = 2
_PHASES = {
    "first plan": "Finding a first plan…",
    "compiling": "Preparing the solver, on first use only…",
    "searching": "Searching for a better plan…",
    "proving": "Trying to prove that the plan is the best…",
}


class SummaryStrip(QFrame):
    """The strip at the top of the window. Nothing in it is green while the plan has a breach or a tank problem.

    Attributes:
        heading: Whether the plan can be run, or what the solver is doing.
        words: The reasons.
        notes: What the solver has to say, such as why demand cannot be met. It takes room only when there is some.
    """

    def __init__(self, document: Document, scheduler: Scheduler) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._scheduler = document, scheduler
        self.on_time, self.violation, self.interfaces, self.forbidden = Figure(), Figure(), Figure(), Figure()
        self.breaches, self.tanks, self.slow, self.objective = Figure(), Figure(), Figure(), Figure()
        self._wanted: list[Figure] = []
        self._notes: Sequence[str] = ()
        self.heading, self.words, self.notes = FittingLine(), FittingLine("muted"), label(wrap=True)
        self.heading.setFont(label(bold=True).font())
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.more = having(QPushButton("Details"), toolTip="The plan's cost, and what the solver found")
        self.curve = ScoreCurve()
        self.bar = having(QProgressBar(), textVisible=False, maximum=1000, maximumHeight=6)
        self.stop, self.cancel = QPushButton("Stop and keep"), QPushButton("Cancel")
        self.stop.clicked.connect(scheduler.stop)
        self.cancel.clicked.connect(scheduler.cancel)
        self._lay_out()
        document.changed.connect(self._refresh)
        scheduler.toggled.connect(self._start_or_end)
        scheduler.progressed.connect(self._show_progress)
        self._refresh()

    def lead_to(self, results: ResultsPanel) -> None:
        """Makes a click on each figure bring up the page that explains it."""
        for source, page in (
            (self.on_time.clicked, results.violations),
            (self.violation.clicked, results.violations),
            (self.interfaces.clicked, results.interfaces),
            (self.forbidden.clicked, results.interfaces),
            (self.breaches.clicked, results.problems),
            (self.tanks.clicked, results.problems),
            (self.slow.clicked, results.problems),
            (self.objective.clicked, results.details),
        ):
            source.connect(partial(results.bring_up, page))
        self.more.clicked.connect(lambda: results.bring_up(results.details))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Shows as much as the new width has room for."""
        super().resizeEvent(event)
        self._fit_figures()
        self._fit_notes()

    def _lay_out(self) -> None:
        words = QVBoxLayout()
        words.setSpacing(2)
        for part in (self.heading, self.words, self.bar):
            words.addWidget(part)
        row = QHBoxLayout()
        row.setSpacing(8)
        row.addLayout(words, 1)
        windows, rules = (self.on_time, self.violation), (self.forbidden, self.breaches, self.tanks, self.slow)
        for figure in (*windows, *rules, self.interfaces, self.objective):
            figure.setContentsMargins(8, 0, 6, 0)
            row.addWidget(figure)
        for widget in (self.curve, self.stop, self.cancel, self.more):
            row.addWidget(widget)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(14, 4, 8, 4)
        whole.setSpacing(2)
        whole.addLayout(row, 1)
        whole.addWidget(self.notes)
        # The strip gives way in a narrow window, and does not set the window's least width.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    @Slot()
    def _start_or_end(self) -> None:
        if self._scheduler.running:
            self.curve.clear()
            self.bar.setValue(0)
            self._say([_PHASES["first plan"]])
            self._show_notes(())
        self._refresh()

    @Slot(object)
    def _show_progress(self, progress: Progress) -> None:
        self._show_figures(progress.best, None)
        self.curve.add(progress.seconds, progress.best.score.objective, progress.best.score.forbidden_contacts)
        self.bar.setValue(min(round(1000 * progress.seconds / self._scheduler.time_limit), 1000))
        self._say([_PHASES[progress.phase]])
        if progress.notes:
            self._show_notes(progress.notes)

    @Slot()
    def _refresh(self) -> None:
        document, running = self._document, self._scheduler.running
        for part in (self.bar, self.stop, self.cancel, self.curve):
            part.setVisible(running)
        self.words.setVisible(not running)
        self.more.setVisible(document.run is not None and not running)
        if running:
            self._fit_figures()
            return
        self._show_figures(document.run, document.score_before)
        self._show_notes(document.outcome.notes if document.outcome else ())
        if document.faults:
            words = [str(document.faults[0]), "They are marked in red."]
            self._say([f"{count(len(document.faults), 'error')} to fix"], words, "bad")
        elif document.run is not None and document.project.plan is not None:
            self._judge(document.run)
        elif document.project.allow_new_orders:
            self._say(["No plan yet"], ["Press Schedule (F5) to plan the deliveries that the tanks need."])
        elif document.problem and not document.problem.to_pump:
            self._say(["Nothing to pump yet"], ["Check the line fill, then add or import orders and press Schedule."])
        else:
            self._say(["No plan yet"], [document.why_no_run()])

    def _judge(self, run: Run) -> None:
        ready, outcome = readiness(run), self._document.outcome
        headings = [f"{ready.heading} – {short_verdict(outcome)}"] if outcome else []
        sentences = ready.sentences()
        fullest = f"{sentences[0]} The run ends at {run.display.at(run.timeline.end)}."
        self._say([*headings, ready.heading], [fullest, *sentences], ready.tone)

    def _say(self, headings: Sequence[str], words: Sequence[str] = ("",), tone: Tone = "") -> None:
        self.heading.offer(*headings)
        self.words.offer(*words)
        set_tone(self.heading, tone)

    def _show_figures(self, run: Run | None, before: Score | None) -> None:
        self._wanted = [] if run is None else self._set_figures(run, before or run.score)
        self._fit_figures()

    def _set_figures(self, run: Run, before: Score) -> list[Figure]:
        """Fills in every figure, and gives those that the project has a use for, the most telling first."""
        score, show = run.score, run.display
        is_sound = not (score.breaches or tank_problem_count(score))
        good: Tone = "good" if is_sound else ""

        def counted(figure: Figure, now: int, was: int, noun: str, plural: str, tone: Tone = "bad") -> None:
            figure.show_figure(f"{now:,}", noun if now == 1 else plural, tone if now else good if tone else "")
            figure.show_change(now - was, good)

        def timed(figure: Figure, now: float, was: float, caption: str) -> None:
            figure.show_figure(show.duration(now), caption)
            figure.show_change(now - was, good, words=show.hours)

        orders = len(score.deliveries)
        self.on_time.show_figure(f"{score.on_time:,} of {orders:,}", "on time", good if score.on_time == orders else "")
        self.on_time.show_change(score.on_time - before.on_time, good, more_is_better=True)
        timed(self.violation, score.total_violation, before.total_violation, "outside windows")
        timed(self.slow, score.slow_hours, before.slow_hours, "slow flow")
        counted(self.interfaces, len(score.contacts), len(before.contacts), "interface", "interfaces", "")
        counted(self.forbidden, score.forbidden_contacts, before.forbidden_contacts, "forbidden", "forbidden")
        others, others_before = (each.breaches - each.forbidden_contacts for each in (score, before))
        # A forbidden contact is a breach too.
        other = "other " if score.forbidden_contacts else ""
        counted(self.breaches, others, others_before, f"{other}breach", f"{other}breaches")
        self.breaches.setToolTip("Small batches and close cuts")
        tanks, tanks_before = map(tank_problem_count, (score, before))
        serious = has_serious_tank_problem(run)
        counted(self.tanks, tanks, tanks_before, "tank problem", "tank problems", "bad" if serious else "caution")
        self.objective.show_figure(number(score.objective, 0 if score.objective > 999 else 2), "cost")
        self.objective.show_change(score.objective - before.objective, good)
        if run.project.allow_new_orders and run.project.plan is None and run is self._document.stored_run:
            # With nothing planned, the cost is that of a month of empty tanks, which tells the user nothing.
            return [self.tanks] if run.project.tanks else []
        is_used = {
            self.forbidden: score.forbidden_contacts or before.forbidden_contacts,
            self.breaches: others or others_before,
            self.on_time: has_windows(run) or not run.project.tanks,
            self.tanks: run.project.tanks,
            self.objective: score.objective != score.total_violation,
            self.violation: has_windows(run),
            self.slow: score.slow_hours or before.slow_hours,
            self.interfaces: True,
        }
        return [figure for figure, used in is_used.items() if used]

    def _fit_figures(self) -> None:
        """In a narrow window the least telling figures give way, so that nothing is cut."""
        buttons = (self.curve, self.stop, self.cancel, self.more)
        for_words = min(self.fontMetrics().averageCharWidth() * _WORDS_CHARACTERS, self.width() * _WORDS_SHARE)
        room = (
            self.width() - 22 - for_words - sum(part.sizeHint().width() + 8 for part in buttons if not part.isHidden())
        )
        shown = []
        for figure in self._wanted:
            room -= figure.sizeHint().width() + 8
            if room >= 0:
                shown.append(figure)
        for figure in self.findChildren(Figure):
            figure.setVisible(figure in shown)

    def _show_notes(self, notes: Sequence[str]) -> None:
        self._notes = notes
        self.notes.setToolTip(tooltip(*notes) if len(notes) > 1 else "")
        self._fit_notes()

    def _fit_notes(self) -> None:
        """Shows the first note whole, and as many more as fit in a few lines."""
        notes, height = self._notes, 0
        for kept in range(len(notes), 0, -1):
            where = "Point here" if self._scheduler.running else "See Details"
            rest = [f"{where} for {count(len(notes) - kept, 'more note')}."] if kept < len(notes) else []
            self.notes.setText(" ".join([*notes[:kept], *rest]))
            height = self.notes.heightForWidth(max(self.width() - 24, 200)) + 2
            if height < (_MOST_NOTE_LINES + 0.9) * self.fontMetrics().lineSpacing():
                break
        self.notes.setVisible(bool(notes))
        self.setFixedHeight(self.on_time.sizeHint().height() + 12 + height)
