"""How the delivery chart shares its height among sources, depots and their lanes."""

import numpy as np

from pipeapp.core.model.arrays import Floats, Ints
from pipeapp.core.views.charts.delivery_lanes import Timings, assign_lanes, lanes_by_product, lanes_needed, share_lanes
from pipeapp.ui.charts.lettering import text_height

PAD = 2
_THINNEST_LANE = 4
_THIN_LANE = 10
_TALLEST_LANE = 34
# From this many orders at one depot, a lane for each product reads better than orders spread over all lanes.
_MANY_ORDERS = 12


def least_row() -> float:
    """Gives the height that a row needs for its name."""
    return text_height() + 2.0 * PAD


class Rows:
    """The rows for one height of the picture.

    Attributes:
        edges: The depths between the rows. Those of the sources come first.
        middles: For each order, the depth of its lane.
        row: For each order, its row, or -1 if it is not drawn.
    """

    def __init__(self, timings: Timings, sources: int, by_depot: list[Ints], height: float) -> None:
        self.height = height
        least = least_row()
        source_row = min(max(0.7 * height / (sources + len(by_depot)), least), least + 8 + height / 100)
        room = height - sources * source_row - 2 * PAD * len(by_depot)
        lanes, assigned = _lanes(timings, by_depot, room)
        lane = _lane_height(lanes, room, least - 2 * PAD)
        heights = np.maximum(lanes * lane + 2 * PAD, least)
        self.edges: Floats = np.concatenate(([0], np.cumsum(np.append(np.full(sources, source_row), heights))))
        self.middles: Floats = np.zeros(len(timings.start))
        self.row: Ints = np.full(len(timings.start), -1)
        for row, (these, count, chosen) in enumerate(zip(by_depot, lanes.tolist(), assigned, strict=True), sources):
            self.middles[these] = self.edges[row : row + 2].mean() + (chosen - (count - 1) / 2) * lane
            self.row[these] = row
        # Half the height of a window, and of the delivery inside it.
        self.window_half = max(round(min(lane, _TALLEST_LANE) / 2 - (1 if lane > 9 else 0.5)), 2)
        self.bar_half = self.window_half - (0 if lane < 11 else 2 if lane < 24 else 3)

    @property
    def thin(self) -> bool:
        """Whether a window is too low to show round its delivery."""
        return self.bar_half == self.window_half


def _lanes(timings: Timings, by_depot: list[Ints], room: float) -> tuple[Ints, list[Ints]]:
    """Gives how many lanes each depot has, and the lane of each of its orders."""
    counts = np.array([len(these) for these in by_depot])
    if counts.max() >= _MANY_ORDERS:
        for keep_windows_apart, thinnest in ((True, _THIN_LANE), (False, _THINNEST_LANE)):
            assigned = [lanes_by_product(timings, these, keep_windows_apart) for these in by_depot]
            lanes = np.array([chosen.max() + 1 for chosen in assigned])
            if lanes.sum() * thinnest <= room:
                return lanes, assigned
    needed = np.array([lanes_needed(timings.first[these], timings.last[these]) for these in by_depot])
    lanes = share_lanes(needed, counts, int(room // (least_row() + 4)), int(room // _THINNEST_LANE))
    pairs = zip(by_depot, lanes.tolist(), strict=True)
    return lanes, [assign_lanes(timings.first[these], timings.last[these], count) for these, count in pairs]


def _lane_height(lanes: Ints, room: float, least: float) -> float:
    """Gives the height at which the lanes fill the room, once each depot has enough for its name."""
    lane = room / lanes.sum()
    for _ in range(4):
        short = lanes * lane < least
        if short.all():
            break
        lane = (room - short.sum() * least) / lanes[~short].sum()
    return float(lane)
