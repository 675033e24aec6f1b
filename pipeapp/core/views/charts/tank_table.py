"""How the overview arranges the tanks: a row for each station, and a column for each product where that fits."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeapp.core.model.network import Network
from pipeapp.core.model.project import Tank


@dataclass(frozen=True)
class TankTable:
    """Rows of cells.

    Attributes:
        products: The product of each column. It is empty where there are too many, and each cell names its own.
        stations: The station of each row. A station with many tanks may take several rows.
        cells: For each row and column, the index of a tank among those that were given, or None.
    """

    products: list[str]
    stations: list[str]
    cells: list[list[int | None]]

    @property
    def columns(self) -> int:
        """How many columns it has."""
        return max(map(len, self.cells))


def tank_table(tanks: Sequence[Tank], network: Network, most_columns: int) -> TankTable:
    """Arranges one or more tanks, with the stations in the line's order."""
    stations = sorted({tank.station for tank in tanks}, key=network.index.__getitem__)
    products = sorted({tank.product for tank in tanks}, key=str.casefold)
    index = {(tank.station, tank.product): place for place, tank in enumerate(tanks)}
    cells = [[index.get((station, product)) for product in products] for station in stations]
    if len(products) <= most_columns:
        return TankTable(products, stations, cells)
    table = TankTable([], [], [])
    for station, row in zip(stations, cells, strict=True):
        filled = [cell for cell in row if cell is not None]
        for first in range(0, len(filled), most_columns):
            table.stations.append(station)
            table.cells.append([*filled[first : first + most_columns]])
    return table
