"""Chooses the holds and rates for a flow."""

from pipeapp.core.model.problem import Problem
from pipeapp.core.simulation.flow import Flow
from pipeapp.core.simulation.holds import best_holds
from pipeapp.core.simulation.steps import Timing


def best_timing(problem: Problem, flow: Flow) -> Timing:
    """Gives the locked batches' own holds and rates, and the best to add where the project allows holds."""
    kept = Timing(problem.locked_holds, problem.locked_rates)
    return best_holds(problem, flow, kept) if problem.project.allow_holds else kept
