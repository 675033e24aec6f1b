import random
import threading
from dataclasses import replace
from itertools import permutations

import pytest

from pipeapp import Costs, InputError, InterfaceRule, Outage, Plan
from pipeapp.core.model.problem import Problem
from pipeapp.core.model.volumes import TICKS
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers.integer_program.horizon import latest_finishes
from pipeapp.core.solvers.integer_program.program import Program, program_of
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import case, line_of, simple_project, with_fill


def tiny(seed):
    """One or two sources. Odd seeds add everything else that the program models."""
    rng = random.Random(seed)
    rows = []
    for index in range(rng.randint(3, 4)):
        source, earliest = rng.choice([0, 0, seed % 3 // 2]), rng.randint(0, 14)
        route = (source, rng.randint(source + 1, 3))
        rows.append((f"O{index}", "ABCD"[index], *route, rng.randint(1, 2), earliest, earliest + rng.randint(0, 5)))
    project = line_of([rng.randint(1, 2) for _ in range(3)], rows, ["source", "both", "destination", "destination"])
    if seed % 2 == 0:
        return project
    orders = tuple(
        replace(
            order,
            weight=rng.choice([1, 3, 0.5, 0]),
            earliest=rng.choice([order.earliest - 0.25, order.earliest, None]),
            latest=rng.choice([order.latest + 0.4, order.latest, None]),
        )
        for order in project.orders
    )
    return replace(
        project,
        orders=orders,
        rate=rng.choice([1, 2, 0.75]),
        flush=rng.choice([None, "A"]),
        outages=rng.choice([(), (Outage(4, 7),), (Outage(0, 1.5), Outage(8.5, 10))]),
        costs=Costs(rng.choice([1, 250])),
        plan=rng.choice([None, Plan(tuple(order.id for order in orders), locked=1)]),
    )


def objectives(problem):
    free = [order for order in problem.to_pump if order not in problem.locked]
    return [run_sequence(problem, [*problem.locked, *rest]).score.objective for rest in permutations(free)]


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.quick_cases(6)
def test_the_optimum_is_that_of_exact(seed):
    use_kernel_cache()
    found, exact = (solve(tiny(seed), Job(method, 120)) for method in ("milp", "exact"))
    assert (found.status, exact.status) == ("optimal", "optimal")
    assert found.run.score.objective == pytest.approx(exact.run.score.objective)
    assert found.lower_bound == found.run.score.objective


@pytest.mark.parametrize("seed", range(100, 124))
def test_the_model_prices_any_sequence_as_the_evaluator_does(seed):
    problem = Problem(tiny(seed))
    free = [order for order in problem.to_pump if order not in problem.locked]
    sequence = [*problem.locked, *random.Random(seed).sample(free, len(free))]
    objective = run_sequence(problem, sequence).score.objective
    program = Program(problem, objective)
    model, starts = program.build()
    assert len(model.names) <= program.variables
    solver, place = model.highs(), 0
    for order in sequence:
        solver.changeColBounds(starts[order, place], 1, 1)
        place += program.units[order]
    solver.run()
    assert solver.modelStatusToString(solver.getModelStatus()) == "Optimal"
    assert solver.getObjectiveValue() == pytest.approx(objective)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.quick_cases(10)
def test_no_sequence_outlasts_the_horizon(seed):
    project = simple_project(seed, orders=4)
    problem = Problem(replace(project, flush="A") if seed % 5 == 0 else project)
    bounds = latest_finishes(problem)
    for sequence in permutations(problem.to_pump):
        finishes = run_sequence(problem, sequence).timeline.last_drop.astype(int) // TICKS
        assert (finishes <= bounds).all()


def test_an_optimum_that_runs_longer_than_the_heuristic_is_found():
    for seed in range(0, 400, 2):
        heuristic = solve(tiny(seed), Job("reversed-flow")).run
        problem = heuristic.problem
        runs = [run_sequence(problem, sequence) for sequence in permutations(problem.to_pump)]
        least = min(run.score.objective for run in runs)
        if all(run.timeline.end > heuristic.timeline.end for run in runs if run.score.objective == least):
            assert solve(tiny(seed), Job("milp", 120)).run.score.objective == least
            return
    pytest.fail("No seed gives such a problem")


@pytest.mark.parametrize(("name", "optimum"), [("example-2", 1), pytest.param("example-1", 4, marks=pytest.mark.slow)])
def test_the_examples_are_proved(name, optimum):
    outcome = solve(case(f"dissertation/{name}"), Job("milp", 300))
    assert (outcome.status, outcome.ending, outcome.run.score.objective) == ("optimal", "proven", optimum)


@pytest.mark.parametrize("ending", ["cancelled", "time limit"])
def test_a_solve_that_is_cut_short_keeps_a_plan_and_claims_no_proof(ending):
    job = Job("milp", 0.4 if ending == "time limit" else 600)
    if ending == "cancelled":
        job.report = lambda progress: progress.seconds > 0.3 and job.cancel.set()
    outcome = solve(simple_project(0, 5), job)
    assert (outcome.status, outcome.ending) == ("feasible", ending)
    assert outcome.lower_bound <= min(objectives(outcome.run.problem)) <= outcome.run.score.objective
    for thread in threading.enumerate():
        if thread.name.startswith("pipeapp HiGHS"):
            thread.join(30)
            assert not thread.is_alive()


BASE = tiny(0)


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (case("dissertation/table-3-1"), r"too large to be useful, with about [\d,]+ variables \(71 cells"),
        (line_of([1], [("a", "A", 0, 1, 3000, 0, 1)]), "too large to be useful.*terms"),
        (replace(BASE, allow_holds=True), "does not model holds"),
        (replace(BASE, costs=Costs(1, 2)), "a cost for stops"),
        (replace(BASE, interfaces=(InterfaceRule(("A", "B"), cost=3),)), "interface costs"),
        (replace(BASE, interfaces=(InterfaceRule(("A", "B"), True),)), "forbidden pairs"),
        (replace(BASE, orders=(replace(BASE.orders[0], ready=4),)), "ready times"),
        (replace(BASE, orders=(replace(BASE.orders[0], volume=1.5),)), "whole units"),
        (replace(BASE, segments=(replace(BASE.segments[0], max_rate=0.5), *BASE.segments[1:])), "one rate"),
        (with_fill(line_of([2], [("a", "A", 0, 1, 3)]), [("a", 1)]), "an empty line"),
    ],
)
def test_what_it_does_not_model_is_refused_with_the_reason(project, reason):
    with pytest.raises(InputError, match=reason):
        solve(project, Job("milp"))


@pytest.mark.parametrize("window", [(10**12, 10**12 + 1), (-9, -5), (None, None)])
def test_windows_far_from_the_run_keep_the_model_small(window):
    project = replace(BASE, orders=tuple(replace(o, earliest=window[0], latest=window[1]) for o in BASE.orders))
    problem = Problem(project)
    assert program_of(problem).horizon <= max(latest_finishes(problem))
    outcome = solve(project, Job("milp", 120))
    assert outcome.run.score.objective == pytest.approx(min(objectives(problem)))
