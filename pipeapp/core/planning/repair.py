"""What a scheduler asks of a repair: a schedule that changes the plan as little as it can."""

import statistics
from dataclasses import dataclass, replace

from pipeapp.core.model.display import count
from pipeapp.core.model.project import Project
from pipeapp.core.planning.batch_edits import lock_batches
from pipeapp.core.planning.comparison import compare
from pipeapp.core.scoring.run import Run

# At the usual price, moving a delivery by this many hours costs as much as one hour outside a window.
_HOURS_FOR_A_LATE_HOUR = 10
# It also makes moving ten deliveries by a day each cost at least as much as one interface.
_HOURS_FOR_AN_INTERFACE = 240


@dataclass(frozen=True)
class Repair:
    """The settings of one repair.

    Attributes:
        price: The price of each hour that a firm order's finish moves.
        baseline: The planned project to stay close to.
        frozen: How many batches at the front must stay as they are.
    """

    price: float
    baseline: Project
    frozen: int = 0

    def question(self, project: Project) -> Project:
        """Gives the project to solve, in which the frozen batches are locked."""
        return lock_batches(project, self.frozen) if project.plan and self.frozen > project.plan.locked else project


def with_own_locks(answer: Project, asked: Project) -> Project:
    """Gives a repaired project the locks that the user had set. A freeze lasts for one repair only."""
    if answer.plan is None or asked.plan is None:
        return answer
    return replace(answer, plan=replace(answer.plan, locked=min(answer.plan.locked, asked.plan.locked)))


def usual_price(project: Project) -> float:
    """Gives a price for an hour of moving, which keeps a plan still unless a change gains something real."""
    weight = statistics.median([order.weight for order in project.orders] or [1])
    interface = statistics.median([rule.cost for rule in project.interfaces if rule.cost] or [0])
    price = max(project.costs.violation * weight / _HOURS_FOR_A_LATE_HOUR, interface / _HOURS_FOR_AN_INTERFACE)
    return float(f"{price:.2g}") or 1 / _HOURS_FOR_A_LATE_HOUR


def moves_sentence(before: Run, after: Run) -> str:
    """Says how many deliveries a repair has moved, and how far."""
    shifts = [abs(change.shift) for change in compare(before, after).changes if change.kind == "moved"]
    if not shifts:
        return "The repair moved no delivery."
    most = after.display.duration(max(shifts))
    return f"The repair moved {count(len(shifts), 'delivery', 'deliveries')}, by {most} at most."
