"""The shape of the line. Every question about routes, outlets and what lies downstream is answered here."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from pipeapp.core.model.arrays import Bools, Floats, Ints
from pipeapp.core.model.project import Project

_Index = TypeVar("_Index", int, Ints)


class Network:
    """A tree of stations. Stations and segments go by their places in the project's lists.

    A station comes after the one that feeds it, so going through either list in order goes downstream.
    """

    def __init__(self, names: Sequence[str], inlets: Sequence[int]) -> None:
        """`inlets` has, for each segment, the station that it leads from."""
        self.names = tuple(names)
        self.index = {name: station for station, name in enumerate(names)}
        self.stations = range(len(names))
        self.segments = range(len(inlets))
        self._inlets = tuple(inlets)
        self._outlets: list[list[int]] = [[] for _ in names]
        for segment, station in enumerate(inlets):
            self._outlets[station].append(segment)

    @classmethod
    def of(cls, project: Project) -> "Network":
        """Gives the network of a project whose stations and segments are sound."""
        network = network_or_none(project)
        if network is None:
            raise ValueError("The segments do not form a tree")
        return network

    @property
    def first(self) -> int:
        """The station at the head of the line."""
        return 0

    def start_of(self, segment: int) -> int:
        """Gives the station that a segment leads from."""
        return self._inlets[segment]

    def end_of(self, segment: int) -> int:
        """Gives the station that a segment leads to."""
        return segment + 1

    def segment_to(self, station: _Index) -> _Index:
        """Gives the segment that leads to a station other than the first."""
        return station - 1

    def outlets(self, station: int) -> list[int]:
        """Lists the segments that leave a station. The first of them carries the line on, and the rest branch off."""
        return self._outlets[station]

    def is_downstream(self, station: int, of: int) -> bool:
        """Tells whether product can flow from the station `of` to another station."""
        return station != of and self.at_or_beyond.item(of, station)

    def route(self, source: int, destination: int) -> list[int]:
        """Lists the segments from one station to another, upstream first. It is empty if there is no way."""
        segments = []
        while destination > source:
            segments.append(self.segment_to(destination))
            destination = self.start_of(segments[-1])
        return segments[::-1] if destination == source else []

    def upstream(self, station: int) -> list[int]:
        """Lists the stations from which product can reach a station, from the first one down."""
        return [self.start_of(segment) for segment in self.route(self.first, station)]

    def ends(self, beyond: int = 0) -> list[int]:
        """Lists the stations where the line ends, at or beyond a station."""
        return [s for s in self.stations if not self._outlets[s] and self.at_or_beyond[beyond, s]]

    def onward(self, segment: int) -> list[int]:
        """Lists a segment and those that carry it on, taking the first outlet at each junction."""
        segments = [segment]
        while outlets := self._outlets[self.end_of(segments[-1])]:
            segments.append(outlets[0])
        return segments

    @cached_property
    def main_line(self) -> list[int]:
        """The segments from the first station on, taking the first outlet at each junction."""
        return self.onward(0) if self.segments else []

    @cached_property
    def is_straight(self) -> bool:
        """Whether the line has no branch."""
        return len(self.main_line) == len(self.segments)

    @cached_property
    def at_or_beyond(self) -> Bools:
        """A table whose entry [a, b] says whether station b is a, or lies downstream of it."""
        table = np.eye(len(self.stations), dtype=bool)
        for segment in reversed(self.segments):
            table[self.start_of(segment)] |= table[self.end_of(segment)]
        return table

    def along_routes(self, amounts: Floats) -> Floats:
        """Adds up an amount for each segment, from the first station to each station."""
        totals = np.zeros(len(self.stations))
        for segment in self.segments:
            totals[self.end_of(segment)] = totals[self.start_of(segment)] + amounts[segment]
        return totals

    def flush_shares(self, volumes: Floats) -> dict[int, float]:
        """Gives the share of the flush that each end of the line receives, from the segments' volumes."""
        pipe_beyond = self.at_or_beyond[1:, 1:] @ volumes
        shares = {self.first: 1.0}
        for station in self.stations:
            if outlets := self._outlets[station]:
                share, total = shares.pop(station), pipe_beyond[outlets].sum()
                shares |= {self.end_of(outlet): share * float(pipe_beyond[outlet] / total) for outlet in outlets}
        return shares


def network_or_none(project: Project) -> Network | None:
    """Gives a project's network, or None while its stations and segments do not form a tree."""
    names = [station.name for station in project.stations]
    index = {name: station for station, name in enumerate(names)}
    if len(index) < len(names) or [segment.downstream for segment in project.segments] != names[1:] or not names:
        return None
    inlets = [index.get(segment.upstream, len(names)) for segment in project.segments]
    if any(station > segment for segment, station in enumerate(inlets)):
        return None
    return Network(names, inlets)
