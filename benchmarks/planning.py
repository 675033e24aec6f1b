"""How fast the window scores and draws each kind of change in the batch list, on a month of about 250 orders.

Run as `python -m benchmarks.planning`, with a display. On a busy machine, `--cpu` counts only this process's time.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from benchmarks import charts
from benchmarks.targets import Targets
from pipeapp import InputError, Project
from pipeapp.core.model.plans import batches_of, pieces_of
from pipeapp.core.planning import batch_edits, delivery_edits
from pipeapp.core.planning.part_shapes import SHAPES
from pipeapp.ui.shell.main_window import MainWindow

_TRIES = 30

Change = Callable[[Project], Project]


def changes_to(project: Project, position: int) -> dict[str, Change]:
    """Gives each kind of change to one batch. A join is timed with the split that makes it possible."""
    batch = batches_of(project)[position]
    name, piece = batch.id, pieces_of(batch)[len(pieces_of(batch)) // 2]
    alike = batch_edits.batches_for(project, batch_edits.leading_order(project, batch))
    other = next((other.id for other in alike[::-1] if other.id != name), name)
    split = partial(batch_edits.split_batch, name=name, volume=batch.volume // 2)
    return {
        "Move": partial(batch_edits.move_batches, ids=[name], before=position + 3),
        "Split": split,
        "Join": lambda p: batch_edits.join_to_neighbour(batch_edits.split_batch(split(p), name, 1), name, 1),
        "Move an order": partial(delivery_edits.move_delivery, batch=name, name=piece.order, into=other),
        "Reshape": partial(delivery_edits.shape_delivery, batch=name, name=piece.order, shape=SHAPES[1 + position % 4]),
        "Resize": partial(delivery_edits.resize_delivery, batch=name, name=piece.order, volume=piece.volume // 2),
        "Make firm": partial(delivery_edits.make_firm, names=[piece.order]),
        "Lock": partial(batch_edits.lock_batches, count=position + 1),
    }


def possible(project: Project, kind: str) -> Iterator[Change]:
    """Gives the changes of one kind that are not refused and do change the project."""
    for position in range(len(batches_of(project))):
        change = changes_to(project, position)[kind]
        with suppress(InputError):
            if change(project) != project:
                yield change


def measure(window: MainWindow, watch: charts.Stopwatch, targets: Targets) -> None:
    """Times each kind with the batch list and the time-distance chart in sight."""
    document = window.document
    window.editors.bring_up(window.editors.sequence)
    window.results.bring_up(window.results.time_distance)

    def make(project: Project, change: Change) -> None:
        # A real change names its batch, so the line under the list differs each time.
        document.change_plan(f"change {document.undo_stack.count()}", lambda _: change(project))

    for name in charts.MONTHS:
        project = charts.month(name)
        document.open(project)
        for kind in changes_to(project, 0):
            steps: list[Callable[[], object]] = [
                partial(make, project, change) for change in islice(possible(project, kind), _TRIES)
            ]
            if steps:
                targets.at_most(f"{kind}, {name}", 1000 * watch.timed(steps, window), 150, "ms")


if __name__ == "__main__":
    sys.exit(charts.main(measure, __doc__))
