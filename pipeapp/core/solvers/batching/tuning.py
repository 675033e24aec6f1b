"""The numbers that steer the batch search. They were chosen on generated problems; docs/methods.md has the results."""

from dataclasses import dataclass
from typing import NamedTuple

from pipeapp.core.solvers.effort import Budget


class Cooling(NamedTuple):
    """One annealing run.

    Attributes:
        hot: The temperature at its start, as a multiple of the problem's unit of cost.
        cold: The same at its end.
        lenient: The factor on the cost of missed windows, tanks and slow flow at its start.
        strict: The same at its end.
    """

    hot: float
    cold: float
    lenient: float
    strict: float
    fine: float = 0.01
    parts: float = 0.04


class MoveOdds(NamedTuple):
    """How often each move of `kernels.moves` is tried, in the order in which the kernel expects them."""

    supply: float
    transfer: float
    exchange: float
    resize: float
    redirect: float
    share_out: float
    dissolve: float
    shift: float
    recarve: float


class Stage(NamedTuple):
    share: float
    cooling: Cooling
    factors: tuple[float, ...] = (1,)
    from_best: bool = False


@dataclass
class Tuning:
    stages: tuple[Stage, ...] = (
        Stage(12, Cooling(0.01, 0.003, 0.005, 0.005), (1, 0.5, 2)),
        Stage(18, Cooling(0.01, 0.003, 0.008, 0.015), (1, 0.4, 2.5, 8)),
        Stage(18, Cooling(0.015, 0.003, 0.02, 0.05), (1, 0.3, 4)),
        Stage(18, Cooling(0.015, 0.003, 0.06, 0.2), (1, 0.3, 4)),
        Stage(20, Cooling(0.015, 0.002, 0.3, 2, parts=0.02), (1, 0.5)),
        Stage(14, Cooling(0.003, 0.0002, 3, 30, parts=0.02), from_best=True),
    )
    repair_stages: tuple[Stage, ...] = (
        Stage(80, Cooling(0.02, 0.002, 0.1, 1, parts=0.02), (1, 0.3)),
        Stage(20, Cooling(0.002, 0.0002, 1, 1, parts=0.02), from_best=True),
    )
    first_moves: int = 15
    most_runners: int = 300
    enough_moves: int = 10_000
    tie_moves: int = 100_000
    kept_row_hours: float = 4
    most_overdue: float = 0.3
    budget: Budget = Budget(3.5, 0.15, 8)
    least_share: float = 0.01
    days_past_horizon: float = 6.5
    most_repeats: int = 30
    aimed: float = 0.4
    growth: float = 1.5
    spare_rows: int = 24
    forbidden_price: float = 6
    breach_price: float = 2
    tie_price: float = 0.0005
    part_price: float = 0.005
    change_price: float = 0.003
    hope: float = 0.1
    contest: int = 2
    cruise: float = 1.1
    supply_odds: MoveOdds = MoveOdds(8, 25, 10, 20, 12, 12, 5, 6, 2)
    order_odds: MoveOdds = MoveOdds(0, 40, 25, 0, 0, 8, 8, 15, 2)


TUNING = Tuning()
