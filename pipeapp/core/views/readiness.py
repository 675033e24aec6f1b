"""Whether a plan can be run, in a scheduler's words."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import listing
from pipeapp.core.scoring.interfaces import fill_contacts
from pipeapp.core.scoring.run import Run
from pipeapp.core.views import findings
from pipeapp.core.views.narration import breach_counts

_TANK_WORDS = {
    findings.OVERFLOW: ("tank that overflows", "tanks that overflow"),
    findings.BELOW_MINIMUM: ("tank below minimum", "tanks below minimum"),
    findings.OUT_OF_ORDERS: ("tank that needs more orders", "tanks that need more orders"),
    findings.LOW_CLOSING: ("tank short of its closing stock", "tanks short of their closing stock"),
}


@dataclass(frozen=True)
class Readiness:
    """The answer to "can this plan be run?".

    Attributes:
        heading: The answer in a few words.
        tone: "bad" if something must be fixed first, "caution" if something is missed, and otherwise "good".
        reasons: What is wrong, the worst first. Each follows the words "It has".
        all_well: What to say when nothing is wrong.
    """

    heading: str
    tone: Literal["good", "caution", "bad"]
    reasons: tuple[str, ...]
    all_well: str

    def sentences(self) -> list[str]:
        """Gives the reasons as one sentence, and then in ever shorter forms for where there is little room."""
        if not self.reasons:
            return [self.all_well, "It breaks no rule."]
        shorter = range(len(self.reasons) - 1, 0, -1)
        return [
            f"It has {listing(self.reasons, len(self.reasons))}.",
            *(f"It has {', '.join(self.reasons[:kept])}, and more." for kept in shorter),
            "See Details.",
        ]


def readiness(run: Run) -> Readiness:
    """Judges a plan. Breaches and tanks outside their limits must be fixed. Anything else is a warning."""
    score, show = run.score, run.display
    serious = breach_counts(run)
    warnings = []
    if missed := score.off_time:
        warnings.append(count(missed, "order outside its window", "orders outside their windows"))
    for kind, tanks in _tanks_by_problem(run).items():
        (serious if findings.is_serious_in_tank(run, kind) else warnings).append(count(tanks, *_TANK_WORDS[kind]))
    if score.slow_hours:
        warnings.append(f"{show.duration(score.slow_hours)} of slow flow")
    if any(found.rule.forbidden for found in fill_contacts(run.problem)):
        warnings.append("a forbidden contact in the line fill")
    met = ["every order is on time"] if has_windows(run) else []
    if run.project.tanks:
        met.append("every tank stays within its limits")
    all_well = f"{listing(met or ['it breaks no rule']).capitalize()}."
    if serious:
        return Readiness("Not ready to run", "bad", (*serious, *warnings), all_well)
    if warnings:
        return Readiness("Can be run", "caution", tuple(warnings), all_well)
    return Readiness("Ready to run", "good", (), all_well)


def has_windows(run: Run) -> bool:
    """Tells whether any order has an earliest or a latest time."""
    return any(order.earliest is not None or order.latest is not None for order in run.project.orders)


def has_serious_tank_problem(run: Run) -> bool:
    """Tells whether some tank problem must be fixed before the plan is run."""
    return any(findings.is_serious_in_tank(run, kind) for kind in _tanks_by_problem(run))


def _tanks_by_problem(run: Run) -> dict[str, int]:
    """Counts the tanks that have each kind of problem, the worst kind first."""
    tanks = Counter[str]()
    for level in run.score.tank_levels:
        tanks.update({findings.tank_problem_kind(level, problem) for problem in level.problems()})
        if level.closing_shortfall:
            tanks[findings.LOW_CLOSING] += 1
    return {kind: tanks[kind] for kind in _TANK_WORDS if tanks[kind]}
