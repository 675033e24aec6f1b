"""The sizes of the dissertation's 45 random problems (Tables 5.1 to 5.4, 5.9 and 5.10)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shape:
    """The size of a random problem.

    Attributes:
        batches: The volume of one cycle, in units.
        destinations: How many depots there are.
        length: The volume of the line, in units.
        sources: How many sources there are.
        orders: How many orders there are. By default, there is one for each destination.
        rising: Whether the farther depots have the larger orders.
        supplies: Each source's station number and products. By default, they are chosen at random.
    """

    batches: int
    destinations: int
    length: int
    sources: int = 1
    orders: int | None = None
    rising: bool = False
    supplies: tuple[tuple[int, str], ...] = ()

    @property
    def stations(self) -> int:
        """The number of stations."""
        return self.sources + self.destinations

    @property
    def label(self) -> str:
        """The dissertation's name for this size: P, and then the sources, the stations and the length."""
        return f"P{self.sources:02}{self.stations:02}{self.length:03}"


def _single(*rows: tuple[int, int, int], rising: bool = False) -> tuple[Shape, ...]:
    return tuple(Shape(*row, rising=rising) for row in rows)


def _several(batches: int, destinations: int, length: int, supplies: dict[int, str]) -> Shape:
    return Shape(batches, destinations, length, len(supplies), supplies=tuple(supplies.items()))


DATA_SETS: dict[int, tuple[Shape, ...]] = {
    1: _single(
        *((25, 5, 45), (32, 5, 60), (35, 6, 87), (58, 6, 105), (50, 7, 123)),
        *((44, 7, 114), (63, 8, 152), (89, 8, 188), (55, 8, 120), (120, 6, 105)),
    ),
    2: _single(
        *((32, 5, 45), (42, 7, 69), (39, 7, 47), (49, 6, 42), (63, 8, 74)),
        *((82, 6, 96), (47, 9, 86), (31, 8, 52), (16, 10, 20), (130, 8, 115)),
    ),
    3: _single(
        *((58, 6, 127), (70, 6, 92), (81, 6, 115), (63, 7, 141), (47, 7, 118)),
        *((39, 7, 98), (67, 7, 130), (50, 8, 120), (35, 9, 105), (29, 10, 100)),
    ),
    4: _single((133, 5, 45), (250, 6, 87), (296, 7, 123), (293, 7, 114), (342, 7, 98), rising=True),
    5: (
        _several(49, 6, 64, {0: "ABC", 3: "DE"}),
        _several(17, 8, 53, {0: "ABE", 5: "CD"}),
        _several(42, 7, 97, {0: "ACD", 5: "B"}),
        _several(30, 4, 46, {0: "AB", 2: "C"}),
        _several(56, 9, 87, {0: "AE", 3: "BC", 6: "DF"}),
        # Table 5.9 has 3 sources and 5 destinations here; its label and Tables 5.10 and 5.11 have 2 and 6.
        _several(33, 6, 68, {0: "ABCD", 4: "EF"}),
        _several(48, 9, 99, {0: "ABCH", 4: "DE", 7: "FG"}),
        _several(40, 8, 69, {0: "A", 2: "BCD", 5: "EF", 9: "G"}),
        _several(59, 7, 92, {0: "ABC", 4: "D", 6: "EF", 9: "G"}),
        _several(81, 10, 111, {0: "AB", 3: "CD", 8: "EF", 10: "G"}),
    ),
}
