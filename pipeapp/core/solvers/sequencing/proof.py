"""Branch and bound on every core: proves the best plan best, finds a better one, or raises the lower bound."""

import math
from dataclasses import dataclass, field
from functools import partial

from pipeapp.core.solvers.effort import SLICE, Effort, Standing, margin, standing_of
from pipeapp.core.solvers.job import Ending
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.trees import BlockTree, PrefixTree, Tree

MOST_OPTIMA = 1_000
# With more orders to place than this, no tree is worth its memory.
MOST_FREE = 150
# Lanes share what they have found after this many slices.
_ROUND = 10


@dataclass
class _Finds:
    """The best standing known, and the sequences found with it. One more than the most shows that there are more."""

    standing: Standing
    wanted: int
    sequences: list[list[int]] = field(default_factory=list)

    def add(self, standing: Standing, sequence: list[int], slack: float) -> None:
        if standing < (self.standing.forbidden, self.standing.cost - slack):
            self.standing, self.sequences = standing, [sequence]
        elif (
            standing[:2] <= (self.standing.forbidden, self.standing.cost + slack) and len(self.sequences) < self.wanted
        ):
            self.sequences.append(sequence)


class Proof:
    def __init__(self, effort: Effort[list[int]], tables: Tables) -> None:
        self._effort, self._tables = effort, tables
        self._nodes_left = 2**62 if effort.job.iterations is None else effort.job.iterations
        # The kernels put an outage's edges a hair's breadth out, as the evaluator does, and may gain that much.
        self._noise = 4e-7 * float(tables.lots["weight"].max()) * bool(tables.problem.outages)
        self.optima: list[list[int]] = []

    def run(self, until: float, doubt_from: float = math.inf) -> Ending:
        """From the moment `doubt_from`, it gives up on a tree that is plainly too large."""
        effort = self._effort
        finds = _Finds(standing_of(effort.best), (MOST_OPTIMA + 1) * effort.job.all_optima)
        ending = self._exhaust(finds, until, doubt_from)
        if finds.sequences:
            effort.offer(finds.sequences[0])
        best = standing_of(effort.best)
        if best.forbidden != finds.standing.forbidden or abs(best.cost - finds.standing.cost) > 100 * self._slack(best):
            # The evaluator has the last word, and it has not confirmed the kernel's score.
            return "done"
        if ending == "proven":
            self.optima = sorted(finds.sequences)
        return ending

    def raise_bound(self) -> Ending:
        """Rules out every cost below a cutoff, which is quick while that is low, then a higher one, and so on."""
        effort = self._effort
        best, bottom = standing_of(effort.best), effort.lower_bound
        ending: Ending = "time limit"
        for part in () if best.forbidden else (0.02, 0.05, 0.1, 0.17, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85):
            finds = _Finds(Standing(0, bottom + part * (best.cost - bottom)), 0)
            ending = self._exhaust(finds, math.inf, math.inf)
            if finds.sequences:
                effort.offer(finds.sequences[0])
            if ending != "proven":
                break
            effort.lower_bound = max(effort.lower_bound, finds.standing.cost - self._slack(finds.standing))
            if finds.sequences:
                break
        return "time limit" if ending == "proven" else ending

    def _slack(self, standing: Standing) -> float:
        return margin(standing.cost) + self._noise

    def _exhaust(self, finds: _Finds, until: float, doubt_from: float) -> Ending:
        effort, tables = self._effort, self._tables
        effort.phase = "proving"
        kind = BlockTree if BlockTree.suits(effort, tables) else PrefixTree
        trees: list[Tree] = [kind(effort, tables, lane, effort.threads) for lane in range(effort.threads)]
        began = effort.seconds
        while busy := [tree for tree in trees if not tree.exhausted]:
            if ending := effort.stopped(until):
                return ending
            if self._nodes_left < len(busy):
                return "iterations"
            progress = min(tree.progress() for tree in busy)
            if effort.seconds > doubt_from and progress * 8 * (until - began) < effort.seconds - began:
                return "done"
            nodes = self._nodes_left // len(busy)
            for found in effort.together([partial(self._advance, tree, finds, nodes, until) for tree in busy]):
                for sequence in found.sequences:
                    finds.add(found.standing, sequence, self._slack(finds.standing))
            self._nodes_left -= sum(nodes - tree.node["nodes"] for tree in busy)
        return "done" if any(tree.simulation["rounded"] for tree in trees) else "proven"

    def _advance(self, tree: Tree, shared: _Finds, nodes: int, until: float) -> _Finds:
        finds = _Finds(shared.standing, shared.wanted)
        tree.node.set(nodes=nodes)
        work = _ROUND * SLICE
        while work > 0 and not tree.exhausted and tree.node["nodes"] and not self._effort.stopped(until):
            listed = len(finds.sequences) + len(shared.sequences) * (finds.standing is shared.standing)
            slack = self._slack(finds.standing)
            cutoff = finds.standing.cost + (slack if listed < finds.wanted else -slack)
            tree.node.set(cutoff=cutoff, forbidden=finds.standing.forbidden)
            found = tree.advance(SLICE)
            work -= SLICE // 100 if found else SLICE
            if found:
                sequence = self._tables.orders_of(found[1])
                finds.add(found[0], sequence, slack)
                self._effort.report_candidate(found[0], sequence)
        return finds
