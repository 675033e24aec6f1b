"""Results on standard output: as tables to read, or as JSON."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict
from typing import Any

from pipeapp.core.model.display import number
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.narration import contact_sentence, headline, objective_terms, pause_reason, tank_sentences
from pipeapp.core.views.results import Evaluation

FORBIDDEN_CONTACT = 3


def exit_status(run: Run) -> int:
    return FORBIDDEN_CONTACT if run.score.forbidden_contacts else 0


def print_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


def result_document(result: Evaluation, run: Run) -> dict[str, Any]:
    document = asdict(result)
    del document["plan"]
    if not run.project.tanks:
        del document["tank_problems"]
    return document


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> None:
    """`right` lists the columns to align right."""
    widths = [max(len(row[column]) for row in (header, *rows)) for column in range(len(header))]
    for row in (header, ["-" * min(width, 60) for width in widths], *rows):
        cells = (c.rjust(w) if i in right else c.ljust(w) for i, (c, w) in enumerate(zip(row, widths, strict=True)))
        print("  ".join(cells).rstrip())


def print_run(run: Run) -> None:
    show, problem = run.display, run.problem
    print(f"Sequence: {', '.join(run.plan.sequence) or 'the flush alone'}\n")
    rows = [
        [
            order.id,
            order.product,
            order.destination,
            show.window(*problem.window(index)),
            show.time(delivery.start),
            show.time(delivery.finish),
            show.hours(delivery.early),
            show.hours(delivery.late),
            delivery.case,
        ]
        for index, (order, delivery) in enumerate(zip(run.project.orders, run.score.deliveries, strict=True))
    ]
    header = ["Order", "Product", "Depot", "Window", "Start", "Finish", "Early", "Late", "Case"]
    print_table(header, rows, right=(6, 7))
    notes = [f"{show.at(p.start)} to {show.at(p.end)}: {pause_reason(p)}." for p in run.clock.pauses]
    notes += [contact_sentence(run, found) for found in run.interfaces if found.rule.forbidden]
    notes += tank_sentences(run)
    print("".join(f"\n{note}" for note in notes) + ("\n" if notes else ""))
    print(" | ".join(headline(run)))
    terms = objective_terms(run)
    print(f"Objective {number(run.score.objective, 2)}" + (":" if len(terms) > 1 else ""))
    if len(terms) > 1:
        for term in terms:
            print(f"  {term.name}: {term.working} = {number(term.cost, 2)}")
