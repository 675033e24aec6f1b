"""The clock and the best holds, worked forwards one start or finish at a time.

The least cost so far, given that the delay is at most d, falls with d. It is kept as `state.cost`, its lowest
value, and a sorted list of knots. This is the slope trick, with drops added so that outages are priced exactly.
"""

from pipeapp.core.solvers.sequencing.kernels.jit import inner
from pipeapp.core.solvers.sequencing.kernels.records import Table

# As the evaluator's. It stands here too so that the hash of the kernels' source covers it.
TOLERANCE = 1e-7


@inner
def raise_floor(sim: Table, floor: float) -> None:
    """Raises the least delay, and drops the knots that it passes."""
    state, knots = sim.state, sim.knots
    state.floor = floor
    gone = 0
    while gone < state.knots and knots[gone].at <= floor:
        gone += 1
    state.knots -= gone
    for index in range(state.knots):
        knots[index] = knots[index + gone]


@inner
def _add_knot(sim: Table, at: float, bend: float, drop: float) -> None:
    state, knots = sim.state, sim.knots
    if state.knots == sim.most_knots:
        # Giving up the smallest delays can only overstate the cost.
        sim.rounded = True
        raise_floor(sim, min(at, knots[0].at))
    if at > state.floor:
        index = state.knots
        while index and knots[index - 1].at > at:
            knots[index] = knots[index - 1]
            index -= 1
        knot = knots[index]
        knot.at, knot.bend, knot.drop = at, bend, drop
        state.knots += 1


@inner
def start_early(sim: Table, lot: Table, edge_shift: float) -> None:
    """Adds the cost of being early now. The moment is past an outage from `edge_shift` beyond the outage's edge."""
    state, outages = sim.state, sim.outages
    target = lot.earliest - state.time
    if sim.holds:
        _add_knot(sim, target, lot.weight, 0.0)
    else:
        state.cost += lot.weight * max(target - state.floor, 0.0)
    for index in range(lot.outages_before - 1, -1, -1):
        outage = outages[index]
        edge = outage.open_at - state.time + edge_shift
        if edge <= state.floor:
            break
        lost = lot.weight * (min(outage.end, lot.earliest_clock) - outage.start)
        if sim.holds:
            _add_knot(sim, edge, 0.0, lost)
        else:
            state.cost += lost


@inner
def longest_delay(sim: Table) -> float:
    """Gives the delay beyond which nothing is gained."""
    delay: float = sim.knots[sim.state.knots - 1].at if sim.state.knots else sim.state.floor
    return delay


@inner
def end_of_run(sim: Table) -> float:
    """Gives the clock time at which a run ends, once its last delivery has finished."""
    open_time = sim.state.time + longest_delay(sim)
    end: float = open_time
    index = 0
    while sim.outages[index].open_at + TOLERANCE < open_time:
        end += sim.outages[index].end - sim.outages[index].start
        index += 1
    return end


@inner
def finish_late(sim: Table, lot: Table, time: float) -> None:
    """Adds the cost of a finish being late, and then takes the least cost up to each delay."""
    state, knots, outages = sim.state, sim.knots, sim.outages
    at = max(lot.latest - time, state.floor)
    state.cost += lot.weight * (at + time - lot.latest)
    scratch = above = 2 * sim.most_knots
    slope = value = 0.0
    while state.knots and knots[state.knots - 1].at > at:
        state.knots -= 1
        above -= 1
        knot = knots[state.knots]
        knots[above] = knot
        slope -= knot.bend
        value += knot.bend * (knot.at - at) + knot.drop
    least, shown, drop = value, slope, 0.0
    slope += lot.weight
    flat = 1e-9 * lot.weight
    ahead = lot.outages_over
    while True:
        edge = outages[ahead].open_at - time + TOLERANCE
        if edge < at:
            state.cost += lot.weight * (outages[ahead].end - max(outages[ahead].start, lot.latest_clock))
            ahead += 1
            continue
        falling = above < scratch and slope < -flat
        wanted = slope if falling and value <= least else 0.0
        if abs(wanted - shown) > flat or drop > 0:
            _add_knot(sim, at, wanted - shown, drop)
            shown, drop = wanted, 0.0
        if above == scratch:
            break
        knot = knots[above]
        until = min(edge, knot.at)
        reached = value + slope * (until - at)
        if falling and reached < least:
            if value > least:
                _add_knot(sim, at + (least - value) / slope, slope, 0.0)
                shown = slope
            least = reached
        at, value = until, reached
        if knot.at <= edge:
            above += 1
            slope += knot.bend
            value -= knot.drop
            if knot.drop > 0 and value < least:
                drop, least = least - value, value
        else:
            value += lot.weight * (outages[ahead].end - max(outages[ahead].start, lot.latest_clock))
            ahead += 1
    state.cost += least
