"""The batch search's kernels never read or write outside their tables."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
def test_the_batch_searchs_tests_pass_with_bounds_checks_on(tmp_path):
    tests = Path(__file__).with_name("test_batching.py")
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "XDG_CACHE_HOME": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", tests], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-3000:]
