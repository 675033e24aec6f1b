"""The open project, its undo history, and what the evaluator makes of it. Views listen to this alone."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QUndoCommand, QUndoStack

from pipeapp.core.model.colours import with_colours_kept
from pipeapp.core.model.display import Display
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Plan, Project
from pipeapp.core.model.validation import find_faults
from pipeapp.core.planning.replanning import keep_plan
from pipeapp.core.scoring.cautions import cautions
from pipeapp.core.scoring.run import Run, run_plan
from pipeapp.core.scoring.score import Score
from pipeapp.core.solvers.job import Outcome
from pipeapp.drawing.product_colours import colouring
from pipeapp.ui.state.finder import Finder


class _Edit(QUndoCommand):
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
    """`run` is the plan to show, and always belongs to `project`. It is None with faults, or with no plan yet.

    `problem` is None with faults. `outcome` is the solver's account of the plan, until the next edit.
    """

    changed = Signal()  # the project, its run or the baseline
    opened = Signal()  # another project altogether; `changed` has come already
    filed = Signal()  # the path, or whether there is unsaved work
    announced = Signal(str)  # a sentence for the status bar

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.filed)
        self.run: Run | None = None
        self.stored_run: Run | None = None
        self.finder = Finder(self)
        self.open(project)

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def title(self) -> str:
        return self.project.name or (self.path.stem if self.path else "Untitled")

    def open(self, project: Project, path: Path | None = None, modified: bool = False, on_disk: str = "") -> None:
        """`on_disk` is the fingerprint of the file as it was read, by which a later change to it is noticed."""
        self.path, self.on_disk = path, on_disk
        self.baseline: Run | None = None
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

    def edit(self, text: str, project: Project) -> None:
        """One undoable change, named as in 'Undo <text>'. The plan is kept, and fitted to the orders."""
        if project == self.project:
            return
        known = {order.id: order for order in self.project.orders}
        if len(project.orders) == len(known) + 1:
            self._unplaced |= {order.id for order in project.orders if order.id not in known}
        elif len(project.orders) == len(known):
            renamed = zip(self.project.orders, project.orders, strict=False)
            self._unplaced |= {new.id for old, new in renamed if old.id in self._unplaced and new.id not in known}
        touched = {order.id for order in project.orders if order != known.get(order.id)}
        self.undo_stack.push(_Edit(self, text, keep_plan(self.project, project, self._unplaced & touched), None))

    def replace(self, text: str, project: Project, outcome: Outcome | None = None) -> None:
        """One undoable change to a project whose plan is to be taken exactly as it is."""
        self._unplaced.clear()
        if project != self.project:
            self.undo_stack.push(_Edit(self, text, project, outcome))
        elif outcome is not None:
            self._become(project, outcome)

    def set_plan(self, text: str, plan: Plan | None) -> None:
        self.replace(text, replace(self.project, plan=plan))

    def preview(self, run: Run | None) -> None:
        """Shows a solver's best so far in place of the stored plan, or with None the stored plan again."""
        shown = run if run is not None and run.project is self.project else self.stored_run
        if shown is not self.run:
            self.run = shown
            self.changed.emit()

    def set_baseline(self, run: Run | None) -> None:
        self.baseline = run
        self.changed.emit()

    def saved_as(self, path: Path, on_disk: str = "") -> None:
        self.path, self.on_disk = path, on_disk
        self.undo_stack.setClean()
        self.filed.emit()

    def leave_file(self) -> None:
        """The next save asks for a name, so that the file that this came from stays as it is."""
        self.path = None
        self.filed.emit()

    def colour(self, product: str) -> QColor:
        """Gives a product's colour, which no edit changes unless it sets that colour."""
        return self._colouring(product)

    def why_no_run(self) -> str:
        """What an empty view says."""
        if self.faults:
            return "Mend the faults marked in red, and the plan will show here."
        if self.problem and not self.problem.to_pump:
            return "Add or import orders, then press Schedule."
        return "Press Schedule (F5) to find a plan."

    def _become(self, project: Project, outcome: Outcome | None) -> None:
        before = self.stored_run
        # Dropping orders, as rolling forward does, lowers every total without making the plan any better.
        comparable = (
            before and before.project.start == project.start and len(before.project.orders) <= len(project.orders)
        )
        self.score_before: Score | None = before.score if before and comparable else None
        self.project, self.outcome = project, outcome
        self.display = Display(project)
        self._colouring = colouring(project)
        # While the orders are faulty the plan waits, and is fitted to them afterwards: it is not the fault.
        # A solver hands back only what is sound, and checking thousands of orders again would stall the window.
        self.faults: list[Fault] = [] if outcome else find_faults(project)
        if any(fault.path[:2] != ("plan", "sequence") for fault in self.faults):
            self.faults = [fault for fault in self.faults if fault.path[:2] != ("plan", "sequence")]
        self.problem = None if self.faults else Problem(project)
        self.cautions = cautions(self.problem) if self.problem else []
        self.stored_run = None
        if self.problem and project.orders and (project.plan or not self.problem.to_pump):
            try:
                self.stored_run = run_plan(self.problem, project.plan or Plan(()))
            except InputError as error:
                self.faults, self.problem = list(error.faults), None
        self.run = self.stored_run
        self.changed.emit()
