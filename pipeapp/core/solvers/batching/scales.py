"""The sizes of things in one problem, to which the search fits its prices, steps and first guesses."""

import math
import statistics

import numpy as np

from pipeapp.core.model.arrays import Floats
from pipeapp.core.model.draws import HOURS_A_DAY
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.solvers.batching.columns import Columns
from pipeapp.core.solvers.batching.tuning import TUNING, MoveOdds

# Volumes move in steps of about this share of a typical delivery, rounded down to a power of ten.
_QUANTUM_SHARE = 0.02


class Scales:
    """Rough figures that do not depend on the plan.

    Attributes:
        supplies: For each tank that may get new orders, the column that a first plan supplies it by.
        span: The hours over which the line has work to do.
        rate: The ticks an hour that do that work.
        transit: The hours that product takes from the first station to each station, at that rate.
        quantum: The ticks in which volumes move.
        unit: The cost of a typical decision, such as one interface. Temperatures and prices are multiples of it.
        odds: How often each move is tried.
        kernel_fields: The values that all this gives to fields of the kernel's record.
    """

    def __init__(self, columns: Columns) -> None:
        problem = columns.problem
        project, network, line = problem.project, problem.network, problem.line
        self.supplies = {c.tank: i for i, c in enumerate(columns.all) if c.tank is not None and c.in_plan}
        supplies = [columns.all[index] for index in self.supplies.values()]
        ordered = [column for column in columns.all if not column.flexible]
        volume = sum(column.volume for column in ordered)
        times = np.concatenate((problem.latest, problem.earliest, problem.ready))
        last = max(times[np.isfinite(times)].max(initial=0), (problem.horizon or 0) if supplies else 0)
        top_rate = project.rate * TICKS
        self.span = float(max(last, volume / top_rate, line.capacity.sum() / top_rate))

        flows = np.zeros(len(network.segments))
        hourly = [(c, c.volume / self.span) for c in ordered] + [(c, c.daily / HOURS_A_DAY) for c in supplies]
        for column, rate in hourly:
            flows[network.route(column.kind.source, column.depot)] += rate
        self.rate = min(sum(rate for _, rate in hourly), top_rate) or top_rate
        self.transit: Floats = network.along_routes(line.capacity / np.maximum(flows, 0.05 * self.rate))

        sizes = [column.volume for column in ordered] + [3 * column.daily for column in supplies if column.daily]
        typical = statistics.median(sizes or line.capacity.tolist())
        self.quantum = 10 ** max(math.floor(math.log10(_QUANTUM_SHARE * typical)), 0)
        self.unit = self._unit(columns, typical)
        self.odds = self._odds(columns)
        batch = typical * max(1, len(network.ends()), len(network.stations) / 2 if project.allow_stripping else 1)
        self.kernel_fields = {
            "quantum": self.quantum,
            "lag": 2 + min(math.ceil(1.5 * line.capacity.sum() / batch), 1000),
            "cruise_pace": 1 / (TUNING.cruise * self.rate),
            "forbidden_price": TUNING.forbidden_price * self.unit,
            "breach_price": TUNING.breach_price * self.unit,
            "tie_price": TUNING.tie_price * self.unit,
            "change_price": TUNING.change_price * self.unit if project.allow_holds else 0,
            "expected_saving": TUNING.expected_saving * self.unit,
            "keep_price": problem.move_price * TUNING.kept_row_hours if supplies else 0,
        }

    def _unit(self, columns: Columns, typical: float) -> float:
        project = columns.problem.project
        prices = [rule.cost for rule in project.interfaces if rule.cost]
        if prices or project.costs.stop:
            return max(statistics.fmean(prices or [0]), 3 * project.costs.stop)
        hours = typical / (project.rate * TICKS)
        missed = max(project.costs.violation * hours, project.costs.hour * hours)
        return max(missed, project.costs.tank * typical / TICKS / 100 if project.tanks else 0) or 1.0

    @staticmethod
    def _odds(columns: Columns) -> MoveOdds:
        project = columns.problem.project
        flexible = any(column.flexible for column in columns.all)
        ordered = sum(not column.flexible for column in columns.all) > len(columns.locked) * len(project.stations)
        odds = TUNING.order_odds if not flexible else TUNING.supply_odds
        if flexible and ordered:
            odds = MoveOdds(*np.add(TUNING.supply_odds, TUNING.order_odds).tolist())
        if not project.allow_new_orders:
            odds = odds._replace(supply=0, resize=0)
        if not flexible and not project.allow_stripping:
            odds = odds._replace(transfer=0, exchange=0, share_out=0, dissolve=0)
        return odds if columns.ends else odds._replace(toggle_end=0)
