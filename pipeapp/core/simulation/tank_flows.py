"""What the line brings to each tank and takes from it, for each volume pumped."""

from dataclasses import dataclass

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.simulation.stream import Stream


@dataclass(frozen=True)
class TankFlow:
    """The planned product that goes into one tank, and that its station pumps out of it."""

    received: Stream
    pumped_out: Stream

    def gain(self, pumped: Floats) -> Floats:
        """Gives the volume that the tank has gained from the line when each number of ticks has been pumped."""
        return (self.received.passed(pumped) - self.pumped_out.passed(pumped)) / TICKS
