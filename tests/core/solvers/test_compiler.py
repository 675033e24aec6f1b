"""First use, in a process of its own with an empty cache."""

import os
import subprocess
import sys

import pytest

from tests.samples import CASES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="moves the cache by XDG_CACHE_HOME")

SCRIPT = f"""
import sys, pipeapp
from pipeapp.core.solvers.solve import Job, solve
from pipeapp.files.kernel_cache import use_kernel_cache
use_kernel_cache()
phases = set()
def report(progress):
    phases.add(progress.phase)
    if progress.phase == "compiling" and "cancel" in sys.argv:
        job.cancel.set()
job = Job("search", iterations=20_000, report=report)
outcome = solve(pipeapp.load({str(CASES / "bench/tight-30.pipe")!r}), job)
print("compiling" in phases, outcome.ending, *outcome.run.plan.sequence)
"""


def solve_with(cache, *arguments):
    environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
    done = subprocess.run([sys.executable, "-c", SCRIPT, *arguments], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_cancelling_a_compile_keeps_the_first_plan_and_exits_cleanly(tmp_path):
    compiled, ending, *sequence = solve_with(tmp_path, "cancel")
    assert (compiled, ending, len(sequence)) == ("True", "cancelled", 30)


@pytest.mark.slow
def test_the_plan_is_the_same_in_every_state_of_the_cache(tmp_path):
    cold = solve_with(tmp_path)
    warm = ["False", *cold[1:]]
    assert cold[0] == "True"
    assert solve_with(tmp_path) == warm
    for pattern, damage in [
        ("*.nbi", lambda data: b"damaged"),
        ("*.nbc", lambda data: data[:2000] + bytes(2000) + data[4000:]),
    ]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert solve_with(tmp_path) == cold
        assert solve_with(tmp_path) == warm
    (tmp_path / "a file").touch()
    assert solve_with(tmp_path / "a file") == cold


PRELOADING = """
import sys, time
from pipeapp.core.solvers import compiler
compiler.preload(["batching.annealing.anneal"])
compiler.compiling.wait()
batching = compiler._loads["batching.annealing.anneal"]
if "exit" in sys.argv:
    print(compiler.abandon(600), batching.exception() is not None)
else:
    time.sleep(1)
    print(bool(compiler.load("sequencing.blocks.split_blocks").result().signatures), batching.exception() is not None)
if "again" in sys.argv:
    print(bool(compiler.load("batching.annealing.anneal").result().signatures))
"""


@pytest.mark.parametrize("then", ["exit", "other", "again"])
@pytest.mark.quick_cases(1)
def test_a_preload_gives_way_to_an_exit_or_to_another_solver(then):
    done = subprocess.run([sys.executable, "-c", PRELOADING, then], capture_output=True, text=True)
    assert (done.returncode, done.stderr, set(done.stdout.split())) == (0, "", {"True"})
