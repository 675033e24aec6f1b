"""One thread's annealing: it takes rows in, has the kernel improve them, and hands the best back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.solvers.batching.columns import Columns, Row
from pipeapp.core.solvers.batching.kernels.records import BEST, CURRENT, FLUSH_SLOT, NO_MISS, NONE, TRIAL, Table, Tables
from pipeapp.core.solvers.batching.scales import Scales
from pipeapp.core.solvers.batching.tables import make_tables
from pipeapp.core.solvers.batching.tuning import TUNING, Cooling

# The work that the kernel does between looks at the clock: about 10 ms.
_SLICE = 1_000_000


class Rank(NamedTuple):
    """The kernel's score for some rows. The lesser is the better.

    `misses` comes before other ties, because a miss that is too slight to change the cost is still shown to the user.
    """

    forbidden: float
    breaches: float
    cost: float
    misses: bool
    tie: float


@dataclass(frozen=True, eq=False)
class Candidate:
    """Some rows with their score. `in_ends` has, for each row, the ticks of each column in its head and its tail."""

    rows: list[Row]
    in_ends: list[dict[int, int]]
    rank: Rank
    tally: Table
    other_energy: float

    def energy(self, miss_factor: float) -> float:
        """Gives what the annealing would make of it, at some factor on the cost of what it misses."""
        return self.other_energy + miss_factor * float(self.tally["missed"])


class Annealer:
    """It can be given other rows again and again. Its tables grow when they have to."""

    def __init__(self, columns: Columns, scales: Scales, kernel: Callable[[Tables, int], None]) -> None:
        self._columns, self._scales, self._kernel = columns, scales, kernel
        self._kind_index = {kind: index for index, kind in enumerate(columns.kinds)}
        self._tables = make_tables(columns, 1, 1)

    @property
    def work(self) -> int:
        """The effort since the last `load`, in visits to a station."""
        return int(self._tables.search["work"][0])

    def load(self, rows: Sequence[Row], seed: int = 0) -> bool:
        """Starts from some rows, and tells whether their run can be followed to its end."""
        tables = self._tables_for(rows)
        network, blank = self._columns.problem.network, [(0, 0, 0)] * tables.pieces.shape[1]
        slots = slice(FLUSH_SLOT + 1, FLUSH_SLOT + 1 + len(rows))
        tables.rows["used"] = False
        records = tables.rows[slots]
        records["kind"] = [self._kind_index[row.kind] for row in rows]
        records["segment"] = [NONE if row.segment is None else network.end_of(row.segment) for row in rows]
        records["count"] = [len(row.pieces) for row in rows]
        records["ends"], records["fixed"] = [row.ends for row in rows], [row.fixed for row in rows]
        records["stored"] = [row.stored for row in rows]
        for slot, row in enumerate(rows, slots.start):
            tables.pieces[slot] = [(*piece, 0) for piece in row.pieces.items()] + blank[len(row.pieces) :]
        tables.sequences[TRIAL, : len(rows)] = np.arange(slots.start, slots.stop)
        self._set(lengths=(0, len(rows), 0), fresh=True, moves=0, random=seed, work=0, miss_factor=1, part_price=0)
        self._kernel(tables, 0)
        return bool(tables.search["runs"][0])

    def anneal(self, cooling: Cooling, moves: int, stopped: Callable[[], object]) -> int:
        """Makes so many moves while the temperature falls, unless it is stopped, and gives the number made."""
        unit, search = self._scales.unit, self._tables.search
        self._set(
            moves=moves,
            fine=cooling.fine,
            part_price=unit * cooling.parts,
            temperature=unit * cooling.hot,
            cooling=(cooling.cold / cooling.hot) ** (1 / max(moves, 1)),
            miss_factor=cooling.first_miss_factor,
            tightening=(cooling.last_miss_factor / cooling.first_miss_factor) ** (1 / max(moves, 1)),
        )
        while search["moves"][0] and search["runs"][0] and not stopped():
            self._kernel(self._tables, _SLICE)
        return moves - int(search["moves"][0])

    def best(self) -> Candidate:
        """Gives the best rows since the last `load`."""
        return self._candidate(BEST)

    def current(self) -> Candidate:
        """Gives the rows that the annealing has come to."""
        return self._candidate(CURRENT)

    def _candidate(self, which: int) -> Candidate:
        tables, network = self._tables, self._columns.problem.network
        search, tally = tables.search[0], tables.scores[which].copy()
        slots = tables.sequences[which, : search["lengths"][which]]
        fields = tables.rows[slots][["kind", "segment", "count", "ends", "fixed", "stored"]].tolist()
        rows, in_ends = [], []
        for slot, (kind, end, count, ends, fixed, stored) in zip(slots.tolist(), fields, strict=True):
            pieces = sorted(tables.pieces[slot, :count].tolist())
            segment = None if end == NONE else network.segment_to(end)
            ticks = {column: round(volume) for column, volume, _ in pieces}
            rows.append(Row(self._columns.kinds[kind], ticks, segment, ends, fixed, stored))
            in_ends.append({column: round(volume) for column, _, volume in pieces if volume})
        charged = tally["charged"] + search["breach_price"] * (tally["thin"] + tally["overrun"] / HOURS_A_DAY)
        charged -= search["keep_price"] * tally["stored"]
        tie = search["tie_price"] * (tally["time"] + tally["interfaces"]) + search["change_price"] * tally["changes"]
        tie += self._scales.unit * TUNING.part_price * tally["parts"]
        # Costs that differ only by rounding are a tie.
        cost = float(f"{charged + tally['missed']:.7g}")
        rank = Rank(int(tally["forbidden"]), int(tally["breaches"]), cost, bool(tally["missed"] > NO_MISS), float(tie))
        energy = (
            charged + tie + search["forbidden_price"] * tally["forbidden"] + search["breach_price"] * tally["breaches"]
        )
        if not search["runs"]:
            rank, energy = Rank(np.inf, np.inf, np.inf, True, np.inf), np.inf
        return Candidate(rows, in_ends, rank, tally, float(energy))

    def _tables_for(self, rows: Sequence[Row]) -> Tables:
        columns, scales = self._columns, self._scales
        pieces = max([len(row.pieces) + 4 for row in rows] + [min(2 * len(columns.problem.network.stations) + 4, 64)])
        most_rows = int(len(rows) * TUNING.growth) + TUNING.spare_rows
        room, width = self._tables.sequences.shape[1] - 1, self._tables.pieces.shape[1]
        if most_rows > room or pieces > width:
            self._tables = make_tables(columns, max(most_rows, room), max(pieces, width))
            odds = np.array(scales.odds)
            self._set(odds=odds.cumsum()[:-1] / odds.sum(), **scales.kernel_fields)
        # The limit must not depend on what was loaded before, or a seed's plan would depend on its thread.
        self._set(most_rows=most_rows, most_pieces=pieces)
        return self._tables

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            self._tables.search[name] = value
