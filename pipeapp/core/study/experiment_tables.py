"""A study's tables, after Tables 5.1 to 5.11: the same on the screen, on the console and in a file."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pipeapp.core.model.display import number
from pipeapp.core.solvers.job import Method
from pipeapp.core.study.experiment import Scored, Study, Trial

Value = str | float | None

# The dissertation's Figures 5.1 to 5.4 set the time against these.
SIZES: dict[str, Callable[[Trial], float]] = {
    "Input batches": lambda trial: trial.batches,
    "Destinations": lambda trial: trial.destinations,
}
MOST_TIES_SHOWN = 3


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[Value]]

    def numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows)


def value_text(value: Value) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return "∞" if math.isinf(value) else number(value, 4)


def decades(study: Study) -> range:
    """The powers of ten that span the times, for a logarithmic axis."""
    powers = [math.log10(attempt.seconds) for trial in study.trials for attempt in trial.attempts.values()] or [-1.0]
    return range(math.floor(min(powers)), math.floor(max(powers)) + 2)


def summary_table(study: Study) -> Table:
    """The dissertation counts single-source problems apart, so a mixed set is given in its two parts too."""
    parts = {
        "One source": study.where(lambda trial: trial.sources <= 1),
        "Several sources": study.where(lambda trial: trial.sources > 1),
    }
    parts = {"All": study} | (parts if all(part.trials for part in parts.values()) else {})
    rows: list[list[Value]] = []
    for name, part in parts.items():
        for tally in map(part.tally, study.methods):
            shares = [
                value
                for amount in (tally.optimal, tally.far_off)
                for value in ((amount, round(100 * amount / tally.compared, 1)) if tally.compared else (None, None))
            ]
            times = [round(tally.seconds, 3), round(tally.slowest, 3)]
            rows.append([name, tally.method, tally.ran, tally.compared, *shares, *times])
    header = ["Problems", "Method", "Run", "Optimum known", "Optimal", "Optimal %", "Over 30% off", "Over 30% off %"]
    return Table("Summary", [*header, "Total s", "Slowest s"], rows)


def solutions_table(study: Study, most_ties: int | None = MOST_TIES_SHOWN) -> Table:
    """A row for each problem and method."""
    rows: list[list[Value]] = [
        [trial.case.name, method, *_result(trial, method, most_ties)]
        for trial in study.trials
        for method in study.methods
    ]
    header = ["Problem", "Method", "Objective", "Off by %", "Status", "Seconds", "Ties", "Sequence"]
    return Table("Solutions", header, rows)


def stages_table(study: Study) -> Table:
    """As Table 5.11. F1 may split orders, and is then no plan."""
    rows: list[list[Value]] = []
    for trial in (trial for trial in study.trials if trial.stages):
        kept = trial.attempts["reversed-flow"].plan
        tied = [name for name, stage in zip(("F2", "F3"), trial.stages[1:], strict=True) if _level(stage, kept)]
        objectives, sequences = [s.objective for s in trial.stages], [_bracketed(s.sequence) for s in trial.stages]
        rows.append([trial.case.name, *objectives, " = ".join(tied), *sequences])
    return Table("F1, F2 and F3", ["Problem", "F1", "F2", "F3", "Best", "INPUT-F1", "INPUT-F2", "INPUT-F3"], rows)


def problems_table(study: Study) -> Table:
    rows: list[list[Value]] = [
        [t.case.name, t.batches, t.sources, t.destinations, t.length, len(t.case.project.orders), _supplies(t)]
        for t in study.trials
    ]
    header = ["Problem", "Batches", "Sources", "Destinations", "Length", "Orders", "Products by source"]
    return Table("Problems", header, rows)


def tables(study: Study) -> list[Table]:
    return [problems_table(study), solutions_table(study), stages_table(study), summary_table(study)]


def flat_rows(study: Study) -> list[Sequence[Value]]:
    """Everything in one table for a spreadsheet, a row for each problem and method, with every tie listed."""
    problems, solutions, stages = problems_table(study), solutions_table(study, None), stages_table(study)
    staged = iter(stages.rows)
    results = iter(solutions.rows)
    rows: list[Sequence[Value]] = [[*problems.header, *solutions.header[1:], *stages.header[1:]]]
    for trial, problem in zip(study.trials, problems.rows, strict=True):
        for method in study.methods:
            extra = next(staged) if method == "reversed-flow" and trial.stages else [None] * len(stages.header)
            rows.append([*problem, *next(results)[1:], *extra[1:]])
    return rows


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


def _level(one: Scored, other: Scored) -> bool:
    return one.forbidden == other.forbidden and math.isclose(one.objective, other.objective)


def _bracketed(sequence: Sequence[str]) -> str:
    return f"[{' '.join(sequence)}]"


def _supplies(trial: Trial) -> str:
    project = trial.case.project
    products = {s.name: sorted({o.product for o in project.orders if o.source == s.name}) for s in project.stations}
    return "; ".join(f"[{source}] {', '.join(names)}" for source, names in products.items() if names)
