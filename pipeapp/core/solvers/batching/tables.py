"""A problem as the tables that the batch search's kernels work on."""

import math
from typing import Any

import numpy as np

from pipeapp.core.model.draws import HOURS_A_DAY, Draw
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.project import Tank
from pipeapp.core.model.volumes import TICKS, to_ticks
from pipeapp.core.solvers.batching.columns import Columns
from pipeapp.core.solvers.batching.kernels import records
from pipeapp.core.solvers.batching.kernels.records import (
    BODY,
    CURRENT,
    FLUSH_SLOT,
    NONE,
    PARCELS,
    PUMPED_IN,
    Table,
    Tables,
    empty_tables,
)
from pipeapp.core.solvers.batching.tuning import TUNING


def make_tables(columns: Columns, most_rows: int, most_pieces: int) -> Tables:
    """Gives one thread's tables, with room for so many rows of so many pieces, and with no sequence in them yet."""
    problem = columns.problem
    stations = _stations(problem)
    tanks, draws = _tanks(problem)
    parcels = PARCELS if any(stations["margin"]) else 1
    # Each parcel enters a segment once, or more often where a source further down cuts it.
    queue = 2 ** math.ceil(math.log2(2 * parcels * most_rows + 8))
    tables = empty_tables(len(stations), len(problem.products) + 1, len(tanks), most_rows, most_pieces, queue)._replace(
        search=_search(columns, parcels * most_rows),
        stations=stations,
        downstream=problem.network.at_or_beyond,
        columns=_columns(columns),
        kinds=_kinds(columns),
        tanks=tanks,
        draws=draws,
        outages=_outages(problem),
        gates=_gates(problem),
    )
    tables.product_paces[:-1] = _pace(problem.product_rate)
    for index, tank in enumerate(problem.project.tanks[: len(tanks)]):
        place = problem.network.index[tank.station], problem.product_index[tank.product]
        tables.tank_at[place] = (index, index if tank.feeds_line else NONE)
    for rule in problem.project.interfaces:
        one, other = (problem.product_index[name] for name in rule.products)
        tables.contacts[one, other] = tables.contacts[other, one] = (rule.cost, rule.forbidden)
    _set_time_zero(problem, tables)
    _set_flush(problem, tables)
    return tables


def _pace(rate: Any) -> Any:
    with np.errstate(divide="ignore"):
        return 1 / (np.asarray(rate, dtype=np.float64) * TICKS)


def _search(columns: Columns, most_parcels: int) -> Table:
    problem = columns.problem
    project, costs = problem.project, problem.project.costs
    search = np.zeros(1, records.SEARCH)
    ends_with_horizon = project.allow_new_orders and problem.horizon is not None
    last_due = float(problem.latest[np.isfinite(problem.latest)].max(initial=problem.horizon or 0))
    cycles = 2 if problem.line.flushed else TUNING.most_repeats + 2 * problem.line.repeats_needed()
    fields = {
        "flushed": problem.line.flushed,
        "may_hold": project.allow_holds,
        "may_mix": project.allow_stripping,
        "has_margins": any(station.margin for station in project.stations),
        "has_horizon": problem.horizon is not None,
        "horizon": problem.horizon or 0,
        "end_by": last_due + TUNING.days_past_horizon * HOURS_A_DAY if ends_with_horizon else np.inf,
        "locked_volume": problem.locked_volume,
        "stop_cost": costs.stop,
        "slow_cost": costs.slow_hour,
        "tank_cost": costs.tank / TICKS / HOURS_A_DAY,
        "stay_close": problem.move_price,
        "hour_cost": costs.hour,
        "flexible_columns": sum(column.flexible for column in columns.all),
        "least_share": TUNING.least_share,
        "sliver_share": TUNING.sliver_share,
        "most_events": int(cycles * (most_parcels + 8) * (len(project.stations) + 3)) + 4 * len(project.outages),
        "targeted_share": TUNING.targeted_share,
        "tournament_size": TUNING.tournament_size,
    }
    for name, value in fields.items():
        search[name] = value
    return search


def _stations(problem: Problem) -> Table:
    network, project = problem.network, problem.project
    stations = np.zeros(len(network.stations), records.STATION)
    stations["own_pace"] = _pace(problem.station_rate)
    stations["own_min_rate"] = np.multiply(problem.station_min_rate, TICKS if project.costs.slow_hour else 0)
    stations["margin"] = [to_ticks(station.margin or 0) for station in project.stations]
    ends = [network.end_of(segment) for segment in network.segments]
    stations["upstream"][ends] = [network.start_of(segment) for segment in network.segments]
    stations["capacity"][ends] = problem.line.capacity
    stations["pipe_pace"][ends] = _pace(problem.segment_rate)
    stations["pipe_min_rate"][ends] = np.multiply(problem.segment_min_rate, TICKS if project.costs.slow_hour else 0)
    stations["min_batch"][ends] = [to_ticks(volume) for volume in problem.min_batch]
    stations["on_main_line"][[network.end_of(segment) for segment in network.main_line]] = True
    return stations


def _columns(columns: Columns) -> Table:
    problem, rows = columns.problem, []
    for column in columns.all:
        earliest, latest, ready, weight, target, alone = -np.inf, np.inf, 0.0, 0.0, np.nan, False
        if (order := column.order) is not None:
            ready, alone = max(problem.ready[order], 0), problem.project.orders[order].segregated
            target = problem.targets[order]
            if weight := problem.weight[order] * problem.project.costs.violation:
                earliest, latest = problem.earliest[order], problem.latest[order]
        times = (earliest, latest, ready, weight, np.inf if order is None else problem.line.volume[order], target)
        flags = (column.flexible, column.in_fill, column.in_plan, alone)
        rows.append((column.depot, NONE if order is None else order, column.volume, column.daily, *times, *flags))
    return np.array(rows, records.COLUMN)


def _kinds(columns: Columns) -> Table:
    """The flush's kind comes last."""
    problem = columns.problem
    flexible = [column.kind for column in columns.all if column.flexible]
    rows = [(*kind, flexible.index(kind) if kind in flexible else 0, flexible.count(kind)) for kind in columns.kinds]
    return np.array([*rows, (max(problem.product[-1], 0), problem.network.first, 0, 0)], records.KIND)


def _tanks(problem: Problem) -> tuple[Table, Table]:
    tanks: list[tuple[int, float, float, int, float, float]] = []
    draws: list[tuple[float, float, float, float, bool]] = []
    for index, tank in enumerate(problem.project.tanks if problem.project.costs.tank else ()):
        sign = -1 if tank.feeds_line else 1
        closing = sorted((sign * TICKS * (-np.inf if tank.closing is None else tank.closing), sign * np.inf))
        tanks.append(
            (problem.network.index[tank.station], sign, sign * TICKS * tank.stock, len(draws), closing[0], closing[1])
        )
        draws += _draws(tank, problem.draws[index], sign, np.inf if problem.horizon is None else problem.horizon)
    return np.array(tanks, records.TANK), np.array(draws, records.DRAW)


def _draws(tank: Tank, draw: Draw, sign: int, horizon: float) -> list[tuple[float, float, float, float, bool]]:
    found = []
    for until in sorted({*draw.times[1:].tolist(), horizon, np.inf}):
        rate = sign * TICKS * draw.per_day[draw.times.searchsorted(until) - 1] / HOURS_A_DAY
        minimum = tank.minimum if until <= horizon else -np.inf
        capacity = tank.capacity if until <= horizon or not tank.feeds_line else np.inf
        low, high = sorted((sign * TICKS * minimum, sign * TICKS * capacity))
        found.append((until, rate, low, high, until == horizon))
    return found


def _outages(problem: Problem) -> Table:
    rows = []
    for outage in sorted(problem.timed_outages, key=lambda outage: outage.start):
        station = NONE if outage.station is None else outage.station
        segment = NONE if outage.segment is None else problem.network.end_of(outage.segment)
        rows.append((outage.start, outage.end, _pace(outage.record.max_rate), station, segment))
    return np.array(rows, records.OUTAGE)


def _gates(problem: Problem) -> Table:
    changes: list[tuple[int, float, float | None]] = [
        *((to_ticks(rate.after_volume), 0.0, _pace(rate.rate or np.inf)) for rate in problem.locked_rates),
        *((to_ticks(hold.after_volume), problem.calendar.hours(hold.until), None) for hold in problem.locked_holds),
    ]
    if problem.project.allow_holds:
        changes.append((problem.locked_volume, 0.0, 0.0))
    rows, pace = [], 0.0
    for pumped, until, new_pace in sorted(changes, key=lambda change: change[0]):
        pace = pace if new_pace is None else new_pace
        rows.append((pumped, until, pace))
    return np.array([*rows, (np.inf, 0, 0)], records.GATE)


def _set_time_zero(problem: Problem, tables: Tables) -> None:
    line, network = problem.line, problem.network
    pipes, levels = tables.pipes[CURRENT, -1], tables.levels[CURRENT, -1]
    pipes["back"] = pipes["arrived"] = pipes["tank"] = pipes["finished"] = NONE
    pipes["run_start"] = pipes["last_taken"] = -np.inf
    pipes["origin"] = PUMPED_IN
    for segment, held in enumerate(line.fill):
        if sum(ticks for _, ticks in held) == line.capacity[segment]:
            # The first piece to leave a full segment touches what lies just beyond it.
            pipes["origin"][[network.end_of(outlet) for outlet in network.outlets(network.end_of(segment))]] = -1
    levels["level"], levels["draw"] = tables.tanks["stock"], tables.tanks["first_draw"]


def _set_flush(problem: Problem, tables: Tables) -> None:
    network, capacity = problem.network, problem.line.capacity
    tables.rows[FLUSH_SLOT]["kind"], tables.rows[FLUSH_SLOT]["segment"] = len(tables.kinds) - 1, NONE
    taken = np.zeros(len(network.stations))
    for end, share in network.flush_shares(capacity.astype(np.float64)).items():
        taken[end] = 2.0 * share * capacity.sum()
    amount = network.at_or_beyond @ taken
    shares = tables.shares[FLUSH_SLOT * PARCELS + BODY]
    shares["amount"], shares["taken"] = amount, taken / amount
    shares["entering"], shares["due"] = amount / amount[tables.stations["upstream"]], np.inf
