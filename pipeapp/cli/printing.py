"""Results on standard output: as tables to read, or as JSON."""

import json
from collections.abc import Collection, Sequence
from dataclasses import asdict
from itertools import accumulate
from typing import Any

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import listing
from pipeapp.core.model.plans import pieces_of
from pipeapp.core.model.volumes import to_ticks
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.narration import (
    breach_sentences,
    headline,
    objective_terms,
    pause_reason,
    slow_sentence,
    tank_sentences,
)
from pipeapp.core.views.results import Evaluation
from pipeapp.files.reports.windows import windows_table
from pipeapp.files.reports.wording import cell_text, heading_text

BREACH = 3


def exit_status(run: Run) -> int:
    """Gives 3 for a plan with a breach, and otherwise 0."""
    return BREACH if run.score.breaches else 0


def print_json(document: Any) -> None:
    """Prints a document as JSON, on one line."""
    print(json.dumps(document, allow_nan=False))


def result_document(result: Evaluation, run: Run) -> dict[str, Any]:
    """Gives a result in JSON's types. Batches are spelt as in the project file."""
    document = {key: value for key, value in vars(result).items() if key not in ("plan", "project")}
    for key in ("holds", "rates", "deliveries", "tank_problems"):
        document[key] = [asdict(record) for record in document[key]]
    document["batches"] = [
        {"id": batch.id, "parts": [{piece.order: piece.volume for piece in part.pieces} for part in batch.parts]}
        for batch in result.batches
    ]
    if not run.project.tanks:
        del document["tank_problems"]
    return document


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> None:
    """Prints rows in aligned columns. `right` lists the columns to align right."""
    widths = [max(len(row[column]) for row in (header, *rows)) for column in range(len(header))]
    for row in (header, ["-" * min(width, 60) for width in widths], *rows):
        cells = (c.rjust(w) if i in right else c.ljust(w) for i, (c, w) in enumerate(zip(row, widths, strict=True)))
        print("  ".join(cells).rstrip())


def _print_batches(run: Run) -> None:
    orders = {order.id: order for order in run.project.orders}
    starts = run.timeline.starts(list(accumulate((to_ticks(batch.volume) for batch in run.batches), initial=0)))
    rows = []
    for batch, start in zip(run.batches, starts.tolist(), strict=False):
        held = [orders[piece.order] for piece in pieces_of(batch)]
        depots = listing(dict.fromkeys(order.destination for order in held))
        rows.append([batch.id, held[0].product, held[0].source, run.display.time(start), number(batch.volume), depots])
    print_table(["Batch", "Product", "Source", "Pumped from", "Volume", "For"], rows, right=(4,))


def _print_windows(run: Run) -> None:
    table = windows_table(run, range(len(run.project.orders)))
    shown = [index for index, column in enumerate(table.columns) if column.name not in ("Volume", "Why")]
    columns = [table.columns[index] for index in shown]
    rows = [[cell_text(run.display, table.columns[i], row.cells[i]) for i in shown] for row in table.rows]
    right = [index for index, column in enumerate(columns) if column.kind == "hours"]
    print_table([heading_text(column) for column in columns], rows, right)


def print_run(run: Run) -> None:
    """Prints a plan, its deliveries, what is wrong with it and what it costs."""
    show = run.display
    if run.plan.batches:
        _print_batches(run)
    else:
        print(f"Sequence: {', '.join(run.plan.sequence) or 'the flush alone'}")
    print()
    _print_windows(run)
    notes = [f"{show.at(p.start)} to {show.at(p.end)}: {pause_reason(p)}." for p in run.timeline.pauses]
    notes += breach_sentences(run)
    notes += [slow_sentence(run, spell) for spell in run.score.slow_spells]
    notes += tank_sentences(run)
    print("".join(f"\n{note}" for note in notes) + ("\n" if notes else ""))
    print(" | ".join(headline(run)))
    terms = objective_terms(run)
    print(f"Cost {number(run.score.objective, 2)}" + (":" if len(terms) > 1 else ""))
    if len(terms) > 1:
        for term in terms:
            print(f"  {term.name}: {term.working} = {number(term.cost, 2)}")
