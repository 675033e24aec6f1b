"""The numbers that steer the batch search. docs/batch-search.md says how they were chosen.

Temperatures and prices are multiples of a problem's unit of cost, which is about the price of one interface.
"""

from typing import NamedTuple

from pipeapp.core.solvers.effort import Budget


class Cooling(NamedTuple):
    """One annealing run.

    Attributes:
        hot: The temperature at its start.
        cold: The temperature at its end.
        first_miss_factor: The factor on the cost of missed windows, tanks and slow flow at its start.
        last_miss_factor: The same at its end.
        parts: The price of a part. It must be well above the temperature, or the plan falls into ever more parts.
        fine: A move seldom takes less than this share of a volume. The last slight misses need small moves.
    """

    hot: float
    cold: float
    first_miss_factor: float
    last_miss_factor: float
    parts: float = 0.04
    fine: float = 0.01


class Stage(NamedTuple):
    """One round of the race.

    Attributes:
        share: Its weight in the budget.
        cooling: How its runners are annealed.
        factors: The runners take these factors in turn, on top of the cooling's own factor on what is missed.
        from_best: Whether every thread starts from the best plan so far, in place of the survivors.
    """

    share: float
    cooling: Cooling
    factors: tuple[float, ...] = (1,)
    from_best: bool = False

    def factor(self, runner: int) -> float:
        """Gives the factor of the runner with a number."""
        return self.factors[runner % len(self.factors)]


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
    toggle_end: float


class Tuning(NamedTuple):
    """The search's settings.

    Attributes:
        stages: The race.
        repair_stages: The same for a repair, which starts from the stored plan alone.
        first_moves: The moves that each runner of the first stage gets, for each row.
        repair_moves: The same in a repair.
        repair_runners: How many runners the first stage of a repair has.
        least_runners: The fewest that any other first stage has. On a large problem, they get fewer moves.
        most_runners: The most that it has.
        cycle_tries: If the first stage leaves a breach, so many strict cycles of each length are tried.
        stage_overrun: A stage is cut short once it has taken this many times its share of the time.
        enough_moves: A small problem's search ends after this many moves for each piece and row.
        tie_moves: The most moves that are spent on ties once a plan costs nothing.
        budget: How the time limit is shared out.
        most_overdue: The seconds past the time limit for which a steadier timing may still be looked for.
        supply_odds: The mix of moves for supplying tanks.
        order_odds: The mix of moves for firm orders. A project with both has the sum of the two.
        targeted_share: The share of moves that start where the plan misses something or waits.
        tournament_size: Such a move takes the worst of this many of those places.
        expected_saving: What a trial that only changes volumes may still save, when it is judged part of the way.
        forbidden_price: The price of a forbidden contact.
        breach_price: The price of any other breach, of a piece that is too thin, and of a day's overrun.
        tie_price: The price of an hour of the run and of an interface, so that they decide ties.
        part_price: The price of a part, when runners are compared.
        change_price: The price of a wait, and of a fall below the cruising rate.
        cruise: The cruising rate, as a multiple of the average that the demand needs.
        kept_row_hours: A repair from tanks pays as much for changing a batch as for moving a finish by these hours.
        least_share: No order gets less than this share of a part, unless that is all there is of it.
        sliver_share: A piece under this share of its part is legal, but is priced like one more part.
        days_past_horizon: A run with proposed orders has overrun once it is this long past the horizon.
        growth: The tables have room for this many times the rows that an annealing run starts with,
        spare_rows: and for these as well.
        most_repeats: A trial whose plan has to be repeated more often than about this is given up.
    """

    stages: tuple[Stage, ...] = (
        Stage(12, Cooling(0.01, 0.003, 0.005, 0.005), (1, 0.5, 2)),
        Stage(18, Cooling(0.01, 0.003, 0.008, 0.015), (1, 0.4, 2.5, 8)),
        Stage(18, Cooling(0.015, 0.003, 0.02, 0.05), (1, 0.3, 4)),
        Stage(18, Cooling(0.015, 0.003, 0.06, 0.2), (1, 0.3, 4)),
        Stage(20, Cooling(0.015, 0.002, 0.3, 2, parts=0.02, fine=0.002), (1, 0.5)),
        Stage(14, Cooling(0.003, 0.0002, 3, 30, parts=0.02, fine=0.001), from_best=True),
    )
    repair_stages: tuple[Stage, ...] = (
        Stage(25, Cooling(0.0005, 0.002, 0.001, 0.005, parts=0.02)),
        Stage(30, Cooling(0.002, 0.003, 0.005, 0.05, parts=0.02), (1, 0.3, 5)),
        Stage(25, Cooling(0.005, 0.001, 0.05, 1, parts=0.02, fine=0.002), (1, 0.3)),
        Stage(20, Cooling(0.002, 0.0002, 1, 1, parts=0.02, fine=0.001), from_best=True),
    )
    first_moves: int = 15
    repair_moves: int = 150
    repair_runners: int = 12
    least_runners: int = 24
    most_runners: int = 300
    cycle_tries: int = 4
    stage_overrun: float = 1.25
    enough_moves: int = 10_000
    tie_moves: int = 100_000
    budget: Budget = Budget(free_wait=3.5, least_search=0.15, finishing=3)
    most_overdue: float = 0.3
    supply_odds: MoveOdds = MoveOdds(8, 25, 10, 20, 12, 12, 5, 6, 2)
    order_odds: MoveOdds = MoveOdds(0, 40, 25, 0, 0, 8, 8, 15, 2)
    targeted_share: float = 0.4
    tournament_size: int = 2
    expected_saving: float = 0.1
    forbidden_price: float = 6
    breach_price: float = 2
    tie_price: float = 0.0005
    part_price: float = 0.005
    change_price: float = 0.003
    cruise: float = 1.1
    kept_row_hours: float = 4
    least_share: float = 0.01
    sliver_share: float = 0.04
    days_past_horizon: float = 6.5
    growth: float = 1.5
    spare_rows: int = 24
    most_repeats: int = 30


TUNING = Tuning()
