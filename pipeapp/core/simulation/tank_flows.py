"""What the line brings to each tank and takes from it, for each volume pumped."""

from dataclasses import dataclass

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Tank
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.simulation.flow import Flow
from pipeapp.core.simulation.stream import Stream


@dataclass(frozen=True)
class TankFlow:
    """The planned product that goes into one tank, and that its station pumps out of it."""

    received: Stream
    pumped_out: Stream

    @classmethod
    def of(cls, problem: Problem, flow: Flow, tank: Tank) -> "TankFlow":
        """Picks a tank's streams out of a flow."""
        parts, station = flow.parts, problem.network.index[tank.station]

        def own(stream: Stream) -> Stream:
            is_product = parts.product_of(stream.parcel) == problem.product_index[tank.product]
            return stream.select(parts.planned(stream.parcel) & is_product)

        pumped = own(flow.injections) if tank.feeds_line else flow.injections.select(slice(0))
        return cls(own(flow.receipts[station]), pumped.select(parts.source[pumped.parcel] == station))

    def gain(self, pumped: Floats) -> Floats:
        """Gives the volume that the tank has gained from the line when each number of ticks has been pumped."""
        return (self.received.passed(pumped) - self.pumped_out.passed(pumped)) / TICKS
