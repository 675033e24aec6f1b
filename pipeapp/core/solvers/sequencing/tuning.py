"""The numbers that steer the sequencing solver. docs/methods.md has the results that they give.

Temperatures and prices are multiples of `annealer.unit_cost`, which is about what it costs to have one order one
place wrong. An order's *flow share* is the part of all the pumped volume that goes as far as its depot. The *transit*
is the number of orders that are pumped while one goes the length of the line. n is the number of orders to place.
"""

from typing import NamedTuple

from pipeapp.core.solvers.sequencing.kernels.records import MoveMix


class Steps(NamedTuple):
    """How a job's time is shared between the search and the proof. A share is of the time that is left.

    Attributes:
        patience: The search has converged after this many moves without gain, times n squared.
        brief_patience: The same for the short search before a proof.
        few_orders: With no more orders than this, a proof is quicker than the search that would give it a start.
        most_for_auto: `auto` tries no proof with more orders than this.
        most_for_exact: With more orders than this, no tree is worth its memory.
        brief_share: The share for the short search.
        long_share: The share for the search of `exact`, with more orders than `auto` would try to prove.
        exact_share: The share for the proof of `exact`. The rest goes on raising the lower bound.
        auto_share: The share for the proof of `auto`.
        give_up_share: After this share, `auto` may give up a tree that is too large.
    """

    patience: float = 1_500
    brief_patience: float = 30
    few_orders: int = 7
    most_for_auto: int = 24
    most_for_exact: int = 150
    brief_share: float = 0.3
    long_share: float = 0.8
    exact_share: float = 0.9
    auto_share: float = 0.85
    give_up_share: float = 0.1


class Cooling(NamedTuple):
    """What every annealing run has in common.

    Attributes:
        end_temperature: The usual temperature at the end of a run.
        stages: The usual number of stages. Prices and weights change between stages.
        last_fall: The last stage ends this much colder still, so that the run ends in a local optimum.
        penalty: The price of a forbidden contact, at the start and at the end of a run.
        relaxation: At the start of a relaxed run, each weight is multiplied by the order's flow share to this power
            times the temperature.
        relaxed_share: The weights are true again after this share of the stages. The run's result is its best
            sequence from then on.
        contact_share: The unit of cost is at least this share of the mean price of a contact.
    """

    end_temperature: float = 0.2
    stages: int = 8
    last_fall: float = 0.1
    penalty: tuple[float, float] = (4, 20)
    relaxation: float = 0.175
    relaxed_share: float = 0.75
    contact_share: float = 0.5


class Picking(NamedTuple):
    """Which orders are moved, and how far. An order with a small flow share is moved more often, and further.

    Attributes:
        least_flow_share: A smaller flow share counts as this.
        long_move: The mean distance of a long move, in places, for a flow share of 1.
        long_move_power: That distance is divided by the flow share to this power.
        longest_move: It is at most this share of n.
        miss_cost: In a relaxed run, an order is picked once more often for each such cost of its missed window.
        ignored_misses: So many of those costs do not count.
        most_misses: No more than so many count.
    """

    least_flow_share: float = 0.02
    long_move: float = 6
    long_move_power: float = 0.6
    longest_move: float = 1 / 3
    miss_cost: float = 8
    ignored_misses: float = 0.5
    most_misses: float = 2


class EarlyRejection(NamedTuple):
    """When the kernel stops scoring a move. It rejects a move that is losing more than it might yet win back.

    Attributes:
        cutoff_slack: Any move might win back this much.
        window_share: It might also win back this share of what the windows soon after it cost.
        most_lookahead: "Soon" is the transit, but at most this many orders,
        extra_lookahead: and then this many checkpoints more.
        delay_checks: With holds, a move still changes the delays when the flow is the same again. It is followed for
            this many more checkpoints.
    """

    cutoff_slack: float = 3.5
    window_share: float = 0.5
    most_lookahead: int = 300
    extra_lookahead: int = 5
    delay_checks: int = 4


class Checkpoints(NamedTuple):
    """How far apart the checkpoints lie.

    A move is scored until its orders have left the line. Where that takes long, saving and comparing the line after
    every order costs more than pumping a few orders too many.

    Attributes:
        per_transit: About this many checkpoints lie within one transit.
        longest_stride: For that, they are at most this many orders apart.
        most_bytes: They lie further apart if one thread's checkpoints would take more memory than this.
        room: A checkpoint has room for this many times the pieces that the line usually holds,
        spare_room: and for this many more.
    """

    per_transit: int = 32
    longest_stride: int = 6
    most_bytes: int = 24_000_000
    room: int = 3
    spare_room: int = 16


class Knots(NamedTuple):
    """How many knots the cost of a delay may have. With too few, the kernel overstates the cost, but it is quicker.

    Attributes:
        annealing: For an annealing run, times the ratio of the heaviest weight to the median one.
        most_annealing: The most for an annealing run.
        comparing: For comparing the results of runs.
    """

    annealing: int = 7
    most_annealing: int = 32
    comparing: int = 48


class WholeRuns(NamedTuple):
    """The annealing runs over the whole sequence: a quick one, a long one, and then longer ones while they fit.

    Attributes:
        quick_share: The most of the remaining budget that the quick run may take.
        quick_moves: Its moves for each order.
        quick_temperature: Its temperature,
        quick_orders: which is at most this number divided by n.
        long_share: The most of the remaining budget that a long run may take.
        long_moves: The first long run's moves for each order, times the transit to `transit_power`.
        transit_power: See `long_moves`.
        least_transit: A shorter transit counts as this.
        growth: Each long run has this many times the moves of the one before.
        span_moves: Between two long runs, the search makes this many times the moves of the first.
        temperatures: The least and the most temperature for a long run.
        transit_per_degree: Between those, it is the transit divided by this.
        moves_per_degree: A run with few moves cannot cool from a high temperature. So it is at most the square root of
            the moves for each order divided by this,
        least_temperature: plus this.
        cooling: A long run ends at this share of its first temperature.
        many_stages: The stages of a run with more than `many_moves` moves.
        many_moves: See `many_stages`.
        near_goal: A plan is near the lower bound if it is within this much for each order. Then spans come first,
        near_goal_moves: for at most this many times the long run's moves,
        near_goal_share: and this share of the moves that would fit.
        least_part: Threads that share one sequence have at least this many orders each.
        least_alone: With a transit longer than that, each thread makes a long run of its own, if at least this share
            of the run's moves fit.
        cut_shift: The cuts between the threads' parts move by up to this share of a part at each stage.
    """

    quick_share: float = 0.2
    quick_moves: int = 100
    quick_temperature: float = 1.5
    quick_orders: int = 500
    long_share: float = 0.8
    long_moves: float = 3
    transit_power: float = 1.5
    least_transit: float = 20
    growth: int = 2
    span_moves: int = 4
    temperatures: tuple[float, float] = (1.5, 4)
    transit_per_degree: float = 35
    moves_per_degree: float = 125
    least_temperature: float = 0.1
    cooling: float = 0.15
    many_stages: int = 48
    many_moves: int = 50_000
    near_goal: float = 0.25
    near_goal_moves: float = 1.5
    near_goal_share: float = 0.6
    least_part: int = 100
    least_alone: float = 0.35
    cut_shift: float = 0.4


class SpanRuns(NamedTuple):
    """The annealing runs over short spans of the sequence. A value is drawn from a range on a logarithmic scale.

    Attributes:
        widths: The range of the orders in a span.
        temperatures: The range of the first temperature.
        aimed: The share of the spans that are placed where windows are missed.
        centre: The range of where in its span the chosen order lies. This one is drawn evenly.
        moves: A run's moves, times the square of its width.
        least_width: In one of those two factors, a smaller width counts as this.
        round_moves: Each thread's moves before the threads share their results.
        relaxed_width: A span of at least this width may be relaxed,
        relaxed_chance: with this chance.
        longest_crossover: The most neighbouring stretches of one sequence that are tried together in another.
    """

    widths: tuple[int, int] = (12, 120)
    temperatures: tuple[float, float] = (1, 4)
    aimed: float = 0.7
    centre: tuple[float, float] = (0.2, 0.8)
    moves: int = 10
    least_width: int = 20
    round_moves: int = 30_000
    relaxed_width: int = 50
    relaxed_chance: float = 0.5
    longest_crossover: int = 6


class Ties(NamedTuple):
    """The search among plans of the same score.

    Attributes:
        seconds: The most time for it.
        annealing_share: The share of that time for the kernel. The rest is for the evaluator's trials.
        reserved_share: The share of the time limit that the search and the proof leave for it.
        work: The most work for each thread of a job with iterations, which may not look at the clock. It takes about
            a second.
        moves: A run's moves, times the square of its width.
        widths: The range of the orders in a run's span.
        round_runs: The most runs that a thread makes before the threads share their results.
        patience: It stops after this many rounds without gain, and one more for every `orders_per_round` orders.
        orders_per_round: See `patience`.
        temperatures: The range of a run's first temperature, for the cost.
        end_temperature: Its last, which is so low that no gain in the tie pays for a higher cost.
        tie_temperature: The least first temperature for the tie, in hours or interfaces. The most is the hours that
            an order takes to pump.
        end_tie_temperature: The last temperature for the tie.
        trials: How many neighbours of the best plan the evaluator may try for fewer holds, for each order,
        most_trials: and in all.
        trial_orders: The trials times the project's orders are at most this, since a long plan is slow to evaluate.
        neighbours: How many neighbours the kernel looks at for each of those trials.
    """

    seconds: float = 1.5
    annealing_share: float = 0.85
    reserved_share: float = 0.02
    work: int = 150_000_000
    moves: int = 8
    widths: tuple[int, int] = (12, 60)
    round_runs: int = 4
    patience: int = 1
    orders_per_round: int = 3
    temperatures: tuple[float, float] = (0.05, 2)
    end_temperature: float = 0.001
    tie_temperature: float = 0.5
    end_tie_temperature: float = 0.1
    trials: int = 3
    most_trials: int = 40
    trial_orders: int = 5_000
    neighbours: int = 10


class Proofs(NamedTuple):
    """Branch and bound.

    Attributes:
        round_slices: The threads share what they have found after this many slices of work.
        finds_per_slice: Finding this many plans counts as one slice.
        most_overrun: A tree is too large if it seems to need more than this many times its time.
        progress_depth: How far it has come is estimated from this many of its top levels.
        cutoffs: The lower bounds to try in turn, as shares of the way from the known bound to the best cost.
        most_knots: The most knots for the cost of a delay. If a tree needs more, it proves nothing.
        most_pieces: The tree for one source takes at most this many orders and pieces of line fill,
        window_share: and only where at least this share of the cost is for windows.
    """

    round_slices: int = 10
    finds_per_slice: int = 100
    most_overrun: float = 8
    progress_depth: int = 12
    cutoffs: tuple[float, ...] = (0.02, 0.05, 0.1, 0.17, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85)
    most_knots: int = 2_000
    most_pieces: int = 120
    window_share: float = 0.7


class Tuning(NamedTuple):
    """All the records above, and two more settings.

    Attributes:
        mix: The mix of moves.
        open_window: For the first sequence, a window that lacks an end is taken to last this share of the run.
    """

    steps: Steps = Steps()
    cooling: Cooling = Cooling()
    picking: Picking = Picking()
    rejection: EarlyRejection = EarlyRejection()
    checkpoints: Checkpoints = Checkpoints()
    knots: Knots = Knots()
    whole: WholeRuns = WholeRuns()
    spans: SpanRuns = SpanRuns()
    ties: Ties = Ties()
    proof: Proofs = Proofs()
    mix: MoveMix = MoveMix(
        depot_swaps=0.15,
        swaps=0.25,
        blocks=0.2,
        long=0.3,
        exchanged=0.2,
        reversed=0.3,
        runs=0.4,
        short_move=2.5,
        block_size=1.5,
        depot_spread=4,
        depot_match=0.6,
    )
    open_window: float = 0.25


TUNING = Tuning()
