"""The one time cursor and the one selected order that the line, the charts and the tables share."""

from PySide6.QtCore import QObject, Signal, Slot

from pipeapp.ui.state.document import Document


class Cursor(QObject):
    """`time` is in hours on the real plan's clock, from 0 to the end of its run."""

    moved = Signal()
    selected = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.time = 0.0
        self.order: str | None = None
        document.changed.connect(self._fit)
        document.opened.connect(self._reset)

    def move_to(self, time: float) -> None:
        run = self._document.run
        time = min(max(float(time), 0.0), run.clock.end if run else 0.0)
        if time != self.time:
            self.time = time
            self.moved.emit()

    def select(self, order: str | None) -> None:
        if order != self.order:
            self.order = order
            self.selected.emit()

    def go_to_delivery(self, order: str) -> None:
        self.select(order)
        run = self._document.run
        if run is not None and order in run.problem.index:
            self.move_to(run.score.deliveries[run.problem.index[order]].start)

    @Slot()
    def _fit(self) -> None:
        self.move_to(self.time)
        if self.order is not None and all(order.id != self.order for order in self._document.project.orders):
            self.select(None)

    @Slot()
    def _reset(self) -> None:
        self.move_to(0)
        self.select(None)
