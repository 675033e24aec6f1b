"""Which of the model's rules a project uses. The straight-line solvers and the analyses know only some of them."""

from pipeapp.core.model.plans import is_sequence
from pipeapp.core.model.problem import Problem


def network_features(problem: Problem) -> list[str]:
    """Names what a project's flow and clock have beyond those of unmixed orders on a straight line."""
    project = problem.project
    used = {
        "branches": not problem.network.is_straight,
        "mixed line fill": problem.line.fill_mixes,
        "local outages or reduced rates": problem.has_partial_outages,
        "rate limits by product": (problem.product_rate < project.rate).any(),
    }
    return [name for name, is_used in used.items() if is_used]


def batching_features(problem: Problem) -> list[str]:
    """Names all that a solver must know about a project, beyond putting whole orders in sequence on a straight line."""
    project, costs = problem.project, problem.project.costs
    used = {
        "stripping": project.allow_stripping,
        "new orders": project.allow_new_orders,
        "minimum rates": costs.slow_hour and any((*problem.station_min_rate, *problem.segment_min_rate)),
        "a minimum batch": any(problem.min_batch),
        "margins": any(station.margin for station in project.stations),
        "a price on tanks": costs.tank and project.tanks,
        "a price on the run's length": costs.hour,
        "a plan of mixed or split orders": project.plan and not is_sequence(project.plan.batches),
        "rates that must stay": problem.locked_rates
        or (project.plan and project.plan.rates and not project.allow_holds),
    }
    return [*network_features(problem), *(name for name, is_used in used.items() if is_used)]
