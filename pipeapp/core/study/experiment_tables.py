"""A study's tables, which follow Tables 5.1 to 5.11. The window, the command and the CSV file all use them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pipeapp.core.model.display import number
from pipeapp.core.solvers.job import Method
from pipeapp.core.study.experiment import ScoredSequence, Study, Trial

Value = str | float | None

# The dissertation's Figures 5.1 to 5.4 plot the time against these sizes.
SIZES: dict[str, Callable[[Trial], float]] = {
    "Input batches": lambda trial: trial.batches,
    "Destinations": lambda trial: trial.destinations,
}
MOST_TIES_SHOWN = 3
# A CSV heading is a promise to users' programs, so it stays when the word on the screen changes.
_CSV_HEADINGS = {"Cost": "Objective"}


@dataclass(frozen=True)
class Table:
    """A titled table of text and numbers. An empty cell is None."""

    title: str
    header: list[str]
    rows: list[list[Value]]

    def numeric(self, column: int) -> bool:
        """Tells whether a column holds numbers."""
        return any(isinstance(row[column], int | float) for row in self.rows)


def value_text(value: Value) -> str:
    """Gives a cell as the user reads it."""
    if value is None or isinstance(value, str):
        return value or ""
    return "∞" if math.isinf(value) else number(value, 4)


def decades(study: Study) -> range:
    """Gives the powers of ten that span the times, for a logarithmic axis."""
    powers = [math.log10(attempt.seconds) for trial in study.trials for attempt in trial.attempts.values()] or [-1.0]
    return range(math.floor(min(powers)), math.floor(max(powers)) + 2)


def summary_table(study: Study) -> Table:
    """Sums up each method.

    The dissertation counts problems with one source separately. So a set that has both kinds is also given in two
    parts.
    """
    parts = {
        "One source": study.where(lambda trial: trial.sources <= 1),
        "Several sources": study.where(lambda trial: trial.sources > 1),
    }
    if not all(part.trials for part in parts.values()):
        parts = {}
    rows: list[list[Value]] = []
    for name, part in {"All": study, **parts}.items():
        for summary in map(part.summary, study.methods):
            shares = _with_share(summary.optimal, summary.compared) + _with_share(summary.far_off, summary.compared)
            times = [round(summary.seconds, 3), round(summary.slowest, 3)]
            rows.append([name, summary.method, summary.ran, summary.compared, *shares, *times])
    header = ["Problems", "Method", "Run", "Optimum known", "Optimal", "Optimal %", "Over 30% off", "Over 30% off %"]
    return Table("Summary", [*header, "Total seconds", "Slowest (seconds)"], rows)


def solutions_table(study: Study, most_ties: int | None = MOST_TIES_SHOWN) -> Table:
    """Gives a row for each problem and method, with at most `most_ties` of the sequences that tie."""
    rows: list[list[Value]] = [
        [trial.case.name, method, *_result(trial, method, most_ties)]
        for trial in study.trials
        for method in study.methods
    ]
    header = ["Problem", "Method", "Cost", "Off by %", "Status", "Seconds", "Ties", "Sequence"]
    return Table("Solutions", header, rows)


def stages_table(study: Study) -> Table:
    """Gives the heuristic's three sequences, as Table 5.11 does. F1 is not a plan if it splits an order."""
    rows: list[list[Value]] = []
    for trial in (trial for trial in study.trials if trial.stages):
        kept = trial.attempts["reversed-flow"].plan
        plans = {"F2": trial.stages[1], "F3": trial.stages[2]}
        tied = [name for name, stage in plans.items() if _score_the_same(stage, kept)]
        objectives, sequences = [s.objective for s in trial.stages], [_bracketed(s.sequence) for s in trial.stages]
        rows.append([trial.case.name, *objectives, " = ".join(tied), *sequences])
    return Table("F1, F2 and F3", ["Problem", "F1", "F2", "F3", "Best", "INPUT-F1", "INPUT-F2", "INPUT-F3"], rows)


def problems_table(study: Study) -> Table:
    """Gives each problem's size, and each source's products."""
    rows: list[list[Value]] = [
        [t.case.name, t.batches, t.sources, t.destinations, t.length, len(t.case.project.orders), _supplies(t)]
        for t in study.trials
    ]
    header = ["Problem", "Batches", "Sources", "Destinations", "Length", "Orders", "Products by source"]
    return Table("Problems", header, rows)


def tables(study: Study) -> list[Table]:
    """Gives all the tables, in the order in which they are printed."""
    return [problems_table(study), solutions_table(study), stages_table(study), summary_table(study)]


def flat_rows(study: Study) -> list[Sequence[Value]]:
    """Joins the tables into one for a spreadsheet. It has a row for each problem and method, and lists every tie."""
    problems, solutions, stages = problems_table(study), solutions_table(study, None), stages_table(study)
    staged = iter(stages.rows)
    results = iter(solutions.rows)
    headings = [*problems.header, *solutions.header[1:], *stages.header[1:]]
    rows: list[Sequence[Value]] = [[_CSV_HEADINGS.get(heading, heading) for heading in headings]]
    for trial, problem in zip(study.trials, problems.rows, strict=True):
        for method in study.methods:
            extra = next(staged) if method == "reversed-flow" and trial.stages else [None] * len(stages.header)
            rows.append([*problem, *next(results)[1:], *extra[1:]])
    return rows


def _with_share(amount: int, total: int) -> list[Value]:
    """Gives an amount and its percentage of the total, or two empty cells if the total is 0."""
    return [amount, round(100 * amount / total, 1)] if total else [None, None]


def _result(trial: Trial, method: Method, most_ties: int | None) -> list[Value]:
    attempt = trial.attempts.get(method)
    if attempt is None:
        return [None, None, "refused", None, None, trial.refusals[method]]
    excess, shown = trial.excess(method), attempt.ties[:most_ties]
    sequences = " or ".join(map(_bracketed, shown))
    if len(shown) < len(attempt.ties):
        sequences += f" or {len(attempt.ties) - len(shown):,} more"
    ties = len(attempt.ties) if method == "exact" and attempt.status == "optimal" else None
    off = None if excess is None else round(100 * excess, 1)
    seconds = round(attempt.seconds, 4)
    return [attempt.plan.objective, off, attempt.status, seconds, ties, " ".join([sequences, *attempt.notes])]


def _score_the_same(one: ScoredSequence, other: ScoredSequence) -> bool:
    return one.forbidden == other.forbidden and math.isclose(one.objective, other.objective)


def _bracketed(sequence: Sequence[str]) -> str:
    return f"[{' '.join(sequence)}]"


def _supplies(trial: Trial) -> str:
    project = trial.case.project
    products = {s.name: sorted({o.product for o in project.orders if o.source == s.name}) for s in project.stations}
    return "; ".join(f"[{source}] {', '.join(names)}" for source, names in products.items() if names)
