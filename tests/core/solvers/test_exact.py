"""Proofs are held to brute force through the evaluator."""

import random
from dataclasses import replace
from functools import partial
from itertools import permutations

import pytest

from pipeapp import Costs, InterfaceRule, Order
from pipeapp.core.model.problem import Problem
from pipeapp.core.scoring.run import run_sequence
from pipeapp.core.solvers.effort import Effort
from pipeapp.core.solvers.job import Job
from pipeapp.core.solvers.sequencing import proof, search
from pipeapp.core.solvers.sequencing.bounds import least_objective, lone_products
from pipeapp.core.solvers.sequencing.scorer import Scorer
from pipeapp.core.solvers.sequencing.tables import Tables
from pipeapp.core.solvers.sequencing.trees import BlockTree, PrefixTree
from pipeapp.core.solvers.solve import solve
from pipeapp.files.kernel_cache import use_kernel_cache
from tests.samples import answers, case, full_project, line_of, simple_project

use_kernel_cache()


def every_run(project):
    problem = Problem(project)
    free = [order for order in problem.to_pump if order not in problem.locked]
    return [run_sequence(problem, [*problem.locked, *rest]) for rest in permutations(free)]


def check_against_brute_force(project):
    runs = every_run(project)
    best = min((run.score.forbidden_contacts, run.score.objective) for run in runs)
    tied = {
        run.plan.sequence
        for run in runs
        if run.score.forbidden_contacts == best[0] and run.score.objective < best[1] + 1e-6
    }
    listed, one = solve(project, Job("exact", all_optima=True)), solve(project, Job("exact"))
    assert sorted(listed.optima) == sorted(tied)
    for outcome in (listed, one):
        assert outcome.run.plan.sequence in tied
        assert outcome.status == ("infeasible" if best[0] else "optimal")
        assert outcome.lower_bound == pytest.approx(best[1], abs=1e-6)
    problem = runs[0].problem
    assert least_objective(problem) <= min(run.score.objective for run in runs) + 1e-6
    # The quick proof may claim a forbidden contact only where brute force finds one in every sequence.
    contacts_claimed = 1 if lone_products(problem) else 0
    assert contacts_claimed <= best[0]


@pytest.fixture
def no_search(monkeypatch):
    """The search would find the optimum first, and hide a tree that wrongly cuts it off."""
    monkeypatch.setattr(search.Search, "run", lambda *_: "done")


def steady_project(seed, orders):
    """One source and one rate, with line fill, flush, outages, weights and locked orders."""
    project = full_project(seed, orders, 1, allow_holds=False, interfaces=(), costs=Costs(2))
    return replace(
        project,
        stations=tuple(replace(station, max_rate=None) for station in project.stations),
        segments=tuple(replace(segment, max_rate=None) for segment in project.segments),
        orders=tuple(replace(order, ready=None) for order in project.orders),
        plan=replace(project.plan, holds=(), locked=seed % 2),
    )


@pytest.mark.parametrize("seed", range(150))
@pytest.mark.quick_cases(3)
def test_exact_equals_brute_force_under_every_rule(seed, no_search):
    project = full_project(seed, orders=4 + (seed % 3 > 0))
    check_against_brute_force(replace(project, plan=replace(project.plan, locked=int(seed % 3 == 1))))


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.quick_cases(3)
def test_the_tree_for_one_source_equals_brute_force(seed, no_search):
    project = steady_project(seed, 5) if seed % 4 else simple_project(seed, 5, 1)
    problem = Problem(project)
    assert BlockTree.suits(
        Effort(Job(), run_sequence(problem, problem.indices(project.plan.sequence)), 0, partial(run_sequence, problem)),
        Tables(problem),
    )
    check_against_brute_force(project)


def test_a_slow_depot_does_not_slow_what_passes_it(no_search):
    rows = [(f"O{i}", "A", 0, 2, 1 + i, None, 30 - 2 * i) for i in range(5)]
    project = line_of([2, 20], rows, flush="A", allow_holds=True)
    first, slow, last = project.stations
    check_against_brute_force(replace(project, stations=(first, replace(slow, max_rate=0.1), last)))


def test_no_bound_in_the_tree_cuts_off_a_sequence_within_the_cutoff():
    for seed in range(150):
        tables = Tables(Problem(full_project(seed, orders=5)))
        effort = Effort(Job(), run_sequence(tables.problem, tables.free), 0, partial(run_sequence, tables.problem))
        scorer = Scorer(tables, effort.kernel("sequencing.annealing.anneal"), 200)
        scores = {order: scorer.adopt(tables.lots_of(order)) for order in permutations(tables.free)}
        forbidden, cost, _ = sorted(scores.values())[30]
        tree = PrefixTree(effort, tables, 0, 1)
        tree.node.set(nodes=10**6, forbidden=forbidden, cutoff=cost + 1e-3)
        found = set()
        while not tree.exhausted:
            if leaf := tree.advance(10**6):
                found.add(tuple(leaf[1].tolist()))
        assert found == {order for order, score in scores.items() if score < (forbidden, cost + 1e-3)}, seed


def test_both_trees_agree_on_larger_problems(monkeypatch, no_search):
    projects = [steady_project(seed, 8) for seed in range(12)]
    by_blocks = [solve(project, Job("exact", all_optima=True)) for project in projects]
    monkeypatch.setattr(BlockTree, "suits", lambda *_: False)
    for project, expected in zip(projects, by_blocks, strict=True):
        outcome = solve(project, Job("exact", all_optima=True))
        assert outcome.run.score.objective == pytest.approx(expected.run.score.objective)
        assert (outcome.status, outcome.optima) == ("optimal", expected.optima)


@pytest.mark.parametrize("name", ["proof-10-single", "proof-12-single", "proof-14-single"])
def test_stored_proofs(name):
    outcome = solve(case(f"bench/{name}"), Job("exact", time_limit=120))
    assert (outcome.status, outcome.lower_bound) == ("optimal", answers("bench/best-known.json")[name]["best_known"])


def test_an_unfinished_proof_claims_nothing_and_its_bound_is_true():
    outcome = solve(case("bench/proof-14-single"), Job("exact", iterations=3_000, all_optima=True))
    assert (outcome.status, outcome.ending, outcome.optima) == ("feasible", "iterations", ())
    assert outcome.lower_bound <= 74 <= outcome.run.score.objective
    assert "cannot be listed" in outcome.notes[0]


def test_a_raised_bound_never_passes_the_optimum():
    raised = 0
    for seed in range(12):
        project = full_project(seed, orders=4, interfaces=())
        runs = sorted(every_run(project), key=lambda run: run.score.objective)
        problem = runs[0].problem
        effort = Effort(
            Job("exact", time_limit=60),
            random.Random(seed).choice(runs),
            least_objective(problem),
            partial(run_sequence, problem),
        )
        proof.Proof(effort, Tables(problem)).raise_bound()
        assert effort.lower_bound <= runs[0].score.objective + 1e-6
        raised += effort.lower_bound > least_objective(problem)
    assert raised > 6


def test_the_list_of_ties_is_capped():
    outcome = solve(line_of([2], [(f"O{i}", "A", 0, 1, 1) for i in range(9)]), Job("exact", all_optima=True))
    assert len(set(outcome.optima)) == proof.MOST_OPTIMA
    assert "only that many are listed" in outcome.notes[0]


def test_an_unavoidable_contact_is_proven_at_any_size():
    rows = [(f"O{i}", ("Jet", "Regular")[i % 2], 0, 2, 3) for i in range(200)]
    project = line_of([4, 4], rows, flush="Jet", interfaces=(InterfaceRule(("Jet", "Regular"), forbidden=True),))
    assert solve(project, Job(iterations=2_000)).status == "infeasible"
    too_short = replace(project, orders=(*project.orders, Order("D", "Diesel", "N0", "N1", 1)))
    assert lone_products(Problem(too_short)) == (1, ["Jet"], ["Regular"])
    buffered = replace(project, orders=(*project.orders, Order("D", "Diesel", "N0", "N2", 1)))
    assert lone_products(Problem(buffered)) is None
