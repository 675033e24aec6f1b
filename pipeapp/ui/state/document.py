"""The open project, its undo history, and what the evaluator makes of it. Views listen to this alone."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QUndoCommand, QUndoStack

from pipeapp.core.model.colours import with_colours_kept
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.project import Plan, Project
from pipeapp.core.planning.assessment import Assessment, assess, is_answer_to, totals_are_comparable
from pipeapp.core.planning.batch_edits import move_batches
from pipeapp.core.planning.comparison import plan_effect
from pipeapp.core.planning.replanning import keep_plan, touched_orders, unplaced_after
from pipeapp.core.planning.timing_edits import holds_of, rates_of
from pipeapp.core.scoring.run import Run
from pipeapp.core.scoring.score import Score
from pipeapp.core.solvers.job import Outcome
from pipeapp.drawing.product_colours import colouring
from pipeapp.ui.state.finder import Finder

_RETIMED = "The plan's holds and rates were chosen again to suit this change."


class _Edit(QUndoCommand):
    """One step of the undo history."""

    def __init__(self, document: "Document", text: str, after: Project, outcome: Outcome | None) -> None:
        super().__init__(text)
        self._become = document._become
        after = with_colours_kept(document.project, after)
        self._before, self._after = (document.project, document.outcome), (after, outcome)

    def redo(self) -> None:
        self._become(*self._after)

    def undo(self) -> None:
        self._become(*self._before)


class Document(QObject):
    """The one project that the window shows.

    Attributes:
        project: The project as it would be saved.
        faults: Its errors.
        cautions: Its warnings.
        problem: The project in numbers. It is None while there are errors.
        stored_run: The run of its plan. It is None while there are errors, or no plan.
        run: The run to show: the stored one, or a solver's best so far. A solver's run may have other proposed orders
            and line fill than `project`, so whatever shows a run reads `run.project`.
        outcome: The solver's account of the plan, until the next edit.
        score_before: The score before the last change, if the two can be compared.
    """

    changed = Signal()  # the project, its run or the baseline
    opened = Signal()  # another project altogether; `changed` has come already
    filed = Signal()  # the path, or whether there is unsaved work
    announced = Signal(str)  # a sentence for the status bar
    plan_changed = Signal(str, str)  # what a change by hand did, and "better", "worse", "refused" or ""

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.filed)
        self.run: Run | None = None
        self.stored_run: Run | None = None
        self._baseline: tuple[Project | None, Assessment] = (None, Assessment([], []))
        self.finder = Finder(self)
        self.open(project)

    @property
    def modified(self) -> bool:
        """Whether there is work that has not been saved."""
        return not self.undo_stack.isClean() and self.project != self._saved

    @property
    def baseline(self) -> Run | None:
        """The run of the project's baseline. It is None without one, or if that has errors or no plan."""
        return self._assessed_baseline().run

    @property
    def baseline_faults(self) -> list[Fault]:
        """The errors in the project's baseline, which a file that was edited by hand may have."""
        return self._assessed_baseline().faults

    @property
    def title(self) -> str:
        """The project's name, or else its file's."""
        return self.project.name or (self.path.stem if self.path else "Untitled")

    def open(self, project: Project, path: Path | None = None, modified: bool = False, on_disk: str = "") -> None:
        """Shows another project. `on_disk` is the file's fingerprint, by which a later change to it is noticed."""
        self.path, self.on_disk = path, on_disk
        self.project = project
        self._saved = None if modified else project
        # Orders typed in since the plan was last made or moved. They find their place again as they are filled in.
        self._unplaced: set[str] = set()
        self.stored_run = None
        self.undo_stack.clear()
        # Clearing an empty stack leaves it as modified as it was.
        if modified:
            self.undo_stack.resetClean()
        else:
            self.undo_stack.setClean()
        self._become(project, None)
        self.opened.emit()
        self.filed.emit()

    def edit(self, text: str, project: Project, news: str = "") -> str:
        """Makes one change, named as in 'Undo <text>'. The plan is kept, and fitted to the orders.

        It announces `news`, and adds a sentence if the plan got other holds or rates. It gives what it announced.
        """
        if project != self.project:
            self._unplaced = unplaced_after(self.project, project, self._unplaced)
            to_place = self._unplaced & touched_orders(self.project, project)
            self.undo_stack.push(_Edit(self, text, keep_plan(self.project, project, to_place), None))
            if (holds_of(project), rates_of(project)) != (holds_of(self.project), rates_of(self.project)):
                news = f"{news} {_RETIMED}".strip()
        if news:
            self.announced.emit(news)
        return news

    def replace(self, text: str, project: Project, outcome: Outcome | None = None) -> None:
        """Makes one change to a project whose plan is to be taken exactly as it is."""
        self._unplaced.clear()
        # A schedule is a step even if it finds the same plan. Otherwise Undo would take back the edit before it.
        if project != self.project or outcome is not None:
            self.undo_stack.push(_Edit(self, text, project, outcome))

    def set_plan(self, text: str, plan: Plan | None) -> None:
        """Stores another plan as one change."""
        self.replace(text, replace(self.project, plan=plan))

    def change_plan(self, text: str, change: Callable[[Project], Project]) -> bool:
        """Makes one change by hand to the plan on show, and tells what it did or why it cannot be made."""
        before = self.run
        try:
            if before is None:
                raise InputError(Fault("The project", "it has no plan to change", self.why_no_run().rstrip(".")))
            planned = before.planned_project
            project = change(planned)
        except InputError as error:
            self.refuse(str(error))
            return False
        if project == planned:
            self._tell("The plan is like that already. Nothing was changed.", "")
            return False
        self.replace(text, project)
        if self.run is not None:
            effect, verdict = plan_effect(before, self.run)
            self._tell(f"{text[:1].upper()}{text[1:]}. {effect}", verdict)
        return True

    def refuse(self, reason: str) -> None:
        """Tells the user why a change by hand cannot be made."""
        self._tell(f"{reason} Nothing was changed.", "refused")

    def move_batch(self, batch: str, before: int) -> bool:
        """Moves a batch to just before the one that is now at a position in `run.batches`, or to the end."""
        return self.change_plan(f"move {batch}", lambda project: move_batches(project, [batch], before))

    def preview(self, run: Run | None) -> None:
        """Shows a solver's best so far in place of the stored plan, or with None the stored plan again."""
        shown = run if run is not None and is_answer_to(run.project, self.project) else self.stored_run
        if shown is not self.run:
            self.run = shown
            self.changed.emit()

    def set_baseline(self, run: Run | None) -> None:
        """Saves a run's project and plan as the baseline, or with None drops it. It is one change."""
        baseline = None if run is None else replace(run.planned_project, baseline=None)
        if baseline != self.project.baseline:
            text = "drop the baseline" if run is None else "keep a baseline"
            self.undo_stack.push(_Edit(self, text, replace(self.project, baseline=baseline), self.outcome))

    def saved_as(self, path: Path, on_disk: str = "") -> None:
        """Notes that the project has been saved."""
        self.path, self.on_disk, self._saved = path, on_disk, self.project
        self.undo_stack.setClean()
        self.filed.emit()

    def leave_file(self) -> None:
        """Makes the next save ask for a name, so that the file that this came from stays as it is."""
        self.path = None
        self.filed.emit()

    def colour(self, product: str) -> QColor:
        """Gives a product's colour, which no edit changes unless it sets that colour."""
        return self._colouring(product)

    def why_no_run(self) -> str:
        """Gives the sentence that an empty view shows."""
        if self.faults:
            return "Fix the errors marked in red, and the plan will show here."
        if self.problem and not self.problem.to_pump:
            return "Add or import orders, then press Schedule."
        return "Press Schedule (F5) to find a plan."

    def _tell(self, text: str, verdict: str) -> None:
        self.plan_changed.emit(text, verdict)
        self.announced.emit(text)

    def _assessed_baseline(self) -> Assessment:
        baseline = self.project.baseline
        if baseline is not self._baseline[0]:
            self._baseline = baseline, Assessment([], []) if baseline is None else assess(baseline)
        return self._baseline[1]

    def _become(self, project: Project, outcome: Outcome | None) -> None:
        before = self.stored_run
        comparable = before and totals_are_comparable(before.project, project)
        self.score_before: Score | None = before.score if before and comparable else None
        self.project, self.outcome = project, outcome
        self.display = Display(project)
        self._colouring = colouring(project)
        # A solver hands back only what is sound.
        found = assess(project, known_sound=outcome is not None)
        self.faults, self.cautions, self.problem = found.faults, found.cautions, found.problem
        self.run = self.stored_run = found.run
        self.changed.emit()
