"""Where each pipe and each station's label goes in the drawing of the line, in pixels."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QFontMetrics

from pipeapp.core.model.network import Network, network_or_none
from pipeapp.core.model.project import Project
from pipeapp.core.views.charts import station_labels
from pipeapp.core.views.charts.metro import Branch, metro_map

# The gap between a label and its pipe, the lane under a pipe, and the room in a label for the station's shape.
LEADER = 15
TRACK = 17
SHAPE = 20
# A branch's pipe begins this far to the right of its junction, to leave room for the bend.
BEND = 9
_ROWS_IN_SIGHT = 3


@dataclass(frozen=True)
class Pipe:
    """A branch as it is drawn. `xs` has each station's x, and `area` is the part of the pipe that is in sight."""

    branch: Branch
    xs: list[float]
    area: QRectF


@dataclass(frozen=True)
class Label:
    """A station's label. A line joins it, at `near`, to the pipe, at `foot`. `side` says where it lies."""

    station: int
    area: QRectF
    near: QPointF
    foot: QPointF
    side: str


def branches_of(project: Project) -> list[Branch]:
    """Lays out a project's line. While its stations are faulty, it is drawn straight if that can be done at all."""
    network, count = network_or_none(project), len(project.segments)
    if network is None and len(project.stations) == count + 1:
        network = Network([station.name for station in project.stations], range(count))
    return metro_map(network, [segment.volume for segment in project.segments]) if network else []


def whole_height(metrics: QFontMetrics, branches: list[Branch]) -> int:
    """Gives the height that all the rows need."""
    return _main_height(metrics, branches) + sum(_branch_heights(metrics, branches))


def least_height(metrics: QFontMetrics, branches: list[Branch]) -> int:
    """Gives the height that the drawing asks for. With very many rows, the user drags it to see the rest."""
    return _main_height(metrics, branches) + sum(_branch_heights(metrics, branches)[:_ROWS_IN_SIGHT])


def _main_height(metrics: QFontMetrics, branches: list[Branch]) -> int:
    """A straight line keeps room for labels below it. A tree has them all above, and its branches below."""
    above = 2 * metrics.height() + LEADER + TRACK + 16
    return above if len(branches) > 1 else above + metrics.height() + 9


def _branch_heights(metrics: QFontMetrics, branches: list[Branch]) -> list[int]:
    """A row needs room above its pipes only if one of them has a station on the way."""
    labelled = {branch.row for branch in branches if len(branch.segments) > 1}
    plain = metrics.height() + 4 + TRACK
    rows = range(1, max((branch.row for branch in branches), default=0) + 1)
    return [plain + metrics.height() + 5 + LEADER if row in labelled else plain for row in rows]


class Layout:
    """Where each pipe, station and name of the line is drawn.

    The whole map is `length` pixels long from `origin`, whether or not all of it is in sight.
    """

    def __init__(
        self,
        names: list[str],
        branches: list[Branch],
        metrics: QFontMetrics,
        size: QSize,
        origin: QPointF,
        length: float,
    ) -> None:
        self.bounds = QRectF(0, 0, size.width(), size.height())
        self.pipes: list[Pipe] = []
        self.labels: list[Label] = []
        if not branches:
            return
        self._width, self._label_height = size.width(), metrics.height() + 5
        self._widths = [metrics.horizontalAdvance(name[:40]) + SHAPE + 8.0 for name in names]
        xs = [[origin.x() + place * length for place in branch.places] for branch in branches]
        main = branches[0]
        widths = [self._widths[station] for station in main.stations]
        placed = station_labels.place(xs[0], widths, self._width, SHAPE, two_rows=len(branches) == 1)
        below = 0 if all(label.above for label in placed) else LEADER - 6 + self._label_height
        heights = _branch_heights(metrics, branches)
        height = max(size.height(), whole_height(metrics, branches))
        room = height - self._label_height - LEADER - TRACK - below - sum(heights) - 2
        thickness = min(room, 3 * self._label_height)
        top = origin.y() + 1 + (room - thickness) // 2 + self._label_height + LEADER
        self.pipes.append(self._pipe(main, xs[0], top, thickness))
        for label in placed:
            self._add_label(main.stations[label.station], xs[0][label.station], label, self.pipes[0].area)

        bottom, thin = top + thickness + TRACK, metrics.height() + 2
        for row, row_height in enumerate(heights, 1):
            bottom += row_height
            pipes = [
                self._pipe(branch, [places[0] + BEND, *places[1:]], bottom - TRACK - thin, thin)
                for branch, places in zip(branches, xs, strict=True)
                if branch.row == row
            ]
            self._label_branches(sorted(pipes, key=lambda pipe: pipe.xs[0]))
            self.pipes += pipes

    def _pipe(self, branch: Branch, xs: list[float], top: float, thickness: float) -> Pipe:
        left, right = (min(max(x, -2), self._width + 2) for x in (xs[0], xs[-1]))
        return Pipe(branch, xs, QRectF(left, top, right - left, thickness))

    def _label_branches(self, pipes: list[Pipe]) -> None:
        """Puts the last station of each branch of a row after its pipe, and the others above it."""
        on_the_way = [
            (station, x) for pipe in pipes for station, x in zip(pipe.branch.stations[1:-1], pipe.xs[1:-1], strict=True)
        ]
        widths = [self._widths[station] for station, _ in on_the_way]
        for label in station_labels.place([x for _, x in on_the_way], widths, self._width, SHAPE, two_rows=False):
            self._add_label(*on_the_way[label.station], label, pipes[0].area)
        for pipe, limit in zip(pipes, [*(pipe.xs[0] - BEND - 4 for pipe in pipes[1:]), self._width], strict=True):
            station, foot = pipe.branch.stations[-1], QPointF(pipe.xs[-1], pipe.area.center().y())
            near = foot + QPointF(LEADER, 0)
            width = max(min(self._widths[station], limit - near.x()), SHAPE)
            area = QRectF(near.x(), near.y() - self._label_height / 2, width, self._label_height)
            self.labels.append(Label(station, area, near, foot, "after"))

    def _add_label(self, station: int, x: float, placed: station_labels.Placed, pipe: QRectF) -> None:
        top = pipe.top() - LEADER - self._label_height if placed.above else pipe.bottom() + TRACK + LEADER - 6
        area = QRectF(placed.left, top, placed.width, self._label_height)
        inset = min(area.width() / 2, 8)
        near = QPointF(min(max(x, area.left() + inset), area.right() - inset), area.bottom() if placed.above else top)
        foot = QPointF(x, pipe.top() if placed.above else pipe.bottom())
        self.labels.append(Label(station, area, near, foot, "above" if placed.above else "below"))
