"""The one time cursor and the one selected order or batch that the line, the charts and the tables share."""

from PySide6.QtCore import QObject, Signal, Slot

from pipeapp.ui.state.document import Document


class Cursor(QObject):
    """What the user is looking at. An order or a batch may be selected, but not both.

    Attributes:
        time: Hours on the real plan's clock, from 0 to the end of its run.
        order: The id of the selected order, or None.
        batch: The id of the selected batch, or None.
    """

    moved = Signal()
    selected = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.time = 0.0
        self.order: str | None = None
        self.batch: str | None = None
        document.changed.connect(self._fit)
        document.opened.connect(self._reset)

    def move_to(self, time: float) -> None:
        """Sets the time, within the run."""
        run = self._document.run
        time = min(max(float(time), 0.0), run.timeline.end if run else 0.0)
        if time != self.time:
            self.time = time
            self.moved.emit()

    def select(self, order: str | None) -> None:
        """Selects an order, or with None nothing."""
        self._select(order, None)

    def select_batch(self, batch: str | None) -> None:
        """Selects a batch, or with None nothing."""
        self._select(None, batch)

    def _select(self, order: str | None, batch: str | None) -> None:
        if (order, batch) != (self.order, self.batch):
            self.order, self.batch = order, batch
            self.selected.emit()

    def go_to_delivery(self, order: str) -> None:
        """Selects an order, and sets the time to the start of its delivery."""
        self.select(order)
        run = self._document.run
        if run is not None and order in run.problem.index:
            self.move_to(run.score.deliveries[run.problem.index[order]].start)

    @Slot()
    def _fit(self) -> None:
        self.move_to(self.time)
        if self.order is not None and all(order.id != self.order for order in self._document.project.orders):
            self.select(None)
        run = self._document.run
        if self.batch is not None and run is not None and all(batch.id != self.batch for batch in run.batches):
            self.select(None)

    @Slot()
    def _reset(self) -> None:
        self.move_to(0)
        self.select(None)
