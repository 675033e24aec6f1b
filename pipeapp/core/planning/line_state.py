"""The line's contents, and what is left to pump, once some volume of a plan has been pumped.

Where a stream divides, the timeline has fractions of a tick, and a file cannot hold those. To round each piece on its
own would leave gaps in full segments, and stray ticks that wait days for their depot. So the plan is pumped again
here in whole ticks. Only a piece that is passing a station is rounded, and every order keeps its exact volume.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby
from typing import NamedTuple

from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Batch
from pipeapp.core.planning.portions import added, amounts_of, cut, shared_out
from pipeapp.core.scoring.run import Run

# The flush's shares are fractions. Times this, they are whole numbers that are just as exact.
_WHOLE = 10**15


class Cargo(NamedTuple):
    """Whose some product is.

    Attributes:
        order: The id of its order, or None for the flush.
        cycle: 0 for the plan and the line fill, and then the number of the repeat. The flush has 1.
        depot: The station that it is bound for.
    """

    order: str | None
    cycle: int
    depot: int


Mix = dict[Cargo, int]


@dataclass(frozen=True)
class BatchLeft:
    """What is still to be pumped of one batch.

    Attributes:
        id: The batch's id.
        cycle: 0 in the plan itself, or else the number of the repeat.
        parts: The ticks of each cargo in each part that is left.
        begun: Whether some of it has been pumped.
    """

    id: str
    cycle: int
    parts: list[Mix]
    begun: bool


@dataclass(frozen=True)
class LineState:
    """The line at one volume pumped.

    Attributes:
        contents: Each segment's pieces, upstream first.
        to_pump: The rest of the plan's batches, or the rest of the repeat of a batch that is being pumped.
    """

    contents: list[list[Mix]]
    to_pump: list[BatchLeft]

    def undelivered(self) -> Mix:
        """Gives the ticks of each cargo that are in the line or still to pump, from the far end of the line up."""
        in_line = (mix for pieces in reversed(self.contents) for mix in reversed(pieces))
        return added(*in_line, *(mix for batch in self.to_pump for mix in batch.parts))


class _Stretch(NamedTuple):
    """Product in the line. Stretches with the same `part` were pumped as one, and join again where they touch."""

    part: int
    mix: Mix


def line_state(run: Run, pumped: int) -> LineState:
    """Gives the line as it is when so many ticks have been pumped."""
    pipes = _Pipes(run.problem)
    injections, to_pump = _divided_plan(run, pumped)
    for source, group in groupby(injections, key=lambda injection: injection[0]):
        pipes.pump(source, [mix for _, mix in group])
    return LineState([[stretch.mix for stretch in reversed(queue)] for queue in pipes.queues], to_pump)


def _cargo(problem: Problem, order: str, cycle: int) -> Cargo:
    return Cargo(order, cycle, int(problem.line.destination[problem.index[order]]))


def _batches_in_turn(run: Run) -> Iterator[tuple[int, Batch]]:
    """Gives (cycle, batch) for the plan and, without a flush, for its repeats."""
    repeats = run.project.flush is None and run.batches
    for cycle in count() if repeats else [0]:
        for batch in run.batches:
            yield cycle, batch


def _divided_plan(run: Run, pumped: int) -> tuple[list[tuple[int, Mix]], list[BatchLeft]]:
    """Gives (source, mix) for all that is pumped up to a volume, and the batches that are left."""
    problem, line = run.problem, run.problem.line
    injections: list[tuple[int, Mix]] = []
    to_pump = []
    for cycle, batch in _batches_in_turn(run):
        if cycle and not pumped:
            break
        source = int(line.source[problem.index[batch.parts[0].pieces[0].order]])
        begun, parts = pumped > 0, []
        for part in batch.parts:
            mix = {_cargo(problem, order, cycle): ticks for order, ticks in amounts_of(part).items()}
            if pumped:
                front, mix = cut(mix, min(pumped, sum(mix.values())))
                injections.append((source, front))
                pumped -= sum(front.values())
            if mix:
                parts.append(mix)
        if parts:
            to_pump.append(BatchLeft(batch.id, cycle, parts, begun))
    if pumped:
        shares = problem.network.flush_shares(line.capacity.astype(float))
        weights = {Cargo(None, 1, end): round(shares[end] * _WHOLE) for end in sorted(shares)}
        injections.append((problem.network.first, shared_out(pumped, weights)))
    return injections, to_pump


class _Pipes:
    """Each segment as a queue of stretches, with the far end first."""

    def __init__(self, problem: Problem) -> None:
        self._network = problem.network
        self._beyond = problem.network.at_or_beyond.tolist()
        self._room = problem.line.capacity.tolist()
        self._numbers = count()
        self.queues: list[deque[_Stretch]] = [deque() for _ in problem.network.segments]
        for segment, record in enumerate(problem.project.segments):
            for item in reversed(record.contents):
                mix = {_cargo(problem, order, 0): ticks for order, ticks in amounts_of(item).items()}
                self._enter(segment, _Stretch(next(self._numbers), mix))

    def pump(self, source: int, mixes: list[Mix]) -> None:
        """Pumps some parts in at a station, and follows all that they push down the line."""
        arriving = [(source, [_Stretch(next(self._numbers), mix) for mix in mixes])]
        while arriving:
            station, stretches = arriving.pop()
            for segment in self._network.outlets(station):
                end = self._network.end_of(segment)
                beyond = self._beyond[end]
                for part, mix in stretches:
                    if onward := {cargo: ticks for cargo, ticks in mix.items() if beyond[cargo.depot]}:
                        self._enter(segment, _Stretch(part, onward))
                if pushed_out := self._overflow(segment):
                    arriving.append((end, pushed_out))

    def _enter(self, segment: int, stretch: _Stretch) -> None:
        queue = self.queues[segment]
        self._room[segment] -= sum(stretch.mix.values())
        if queue:
            ahead = queue[-1]
            one_order = len(ahead.mix) == 1 and ahead.mix.keys() == stretch.mix.keys()
            if one_order or ahead.part == stretch.part:
                # What is all one order may come from several parts, so it belongs to none of them.
                part = stretch.part if ahead.part == stretch.part else next(self._numbers)
                stretch = _Stretch(part, added(queue.pop().mix, stretch.mix))
        queue.append(stretch)

    def _overflow(self, segment: int) -> list[_Stretch]:
        """Takes whatever a segment has no room for out of its far end."""
        queue, leaving = self.queues[segment], []
        while self._room[segment] < 0:
            part, mix = queue.popleft()
            if sum(mix.values()) > -self._room[segment]:
                mix, staying = cut(mix, -self._room[segment])
                queue.appendleft(_Stretch(part, staying))
            leaving.append(_Stretch(part, mix))
            self._room[segment] += sum(mix.values())
        return leaving
