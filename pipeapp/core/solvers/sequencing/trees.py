"""The two trees that a proof can search, and the tables that each needs."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from pipeapp.core.model.arrays import Ints, edges_of
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.solvers.effort import Effort, KernelScore
from pipeapp.core.solvers.sequencing.kernels import records
from pipeapp.core.solvers.sequencing.kernels.records import FAR, FIRST, HALF_SET, LAST, NONE, Bundle
from pipeapp.core.solvers.sequencing.scorer import Scorer
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.tuning import TUNING


class Tree(ABC):
    """One thread's share of a depth-first search, which goes on a slice at a time."""

    node: Bundle
    simulation: Bundle

    def __init__(self, tables: Tables, thread: int, threads: int) -> None:
        self._tables = tables
        self._fields: dict[str, Any] = {
            "thread": thread,
            "threads": threads,
            "free": len(tables.free),
            "choice": np.full(len(tables.free), NONE),
        }
        # Each start adds a knot and one for each outage before it, and a finish may split those. So does a target.
        wanted = 2 * tables.problem.line.stride * (1 + 2 * len(tables.problem.outages))
        if tables.problem.move_price:
            wanted *= 2
        self._knots = min(wanted, TUNING.proof.most_knots) if tables.problem.project.allow_holds else 1

    @property
    def exhausted(self) -> bool:
        """Whether its whole share has been searched."""
        return bool(self.node["depth"] == NONE)

    @abstractmethod
    def advance(self, work: int) -> tuple[KernelScore, Ints] | None:
        """Searches on for a while, and stops at any plan that may be within the cutoff."""

    @abstractmethod
    def progress(self) -> float:
        """Estimates the part of the tree that has been searched."""


class PrefixTree(Tree):
    """Places the first order first. It suits every project."""

    def __init__(self, effort: Effort[list[int]], tables: Tables, thread: int, threads: int) -> None:
        super().__init__(tables, thread, threads)
        self._kernel = effort.kernel("sequencing.prefixes.extend_prefixes")
        self.simulation = tables.simulation(self._knots, depth=len(tables.free))
        lots, line = tables.lots, tables.problem.line
        # A station's own limit slows only what it pumps or receives, not what passes it.
        through = 1 / (tables.problem.segment_rate * TICKS)
        crossing = np.concatenate(([0], np.cumsum(line.capacity * through)))
        taking = np.maximum(through[lots["depot"] - 1], 1 / (tables.problem.station_rate[lots["depot"]] * TICKS))
        contacts = tables.contacts
        prices = np.where((contacts["forbidden"] > 0) | np.eye(len(contacts), dtype=bool), np.inf, contacts["cost"])
        at_first = [*(lot for lot in [*tables.locked, *tables.free] if not lots["source"][lot])]
        at_first += [order for order, _ in line.fill[0][:1]]
        cheapest = prices[np.unique(lots["kind"][at_first])].min(axis=0, initial=np.inf)
        self.node = Bundle(
            records.PREFIXES,
            simulation=self.simulation.address,
            transit=crossing[lots["depot"]] - crossing[lots["source"]] + lots["size"] * taking,
            quickest=np.append(through.min(), through),
            entry_cost=np.where(np.isfinite(cheapest), cheapest, 0),
            **self._fields,
        )

    def advance(self, work: int) -> tuple[KernelScore, Ints] | None:
        """Searches on for a while, and stops at any plan that may be within the cutoff."""
        self._kernel(self.node.address, work)
        if not self.node["found"]:
            return None
        state = self.simulation["state"]
        return KernelScore(int(state["forbidden"]), float(state["cost"])), self.simulation["trial"].copy()

    def progress(self) -> float:
        """Estimates the part that has been searched, from the branches in hand near the root."""
        done, part = 0.0, 1.0
        for depth in range(min(self.node["depth"], TUNING.proof.progress_depth)):
            part /= len(self._tables.free) - depth
            done += part * (self.node["choice"][depth] - len(self._tables.locked) - depth)
        return done


class BlockTree(Tree):
    """Places the orders for the nearest depot first."""

    @staticmethod
    def suits(effort: Effort[list[int]], tables: Tables) -> bool:
        """Tells whether its bounds apply. They are for windows, with one source at one rate that never waits."""
        problem, score = tables.problem, effort.best.score
        lots = tables.lots[[*tables.locked, *tables.free]]
        steady = np.ptp(tables.pace[0, 1:]) == 0 and not problem.project.allow_holds and not lots["ready"].any()
        small = len(tables.free) <= 2 * HALF_SET and len(lots) + len(tables.fill) <= TUNING.proof.most_pieces
        timed = not score.forbidden_contacts and score.violation_cost >= TUNING.proof.window_share * score.total
        return bool(steady and small and timed and not lots["source"].any())

    def __init__(self, effort: Effort[list[int]], tables: Tables, thread: int, threads: int) -> None:
        super().__init__(tables, thread, threads)
        self._kernel = effort.kernel("sequencing.blocks.split_blocks")
        self._scorer = Scorer(tables, effort.kernel("sequencing.annealing.anneal"), self._knots)
        self.simulation = self._scorer.simulation
        lots, line = tables.lots, tables.problem.line
        self._free = sorted(tables.free, key=lambda lot: (lots["depot"][lot], -lots["size"][lot]))
        pace, full = tables.pace[0, 1, 0], int(line.capacity.sum())

        # The line fill counts as a stream that was pumped before time 0. `passing` is what goes beyond each station.
        passing = np.zeros(len(line.capacity) + 1, dtype=np.int64)
        rows = []

        def mark(lot: int, size: int, depot: int, flags: int, order: int) -> None:
            earliest = lots["earliest"][lot] / pace + full if flags & FIRST else -np.inf
            latest = lots["latest"][lot] / pace + full if flags & LAST else np.inf
            place, weight = passing[depot], lots["weight"][lot] * pace
            rows.append((size, depot, place, passing[depot - 1], order, weight, earliest, latest, place, place))
            if order == NONE:
                passing[:depot] += size

        for _, *piece in tables.fill:
            mark(*piece, NONE)  # type: ignore[call-arg]
        depots = np.zeros(len(passing), records.DEPOT)
        depots["fill"], depots["capacity"][1:] = passing, line.capacity
        for order, lot in [*((NONE, lot) for lot in tables.locked), *enumerate(self._free)]:
            mark(lot, *lots[lot][["size", "depot", "flags"]].item(), order)  # type: ignore[call-arg]
            depots["taken"][lots["depot"][lot]] += lots["size"][lot]
            if order != NONE:
                depots["beyond"][: lots["depot"][lot]] |= 1 << order
        marks = np.array(sorted(rows, key=lambda row: row[1]), records.MARK)
        through = np.append(line.through(), 0)
        depots["through"] = np.where((through == 0) | line.flushed, FAR, through)
        depots["marks"] = edges_of(np.bincount(marks["depot"], minlength=len(depots)))[1:]

        free = len(self._free)
        sizes = np.pad(lots["size"][self._free], (0, 2 * HALF_SET - free)).reshape(2, HALF_SET)
        blocks = np.zeros((free + 1, free), records.BLOCK)
        blocks["members"][0] = 2**free - 1
        self.node = Bundle(
            records.BLOCKS,
            marks=marks,
            mark_count=len(marks),
            mark_of=np.argsort(marks["order"], kind="stable")[-free:],
            depots=depots,
            volumes=sizes @ (np.arange(2**HALF_SET) >> np.arange(HALF_SET)[:, None] & 1),
            blocks=blocks,
            settled=np.zeros(free),
            **self._fields,
        )

    def advance(self, work: int) -> tuple[KernelScore, Ints] | None:
        """Searches on for a while, and stops at any plan that may be within the cutoff."""
        self._kernel(self.node.address, work)
        if not self.node["found"]:
            return None
        ahead = self.node["blocks"]["ahead"].diagonal() | self.node["choice"]
        free = np.array(self._free)[np.argsort(np.bitwise_count(ahead))]
        sequence = np.array([*self._tables.locked, *free], dtype=np.int64)
        return self._scorer.adopt(sequence), sequence

    def progress(self) -> float:
        """Estimates the part that has been searched, from the branch in hand at the root."""
        return 1 - max(int(self.node["choice"][0]), 0) / math.pow(2, len(self._free))
