"""Branch and bound on every core: proves the best plan best, finds a better one, or raises the lower bound."""

import math
from dataclasses import dataclass, field
from functools import partial

from pipeapp.core.solvers.effort import SLICE, Effort, KernelScore, kernel_score_of, margin
from pipeapp.core.solvers.job import Ending
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.trees import BlockTree, PrefixTree, Tree
from pipeapp.core.solvers.sequencing.tuning import TUNING

MOST_OPTIMA = 1_000


@dataclass
class _Finds:
    """The best score known, and the sequences found with it. One more than the most shows that there are more."""

    score: KernelScore
    wanted: int
    sequences: list[list[int]] = field(default_factory=list)

    def add(self, score: KernelScore, sequence: list[int], slack: float) -> None:
        """Keeps a sequence that is better than the best, or that ties with it while more are wanted."""
        if score < (self.score.forbidden, self.score.cost - slack):
            self.score, self.sequences = score, [sequence]
        elif score[:2] <= (self.score.forbidden, self.score.cost + slack) and len(self.sequences) < self.wanted:
            self.sequences.append(sequence)


class Proof:
    """One job's branch and bound. After a finished run, `optima` has the tied best sequences that it kept."""

    def __init__(self, effort: Effort[list[int]], tables: Tables) -> None:
        self._effort, self._tables = effort, tables
        self._nodes_left = 2**62 if effort.job.iterations is None else effort.job.iterations
        self.optima: list[list[int]] = []

    def run(self, until: float, give_up_from: float = math.inf) -> Ending:
        """Searches the whole tree. From the moment `give_up_from`, it gives up on one that is plainly too large."""
        effort = self._effort
        finds = _Finds(kernel_score_of(effort.best), MOST_OPTIMA + 1 if effort.job.all_optima else 0)
        ending = self._exhaust(finds, until, give_up_from)
        if finds.sequences:
            effort.offer(finds.sequences[0])
        best = kernel_score_of(effort.best)
        if best.forbidden != finds.score.forbidden or abs(best.cost - finds.score.cost) > 100 * self._slack(best):
            # The evaluator has the last word, and it has not confirmed the kernel's score.
            return "done"
        if ending == "proven":
            self.optima = sorted(finds.sequences)
        return ending

    def raise_bound(self) -> Ending:
        """Rules out every cost below a cutoff, which is quick while that is low, then a higher one, and so on."""
        effort = self._effort
        best, bottom = kernel_score_of(effort.best), effort.lower_bound
        ending: Ending = "time limit"
        for part in () if best.forbidden else TUNING.proof.cutoffs:
            finds = _Finds(KernelScore(0, bottom + part * (best.cost - bottom)), 0)
            ending = self._exhaust(finds, math.inf, math.inf)
            if finds.sequences:
                effort.offer(finds.sequences[0])
            if ending != "proven":
                break
            effort.lower_bound = max(effort.lower_bound, finds.score.cost - self._slack(finds.score))
            if finds.sequences:
                break
        return "time limit" if ending == "proven" else ending

    def _slack(self, score: KernelScore) -> float:
        return margin(score.cost) + self._tables.noise

    def _exhaust(self, finds: _Finds, until: float, give_up_from: float) -> Ending:
        effort, tables = self._effort, self._tables
        effort.phase = "proving"
        kind = BlockTree if BlockTree.suits(effort, tables) else PrefixTree
        trees: list[Tree] = [kind(effort, tables, thread, effort.threads) for thread in range(effort.threads)]
        began = effort.seconds
        while busy := [tree for tree in trees if not tree.exhausted]:
            if ending := effort.stopped(until):
                return ending
            if self._nodes_left < len(busy):
                return "iterations"
            progress = min(tree.progress() for tree in busy)
            if (
                effort.seconds > give_up_from
                and progress * TUNING.proof.most_overrun * (until - began) < effort.seconds - began
            ):
                return "done"
            nodes = self._nodes_left // len(busy)
            for found in effort.together([partial(self._advance, tree, finds, nodes, until) for tree in busy]):
                for sequence in found.sequences:
                    finds.add(found.score, sequence, self._slack(finds.score))
            self._nodes_left -= sum(nodes - tree.node["nodes"] for tree in busy)
        return "done" if any(tree.simulation["rounded"] for tree in trees) else "proven"

    def _advance(self, tree: Tree, shared: _Finds, nodes: int, until: float) -> _Finds:
        finds = _Finds(shared.score, shared.wanted)
        tree.node.set(nodes=nodes)
        work = TUNING.proof.round_slices * SLICE
        while work > 0 and not tree.exhausted and tree.node["nodes"] and not self._effort.stopped(until):
            listed = len(finds.sequences)
            if finds.score is shared.score:
                listed += len(shared.sequences)
            slack = self._slack(finds.score)
            cutoff = finds.score.cost + (slack if listed < finds.wanted else -slack)
            tree.node.set(cutoff=cutoff, forbidden=finds.score.forbidden)
            found = tree.advance(SLICE)
            work -= SLICE // TUNING.proof.finds_per_slice if found else SLICE
            if found:
                sequence = self._tables.orders_of(found[1])
                finds.add(found[0], sequence, slack)
                self._effort.report_candidate(found[0], sequence)
        return finds
